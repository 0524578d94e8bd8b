// Decides whether backlash or preload has reached its limit, and if not, how many hours are left.
import { DRAWS } from '../../draws.js';
import { median, quantile, sum } from '../../statistics.js';
import { hoursFor } from '../dates/future-duty.js';
import type { Inputs } from '../inputs.js';
import { limitMetReason, wearReasons } from '../trust/wear-reasons.js';
import type { LimitDraws } from './first-limit.js';
import { LEAST_DRAG_READINGS } from './preload-series.js';
import { inLaterRound } from './stroke-places.js';
import { wearOutlook, type WearOutlook } from './wear-outlook.js';
import { atLimit, usualLife, type WearSeries } from './wear-series.js';

/** Chosen: a trend must span these shares of the time to p10 and, with few readings, to p50. */
const LEAST_SPAN = { p10: 0.1, p50: 0.02, few: 4 };
/** Chosen: one reading tells of the rate once the nut has run this share of a usual life. */
const LEAST_AGE = 0.02;

/** Chosen: a reading that is this share of the limit above its trend may be a doubled one. */
const GREATEST_LEAP = 0.3;

/** What a series' rate rests on: its own trend, one reading and the nut's age, or neither. */
export type RateBasis = 'trend' | 'age' | 'prior';

export interface WearLimit {
  outlook: WearOutlook;
  rateBasis: RateBasis;
  /** Null where neither readings, siblings nor physics give a rate. */
  draws: LimitDraws | null;
  /** A believed reading is at the limit: a fact, which outranks any model. */
  reached: boolean;
}

const metOnEarlierDay = ({ points, limit }: WearSeries) =>
  atLimit(
    points.findLast(({ ts }) => inLaterRound(points.at(-1)?.ts ?? 0, ts))?.measured ?? 0,
    limit,
  );

/** The believed level, if it is at the limit and the readings before it confirm that. */
function metLevel(series: WearSeries): number | null {
  const { points, unconfirmed, limit, signal, adjustedAt, screening, disputed = 0 } = series;
  const [before, level] = [points.at(-2)?.measured, points.at(-1)?.measured ?? 0];
  if (adjustedAt !== null || !atLimit(Math.min(level, unconfirmed?.level ?? limit), limit))
    return null;
  if (!atLimit(level - disputed, limit)) return null;
  const twice = atLimit(before ?? 0, limit);
  // Drag torque is noisy and its limit depends on its first readings, so it needs confirming.
  if (signal === 'preload')
    return twice && screening.readings.length >= LEAST_DRAG_READINGS ? level : null;
  // Nobody looked at a trace as they would at a gauge, so it needs one of another day behind it.
  if (series.drive && !inLaterRound(points.at(-1)?.ts ?? 0, points.at(-2)?.ts ?? Infinity))
    return metOnEarlierDay(series) ? level : null;
  const trend = points.length > 2 && !unconfirmed ? (screening.expected?.level ?? 0) : 0;
  const foreseen = before === undefined || level - Math.max(before, trend) <= GREATEST_LEAP * limit;
  const justRenewed = before !== undefined && screening.readings.at(-1)?.after === 'renewal';
  return twice || (foreseen && !justRenewed) ? level : null;
}

/** The age over which wear was seen. A step, an adjustment or a change of place shows none. */
const spanOf = ({ points }: WearSeries) =>
  sum(points.map(({ age, afterJump }, i) => (afterJump ? 0 : age - (points[i - 1]?.age ?? age))));

function rateBasisOf({ series, remainingAges }: WearOutlook): RateBasis {
  const span = spanOf(series);
  const least = Math.max(
    LEAST_SPAN.p10 * quantile(remainingAges, 0.1),
    series.points.length < LEAST_SPAN.few ? LEAST_SPAN.p50 * median(remainingAges) : 0,
  );
  if (span > 0 && span >= least) return 'trend';
  // Suspect readings count here too, so that a doubted reading cannot remove the forecast.
  const { readings } = series.screening;
  const [since = 0, age = 0] = [readings[0]?.age, readings.at(-1)?.age];
  const fromStated = series.whenNew.sd !== undefined && age > 0;
  return fromStated || age > since || age >= LEAST_AGE * usualLife(series) ? 'age' : 'prior';
}

/** The limit of one signal, at whichever place will reach it first. */
export function wearLimit(places: readonly WearSeries[], inputs: Inputs): WearLimit | null {
  const { life, clock, days, experience } = inputs;
  const { axis } = life;
  const met = places.find((place) => metLevel(place) !== null);
  // A place that was read once cannot show a rate, so it counts only if it is the worst.
  const contenders = places.filter(
    (place, index) =>
      index === 0 || (place.screening.readings.length > 1 && !place.outranked) || place.unconfirmed,
  );
  const outlooks = (met ? [met] : contenders)
    .map((series) => wearOutlook(series, clock, { axisId: axis.id, experience }))
    .sort((a, b) => quantile(a.remainingAges, 0.5) - quantile(b.remainingAges, 0.5));
  const [outlook] = outlooks;
  if (!outlook) return null;
  const rateBasis = rateBasisOf(outlook);
  const limit = outlook.series.signal;
  const stated = limit === 'preload' || axis.backlashLimitMm !== undefined;

  if (met) {
    const remaining = new Array<number>(DRAWS).fill(0);
    const reasons = [limitMetReason(met, metLevel(met) ?? 0, stated)];
    const draws = { limit, remaining, measured: stated, reasons };
    return { outlook, rateBasis, reached: true, draws };
  }
  // The places wear together, so their outcomes are compared rank by rank.
  let ages = outlook.remainingAges;
  for (const { remainingAges } of outlooks.slice(1)) {
    ages = ages.map((age, rank) => Math.min(age, remainingAges[rank] ?? Infinity));
  }
  const physical = axis.screw.kind === 'lead' && clock.kind === 'work';
  const spent = outlook.series.screening.readings.length > 0 && quantile(ages, 0.2) === 0;
  const rated = rateBasis !== 'prior' || physical || outlook.pooled.rateLives > 0;
  if (!spent && (!rated || (clock.kind !== 'calendar' && days.length === 0))) {
    return { outlook, rateBasis, reached: false, draws: null };
  }
  const remaining =
    clock.kind === 'calendar' ? ages : hoursFor(inputs, (duty) => clock.amountOf(duty), ages).hours;
  const reasons = wearReasons(outlook, rateBasis, inputs);
  const measured = stated && rateBasis === 'trend' && outlook.series.adjustedAt === null;
  return { outlook, rateBasis, reached: false, draws: { limit, remaining, measured, reasons } };
}
