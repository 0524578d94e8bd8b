// Estimates how far an axis's duty drifts as its jobs change, which widens distant dates.
import type { AxisHistory } from '#libs/duty';
import type { FleetExperience } from '../siblings/fleet-experience.js';
import type { Drift, DutyLesson } from '../siblings/lesson.js';
import { sum } from '../../statistics.js';
import { isSeasonal, totalsBy, WEEK_MS } from './working-weeks.js';

/** Chosen: two years of blocks, each long enough to even out a holiday. */
const BLOCK_WEEKS = 4;
const MOST_BLOCKS = 26;
/** Chosen: a change that is still there after this many blocks is a lasting one. */
const LASTING_BLOCKS = 4;
/**
 * Tuned: variance in ln for each week, as if work per hour changed by a fifth twice a year and
 * hours by a sixth. It counts as this many blocks of record.
 */
const USUAL_DRIFT = { workPerHour: 0.0016, hoursPerWeek: 0.001, blocks: 20 };
/** Chosen: a machine's jobs stay within bounds, so drift levels off over about two years. */
const LEVELS_OFF_WEEKS = 100;
/** Chosen: a cap on one squared change in ln, so that one stoppage cannot sway a whole fleet. */
const MOST_CHANGE = 1;

/** Estimates lasting drift: the squared change over several blocks, less block-to-block noise. */
function driftOf(ratios: readonly number[]): Drift {
  const change = (index: number, lag: number) =>
    Math.min(MOST_CHANGE, Math.log((ratios[index + lag] ?? NaN) / (ratios[index] ?? NaN)) ** 2);
  const weeks = (LASTING_BLOCKS - 1) * BLOCK_WEEKS;
  const drifts = ratios
    .map(
      (_, at) =>
        change(at, LASTING_BLOCKS) - (change(at, 1) + change(at + LASTING_BLOCKS - 1, 1)) / 2,
    )
    .filter((drift) => !Number.isNaN(drift));
  // Rounded, and without a negative zero, so that it survives JSON unchanged.
  return [Number((sum(drifts) / weeks).toFixed(5)) + 0, drifts.length];
}

/** How much an axis's duty has drifted. Blocks are fixed in time, so this seldom changes. */
export function dutyLesson(history: AxisHistory): DutyLesson | null {
  const { from, to } = history.dutySpan ?? { from: 0, to: 0 };
  const stepMs = BLOCK_WEEKS * WEEK_MS;
  const end = Math.floor(to / stepMs);
  const count = Math.min(MOST_BLOCKS, end - Math.ceil(from / stepMs));
  if (count <= LASTING_BLOCKS) return null;
  const blocks = { from: (end - count) * stepMs, stepMs, count };
  const hours = totalsBy(history.segments, blocks).map((worked) => worked || NaN);
  const work = totalsBy(history.segments, blocks, ({ wearLoadN }) => wearLoadN);
  const workPerHour = driftOf(work.map((done, index) => (done || NaN) / (hours[index] ?? NaN)));
  const hoursPerWeek = driftOf(isSeasonal(history) ? [] : hours);
  const source = [...workPerHour, ...hoursPerWeek].join();
  return { source, signal: 'duty', running: true, workPerHour, hoursPerWeek };
}

/** The sd in ln that changes of job add to a ratio's mean over a number of coming weeks. */
export type JobChanges = Record<'workPerHour' | 'hoursPerWeek', (weeks: number) => number>;

/** Pools the drift of an axis and its siblings, since its own job may not have changed yet. */
export function jobChanges(
  axisId: string,
  history: AxisHistory,
  experience: FleetExperience,
): JobChanges {
  const lessons: DutyLesson[] = [];
  for (const [id, lesson] of experience.duties) if (id !== axisId) lessons.push(lesson);
  const own = dutyLesson(history);
  if (own) lessons.push(own);
  const sdOf = (ratio: keyof JobChanges) => {
    const seen = Math.max(0, sum(lessons.map((lesson) => lesson[ratio][0])));
    const blocks = sum(lessons.map((lesson) => lesson[ratio][1]));
    const drift = (USUAL_DRIFT.blocks * USUAL_DRIFT[ratio] + seen) / (USUAL_DRIFT.blocks + blocks);
    // The mean of a random walk has a third of the variance of its end.
    return (weeks: number) => Math.sqrt(drift / (1 / weeks + 1 / LEVELS_OFF_WEEKS) / 3);
  };
  return { workPerHour: sdOf('workPerHour'), hoursPerWeek: sdOf('hoursPerWeek') };
}
