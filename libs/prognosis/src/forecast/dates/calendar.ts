// Turns the remaining operating hours of each outcome into a date.
import { DAY_MS, isoTime } from '#libs/duty';
import { NOISE } from '../../draws.js';
import { clamp } from '../../statistics.js';
import { quantilesOf } from '../limits/first-limit.js';
import { marginAt } from '../limits/wear-draws.js';
import type { WearLimit } from '../limits/wear-limit.js';
import type { BandPoint } from '../prognosis.js';
import type { Inputs } from '../inputs.js';

export const HORIZON_MS = 30 * 365.25 * DAY_MS;

const BAND_POINTS = 12;
/** Tuned: the sd in ln for changes of job and pace, which cannot be seen without telemetry. */
const CALENDAR_SD = 0.12;

/** When each outcome reaches its limit (perhaps in the past), and the share of its wait left. */
export interface Due {
  times: number[];
  sharesAhead: number[];
}

/** Dates remaining hours (or days, on a calendar clock), counting from the last known state. */
export interface Calendar {
  hoursPerWeek: number | null;
  due(remaining: readonly number[]): Due;
  reason(remaining: number): string;
}

const spread = (sd: number, index: number) => Math.exp(sd * (NOISE.pace[index] ?? 0));

/** Dates outcomes by their waits, in a unit of which `passed` have gone by. Each list is dated once. */
function dating(
  passed: number,
  waitOf: (remaining: number, index: number) => number,
  timeAfter: (wait: number) => number,
): Calendar['due'] {
  const dated = new Map<readonly number[], Due>();
  return (remaining) => {
    let due = dated.get(remaining);
    if (!due) {
      const waits = remaining.map(waitOf);
      const sharesAhead = waits.map((wait) => (wait > 0 ? clamp(1 - passed / wait, 0, 1) : 0));
      dated.set(remaining, (due = { times: waits.map(timeAfter), sharesAhead }));
    }
    return due;
  };
}

export function calendarFor({ life, clock, pace, now }: Inputs): Calendar {
  if (clock.kind === 'calendar') {
    return {
      hoursPerWeek: null,
      due: dating(
        now - life.asOf,
        (days, index) => days * DAY_MS * spread(CALENDAR_SD, index),
        (waitMs) => life.asOf + waitMs,
      ),
      reason: () =>
        'Dates assume that the axis goes on working as it has. Telemetry would sharpen them.',
    };
  }
  const began = pace.days.weeksUntil(life.asOf);
  const weeksFor = (hours: number, index: number) => {
    if (!(hours > 0)) return 0;
    const { mean, sd } = pace.over(hours);
    return (hours / mean) * spread(sd, index);
  };
  return {
    hoursPerWeek: pace.usualHoursPerWeek,
    due: dating(pace.days.weeksUntil(now) - began, weeksFor, (weeks) =>
      weeks === 0 ? life.asOf : pace.days.timeAfter(began + weeks),
    ),
    reason: (hours) => pace.reason(hours),
  };
}

/** A time that has passed is given as now, and one beyond the horizon as null. */
export const dateOf = (ts: number, now: number): string | null =>
  ts - now <= HORIZON_MS ? isoTime(now + Math.max(0, Math.round((ts - now) / 1000) * 1000)) : null;

/** The p10 to p90 band of future backlash for charts, until most outcomes reach the limit. */
export function bandOf(
  { outlook, draws }: WearLimit,
  calendar: Calendar,
  { life, now }: Inputs,
): BandPoint[] {
  const waits = calendar.due(draws?.remaining ?? []).times.map((ts) => ts - life.asOf);
  const { p50, p90 } = quantilesOf(waits);
  const passed = now - life.asOf;
  const span = Math.min(1.05 * p90, 2.5 * p50, HORIZON_MS) - passed;
  if (!(span > 0) || p50 === Infinity) return [];
  const { limit } = outlook.series;
  return Array.from({ length: BAND_POINTS + 1 }, (_, step) => {
    const wait = passed + (span * step) / BAND_POINTS;
    const levels = outlook.draws.map((draw, index) =>
      clamp(limit - marginAt(draw, wait / Math.max(waits[index] ?? 1, 1)), 0, 2 * limit),
    );
    return { ts: Math.round(life.asOf + wait), ...quantilesOf(levels) };
  });
}
