import type { Sample } from '../record.js';
import type { MeasuredLoad } from './spectrum.js';
import type { SteadyMotion } from './steady-motion.js';

/** The share of a summary's interval that an earlier summary has covered. */
export const overlapOf = ({ ts, interval_s }: Sample, summedTo: number): number =>
  interval_s == null ? 0 : Math.max(0, 1 - (ts - summedTo) / (1000 * interval_s));

/**
 * The motion that an interval summary reports. It does not reach back past an earlier one. If it
 * `repeats` that one, the travel of the time that they share is left out too.
 */
export function summaryMotion(
  sample: Sample,
  summedTo: number,
  load: MeasuredLoad | null,
  repeats: boolean,
): SteadyMotion | null {
  const { ts, interval_s, revolutions, travel_mm, operating_s } = sample;
  const travel = revolutions ?? travel_mm;
  if (interval_s == null || travel == null) return null;
  const from = Math.max(ts - Math.round(1000 * interval_s), summedTo);
  const share = repeats ? 1 - overlapOf(sample, summedTo) : 1;
  return {
    from,
    to: ts,
    unit: revolutions == null ? 'mm' : 'revolutions',
    travelPerMs: (share * travel) / (ts - from),
    load,
    operatingShare: Math.min(1, (operating_s ?? interval_s) / interval_s),
  };
}
