// Finds the weekdays and seasons in which an axis works, so that dates fall on working days.
import { countUpTo, DAY_MS, startOfDay, type AxisHistory, type DutySegment } from '#libs/duty';
import { clamp, normalised, sum } from '../../statistics.js';

export const WEEK_MS = 7 * DAY_MS;
export const WEEKS_A_YEAR = 52;
const MOST_YEARS = 4;
/** Chosen: a season must have come twice, and explain this share of how weeks differ. */
const SEASON = { leastWeeks: 78, leastLikeness: 0.3 };

/** Sums something over equal periods from `from`, dividing segments between them. */
export function totalsBy(
  segments: readonly DutySegment[],
  { from, stepMs, count }: { from: number; stepMs: number; count: number },
  amountOf: (segment: DutySegment) => number = ({ operatingHours }) => operatingHours,
): number[] {
  const totals = new Array<number>(count).fill(0);
  for (const segment of segments) {
    if (segment.to < from) continue;
    const begins = (segment.from - from) / stepMs;
    const ends = (segment.to - from) / stepMs;
    for (let step = Math.max(0, Math.floor(begins)); step < Math.min(count, ends); step++) {
      const share = (Math.min(ends, step + 1) - Math.max(begins, step)) / (ends - begins);
      totals[step] = (totals[step] ?? 0) + amountOf(segment) * (share || 0);
    }
  }
  return totals;
}

/** The operating hours of each whole week up to the last telemetry, the oldest first. */
export function weeklyHours({ segments, dutySpan }: AxisHistory): number[] {
  const { from, to } = dutySpan ?? { from: 0, to: 0 };
  const count = Math.min(MOST_YEARS * WEEKS_A_YEAR, Math.floor((to - from) / WEEK_MS));
  return totalsBy(segments, { from: to - count * WEEK_MS, stepMs: WEEK_MS, count });
}

/** The work of each of the next 52 weeks against the year's mean; null if years are not alike. */
export function seasonOf(weeks: readonly number[]): number[] | null {
  if (weeks.length < SEASON.leastWeeks) return null;
  const differenceAt = (lag: number) =>
    sum(weeks.slice(lag).map((hours, index) => (hours - (weeks[index] ?? 0)) ** 2)) /
    (weeks.length - lag);
  // The yearly lag is compared with other lags, since the mean would make a trend look seasonal.
  const likeness = 1 - differenceAt(WEEKS_A_YEAR) / (sum([13, 26, 39].map(differenceAt)) / 3);
  if (!(likeness > SEASON.leastLikeness)) return null;
  const years = weeks.length / WEEKS_A_YEAR;
  // The Spearman-Brown formula gives the reliability of a mean over several similar years.
  const trust = (years * likeness) / (1 + (years - 1) * likeness);
  const means = Array.from({ length: WEEKS_A_YEAR }, (_, ahead) => {
    const same = weeks.filter((_, index) => (weeks.length + ahead - index) % WEEKS_A_YEAR === 0);
    return sum(same) / same.length;
  });
  return normalised(means).map((share) => 1 + trust * (share * WEEKS_A_YEAR - 1));
}

export function isSeasonal(history: AxisHistory): boolean {
  const { from, to } = history.dutySpan ?? { from: 0, to: 0 };
  return to - from >= SEASON.leastWeeks * WEEK_MS && seasonOf(weeklyHours(history)) !== null;
}

const weekdayOf = (ts: number) => Math.floor(ts / DAY_MS) % 7;

/** How an axis's work falls on the days to come, counted in average weeks' worth. */
export class WorkingDays {
  private readonly from: number;
  /** Running totals over one cycle of the pattern: a week, or a year if there is a season. */
  private readonly totals = [0];
  private readonly round: { days: number; weeks: number };

  constructor({ segments, dutySpan }: AxisHistory, weeks: number, season: number[] | null) {
    const to = dutySpan?.to ?? 0;
    this.from = startOfDay(to);
    const count = 7 * Math.min(weeks, season ? WEEKS_A_YEAR : 8);
    const first = startOfDay(to - 1) + DAY_MS - count * DAY_MS;
    const hours = new Array<number>(7).fill(0);
    const daily = totalsBy(segments, { from: first, stepMs: DAY_MS, count });
    for (const [day, worked] of daily.entries()) {
      const weekday = weekdayOf(first + day * DAY_MS);
      hours[weekday] = (hours[weekday] ?? 0) + worked;
    }
    const shares = normalised(sum(hours) > 0 ? hours : hours.map(() => 1));
    for (let day = 0; day < 7 * (season?.length ?? 1); day++) {
      const share = shares[weekdayOf(this.from + day * DAY_MS)] ?? 0;
      this.totals.push((this.totals[day] ?? 0) + share * (season?.[Math.floor(day / 7)] ?? 1));
    }
    this.round = { days: this.totals.length - 1, weeks: this.totals.at(-1) ?? 1 };
  }

  weeksUntil(ts: number): number {
    const days = (ts - this.from) / DAY_MS;
    const rounds = Math.floor(days / this.round.days);
    const place = days - rounds * this.round.days;
    const [before = 0, after = 0] = this.totals.slice(Math.floor(place), Math.floor(place) + 2);
    return rounds * this.round.weeks + before + (after - before) * (place % 1);
  }

  /** The inverse of `weeksUntil`, which always falls on a working day. */
  timeAfter(weeks: number): number {
    if (!Number.isFinite(weeks)) return Infinity;
    const rounds = Math.floor(weeks / this.round.weeks);
    const left = clamp(weeks - rounds * this.round.weeks, 0, this.round.weeks * (1 - 1e-12));
    const day = countUpTo(this.totals, left) - 1;
    const before = this.totals[day] ?? 0;
    const after = this.totals[day + 1] ?? 1;
    return (
      this.from + (rounds * this.round.days + day + (left - before) / (after - before)) * DAY_MS
    );
  }
}
