// Fixed quasi-random samples in place of random numbers, so that a forecast is repeatable.
import { ascendingOrder } from './ordering.js';
import { normalQuantile } from './statistics.js';

/** A distribution is carried as this many equally likely outcomes. */
export const DRAWS = 400;

/**
 * Evenly spread shares in a fixed, scrambled order, one order for each source of uncertainty.
 * Each is mirrored end to end, so symmetric noise leaves a median where it was.
 */
function shares(stride: number): number[] {
  const half = DRAWS / 2;
  const first = Array.from({ length: half }, (_, index) => {
    const rank = (index * stride + (stride >> 1)) % DRAWS;
    return (rank + 0.5) / DRAWS;
  });
  return [...first, ...first.map((share) => 1 - share).reverse()];
}

const normal = (stride: number) => shares(stride).map(normalQuantile);

/** Strides are coprime with DRAWS and far from simple fractions of it and of each other. */
export const NOISE = {
  gridCell: shares(121),
  unseenRunning: shares(109),
  level: normal(71),
  path: normal(153),
  load: normal(47),
  intensity: normal(117),
  pace: normal(89),
};

/** The index at which the running total of some odds passes a share; -1 if it never does. */
export function pick(odds: readonly number[], share: number): number {
  for (let index = 0; index < odds.length; index++) {
    if ((share -= odds[index] ?? 0) < 0) return index;
  }
  return -1;
}

/**
 * Systematic resampling of the first `count` values: DRAWS of their indexes, the least value first,
 * each as often as its weight says.
 */
export function resample(
  values: readonly number[],
  weights: readonly number[],
  count: number,
): number[] {
  const order = ascendingOrder(values, count);
  let total = 0;
  for (let place = 0; place < count; place++) total += weights[order[place] ?? 0] ?? 0;
  const step = total / DRAWS;
  const drawn: number[] = [];
  let reached = 0;
  for (let place = 0; place < count; place++) {
    const index = order[place] ?? 0;
    reached += weights[index] ?? 0;
    while (drawn.length < DRAWS && (drawn.length + 0.5) * step <= reached) drawn.push(index);
  }
  return drawn;
}
