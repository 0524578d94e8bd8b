// Forecasts the remaining age of one series of readings, with its siblings as the prior.
import { DRAWS } from '../../draws.js';
import type { PooledPrior, FleetExperience } from '../siblings/fleet-experience.js';
import { monotonicLives } from '../../wear/fit/monotonic-lives.js';
import { quantile } from '../../statistics.js';
import type { LifeClock } from '../age/life-clock.js';
import { agesOf, wearDraws, type WearDraw } from './wear-draws.js';
import { atLimit, type WearSeries } from './wear-series.js';

/** Chosen: the sd of a new nut about its siblings' first readings, as a share of the limit. */
const LIKE_SIBLINGS = 0.12;
/** Chosen: with no trend to go by, a reading is expected midway to the limit, in shares of it. */
const ANY_READING = { level: 0.5, sd: 0.2 };
/** Chosen: a reading at the limit ends this share of the outcomes at once, believed or not. */
const SPENT_BY_A_READING = 0.25;

/** Chosen: a reading that cuts the time to p10 to this share should be repeated. */
const INFLUENTIAL = 0.5;

export interface WearOutlook {
  series: WearSeries;
  pooled: PooledPrior;
  /** In ascending order, on the life's clock. */
  remainingAges: number[];
  /** The path that wear takes in each of those outcomes. */
  draws: WearDraw[];
  /** Whether p10 could be far later if the first or the latest reading were left out. */
  restsOnOneReading(): boolean;
}

/** How much more age a series has in it, from its readings, its siblings and the prior. */
export function wearOutlook(
  own: WearSeries,
  clock: LifeClock,
  { axisId, experience }: { axisId: string; experience: FleetExperience },
): WearOutlook {
  const { screening, limit } = own;
  const advised = experience.advise(axisId, own.signal, clock.kind, own.prior);
  // The siblings' scatter and level when new are a gauge's.
  const pooled = own.drive ? { ...advised, gaugeSd: null, newLevel: null } : advised;
  const { newLevel } = pooled;
  // Chosen: siblings that began within a tenth of the limit were not new, and are no guide.
  const likeSiblings = own.whenNew.sd === undefined && newLevel !== null && newLevel < 0.9 * limit;
  const series = likeSiblings
    ? { ...own, whenNew: { level: newLevel, sd: LIKE_SIBLINGS * limit } }
    : own;
  const latest = screening.readings.at(-1);
  const tried: Array<{ miss: number; draws: WearDraw[] }> = [];
  const remainingAt = (level?: number) => {
    const draws = wearDraws({ ...series, ...screening.screen(level) }, clock, pooled);
    const shown = own.points.at(-1)?.measured ?? 0;
    tried.push({ miss: Math.abs((level ?? 0) - shown), draws });
    return agesOf(draws);
  };
  const expected = screening.expected ?? {
    level: ANY_READING.level * limit,
    sd: ANY_READING.sd * limit,
  };
  const remainingAges = latest
    ? monotonicLives(remainingAt, latest.level, { expected, limit, age: latest.age })
    : remainingAt();
  const levels = own.adjustedAt === null ? [latest?.level, screening.previousLevel] : [];
  const spent = levels.some((level) => level != null && atLimit(level, limit));
  if (spent) remainingAges.fill(0, 0, SPENT_BY_A_READING * DRAWS);
  const [asExpected] = tried;
  const farShorterThan = (others: readonly WearDraw[] = []) =>
    quantile(remainingAges, 0.1) < INFLUENTIAL * quantile(agesOf(others), 0.1);
  // A misreading is hardest to detect at either end, where it has only one neighbour.
  const restsOnOneReading = () => {
    if (spent || own.points.length <= 2 || farShorterThan(asExpected?.draws)) return true;
    const withoutFirst = { ...series, points: own.points.slice(1) };
    const alternatives = [{ believed: withoutFirst, odds: 1 }];
    return farShorterThan(wearDraws({ ...withoutFirst, alternatives }, clock, pooled));
  };
  const draws = tried.sort((a, b) => a.miss - b.miss)[0]?.draws ?? [];
  return {
    series,
    pooled,
    remainingAges,
    draws,
    restsOnOneReading,
  };
}
