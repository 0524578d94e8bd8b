import { BACKLASH_MM, backlashGrowthMm, lifeUsed } from '#libs/mechanics';
import { groupBy } from '../history/daily.js';
import type { MonitoredAxis } from '../monitored-axis.js';
import { CURVE_ODDS, WANDER_ODDS, type CurveFamily } from '../wear/curves.js';
import { divisionOf, gaugeOf, type Observation } from '../wear/gauge.js';
import { ReadingJudge, type JudgedReadings } from '../wear/judged-readings.js';
import type { WearSignal } from '../wear/lesson.js';
import type { WearPrior } from '../wear/posterior.js';
import { median } from '../wear/statistics.js';
import { AS_MONITORED, type LifeClock } from './life-clock.js';
import type { LifeSoFar } from './life-so-far.js';
import { inLaterRound, levelOf, worstPlaces, type Place } from './places.js';

/** What is known of a series before its readings. */
interface SeriesFacts {
  signal: WearSignal;
  atMm?: number;
  limit: number;
  /** The level of a new part; without `sd` it is a stand-in for one that was never read. */
  whenNew: { level: number; sd?: number };
  /** The odds that this life began at some quite other level. */
  oddsOfAnyStart: number;
  /** Of a gauge, before the readings say more. */
  gaugeSd: number;
  /** An adjustment that no reading has followed. */
  adjustedAt: number | null;
  prior: WearPrior;
}

/** One quantity's way towards its limit in one life, at one place on the stroke. */
export interface WearSeries extends SeriesFacts, JudgedReadings {
  judge: ReadingJudge;
}

/** Chosen: a dial gauge's repeatability. */
const DIAL_GAUGE_MM = 0.003;
/** Of the new value: the scatter of Xi'an Jiaotong University's drag torque readings. */
const DRAG_SCATTER = 0.025;
/** With four degrees of freedom, p10 and p90 lie a factor of ten from the centre. */
const FACTOR_OF_TEN = Math.LN10 / 1.5332;
/** Where physics gives no rate: makers' usual design life for a machine tool, and four years. */
const USUAL_LIFE = { hours: 20_000, days: 1500 };
/** Of L10. In that test, drag fell by a third within 11 % of it, and so by half in about this. */
const PRELOAD_LASTS = 0.17;
/** Chosen: a first nut starts as new, a later one may sit on a worn screw, an undated one anywhere. */
const ODDS_OF_ANY_START = { installed: 0.05, replaced: 0.3, unknown: 0.6 };
/** Chosen for speed. */
const MOST_READINGS = 240;

/** The handbook's limits: for precision work, which a preloaded nut is made for, and in general. */
export const assumedLimitMm = ({ screw }: MonitoredAxis): number =>
  screw.kind !== 'lead' && screw.preloadN > 0 ? BACKLASH_MM.precision : BACKLASH_MM.replace;

/** Keeps a reading that equals the limit from missing it by a rounding error. */
export const atLimit = (level: number, limit: number): boolean => level >= limit - 1e-9;

function generalPrior(family: CurveFamily, rate: number, tens: number): WearPrior {
  return {
    curves: CURVE_ODDS[family],
    wanders: WANDER_ODDS,
    rate: { centre: Math.log(rate), scale: tens * FACTOR_OF_TEN, of: 'life' },
  };
}

/** For a nut without a wear coefficient, which is taken to be spent by L10 at the latest. */
function usualPrior(family: CurveFamily, limit: number, { kind, worked }: LifeClock): WearPrior {
  if (kind === 'calendar') return generalPrior(family, limit / USUAL_LIFE.days, 1);
  if (kind === 'hours') return generalPrior(family, limit / USUAL_LIFE.hours, 2);
  const used = lifeUsed(worked.positiveFlankDamage, worked.negativeFlankDamage);
  const life =
    worked.wearLoadN *
    Math.min(
      (family === 'fading' ? PRELOAD_LASTS : 1) / used,
      USUAL_LIFE.hours / worked.operatingHours,
    );
  return generalPrior(family, limit / life, family === 'fading' ? 1.3 : 2);
}

/** The age at which the general prior expects the limit. */
export const usualLife = ({ limit, prior }: SeriesFacts): number =>
  limit / Math.exp(prior.rate.centre);

