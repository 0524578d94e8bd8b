import { DRAWS } from '../../draws.js';
import type { PooledPrior, FleetExperience } from '../siblings/fleet-experience.js';
import { monotonicLives } from '../../wear/fit/monotonic-lives.js';
import { median, quantile } from '../../statistics.js';
import type { LifeClock } from '../age/life-clock.js';
import { wearDraws, type WearDraw } from './wear-draws.js';
import { atLimit, type WearSeries } from './wear-series.js';

/** Chosen, of the limit: how far a new nut may lie from its siblings' first readings. */
const LIKE_SIBLINGS = 0.12;
/** Of the limit: the middle of the way, from which a reading with no trend before it is tried. */
const ANY_READING = { level: 0.5, sd: 0.2 };
/** Chosen: a reading at the limit ends this share of the outcomes at once, believed or not. */
const SPENT_BY_A_READING = 0.25;

/** Chosen: a reading that cuts the early date to this share of what it was should be repeated. */
const INFLUENTIAL = 0.5;

export interface WearOutlook {
  series: WearSeries;
  pooled: PooledPrior;
  /** In ascending order, on the life's clock. */
  remainingAges: number[];
  /** The course of each of those outcomes. */
  draws: WearDraw[];
  /** The early date hangs on a single reading: without it, it could be far later. */
  restsOnOneReading(): boolean;
  /** Level gained for each unit of age so far. */
  rate: number;
}

/** How much more age a series has in it, from its readings, its siblings and the prior. */
export function wearOutlook(
  own: WearSeries,
  clock: LifeClock,
  { axisId, experience }: { axisId: string; experience: FleetExperience },
): WearOutlook {
  const { screening, limit } = own;
  const pooled = experience.advise(axisId, own.signal, clock.kind, own.prior);
  const { newLevel } = pooled;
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
    return draws.map(({ remainingAge }) => remainingAge);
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
    quantile(remainingAges, 0.1) <
    INFLUENTIAL *
      quantile(
        others.map((draw) => draw.remainingAge),
        0.1,
      );
  // The first and the latest reading have a neighbour on one side only, so slips hide there.
  const restsOnOneReading = () => {
    if (spent || own.points.length <= 2 || farShorterThan(asExpected?.draws)) return true;
    const withoutFirst = { ...series, points: own.points.slice(1) };
    return farShorterThan(
      wearDraws(
        { ...withoutFirst, alternatives: [{ believed: withoutFirst, odds: 1 }] },
        clock,
        pooled,
      ),
    );
  };
  const draws = tried.sort((a, b) => a.miss - b.miss)[0]?.draws ?? [];
  return {
    series,
    pooled,
    remainingAges,
    draws,
    restsOnOneReading,
    rate: median(draws.map(({ rate }) => rate)),
  };
}
