// The Bayesian fit: weighs every curve, diffusion and length of life against the readings.
import { CURVES, DIFFUSIONS, type Curve } from './curves.js';
import { DRAWS } from '../../draws.js';
import { PathLikelihood, type WearPath } from './path-likelihood.js';
import { studentT } from '../../statistics.js';

/** What is believed before a life's own readings. `wanders` has the odds of each diffusion. */
export interface WearPrior {
  curves: readonly number[];
  wanders: readonly number[];
  /** Student's t on ln(level per age), for the mean rate of a life or for its steady rate. */
  rate: { centre: number; scale: number; of: 'life' | 'steady' };
}

/** One way that the life may go, and how well it agrees with the prior and the readings. */
export interface Hypothesis {
  allowance: number;
  /** How far the margin at the last reading lies above the curve, and the sd of that. */
  deviation: number;
  deviationSd: number;
  curve: Curve;
  curveIndex: number;
  diffusionIndex: number;
  /** The age at which the curve meets the limit. */
  life: number;
  /** The width in ln(life) of the grid cell that it stands for. */
  cell: number;
  logWeight: number;
}

/** Chosen to save time: the grid's size, and how far below the best, in ln, weights are cut. */
const CELLS = 8;
const NEGLIGIBLE = 5;
const PRUNE_AT = 9;
/** Tuned: dirt or lost grease can make a nut far faster than its siblings; few are far slower. */
const FAST_SIDE = { wider: 4, logOdds: Math.log(0.02) };
const GOLDEN = 0.618034;

const PRIOR_DEVIATIONS = Array.from({ length: DRAWS }, (_, index) =>
  studentT.quantile((index + 0.5) / DRAWS),
);

const slopeOf = (prior: WearPrior, curve: Curve) =>
  prior.rate.of === 'steady' ? curve.steadySlope : 1;

/** A grid in ln(life), with what the readings and the prior say of each cell. */
class LifeGrid {
  low = NaN;
  cell = NaN;
  best = NaN;
  /** The cells that are worth keeping. */
  first = 0;
  last = 0;
  readonly logWeights = new Float64Array(CELLS);
  readonly allowances = new Float64Array(CELLS);
  readonly deviations = new Float64Array(CELLS);
  readonly variances = new Float64Array(CELLS);

  constructor(private readonly prior: WearPrior) {}

  /** Weighs the cells from `low` to `high`, which are shifted by `offset` of a cell. */
  weigh(likelihood: PathLikelihood, curve: Curve, low: number, high: number, offset: number): void {
    const { centre, scale, of } = this.prior.rate;
    const slope = slopeOf(this.prior, curve);
    this.cell = (high - low) / CELLS;
    this.low = low + offset * this.cell;
    this.best = -Infinity;
    for (let index = 0; index < CELLS; index++) {
      const lnLife = this.low + index * this.cell;
      likelihood.fit(curve, Math.exp(lnLife));
      const excess = Math.log(likelihood.allowance * slope) - lnLife - centre;
      const t = excess / scale;
      const fast =
        of === 'steady' && t > 2
          ? FAST_SIDE.logOdds + studentT.logDensity(t / FAST_SIDE.wider)
          : -Infinity;
      const logWeight = likelihood.logLikelihood + Math.max(studentT.logDensity(t), fast);
      this.logWeights[index] = logWeight;
      this.allowances[index] = likelihood.allowance;
      this.deviations[index] = likelihood.deviation;
      this.variances[index] = likelihood.deviationVariance;
      if (logWeight > this.best) this.best = logWeight;
    }
    const least = this.best - NEGLIGIBLE;
    for (this.first = 0; (this.logWeights[this.first] ?? Infinity) < least;) this.first++;
    for (this.last = CELLS - 1; (this.logWeights[this.last] ?? Infinity) < least;) this.last--;
  }
}

