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

/** One prior on the allowance, as the terms that it adds to a fit. */
interface Start {
  precision: number;
  moment: number;
  deviance: number;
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
  /**
   * These five fields hold the results of the last call to `fit`. Its ln likelihood is
   * -(misfit + ln precision) / 2, which is left to the caller, who has another logarithm to take.
   */
  misfit = NaN;
  precision = NaN;
  allowance = NaN;
  /** How far the margin at the last reading lies above the curve, and the variance of that. */
  deviation = NaN;
  deviationVariance = NaN;

  /** For each reading: its age, gain, precision, and innovation times precision. */
  private readonly steps: number[] = [];
  private readonly starts: Start[];
  private readonly margin: number;
  private readonly walkVariance: number;

  constructor(
    private readonly path: WearPath,
    diffusion: number,
  ) {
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
      this.steps.push(age, gain, 1 / total, innovation / total);
    }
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

  fit(curve: Curve, perLife: number): void {
    const { steps, starts } = this;
    let seenPrecision = 0;
    let seenMoment = 0;
    let state = 0;
    let left = 1;
    for (let at = 0; at < steps.length; at += 4) {
      left = 1 - curve.at((steps[at] ?? 0) * perLife);
      const innovation = left - state;
      state += (steps[at + 1] ?? 0) * innovation;
      seenPrecision += innovation * innovation * (steps[at + 2] ?? 0);
      seenMoment += innovation * (steps[at + 3] ?? 0);
    }
    const { mean, most } = this.path.allowance;
    for (let index = 0; index < starts.length; index++) {
      const start = starts[index] as Start;
      const precision = start.precision + seenPrecision;
      const moment = start.moment + seenMoment;
      const fitted = moment / precision;
      // A part cannot have begun below zero backlash. This penalty approximates that truncation.
      const excess = fitted > most ? fitted - most : 0;
      const misfit = start.deviance - moment * fitted + excess * excess * precision;
      if (index > 0 && !exceedsLog(this.misfit - misfit, precision / this.precision)) continue;
      this.misfit = misfit;
      this.precision = precision;
      this.allowance = clamp(fitted, 0.02 * mean, most);
    }
    this.deviation = this.margin - this.allowance * state;
    this.deviationVariance = this.walkVariance + ((left - state) * (left - state)) / this.precision;
  }
}
