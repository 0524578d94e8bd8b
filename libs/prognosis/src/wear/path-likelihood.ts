import type { Curve } from './curves.js';
import { clamp, sum } from './statistics.js';

/** Readings as the fit sees them: room left to the limit, by age. */
export interface WearPath {
  points: Array<{ age: number; room: number; variance: number; afterJump: boolean }>;
  /** The room that a new part usually has, the most that it can, and the odds of just any. */
  allowance: { mean: number; sd: number; most: number; oddsOfAny: number };
}

/** Chosen for speed. */
const MOST_POINTS = 14;

/** Averages neighbouring readings, so that the cost of a fit does not grow with their number. */
export function binned(points: WearPath['points'], floorVariance: number): WearPath['points'] {
  const bins: WearPath['points'][] = [];
  // The bins shrink towards the latest reading, where a change of pace must show at once.
  const binOf = (index: number) =>
    Math.ceil((MOST_POINTS - 2) * ((points.length - 1 - index) / (points.length - 2)) ** 0.8);
  for (const [index, point] of points.entries()) {
    const joins =
      points.length > MOST_POINTS &&
      index > 1 &&
      !point.afterJump &&
      binOf(index) === binOf(index - 1);
    if (joins) bins.at(-1)?.push(point);
    else bins.push([point]);
  }
  return bins.map((bin) => ({
    age: sum(bin.map(({ age }) => age)) / bin.length,
    room: sum(bin.map(({ room }) => room)) / bin.length,
    variance: floorVariance + sum(bin.map(({ variance }) => variance)) / bin.length ** 2,
    afterJump: bin[0]?.afterJump ?? false,
  }));
}

/** One belief about the allowance, as the terms that it adds to a fit. */
interface Start {
  precision: number;
  moment: number;
  misfit: number;
}

/**
 * The likelihood of room = allowance · (1 − curve(age / life)) + a random walk + gauge noise,
 * with the allowance integrated out. The Kalman gains depend on neither curve nor life, so they
 * are worked out once. Forecasts spend most of their time in `fit`, so it allocates nothing.
 */
export class PathLikelihood {
  /** These four are of the last `fit`. */
  logLikelihood = NaN;
  allowance = NaN;
  /** How much more room there is at the last reading than the curve leaves, and its variance. */
  deviation = NaN;
  deviationVariance = NaN;

  private readonly steps: Array<{ age: number; gain: number; precision: number; surprise: number }>;
  private readonly starts: Start[];
  private readonly room: number;
  private readonly doubt: number;

  constructor(
    private readonly path: WearPath,
    wander: number,
  ) {
    const { points, allowance } = path;
    const [first, last] = [points[0], points.at(-1)];
    const scale = Math.max(first?.room ?? 0, 0.3 * allowance.mean);
    const progress = clamp(((first?.room ?? 0) - (last?.room ?? 0)) / scale, 0.08, 1.2);
    const walkPerAge = ((wander * scale) ** 2 * progress) / (last?.age ?? 1);

    let [doubt, age, room, misfit] = [0, 0, 0, 0];
    this.steps = points.map((point) => {
      doubt += walkPerAge * (point.age - age) + (point.afterJump ? scale ** 2 : 0);
      age = point.age;
      const total = doubt + point.variance;
      const surprise = point.room - room;
      const gain = doubt / total;
      room += gain * surprise;
      doubt *= 1 - gain;
      misfit += surprise ** 2 / total + Math.log(total);
      return { age, gain, precision: 1 / total, surprise };
    });
    this.room = room;
    this.doubt = doubt;
    // A new nut on a worn screw, or a screw that was not new when first read, may start anywhere.
    this.starts = [
      { mean: allowance.mean, sd: allowance.sd, odds: 1 - allowance.oddsOfAny },
      { mean: allowance.most / 2, sd: allowance.most / 3, odds: allowance.oddsOfAny },
    ]
      .filter(({ odds }) => odds > 0)
      .map(({ mean, sd, odds }) => ({
        precision: sd ** -2,
        moment: mean / sd ** 2,
        misfit: misfit + (mean / sd) ** 2 + 2 * Math.log(sd / odds),
      }));
  }

  fit(curve: Curve, life: number): void {
    const perLife = 1 / life;
    let seenPrecision = 0;
    let seenMoment = 0;
    let state = 0;
    let left = 1;
    for (const step of this.steps) {
      left = 1 - curve.at(step.age * perLife);
      const surprise = left - state;
      state += step.gain * surprise;
      seenPrecision += surprise * surprise * step.precision;
      seenMoment += surprise * step.surprise * step.precision;
    }
    const { mean, most } = this.path.allowance;
    this.logLikelihood = -Infinity;
    for (const start of this.starts) {
      const precision = start.precision + seenPrecision;
      const moment = start.moment + seenMoment;
      const fitted = moment / precision;
      // A part cannot have begun below zero; this is the Gaussian tail of that, roughly.
      const excess = fitted > most ? fitted - most : 0;
      const misfit =
        start.misfit - moment * fitted + excess * excess * precision + Math.log(precision);
      if (-misfit / 2 <= this.logLikelihood) continue;
      this.logLikelihood = -misfit / 2;
      this.allowance = clamp(fitted, 0.02 * mean, most);
      this.deviation = this.room - this.allowance * state;
      this.deviationVariance = this.doubt + ((left - state) * (left - state)) / precision;
    }
  }
}
