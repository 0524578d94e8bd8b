// The Bayesian fit: weighs every curve, diffusion and length of life against the readings.
import { CURVES, DIFFUSIONS, type Curve } from './curves.js';
import { DRAWS, pick } from '../../draws.js';
import { PRUNE_AT, type Hypotheses } from './hypotheses.js';
import { CELLS, LifeFits, PathLikelihood, type WearPath } from './path-likelihood.js';
import { studentT } from '../../statistics.js';

/** What is believed before a life's own readings. `wanders` has the odds of each diffusion. */
export interface WearPrior {
  curves: readonly number[];
  wanders: readonly number[];
  /** Student's t on ln(level per age), for the mean rate of a life or for its steady rate. */
  rate: { centre: number; scale: number; of: 'life' | 'steady' };
}

/** Chosen to save time: how far below the grid's best, in ln, a cell is dropped. */
const NEGLIGIBLE = 5;
/** Tuned: dirt or lost grease can make a nut far faster than its siblings; few are far slower. */
const FAST_SIDE = { wider: 4, rarer: 0.02 ** (-1 / 2.5) };
const GOLDEN = 0.618034;

const PRIOR_DEVIATIONS = Array.from({ length: DRAWS }, (_, index) =>
  studentT.quantile((index + 0.5) / DRAWS),
);

const slopeOf = (prior: WearPrior, curve: Curve) =>
  prior.rate.of === 'steady' ? curve.steadySlope : 1;

/** A grid in ln(life), with what the readings and the prior say of each cell. */
class LifeGrid extends LifeFits {
  cell = NaN;
  best = NaN;
  /** The cells that are worth keeping. */
  first = 0;
  last = 0;
  /** The range that the next grid covers, and the share of a cell by which it is shifted. */
  low = NaN;
  high = NaN;
  offset = NaN;
  readonly logWeights = new Float64Array(CELLS);
  private readonly lnAllowances = new Float64Array(CELLS);
  private readonly penalties = new Float64Array(CELLS);

  constructor(private readonly prior: WearPrior) {
    super();
  }

  /** Weighs the cells, and narrows the range to the likely ones. */
  weigh(likelihood: PathLikelihood, curve: Curve): void {
    const { logWeights, lives, misfits, precisions, allowances, lnAllowances, penalties } = this;
    const { centre, scale, of } = this.prior.rate;
    const hasFastSide = of === 'steady';
    const cell = (this.high - this.low) / CELLS;
    const low = this.low + this.offset * cell;
    const growth = Math.exp(cell);
    lives[0] = Math.exp(low);
    for (let index = 1; index < CELLS; index++) lives[index] = (lives[index - 1] ?? NaN) * growth;
    likelihood.fit(curve, this);
    const slope = slopeOf(this.prior, curve);
    // Each logarithm has a loop to itself, since a call amid other work saves every register.
    for (let index = 0; index < CELLS; index++) {
      lnAllowances[index] = Math.log((allowances[index] ?? NaN) * slope);
    }
    for (let index = 0; index < CELLS; index++) {
      const t = ((lnAllowances[index] ?? NaN) - (low + index * cell) - centre) / scale;
      const fast =
        hasFastSide && t > 2 ? FAST_SIDE.rarer * studentT.rarity(t / FAST_SIDE.wider) : Infinity;
      const rarity = Math.min(studentT.rarity(t), fast);
      // The prior's density and the likelihood share one logarithm.
      penalties[index] =
        (precisions[index] ?? NaN) * rarity * (rarity * rarity) * (rarity * rarity);
    }
    let best = -Infinity;
    for (let index = 0; index < CELLS; index++) {
      const logWeight = -(Math.log(penalties[index] ?? NaN) + (misfits[index] ?? NaN)) / 2;
      logWeights[index] = logWeight;
      if (logWeight > best) best = logWeight;
    }
    const least = best - NEGLIGIBLE;
    for (this.first = 0; (logWeights[this.first] ?? Infinity) < least;) this.first++;
    for (this.last = CELLS - 1; (logWeights[this.last] ?? Infinity) < least;) this.last--;
    this.best = best;
    this.cell = cell;
    this.low = low + (this.first - 1) * cell;
    this.high = low + (this.last + 1) * cell;
  }
}

