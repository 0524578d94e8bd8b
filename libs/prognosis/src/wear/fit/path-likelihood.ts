// Computes how well one wear curve and one length of life explain a series of readings.
import type { Curve } from './curves.js';
import { clamp, sum } from '../../statistics.js';

/** Readings as the fit sees them: the margin that is left to the limit at each age. */
export interface WearPath {
  points: Array<{ age: number; margin: number; variance: number; afterJump: boolean }>;
  /** The prior on a new part's margin: its usual size, its bound, and the odds of a vague prior. */
  allowance: { mean: number; sd: number; most: number; oddsOfAny: number };
}

/** Chosen to bound the time that a fit takes. */
const MOST_POINTS = 14;

/** Averages neighbouring readings, so that the cost of a fit does not grow with their number. */
export function binned(points: WearPath['points'], floorVariance: number): WearPath['points'] {
  const bins: WearPath['points'][] = [];
  let before = NaN;
  points.forEach((point, index) => {
    // The bins shrink towards the latest reading, where a change of pace must show at once.
    const share = (points.length - 1 - index) / (points.length - 2);
    const bin = Math.ceil((MOST_POINTS - 2) * share ** 0.8);
    const joins = points.length > MOST_POINTS && index > 1 && !point.afterJump && bin === before;
    if (joins) bins.at(-1)?.push(point);
    else bins.push([point]);
    before = bin;
  });
  return bins.map((bin) => ({
    age: sum(bin.map(({ age }) => age)) / bin.length,
    margin: sum(bin.map(({ margin }) => margin)) / bin.length,
    variance: floorVariance + sum(bin.map(({ variance }) => variance)) / bin.length ** 2,
    afterJump: bin[0]?.afterJump ?? false,
  }));
}

/** One reading, as the terms that it adds to a fit. */
type Step = Record<'age' | 'gain' | 'precision' | 'moment', number>;

/** One prior on the allowance, as the terms that it adds to a fit. */
interface Start {
  precision: number;
  moment: number;
  deviance: number;
}

/** Chosen to save time: how many lengths of life are fitted at once. */
export const CELLS = 8;

/** Some lengths of life, and what a fit has found for each. */
export class LifeFits {
  readonly lives = new Float64Array(CELLS);
  /** What the readings add to a prior on the allowance. */
  readonly seenPrecisions = new Float64Array(CELLS);
  readonly seenMoments = new Float64Array(CELLS);
  /** The filtered share of the allowance left at the last reading, and the curve's less that. */
  readonly states = new Float64Array(CELLS);
  readonly surprises = new Float64Array(CELLS);
  /** The ln likelihood is -(misfit + ln precision) / 2. The caller has a logarithm to take anyway. */
  readonly misfits = new Float64Array(CELLS);
  readonly precisions = new Float64Array(CELLS);
  readonly allowances = new Float64Array(CELLS);
}

/** Whether value > ln(ratio). The bounds 1 - 1/x <= ln x <= x - 1 mostly settle it. */
const exceedsLog = (value: number, ratio: number) =>
  value > ratio - 1 || (value * ratio > ratio - 1 && value > Math.log(ratio));

/**
 * The likelihood of margin = allowance · (1 − curve(age / life)) + a random walk + gauge noise,
 * with the allowance integrated out. The Kalman gains depend on neither curve nor life, so they are
 * worked out once. Forecasts spend most of their time in `fit`, so it allocates nothing.
 */
export class PathLikelihood {
  private readonly steps: Step[] = [];
  private readonly starts: Start[];
  // These begin as NaN, so that the engine keeps them as plain doubles.
  private readonly margin: number = NaN;
  private readonly walkVariance: number = NaN;
  private readonly leastAllowance: number = NaN;
  private readonly mostAllowance: number = NaN;

