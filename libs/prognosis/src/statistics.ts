import { ascending } from './ordering.js';

export function sum(values: readonly number[]): number {
  let total = 0;
  for (let index = 0; index < values.length; index++) total += values[index] as number;
  return total;
}

export function dot(as: Float64Array, bs: Float64Array): number {
  let total = 0;
  for (let i = 0; i < as.length; i++) total += (as[i] ?? 0) * (bs[i] ?? 0);
  return total;
}

export function addScaled(sums: Float64Array, more: Float64Array, factor: number): void {
  for (let i = 0; i < sums.length; i++) sums[i] = (sums[i] ?? 0) + factor * (more[i] ?? 0);
}

export const clamp = (value: number, low: number, high: number): number =>
  Math.min(high, Math.max(low, value));

/** The sd of a sum of independent errors. `Math.hypot` is several times slower. */
export const inQuadrature = (a: number, b: number, c = 0): number =>
  Math.sqrt(a * a + b * b + c * c);

/** The quantile of values that are in ascending order, and that may end in Infinity. */
export function quantile(sorted: ArrayLike<number>, share: number): number {
  const place = clamp(share * sorted.length - 0.5, 0, sorted.length - 1);
  const below = sorted[Math.floor(place)] ?? NaN;
  const above = sorted[Math.ceil(place)] ?? NaN;
  return below === above ? below : below + (above - below) * (place % 1);
}

/** The median of an empty list is NaN. */
export const median = (values: readonly number[]): number => quantile(ascending(values), 0.5);

export function normalised(weights: readonly number[]): number[] {
  const total = sum(weights);
  return weights.map((weight) => weight / total);
}

/** Tukey's lambda approximation: within 0.5 % from the 1st to the 99th percentile. */
export const normalQuantile = (share: number): number =>
  4.91 * (share ** 0.14 - (1 - share) ** 0.14);

/** Student's t with four degrees of freedom, whose heavy tails let data overrule a prior. */
export const studentT = {
  /** The density goes as this to the power -2.5. */
  rarity: (t: number): number => 1 + (t * t) / 4,
  quantile(share: number): number {
    const root = Math.sqrt(4 * share * (1 - share));
    return Math.sign(share - 0.5) * 2 * Math.sqrt(Math.cos(Math.acos(root) / 3) / root - 1);
  },
};
