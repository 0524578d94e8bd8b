// The ways that a life may go. There are thousands in a forecast, so they are rows of reused columns.
import { CURVES, type Curve } from './curves.js';

/** Chosen to save time: how far below the best, in ln, weights are cut. */
export const PRUNE_AT = 9;

/** Each row is one way that the life may go. Rows from `count` on are left over from earlier use. */
export class Hypotheses {
  count = 0;
  readonly allowance: number[] = [];
  /** How far the margin at the last reading lies above the curve, and the variance of that. */
  readonly deviation: number[] = [];
  readonly deviationVariance: number[] = [];
  readonly curveIndex: number[] = [];
  readonly diffusionIndex: number[] = [];
  /** The age at which the curve meets the limit. */
  readonly life: number[] = [];
  /** The width in ln(life) of the grid cell that it stands for. */
  readonly cell: number[] = [];
  /** How well it agrees with the prior and the readings. */
  readonly logWeight: number[] = [];

  curveOf(row: number): Curve {
    return CURVES[this.curveIndex[row] ?? 0] as Curve;
  }
}

const SHARED = new Hypotheses();

/** The one table, emptied. A caller must be done with it before another asks. */
export function noHypotheses(): Hypotheses {
  SHARED.count = 0;
  return SHARED;
}

/** Turns a range of ln weights into weights that add up to 1. Those that do not matter become 0. */
export function weighInPlace(weights: number[], from: number, to: number): void {
  let best = -Infinity;
  for (let index = from; index < to; index++) best = Math.max(best, weights[index] ?? NaN);
  let total = 0;
  for (let index = from; index < to; index++) {
    const logWeight = weights[index] ?? NaN;
    total += weights[index] = logWeight > best - PRUNE_AT ? Math.exp(logWeight - best) : 0;
  }
  for (let index = from; index < to; index++) weights[index] = (weights[index] ?? 0) / total;
}