  constructor(path: WearPath, diffusion: number) {
    const { points, allowance } = path;
    const [first, last] = [points[0], points.at(-1)];
    // The walk grows with the wear seen. The bounds are chosen, so that a flat path keeps some.
    const scale = Math.max(first?.margin ?? 0, 0.3 * allowance.mean);
    const progress = clamp(((first?.margin ?? 0) - (last?.margin ?? 0)) / scale, 0.08, 1.2);
    const walkPerAge = ((diffusion * scale) ** 2 * progress) / (last?.age ?? 1);

    let [walkVariance, age, margin, deviance] = [0, 0, 0, 0];
    for (const point of points) {
      walkVariance += walkPerAge * (point.age - age) + (point.afterJump ? scale ** 2 : 0);
      age = point.age;
      const total = walkVariance + point.variance;
      const innovation = point.margin - margin;
      const gain = walkVariance / total;
      margin += gain * innovation;
      walkVariance *= 1 - gain;
      deviance += innovation ** 2 / total + Math.log(total);
      this.steps.push({ age, gain, precision: 1 / total, moment: innovation / total });
    }
    this.leastAllowance = 0.02 * allowance.mean;
    this.mostAllowance = allowance.most;
    this.margin = margin;
    this.walkVariance = walkVariance;
    // A new nut on a worn screw, or a screw that was not new when first read, may start anywhere.
    this.starts = [
      { mean: allowance.mean, sd: allowance.sd, odds: 1 - allowance.oddsOfAny },
      { mean: allowance.most / 2, sd: allowance.most / 3, odds: allowance.oddsOfAny },
    ]
      .filter(({ odds }) => odds > 0)
      .map(({ mean, sd, odds }) => ({
        precision: sd ** -2,
        moment: mean / sd ** 2,
        deviance: deviance + (mean / sd) ** 2 + 2 * Math.log(sd / odds),
      }));
  }

  /** Fits an even number of lives. They are filtered in pairs, which the processor overlaps. */
  fit(curve: Curve, fits: LifeFits): void {
    const { steps } = this;
    const { lives, seenPrecisions, seenMoments, states, surprises } = fits;
    for (let a = 0, b = 1; b < lives.length; a += 2, b += 2) {
      const perLifeA = 1 / (lives[a] ?? NaN);
      const perLifeB = 1 / (lives[b] ?? NaN);
      let precisionA = 0,
        momentA = 0,
        stateA = 0,
        leftA = 1;
      let precisionB = 0,
        momentB = 0,
        stateB = 0,
        leftB = 1;
      for (let at = 0; at < steps.length; at++) {
        const { age, gain, precision, moment } = steps[at] as Step;
        leftA = 1 - curve.at(age * perLifeA);
        leftB = 1 - curve.at(age * perLifeB);
        const innovationA = leftA - stateA;
        const innovationB = leftB - stateB;
        stateA += gain * innovationA;
        stateB += gain * innovationB;
        precisionA += innovationA * innovationA * precision;
        precisionB += innovationB * innovationB * precision;
        momentA += innovationA * moment;
        momentB += innovationB * moment;
      }
      seenPrecisions[a] = precisionA;
      seenPrecisions[b] = precisionB;
      seenMoments[a] = momentA;
      seenMoments[b] = momentB;
      states[a] = stateA;
      states[b] = stateB;
      surprises[a] = leftA - stateA;
      surprises[b] = leftB - stateB;
    }
    this.fitAllowances(fits);
  }

  /** Takes the likelier prior on the allowance for each life. */
  private fitAllowances({
    seenPrecisions,
    seenMoments,
    misfits,
    precisions,
    allowances,
  }: LifeFits): void {
    const { leastAllowance: least, mostAllowance: most } = this;
    for (let index = 0; index < this.starts.length; index++) {
      const start = this.starts[index] as Start;
      for (let cell = 0; cell < misfits.length; cell++) {
        const precision = start.precision + (seenPrecisions[cell] ?? NaN);
        const moment = start.moment + (seenMoments[cell] ?? NaN);
        const fitted = moment / precision;
        // A part cannot have begun below zero backlash. This penalty approximates that truncation.
        const excess = fitted > most ? fitted - most : 0;
        const misfit = start.deviance - moment * fitted + excess * excess * precision;
        const gained = (misfits[cell] ?? NaN) - misfit;
        if (index > 0 && !exceedsLog(gained, precision / (precisions[cell] ?? NaN))) continue;
        misfits[cell] = misfit;
        precisions[cell] = precision;
        allowances[cell] = clamp(fitted, least, most);
      }
    }
  }

  /** How far the margin at the last reading lies above the curve of one of the lives. */
  deviation({ allowances, states }: LifeFits, cell: number): number {
    return this.margin - (allowances[cell] ?? NaN) * (states[cell] ?? NaN);
  }

  deviationVariance({ surprises, precisions }: LifeFits, cell: number): number {
    const surprise = surprises[cell] ?? NaN;
    return this.walkVariance + (surprise * surprise) / (precisions[cell] ?? NaN);
  }
}
