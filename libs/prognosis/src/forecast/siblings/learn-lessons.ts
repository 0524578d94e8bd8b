// Summarises each of an axis's lives as a lesson, which its siblings use as their prior.
import { axisAt, isRetired, type AxisHistory, type MonitoredAxis } from '#libs/duty';
import { isUsable, summarise, type Lesson, type WearLesson } from './lesson.js';
import { wearEnd } from '../age/crash.js';
import { AS_MONITORED, LifeClock } from '../age/life-clock.js';
import { lifeSoFar, lifeSpans } from '../age/life-so-far.js';
import { dutyLesson } from '../dates/job-changes.js';
import { backlashSeries } from '../limits/backlash-series.js';
import { preloadSeries } from '../limits/preload-series.js';
import { gaugeSdOf, wearPath } from '../limits/wear-path.js';
import { atLimit, type WearSeries } from '../limits/wear-series.js';

/** Chosen to bound the time that a forecast takes. */
const MOST_LIVES = 6;

/** FNV-1a over rounded numbers: enough to see that a life's readings have not changed. */
function digest(values: readonly number[]): string {
  let hash = 0x811c9dc5;
  for (const value of new Uint32Array(Float32Array.from(values).buffer)) {
    hash = Math.imul(hash ^ value, 0x01000193) ^ (hash >>> 15);
  }
  return (hash >>> 0).toString(36);
}

/** When a step took it past its limit. That is damage, and would leave no margin to learn from. */
const breakOf = ({ steps, points, limit }: WearSeries) =>
  steps.find(
    ({ ts, size }) =>
      size > 0 && atLimit(points.find((point) => point.ts >= ts)?.measured ?? 0, limit),
  )?.ts;

function lessonOf(
  series: WearSeries,
  clock: LifeClock,
  life: Pick<WearLesson, 'start' | 'running' | 'screw'>,
  known: readonly Lesson[],
): WearLesson | null {
  const gaugeSd = gaugeSdOf(series, null);
  const path = wearPath(series, clock, AS_MONITORED, gaugeSd);
  const [first, last] = [path.points[0], path.points.at(-1)];
  // A part that was past its limit when first read says nothing of how one gets there.
  if (!first || !last || last.age <= first.age || first.margin <= 0) return null;
  const numbers = path.points.flatMap(({ age, margin, variance }) => [age, margin, variance]);
  const source = digest([...numbers, path.allowance.mean, series.prior.rate.centre]);
  const same = known.filter(isUsable).find((lesson) => lesson.source === source);
  if (same) return { ...same, ...life };
  const summary = summarise(path, series.prior);
  const covered = (first.margin - last.margin) / Math.max(first.margin, 0.3 * path.allowance.mean);
  return {
    ...summary,
    ...life,
    source,
    signal: series.signal,
    clock: clock.kind,
    meanRate: Number(((first.margin - last.margin) / (last.age - first.age)).toPrecision(4)),
    covered: Math.round(covered * 100) / 100,
    curves: clock.ageIsGuessed ? null : summary.curves,
    newLevel:
      !series.drive && first.age <= 0.02 * last.age ? (series.points[0]?.measured ?? null) : null,
    gaugeSd: !series.drive && series.points.length >= 6 ? Number(gaugeSd.toPrecision(3)) : null,
  };
}

/**
 * The lessons of an axis's latest lives and of its duty. A life's lesson uses nothing after its
 * last reading, so new duty does not change it, and those in `known` can be reused.
 */
export function learnLessons(
  axis: MonitoredAxis,
  history: AxisHistory,
  { asOf, known = [] }: { asOf: number; known?: readonly Lesson[] },
): Lesson[] {
  const wear = lifeSpans(axis, history, asOf)
    .slice(-MOST_LIVES)
    .flatMap(({ start, end }) => {
      const until = end === null ? asOf + 1 : wearEnd(history, start, end);
      const then = axisAt(axis, until - 1, history.events);
      const screw = then.screwName === axis.screwName ? undefined : then.screwName;
      const running = end === null && !isRetired(axis, asOf);
      const learn = (
        readings: ReadonlyArray<{ ts: number }>,
        seriesOf: (...life: Parameters<typeof preloadSeries>) => WearSeries | null | undefined,
        before = until,
      ): WearLesson | never[] => {
        const inLife = ({ ts }: { ts: number }) => ts >= start && ts < before;
        const [first, last] = [readings.find(inLife), readings.findLast(inLife)];
        if (!first || !last || first === last) return [];
        const life = lifeSoFar(axis, history, last.ts);
        const clock = new LifeClock(life);
        const series = seriesOf(life, clock);
        const broken = series && breakOf(series);
        if (broken && broken < before) return learn(readings, seriesOf, broken);
        const about = { start: Math.max(start, first.ts), running, screw };
        return (series && lessonOf(series, clock, about, known)) ?? [];
      };
      const backlash = then.backlashLimitMm === undefined ? [] : history.readings;
      return [
        learn(backlash, (life, clock) => backlashSeries(life, clock)[0]),
        learn(history.dragReadings, preloadSeries),
      ].flat();
    });
  return [...wear, dutyLesson(lifeSoFar(axis, history, asOf).history) ?? []].flat();
}
