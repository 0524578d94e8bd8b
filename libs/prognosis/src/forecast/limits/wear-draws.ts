// Draws equally likely remaining lives from the posterior, and adds the model's own uncertainty.
import { DAY_MS } from '#libs/duty';
import { DIFFUSIONS, type Curve } from '../../wear/fit/curves.js';
import { DRAWS, NOISE, resample } from '../../draws.js';
import type { PooledPrior } from '../siblings/fleet-experience.js';
import { ascendingOrder } from '../../ordering.js';
import { clamp, inQuadrature } from '../../statistics.js';
import type { LifeClock } from '../age/life-clock.js';
import type { WearSeries } from './wear-series.js';
import { trajectoriesOf, type Trajectories } from './wear-trajectories.js';

/** Tuned on the study fleets: the sd in ln that remains however well a curve fits. */
const MODEL_SD = 0.11;
/** Tuned: the unforeseen mostly shortens a life, so that sd is scaled differently on each side. */
const SKEW = { shorter: 1.2, longer: 0.45 };
/**
 * Tuned. Fast wear may set in at any time, so a record of little wear is evidence for only about
 * its own length. Onset has these odds each time the age doubles, and then uses the whole limit in
 * `ages` times the age so far (at least `leastMs`). Finished siblings lower the odds.
 */
const ONSET = { odds: 0.14, ages: 1.15, leastMs: 90 * DAY_MS };

/** One outcome for a series. `now` and `left` are shares of its life, and `target` of its allowance. */
export interface WearDraw {
  /** The age left until the limit, in the units of the life's clock. */
  remainingAge: number;
  curve: Curve;
  life: number;
  allowance: number;
  now: number;
  left: number;
  target: number;
}

/** Level gained for each unit of age so far. */
export function rateOf({ curve, life, allowance, now }: WearDraw): number {
  const sofar = Math.max(now, 0.01);
  return (allowance * curve.at(sofar)) / (sofar * life);
}

/** How far the level is from the limit when a share of the remaining age has gone by. */
export const marginAt = ({ curve, allowance, now, left, target }: WearDraw, share: number) =>
  allowance * (target - curve.at(now + left * share));

function drawOf(
  { screening }: WearSeries,
  all: Trajectories,
  drawn: number,
  index: number,
): WearDraw {
  const { hypotheses } = all;
  const row = all.row[drawn] ?? 0;
  const curve = hypotheses.curveOf(row);
  const life = hypotheses.life[row] ?? NaN;
  const allowance = hypotheses.allowance[row] ?? NaN;
  const now = all.now[drawn] ?? NaN;
  const deviation = (NOISE.level[index] ?? 0) * Math.sqrt(hypotheses.deviationVariance[row] ?? NaN);
  const target = (all.target[drawn] ?? NaN) + deviation / allowance;
  const left = Math.max(0, curve.ageAt(target) - now);
  // Chosen: over a short remainder the walk counts for more, but no more than over 5 % of a life.
  const diffusion =
    (DIFFUSIONS[hypotheses.diffusionIndex[row] ?? 0] ?? 0) / Math.sqrt(clamp(left, 0.05, 1));
  // Until two readings allow a fit, the spread of the prior already holds all the uncertainty.
  const z = screening.readings.length > 1 ? (NOISE.path[index] ?? 0) : 0;
  const spread = inQuadrature(diffusion, MODEL_SD) * z * (z < 0 ? SKEW.shorter : SKEW.longer);
  const withinCell = (hypotheses.cell[row] ?? 0) * ((NOISE.gridCell[index] ?? 0) - 0.5);
  const remainingAge = left * life * Math.exp(spread + withinCell);
  return { remainingAge, curve, life, allowance, now, left, target };
}

/** For each rank, ln of the share of outcomes that last longer. */
const LN_LASTING = Array.from({ length: DRAWS }, (_, rank) => Math.log(1 - (rank + 0.5) / DRAWS));

/** Caps the remaining age in the outcome of each rank, to allow for the onset of fast wear. */
function capForOnset(
  draws: readonly WearDraw[],
  { points, limit }: WearSeries,
  clock: LifeClock,
  { curveLives }: PooledPrior,
): void {
  const last = points.at(-1);
  if (!last || !(last.age > 0)) return;
  const age = last.age * Math.max(1, ONSET.leastMs / (last.ts - clock.unmonitored.from));
  const lnSpared = Math.log(1 - ONSET.odds / (1 + curveLives) ** 2);
  const margin = Math.max(0, 1 - last.measured / limit);
  draws.forEach((draw, rank) => {
    const doublings = (LN_LASTING[rank] ?? 0) / lnSpared;
    const most = age * (Math.exp(Math.LN2 * doublings) - 1 + ONSET.ages * margin);
    draw.remainingAge = Math.min(draw.remainingAge, most);
  });
}

export const agesOf = (draws: readonly WearDraw[]) => draws.map(({ remainingAge }) => remainingAge);

/** A series' outcomes, shortest first. */
export function wearDraws(series: WearSeries, clock: LifeClock, pooled: PooledPrior): WearDraw[] {
  const all = trajectoriesOf(series, clock, pooled);
  const unordered = resample(all.remaining, all.weight, all.count).map((drawn, index) =>
    drawOf(series, all, drawn, index),
  );
  const order = ascendingOrder(agesOf(unordered));
  const draws = unordered.map((_, rank) => unordered[order[rank] ?? 0] as WearDraw);
  capForOnset(draws, series, clock, pooled);
  return draws;
}
