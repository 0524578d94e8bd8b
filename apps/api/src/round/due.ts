// Decides whether someone must take a gauge to an axis, and why.
import type { AxisReport, Prognosis } from '#libs/prognosis';
import type { Due } from './round.schema.js';

export function dueOf(
  report: AxisReport,
  prognosis: Prognosis | null | undefined,
  { now, until }: { now: number; until: number },
): Due | null {
  if (report.set_aside !== undefined || report.retired !== undefined) return null;
  if (report.status === 'no_data') {
    const why = 'Nothing is on record yet. A first reading is its baseline.';
    return { reason: 'first_reading', measure: 'backlash', why, at: null };
  }
  for (const { need, text, remedy = 'backlash' } of prognosis?.evidence?.needs ?? []) {
    if ((need !== 'confirmation' && need !== 'reading') || remedy === 'trace') continue;
    return { reason: need, measure: remedy, why: text, at: null };
  }
  const at = report.forecast?.next_measurement_at;
  if (!at || Date.parse(at) > until) return null;
  if (report.status === 'replace' || prognosis?.trend?.drive?.leads) return null;
  const why =
    report.status === 'plan'
      ? 'Its limit is near, so readings come closer together.'
      : 'The forecast grows less sure between readings.';
  return { reason: 'scheduled', measure: 'backlash', why, at: Date.parse(at) > now ? at : null };
}
