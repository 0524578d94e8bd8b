import type { Sample } from '../record.js';
import type { Counter } from './held.js';
import type { MeasuredLoad, TravelUnit } from './spectrum.js';
import type { SteadyMotion } from './steady-motion.js';

/** 30,000 rpm and 30 m/s: anything faster is a counter or position that was set, not travel. */
export const FASTEST_PER_MS: Record<TravelUnit, number> = { revolutions: 0.5, mm: 30 };

/** The motion that an interval summary reports. It does not reach back past an earlier one. */
export function summaryMotion(
  { ts, interval_s, revolutions, travel_mm, operating_s }: Sample,
  summedTo: number,
  load: MeasuredLoad | null,
): SteadyMotion | null {
  const travel = revolutions ?? travel_mm;
  if (interval_s == null || travel == null) return null;
  const from = Math.max(ts - Math.round(1000 * interval_s), summedTo);
  return {
    from,
    to: ts,
    unit: revolutions == null ? 'mm' : 'revolutions',
    travelPerMs: travel / (ts - from),
    load,
    operatingShare: Math.min(1, (operating_s ?? interval_s) / interval_s),
  };
}

/**
 * How far a counter has run. One that falls by over half its span has wrapped. Any other that goes
 * down was reset to zero, unless it then comes back.
 */
function advance(before: Counter, value: number, span: number | null | undefined): number {
  const fall = (before.beforeReset ?? before.value) - value;
  // A zero may be a failed read, so the next value settles it.
  if (span && value !== 0 && fall > span / 2 && fall < span) return span - fall;
  if (before.beforeReset !== undefined && value >= before.beforeReset)
    return value - before.beforeReset;
  return value >= before.value ? value - before.value : value;
}

/** The counter after a sample, and the motion since its last value, however long ago that was. */
export function counterMotion(
  before: Counter | undefined,
  sample: Sample,
  load: MeasuredLoad | null,
  maxGapMs: number,
): { counter: Counter; motion?: SteadyMotion } | null {
  const value = sample.revolutions_total ?? sample.travel_total_mm;
  if (value == null) return null;
  const unit = sample.revolutions_total == null ? 'mm' : 'revolutions';
  const counter: Counter = {
    unit,
    value,
    ts: sample.ts,
    operatingS: sample.operating_total_s ?? undefined,
  };
  if (before?.unit !== unit) return { counter };
  // A gateway that cannot read its PLC often sends a zero.
  if (value === 0) counter.beforeReset = before.value || before.beforeReset;

  const spanMs = sample.ts - before.ts;
  const travel = advance(before, value, sample.counter_wrap);
  if (travel > FASTEST_PER_MS[unit] * spanMs) return { counter };
  const clockedMs = 1000 * ((counter.operatingS ?? NaN) - (before.operatingS ?? NaN));
  // Across a gap without a clock of its own, it is taken to have run at its last pace.
  const guessedMs = spanMs > maxGapMs && before.perMs ? travel / before.perMs : spanMs;
  const operatingMs = Math.min(spanMs, clockedMs > 0 ? clockedMs : guessedMs);
  counter.perMs = travel > 0 && spanMs <= maxGapMs ? travel / operatingMs : before.perMs;
  const motion = {
    from: before.ts,
    to: sample.ts,
    unit,
    travelPerMs: travel / spanMs,
    load,
  } as const;
  return { counter, motion: { ...motion, operatingShare: operatingMs / spanMs } };
}
