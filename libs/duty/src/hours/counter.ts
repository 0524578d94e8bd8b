// Turns a cumulative counter into travel, allowing for resets, wraps, jumps and failed reads.
import type { Sample } from '../record.js';
import type { Counter } from './held.js';
import type { MeasuredLoad, TravelUnit } from './spectrum.js';
import type { SteadyMotion } from './steady-motion.js';

/** 30,000 rpm and 30 m/s: anything faster is a counter or position that was set, not travel. */
export const FASTEST_PER_MS: Record<TravelUnit, number> = { revolutions: 0.5, mm: 30 };
/** 6,000 rpm and 6 m/s. A higher mean speed is believed only of an axis that has come near it. */
const FAST_PER_MS: Record<TravelUnit, number> = { revolutions: 0.1, mm: 6 };
/** 300 rpm and 50 mm/s: any axis may have run at this pace since its counter was reset. */
const EASY_PER_MS: Record<TravelUnit, number> = { revolutions: 0.005, mm: 0.05 };
/** A step back of this size may be rounding, or an encoder that rocks at rest. */
const JITTER: Record<TravelUnit, number> = { revolutions: 10, mm: 100 };
/** Records that a network has held up can be stamped this much closer than they were read. */
const STAMP_SLACK_MS = 5000;
/** After this many rises since a jump or a reset, the counter is not expected to go back. */
const RISES_TO_SETTLE = 10;
/** Where counters usually wrap: registers, 16 bits in tenths or hundredths, and 5 to 7 digits. */
const USUAL_SPANS = [2 ** 15, 2 ** 16, 2 ** 24, 2 ** 31, 2 ** 32, 6553.6, 655.36, 1e5, 1e6, 1e7];

/** What one value of a counter means. */
interface Change {
  /** Below zero for a step back, which later travel has to make up. */
  travel: number;
  /** Set where the counter leaves its course or comes back to it. See `Counter.offCourse`. */
  offCourse?: number;
  anomaly?: CounterAnomaly;
}

export interface CounterAnomaly {
  cause: 'counter_fell' | 'counter_jumped' | 'counter_wrapped' | 'counter_restarts';
  /** How far it fell or jumped, the span at which it seems to wrap, or its rises between resets. */
  value: number;
}

function afterRise(before: Counter, value: number, spanMs: number): Change {
  const { unit, step = 0, stepMs = 1 } = before;
  const rise = value - before.value;
  const usual = step > 0 ? Math.max(FAST_PER_MS[unit], (3 * step) / stepMs) : Infinity;
  const most = Math.min(usual, FASTEST_PER_MS[unit]) * (spanMs + STAMP_SLACK_MS);
  if (rise <= most) return { travel: rise };
  return { travel: 0, offCourse: -rise, anomaly: { cause: 'counter_jumped', value: rise } };
}

/** A counter that rose in every record between two resets probably ran until the second one. */
function lossAtReset(before: Counter, lost: number, spanMs: number): CounterAnomaly | undefined {
  const { offCourse = 0, rises = 0, leftAt = 0, stepMs = 1 } = before;
  const neverStood = rises >= 2 && before.ts - leftAt < (rises + 1.5) * stepMs;
  const matters = offCourse > 0 && neverStood && spanMs < 1.5 * stepMs && lost > before.value / 9;
  return matters ? { cause: 'counter_restarts', value: rises } : undefined;
}

function afterFall(before: Counter, value: number, spanMs: number): Change {
  const { unit, step = 0, stepMs = 1 } = before;
  const fall = before.value - value;
  const expected = (step * spanMs) / stepMs;
  const pace = step > 0 ? Math.max(EASY_PER_MS[unit], (10 * step) / stepMs) : FAST_PER_MS[unit];
  // A value just above the last but one shows that it is the last one which was out of place.
  const undoesStep = fall <= step && fall > 0.75 * step && step < before.value;
  const isNearZero = value < fall && fall > 2 && value <= pace * (spanMs + STAMP_SLACK_MS);
  if (value === 0 || (isNearZero && !undoesStep)) {
    const fits = (span: number) =>
      before.value < span && Math.abs(span - fall - expected) < expected / 3;
    const span = value > 0 ? USUAL_SPANS.find(fits) : undefined;
    const anomaly = span
      ? ({ cause: 'counter_wrapped', value: span } as const)
      : lossAtReset(before, expected - value, spanMs);
    return { travel: value, offCourse: before.value, anomaly };
  }
  // A float of 32 bits holds seven digits.
  if (fall <= Math.max(JITTER[unit], 1e-6 * value, step / 100)) return { travel: -fall };
  const anomaly = { cause: 'counter_fell', value: fall } as const;
  if (fall <= step) return { travel: -fall, anomaly };
  return { travel: 0, offCourse: Math.max(0, before.offCourse ?? 0) + fall, anomaly };
}

