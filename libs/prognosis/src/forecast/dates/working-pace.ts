// Estimates how many hours a week an axis will run, and notices when it has gone idle.
import { DAY_MS, dutyBetween, figure, HOUR_MS, percent } from '#libs/duty';
import { inQuadrature, sum } from '../../statistics.js';
import type { LifeSoFar } from '../age/life-so-far.js';
import type { JobChanges } from './job-changes.js';
import { ratioOutlook, type RatioOutlook } from './ratio-outlook.js';
import { seasonOf, WEEK_MS, weeklyHours, WEEKS_A_YEAR, WorkingDays } from './working-weeks.js';

/** Chosen: an axis is idle after a standstill that is longer than most plant holidays. */
const IDLE_AFTER_MS = 25 * DAY_MS;
/** Chosen: the sd in ln that always remains, and the sd when only one week is on record. */
const LEAST_SD = 0.05;
const SD_AFTER_A_WEEK = 0.25;

export interface WorkingPace {
  /** The mean, taken over a whole year if the work is seasonal. It is 0 for an idle axis. */
  usualHoursPerWeek: number;
  /** The hours a week to expect while some more hours are run. */
  over(hours: number): RatioOutlook;
  days: WorkingDays;
  reason(hours: number): string;
}

/** How an axis's operating hours will fall on the calendar. */
export function workingPace(life: LifeSoFar, changes: JobChanges, stated?: number): WorkingPace {
  const { history } = life;
  const { from, to } = history.dutySpan ?? { from: 0, to: 0 };
  const weeks = weeklyHours(history);
  const season = stated === undefined ? seasonOf(weeks) : null;
  const days = new WorkingDays(history, weeks.length, season);
  const steady = (mean: number, sd: number, reason: string): WorkingPace => ({
    usualHoursPerWeek: mean,
    over: () => ({ mean, sd }),
    days,
    reason: () => reason,
  });
  if (stated !== undefined) {
    return steady(stated, 0, `Dates are for ${figure(stated)} operating hours a week, as asked.`);
  }
  const hoursInLast = (ms: number) => dutyBetween(history.segments, to - ms, to).operatingHours;
  const recentHours = hoursInLast(IDLE_AFTER_MS);
  // A season may begin a few weeks late.
  const outOfSeason = season !== null && Math.min(...season.slice(-8)) < 0.5;
  // A jog for maintenance does not make an idle axis a working one.
  const still = recentHours <= 0.002 * hoursInLast(8 * IDLE_AFTER_MS);
  if (still && (!outOfSeason || hoursInLast(WEEKS_A_YEAR * WEEK_MS) === 0)) {
    return steady(0, 0, 'The axis is idle, so its hours cannot be given a date.');
  }
  if (weeks.length === 0) {
    const mean = (recentHours * WEEK_MS) / Math.max(to - from, recentHours * HOUR_MS);
    const reason = `Dates assume ${figure(mean)} operating hours a week. Less than a week is on record, so that may leave out nights and weekends.`;
    return steady(mean, 2 * SD_AFTER_A_WEEK, reason);
  }

  const recent = weeks.slice(-WEEKS_A_YEAR * (season ? 2 : 1));
  const blocks = recent.map((amount, index) => ({
    amount,
    per: season?.at((index - recent.length) % WEEKS_A_YEAR) ?? 1,
  }));
  const usualHoursPerWeek = sum(recent) / sum(blocks.map(({ per }) => per));
  // A season that comes a week early is no change of pace, so seasonal axes average for longer.
  const outlook = ratioOutlook(blocks, season ? 13 : 1);
  const over = (hours: number) => {
    const ahead = hours / usualHoursPerWeek;
    const { mean, sd } = outlook(ahead);
    const young = SD_AFTER_A_WEEK / Math.sqrt(recent.length);
    return { mean, sd: inQuadrature(Math.max(sd, changes.hoursPerWeek(ahead)), LEAST_SD, young) };
  };
  const pattern = season
    ? ', falling in the seasons of its earlier years'
    : ", from the axis's own pattern";
  const reason = (hours: number) => {
    const { mean, sd } = over(hours);
    return `Dates assume ${figure(mean)} operating hours a week, give or take ${percent(Math.round(sd * 100) / 100)}${pattern}.`;
  };
  return { usualHoursPerWeek, over, days, reason };
}