/** A long series keeps its latest readings, and the median one of each run of earlier ones. */
function thinned<Item>(readings: readonly Item[], valueOf: (reading: Item) => number): Item[] {
  if (readings.length <= MOST_READINGS) return [...readings];
  const earlier = readings.slice(0, -MOST_READINGS / 4);
  const size = Math.ceil(earlier.length / (0.75 * MOST_READINGS));
  const runs = groupBy(earlier.entries(), ([index]) => Math.floor(index / size));
  const middle = (run: Array<[number, Item]>) =>
    run.sort(([, a], [, b]) => valueOf(a) - valueOf(b))[run.length >> 1]?.[1] ?? [];
  return [...[...runs.values()].flatMap(middle), ...readings.slice(earlier.length)];
}

/** Readings are judged by the most that may have happened unseen, so as not to call it a step. */
const greatestAge = (clock: LifeClock, ts: number) =>
  clock.ageAt(ts, { ...AS_MONITORED, inOutages: 1 });

/** The gauge is known from the earlier readings alone, so that the latest cannot excuse itself. */
function seriesOf(facts: SeriesFacts, readings: Observation[], resolution = 0): WearSeries {
  const gauge = gaugeOf(readings.slice(0, -1), facts.gaugeSd, resolution);
  const judge = new ReadingJudge(readings, gauge, {
    limit: facts.limit,
    usualLife: usualLife(facts),
  });
  return { ...facts, ...judge.judge(), judge };
}

/** The places with the most backlash, the worst first. One empty series if there is no reading. */
export function backlashSeries(life: LifeSoFar, clock: LifeClock): WearSeries[] {
  const { axis, history, start } = life;
  const { screw, initialBacklashMm } = axis;
  const limit = axis.backlashLimitMm ?? assumedLimitMm(axis);
  const events = history.events.filter(({ ts }) => ts >= start);
  const adjustments = events
    .filter(({ ts, event }) => event === 'adjusted' && ts > start)
    .map(({ ts }) => ts);
  const fitted = events.some(({ event }) => event === 'replaced') ? 'replaced' : 'installed';
  const facts = {
    signal: 'backlash' as const,
    limit,
    whenNew:
      initialBacklashMm === undefined
        ? { level: 0 }
        : { level: initialBacklashMm, sd: 0.05 * limit },
    oddsOfAnyStart:
      ODDS_OF_ANY_START[start === -Infinity && life.priorHours === 0 ? 'unknown' : fitted],
    gaugeSd: Math.min(DIAL_GAUGE_MM, limit / 25),
    prior:
      screw.kind === 'lead' && clock.kind === 'work'
        ? generalPrior('sliding', backlashGrowthMm(screw, 1), 1)
        : usualPrior(screw.kind === 'lead' ? 'sliding' : 'rolling', limit, clock),
  };

  const ofPlace = ({ earlier, own }: Place): WearSeries => {
    const readings = [...thinned(earlier, levelOf), ...thinned(own, levelOf)];
    const observations = readings.map((reading, index): Observation => {
      const { ts, temperatureC } = reading;
      const since = readings[index - 1]?.ts ?? Infinity;
      const adjusted = adjustments.some((at) => at > since && at <= ts);
      const moved = since < (own[0]?.ts ?? 0) && ts >= (own[0]?.ts ?? 0);
      const after = moved ? 'move' : adjusted ? 'adjustment' : undefined;
      return { ts, age: greatestAge(clock, ts), level: levelOf(reading), temperatureC, after };
    });
    const latest = own.at(-1);
    const adjustedAt = adjustments.findLast((ts) => ts > (latest?.ts ?? -Infinity)) ?? null;
    const division = divisionOf(readings.slice(0, -1).map(({ backlashMm }) => backlashMm));
    return seriesOf(
      { ...facts, atMm: latest?.atMm, adjustedAt },
      observations,
      Math.min(division, limit / 8),
    );
  };
  const readings = history.readings.filter(({ ts }) => ts >= start);
  const places = (readings.length > 0 ? worstPlaces(readings) : [{ earlier: [], own: [] }]).map(
    ofPlace,
  );
  const current = places.filter(({ adjustedAt }) => adjustedAt === null);
  return stillTelling(current.length > 0 ? current : places);
}

const latestLevel = ({ points }: WearSeries) => points.at(-1)?.measured ?? 0;

/** A place that is no longer read gives way to one that has since shown as much, and been read again. */
function stillTelling(places: WearSeries[]): WearSeries[] {
  const outdone = (place: WearSeries, { judge }: WearSeries) =>
    inLaterRound(judge.readings.at(-2)?.ts ?? 0, place.judge.readings.at(-1)?.ts ?? 0) &&
    (judge.previousLevel ?? 0) >= latestLevel(place) - 2 * judge.gauge.sd;
  return places
    .filter((place) => !places.some((other) => outdone(place, other)))
    .sort((a, b) => latestLevel(b) - latestLevel(a));
}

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