/** The travel if the counter has gone round its register, either way. */
function roundSpan(before: Counter, value: number, span: number, spanMs: number): number | null {
  const { unit, step = 0, stepMs = 1 } = before;
  // A zero may be a failed read, so the next value settles it.
  if (value === 0) return null;
  const fall = (before.value || (before.offCourse ?? 0)) - value;
  if (before.value > 0 && fall < 0 && span + fall <= JITTER[unit]) return -(span + fall);
  if (fall <= span / 2 || fall >= span) return null;
  const most = Math.max(EASY_PER_MS[unit], (4 * step) / stepMs) * (spanMs + STAMP_SLACK_MS);
  const isReset = step > 0 && span - fall > most && value <= most;
  return isReset ? null : span - fall;
}

/** Whether a value fits better with the count from before the last jump or reset. */
function isBack({ value: last, offCourse = 0, step = 0, unit }: Counter, value: number): boolean {
  const rise = value - last;
  const slack = Math.max(step, JITTER[unit]);
  if (offCourse < 0) return rise < offCourse / 2 && rise - offCourse >= -slack;
  return offCourse > 0 && value + 2 >= offCourse && rise > step + offCourse / 2;
}

function changeOf(before: Counter, value: number, spanMs: number, span?: number | null): Change {
  const wrapped = span ? roundSpan(before, value, span, spanMs) : null;
  if (wrapped !== null) return { travel: wrapped, offCourse: 0 };
  if (isBack(before, value)) {
    const { value: last, offCourse = 0 } = before;
    const course = { ...before, value: last + offCourse };
    const back = afterRise(course, value, spanMs + before.ts - (before.leftAt ?? before.ts));
    // A gateway that cannot read its PLC often sends a zero, which costs nothing.
    const strayed = last > 0 && offCourse > 0;
    const anomaly = strayed ? ({ cause: 'counter_fell', value: offCourse } as const) : undefined;
    return { offCourse: 0, anomaly, ...back };
  }
  return (value >= before.value ? afterRise : afterFall)(before, value, spanMs);
}

function nextCounter(before: Counter, sample: Sample, value: number, change: Change): Counter {
  const { travel, offCourse } = change;
  const counter: Counter = {
    unit: before.unit,
    value,
    ts: sample.ts,
    operatingS: sample.operating_total_s ?? undefined,
    perMs: before.perMs,
    step: before.step,
    stepMs: before.stepMs,
  };
  if (travel > 0 && offCourse === undefined) {
    counter.step = travel;
    counter.stepMs = sample.ts - before.ts;
  }
  // After two jumps in a row its old pace is forgotten, in case the axis really is that fast.
  if (change.anomaly?.cause === 'counter_jumped' && (before.offCourse ?? 0) < 0) {
    counter.step = counter.stepMs = undefined;
  }
  const owed = (before.owed ?? 0) - travel;
  if (owed > 0) counter.owed = owed;
  const rises = offCourse ? 0 : (before.rises ?? 0) + Number(travel > 0);
  if ((offCourse ?? before.offCourse) && rises < RISES_TO_SETTLE) {
    counter.offCourse = offCourse ?? before.offCourse;
    counter.leftAt = offCourse ? before.ts : before.leftAt;
    counter.rises = rises;
  }
  return counter;
}

export interface CounterReading {
  counter: Counter;
  motion?: SteadyMotion;
  anomaly?: CounterAnomaly;
}

/** The counter after a sample, and the motion since its last value, however long ago that was. */
export function readCounter(
  held: Counter | undefined,
  sample: Sample,
  load: MeasuredLoad | null,
  maxGapMs: number,
): CounterReading | null {
  const { ts, operating_total_s: operatingS } = sample;
  const value = sample.revolutions_total ?? sample.travel_total_mm;
  if (value == null) return null;
  const unit = sample.revolutions_total == null ? 'mm' : 'revolutions';
  if (held?.unit !== unit) {
    return { counter: { unit, value, ts, operatingS: operatingS ?? undefined } };
  }
  const before = held.beforeReset ? { ...held, offCourse: held.beforeReset } : held;
  const spanMs = ts - before.ts;
  const change = changeOf(before, value, spanMs, sample.counter_wrap);
  const counter = nextCounter(before, sample, value, change);
  const { anomaly } = change;
  if (anomaly?.cause === 'counter_jumped') return { counter, anomaly };

  const travel = Math.max(0, change.travel - (before.owed ?? 0));
  const clockedMs = 1000 * ((operatingS ?? NaN) - (before.operatingS ?? NaN));
  // Across a gap without a clock of its own, it is taken to have run at its last pace.
  const guessedMs = spanMs > maxGapMs && before.perMs ? travel / before.perMs : spanMs;
  const operatingMs = Math.min(spanMs, clockedMs > 0 ? clockedMs : guessedMs);
  if (travel > 0 && spanMs <= maxGapMs) counter.perMs = travel / operatingMs;
  const [travelPerMs, operatingShare] = [travel / spanMs, operatingMs / spanMs];
  return {
    counter,
    anomaly,
    motion: { from: before.ts, to: ts, unit, travelPerMs, load, operatingShare },
  };
}
