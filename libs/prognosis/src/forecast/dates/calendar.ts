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

/** When one outcome reaches its limit (perhaps in the past), and the share of the wait left. */
export interface Due {
  ts: number;
  shareAhead: number;
}

/** Dates remaining hours (or days, on a calendar clock), counting from the last known state. */
export interface Calendar {
  hoursPerWeek: number | null;
  due(remaining: readonly number[]): Due[];
  reason(remaining: number): string;
}

export function calendarFor({ life, clock, pace, now }: Inputs): Calendar {
  const spread = (sd: number, index: number) => Math.exp(sd * (NOISE.pace[index] ?? 0));
  const ahead = (needed: number, passed: number) =>
    needed > 0 ? clamp(1 - passed / needed, 0, 1) : 0;
  if (clock.kind === 'calendar') {
    return {
      hoursPerWeek: null,
      due: (remaining) =>
        remaining.map((days, index) => {
          const waitMs = days * DAY_MS * spread(CALENDAR_SD, index);
          return { ts: life.asOf + waitMs, shareAhead: ahead(waitMs, now - life.asOf) };
        }),
      reason: () =>
        'Dates assume that the axis goes on working as it has. Telemetry would sharpen them.',
    };
  }
  const began = pace.days.weeksUntil(life.asOf);
  const passed = pace.days.weeksUntil(now) - began;
  return {
    hoursPerWeek: pace.usualHoursPerWeek,
    due: (remaining) =>
      remaining.map((hours, index) => {
        if (!(hours > 0)) return { ts: life.asOf, shareAhead: 0 };
        const { mean, sd } = pace.over(hours);
        const weeks = (hours / mean) * spread(sd, index);
        return { ts: pace.days.timeAfter(began + weeks), shareAhead: ahead(weeks, passed) };
      }),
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
  const waits = calendar.due(draws?.remaining ?? []).map(({ ts }) => ts - life.asOf);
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