/** The hypotheses that are worth keeping, for readings that span some age. */
export function posterior(path: WearPath, prior: WearPrior): Hypothesis[] {
  const lnAge = Math.log(path.points.at(-1)?.age ?? 1);
  const lnUsualLife = Math.log(path.allowance.mean) - prior.rate.centre;
  const likelihoods = DIFFUSIONS.map((diffusion) => new PathLikelihood(path, diffusion));
  const grid = new LifeGrid(prior);
  const hypotheses: Hypothesis[] = [];
  const bestByDiffusion = DIFFUSIONS.map(() => -Infinity);
  let bestOfAll = -Infinity;

  for (const [curveIndex, curve] of CURVES.entries()) {
    let low = lnAge - 0.8;
    let high = Math.max(lnAge, lnUsualLife) + 6;
    // Each curve's grid is shifted, so that together they leave no gaps.
    const offset = (0.5 + curveIndex * GOLDEN) % 1;
    // Large diffusions come first, because a smaller one's likely lives lie within their range.
    for (const [diffusionIndex, likelihood] of likelihoods.entries()) {
      // The grid is narrowed until the likely part of it fills half of the cells.
      for (let depth = 0; depth < 6; depth++) {
        grid.weigh(likelihood, curve, low, high, offset);
        low = grid.low + (grid.first - 1) * grid.cell;
        high = grid.low + (grid.last + 1) * grid.cell;
        if (grid.last - grid.first >= CELLS / 2 - 1) break;
      }
      const odds = (prior.curves[curveIndex] ?? 0) * (prior.wanders[diffusionIndex] ?? 0);
      const logOdds = Math.log(odds * grid.cell);
      bestOfAll = Math.max(bestOfAll, grid.best + logOdds);
      for (let index = grid.first; index <= grid.last; index++) {
        const logWeight = (grid.logWeights[index] ?? NaN) + logOdds;
        if (!(logWeight > bestOfAll - PRUNE_AT)) continue;
        hypotheses.push({
          allowance: grid.allowances[index] ?? NaN,
          deviation: grid.deviations[index] ?? NaN,
          deviationSd: Math.sqrt(grid.variances[index] ?? NaN),
          curve,
          curveIndex,
          diffusionIndex,
          life: Math.exp(grid.low + index * grid.cell),
          cell: grid.cell,
          logWeight,
        });
      }
      // Curves compete at equal diffusion, since clean readings make any large one look poor.
      const rival = bestByDiffusion[diffusionIndex] ?? -Infinity;
      if (grid.best + logOdds < rival - PRUNE_AT) break;
      bestByDiffusion[diffusionIndex] = Math.max(rival, grid.best + logOdds);
    }
  }
  return hypotheses;
}

/** The prior alone, for a life whose readings, if any, were all taken at its start. */
export function priorHypotheses(allowance: number, prior: WearPrior): Hypothesis[] {
  const { centre, scale, of } = prior.rate;
  return PRIOR_DEVIATIONS.map((deviations, index) => {
    let share = (index * GOLDEN) % 1;
    const drawn = of === 'steady' ? prior.curves.findIndex((odds) => (share -= odds) < 0) : 0;
    const curveIndex = Math.max(0, drawn);
    const curve = CURVES[curveIndex] as Curve;
    const life = (allowance * slopeOf(prior, curve)) / Math.exp(centre + scale * deviations);
    return {
      allowance,
      deviation: 0,
      deviationSd: 0,
      curve,
      curveIndex,
      diffusionIndex: DIFFUSIONS.length - 1,
      life,
      cell: 0,
      logWeight: 0,
    };
  });
}

/** The hypotheses that matter, with weights that add up to 1. */
export function weighed<Item extends { logWeight: number }>(items: readonly Item[]) {
  const best = items.reduce((most, { logWeight }) => Math.max(most, logWeight), -Infinity);
  const kept = items
    .filter(({ logWeight }) => logWeight > best - PRUNE_AT)
    .map((item) => ({ item, weight: Math.exp(item.logWeight - best) }));
  const total = kept.reduce((all, { weight }) => all + weight, 0);
  for (const entry of kept) entry.weight /= total;
  return kept;
}
