import { DAY_MS } from '#libs/duty';
import { HORIZON_MS } from '#libs/prognosis';
import type { ReportedAxis } from './reported-axis.js';
import { median } from './tally.js';

const RECENT_LIVES = 4;

/** When the axis is to be booked: at its p10 date, or now if that has passed or a limit is met. */
export function dueAt({ report }: ReportedAxis, now: number): number | null {
  if (report.status === 'replace') return now;
  const p10 = report.forecast?.replace_at.p10;
  return p10 ? Math.max(now, Date.parse(p10)) : null;
}

/** The median of its last lives and the one now forecast. Siblings may do quite other work. */
export function lifeLengthMs({ report, fittedAt, pastLives }: ReportedAxis): number | null {
  const p50 = report.forecast?.replace_at.p50;
  const lives = [
    ...pastLives.slice(-RECENT_LIVES),
    { start: fittedAt, end: p50 ? Date.parse(p50) : null },
  ];
  const lengths = lives.map(({ start, end }) => (start === null || end === null ? 0 : end - start));
  // A life of under a day is a replacement that was logged twice.
  return median(lengths.filter((ms) => ms >= DAY_MS));
}

/**
 * The chance that the next replacement comes before a time: straight lines through p10, p50 and
 * p90, carried on to 0 and 1. What would have come already comes now.
 */
function chanceBefore({ report }: ReportedAxis, now: number): (ts: number) => number {
  const dates = report.forecast?.replace_at;
  if (report.status === 'replace' || !dates) return (ts) => Number(ts > now);
  const asOf = Date.parse(report.as_of);
  const timeOf = (date: string | null) => (date ? Date.parse(date) : asOf + HORIZON_MS);
  const [p10, p50, p90] = [timeOf(dates.p10), timeOf(dates.p50), timeOf(dates.p90)];
  const first = Math.max(Math.min(asOf, p10), p10 - (p50 - p10) / 4);
  const last = p90 + (p90 - p50) / 4;
  return (ts) => {
    const through = (from: number, to: number) => (ts - from) / (to - from);
    if (ts <= now || ts <= first) return 0;
    if (ts <= p10) return 0.1 * through(first, p10);
    if (ts <= p50) return 0.1 + 0.4 * through(p10, p50);
    if (ts <= p90) return 0.5 + 0.4 * through(p50, p90);
    return ts <= last ? 0.9 + 0.1 * through(p90, last) : 1;
  };
}

/** The parts that an axis uses from now until a time, with repeats where its life is known. */
export interface Demand {
  expectedBy(ts: number): number;
  /** If the next replacement is made at its p10 date. */
  earlyBy(ts: number): number;
}

export function demandOf(axis: ReportedAxis, now: number): Demand | null {
  const due = dueAt(axis, now);
  if (due === null) return null;
  const chance = chanceBefore(axis, now);
  const life = lifeLengthMs(axis) ?? Infinity;
  return {
    expectedBy(ts) {
      let parts = 0;
      // The nth repeat is in by `ts` if the first replacement was in n lives earlier.
      for (let time = ts; time > now; time -= life) parts += chance(time);
      return parts;
    },
    earlyBy: (ts) => (ts > due ? Math.max(1, Math.ceil((ts - due) / life)) : 0),
  };
}
