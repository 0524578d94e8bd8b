// Fixed quasi-random samples in place of random numbers, so that a forecast is repeatable.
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

/** Systematic resampling: DRAWS items in their given order, each as often as its weight says. */
export function resample<Item extends { weight: number }>(items: readonly Item[]): Item[] {
  const step = items.reduce((total, { weight }) => total + weight, 0) / DRAWS;
  const drawn: Item[] = [];
  let reached = 0;
  for (const item of items) {
    reached += item.weight;
    while (drawn.length < DRAWS && (drawn.length + 0.5) * step <= reached) drawn.push(item);
  }
  return drawn;
}
