import { DAY_MS, dutyBetween } from '#libs/duty';
import { quantilesOf } from '../limits/first-limit.js';
import type { WearLimit } from '../limits/wear-limit.js';
import type { Inputs } from '../inputs.js';
import type { Calendar } from './calendar.js';
import { WEEK_MS } from './working-weeks.js';

/** Chosen: an axis whose operating hours are unknown is measured every quarter. */
const WITHOUT_HOURS_MS = 90 * DAY_MS;

/**
 * How long after the last known state backlash should be measured. It is the first of: halfway from
 * the last reading to the p10 date, so that readings come closer as the limit nears; a week before
 * the part must be ordered; and the routine interval.
 */
export function measurementWaitMs(
  { life }: Inputs,
  backlash: WearLimit | null,
  calendar: Calendar,
): number {
  const { axis, asOf, history } = life;
  const series = backlash?.outlook.series;
  const readAt = series?.points.at(-1)?.ts;
  if (!series || backlash.reached) return Infinity;
  if (readAt === undefined || series.unconfirmed || series.adjustedAt !== null) return 0;

  const since = asOf - readAt;
  const hoursLeft =
    axis.measurementIntervalHours - dutyBetween(history.segments, readAt, asOf).operatingHours;
  const { hoursPerWeek } = calendar;
  const routine =
    hoursPerWeek === null ? WITHOUT_HOURS_MS - since : (hoursLeft * WEEK_MS) / hoursPerWeek || 0;
  const early = backlash.draws
    ? quantilesOf(calendar.due(backlash.draws.remaining).times.map((ts) => ts - asOf)).p10
    : Infinity;
  const beforeOrdering = early - axis.leadTimeMs - WEEK_MS;
  const informs = beforeOrdering + since > WEEK_MS ? beforeOrdering : Infinity;
  return Math.max(0, Math.min(routine, informs, (early - since) / 2));
}
