import type { FleetPage } from '#api';
import { count, plural } from '../display/figures.js';

/** What the fleet asks of a planner. An axis that must be measured first is not yet a job. */
export function headline({ counts, measure_first }: Pick<FleetPage, 'counts' | 'measure_first'>) {
  const jobs = Object.entries({
    'to measure first': measure_first.replace + measure_first.plan,
    'to replace now': counts.replace - measure_first.replace,
    'to plan for': counts.plan - measure_first.plan,
  })
    .filter(([, axes]) => axes > 0)
    .map(
      ([job, axes], index) => `${index === 0 ? plural(axes, 'axis', 'axes') : count(axes)} ${job}`,
    );
  if (jobs.length > 0) return jobs.join(', ');
  if (counts.unproven > 0)
    return `${plural(counts.unproven, 'axis needs', 'axes need')} more evidence`;
  return counts.ok > 0 ? 'Nothing needs replacing yet' : 'Fleet';
}
