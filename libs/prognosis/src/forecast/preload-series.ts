import { median } from '../wear/statistics.js';
import { usualPrior } from './general-prior.js';
import type { LifeClock } from './life-clock.js';
import type { LifeSoFar } from './life-so-far.js';
import {
  greatestAge,
  seriesOf,
  thinned,
  type SeriesFacts,
  type WearSeries,
} from './wear-series.js';

/** Of the new value: the scatter of Xi'an Jiaotong University's drag torque readings. */
const DRAG_SCATTER = 0.025;

export interface PreloadSeries extends WearSeries {
  newNm: number;
  /** Each reading's torque by its time. */
  torquesNm: ReadonlyMap<number, number>;
}

/** The share of its preload that a nut has lost, taken to be that of its drag torque. */
export function preloadSeries(life: LifeSoFar, clock: LifeClock): PreloadSeries | null {
  const { axis, history, start } = life;
  if (axis.screw.kind === 'lead' || axis.screw.preloadN === 0) return null;
  // An adjustment sets a new preload, so the count starts again from it.
  const since = history.events.findLast(({ event }) => event === 'adjusted')?.ts ?? start;
  const all = history.dragReadings.filter(({ ts }) => ts >= Math.max(start, since));
  const [first, middle] = [all[0]?.torqueNm ?? 0, median(all.slice(0, 3).map((r) => r.torqueNm))];
  // The first reading alone is noisy and may be wrong, and the middle one has already lost a little.
  const newNm = Math.abs(first / middle - 1) < 0.25 ? (first + middle) / 2 : middle;
  if (all.length < 4 || !(newNm > 0)) return null;
  const limit = 1 - axis.preloadLimit;
  const readings = thinned(all, ({ torqueNm }) => torqueNm);
  const facts: SeriesFacts = {
    signal: 'preload',
    limit,
    whenNew: { level: 0 },
    oddsOfAnyStart: 0,
    gaugeSd: DRAG_SCATTER,
    adjustedAt: null,
    prior: usualPrior('fading', limit, clock),
  };
  const observations = readings.map(({ ts, torqueNm }) => ({
    ts,
    age: greatestAge(clock, ts),
    level: 1 - torqueNm / newNm,
  }));
  const torquesNm = new Map(readings.map(({ ts, torqueNm }) => [ts, torqueNm]));
  return { ...seriesOf(facts, observations), newNm, torquesNm };
}