/** Adds the hypotheses that are worth keeping, for readings that span some age. */
export function addPosterior(to: Hypotheses, path: WearPath, prior: WearPrior): void {
  const lnAge = Math.log(path.points.at(-1)?.age ?? 1);
  const lnUsualLife = Math.log(path.allowance.mean) - prior.rate.centre;
  const likelihoods = DIFFUSIONS.map((diffusion) => new PathLikelihood(path, diffusion));
  const grid = new LifeGrid(prior);
  const bestByDiffusion = DIFFUSIONS.map(() => -Infinity);
  let bestOfAll = -Infinity;

  for (let curveIndex = 0; curveIndex < CURVES.length; curveIndex++) {
    const curve = CURVES[curveIndex] as Curve;
    grid.low = lnAge - 0.8;
    grid.high = Math.max(lnAge, lnUsualLife) + 6;
    // Each curve's grid is shifted, so that together they leave no gaps.
    grid.offset = (0.5 + curveIndex * GOLDEN) % 1;
    // Large diffusions come first, because a smaller one's likely lives lie within their range.
    for (let diffusionIndex = 0; diffusionIndex < likelihoods.length; diffusionIndex++) {
      const likelihood = likelihoods[diffusionIndex] as PathLikelihood;
      // The grid is narrowed until the likely part of it fills half of the cells.
      for (let depth = 0; depth < 6; depth++) {
        grid.weigh(likelihood, curve);
        if (grid.last - grid.first >= CELLS / 2 - 1) break;
      }
      const odds = (prior.curves[curveIndex] ?? 0) * (prior.wanders[diffusionIndex] ?? 0);
      const logOdds = Math.log(odds * grid.cell);
      bestOfAll = Math.max(bestOfAll, grid.best + logOdds);
      for (let index = grid.first; index <= grid.last; index++) {
        const logWeight = (grid.logWeights[index] ?? NaN) + logOdds;
        if (!(logWeight > bestOfAll - PRUNE_AT)) continue;
        const row = to.count++;
        to.allowance[row] = grid.allowances[index] ?? NaN;
        to.deviation[row] = likelihood.deviation(grid, index);
        to.deviationVariance[row] = likelihood.deviationVariance(grid, index);
        to.curveIndex[row] = curveIndex;
        to.diffusionIndex[row] = diffusionIndex;
        to.life[row] = grid.lives[index] ?? NaN;
        to.cell[row] = grid.cell;
        to.logWeight[row] = logWeight;
      }
      // Curves compete at equal diffusion, since clean readings make any large one look poor.
      const rival = bestByDiffusion[diffusionIndex] ?? -Infinity;
      if (grid.best + logOdds < rival - PRUNE_AT) break;
      bestByDiffusion[diffusionIndex] = Math.max(rival, grid.best + logOdds);
    }
  }
}

/** Adds the prior alone, for a life whose readings, if any, were all taken at its start. */
export function addPrior(to: Hypotheses, allowance: number, prior: WearPrior): void {
  const { centre, scale, of } = prior.rate;
  PRIOR_DEVIATIONS.forEach((deviations, index) => {
    const row = to.count++;
    to.curveIndex[row] =
      of === 'steady' ? Math.max(0, pick(prior.curves, (index * GOLDEN) % 1)) : 0;
    to.diffusionIndex[row] = DIFFUSIONS.length - 1;
    to.allowance[row] = allowance;
    to.life[row] =
      (allowance * slopeOf(prior, to.curveOf(row))) / Math.exp(centre + scale * deviations);
    to.deviation[row] = to.deviationVariance[row] = to.cell[row] = to.logWeight[row] = 0;
  });
}
