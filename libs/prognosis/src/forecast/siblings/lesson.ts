// The stored summary of one life, or of an axis's duty, that is shared with its siblings.
import { CURVES, DIFFUSIONS } from '../../wear/fit/curves.js';
import { resample } from '../../draws.js';
import { noHypotheses, weighInPlace } from '../../wear/fit/hypotheses.js';
import type { WearPath } from '../../wear/fit/path-likelihood.js';
import { addPosterior, type WearPrior } from '../../wear/fit/posterior.js';
import { clamp, quantile } from '../../statistics.js';

export type WearSignal = 'backlash' | 'preload';
/** What a life's age is counted in: Archard work, operating hours, or calendar days. */
export type Clock = 'work' | 'hours' | 'calendar';

/** What one life teaches its siblings. It rests on that life's own readings alone. */
export interface WearLesson {
  /** A digest of what it was learnt from. */
  source: string;
  signal: WearSignal;
  clock: Clock;
  /** When the life began, and whether it is still running. */
  start: number;
  running: boolean;
  /** The name of its screw, if that is not the axis's present one. */
  screw?: string;
  /** The share of the allowance that its readings cover. */
  covered: number;
  lnSteadyRate: number;
  lnSteadyRateSd: number;
  /** Level gained for each unit of age, from its first reading to its last. */
  meanRate: number;
  /** Likelihoods of each curve (null if the age is unknown) and diffusion, a character each. */
  curves: string | null;
  wanders: string;
  gaugeSd: number | null;
  /** The level that it began with, if it was read then. */
  newLevel: number | null;
}

/** How much an axis's duty has drifted: for each ratio, a sum of weekly variances and a count. */
export interface DutyLesson {
  source: string;
  signal: 'duty';
  running: true;
  workPerHour: Drift;
  hoursPerWeek: Drift;
}

export type Drift = [variances: number, count: number];

export type Lesson = WearLesson | DutyLesson;

/** Chosen: a life has shown how it ends once its readings cover this share of the allowance. */
export const FINISHED = 0.9;

const FIRST_CODE = 48;
const CODES = 40;
const CODES_A_NAT = 4;

function encodeLikelihoods(likelihoods: number[]): string {
  const best = Math.max(...likelihoods);
  const code = (value: number) =>
    clamp(Math.round(-Math.log(value / best) * CODES_A_NAT), 0, CODES);
  return String.fromCharCode(...likelihoods.map((value) => FIRST_CODE + code(value)));
}

/** Decodes each text once, because each axis asks about nearly the same lives. */
export class Likelihoods {
  private readonly decoded = new Map<string, Float64Array>();

  of(text: string): Float64Array {
    let values = this.decoded.get(text);
    if (!values) {
      values = new Float64Array(text.length).map((_, index) =>
        Math.exp((FIRST_CODE - text.charCodeAt(index)) / CODES_A_NAT),
      );
      this.decoded.set(text, values);
    }
    return values;
  }
}

/** Whether it is a wear lesson that fits this model. An earlier release may have saved others. */
export const isUsable = (lesson: Lesson): lesson is WearLesson =>
  lesson.signal !== 'duty' &&
  lesson.meanRate !== undefined &&
  (lesson.curves?.length ?? CURVES.length) === CURVES.length &&
  lesson.wanders.length === DIFFUSIONS.length;

/** Those of an axis's lessons that are for the siblings of one of its screws. */
export const lessonsFor = (
  screwName: string,
  axis: { screwName: string },
  lessons: readonly Lesson[],
): Lesson[] =>
  lessons.filter(
    (lesson) =>
      ((lesson.signal === 'duty' ? undefined : lesson.screw) ?? axis.screwName) === screwName,
  );

/** What a path's posterior says of its rate, its curve and its diffusion. */
export function summarise(path: WearPath, prior: WearPrior) {
  const hypotheses = noHypotheses();
  addPosterior(hypotheses, path, prior);
  const { count, curveIndex, diffusionIndex, allowance, life } = hypotheses;
  const weights = hypotheses.logWeight.slice(0, count);
  weighInPlace(weights, 0, count);
  const curves = CURVES.map(() => 0);
  const wanders = DIFFUSIONS.map(() => 0);
  const rates = weights.map((weight, row) => {
    const curve = curveIndex[row] ?? 0;
    const diffusion = diffusionIndex[row] ?? 0;
    curves[curve] = (curves[curve] ?? 0) + weight;
    wanders[diffusion] = (wanders[diffusion] ?? 0) + weight;
    return ((allowance[row] ?? NaN) * hypotheses.curveOf(row).steadySlope) / (life[row] ?? NaN);
  });
  // Quantiles are used because the small chance that all was run-in gives a long tail.
  const drawn = resample(rates, weights, count).map((row) => Math.log(rates[row] ?? NaN));
  // Rounded, so that the last bits of a sum cannot make two deployments differ.
  const rounded = (value: number) => Math.round(value * 1e4) / 1e4;
  return {
    lnSteadyRate: rounded(quantile(drawn, 0.5)),
    lnSteadyRateSd: rounded((quantile(drawn, 0.84) - quantile(drawn, 0.16)) / 2),
    curves: encodeLikelihoods(curves.map((share, index) => share / (prior.curves[index] ?? 1))),
    wanders: encodeLikelihoods(wanders.map((share, index) => share / (prior.wanders[index] ?? 1))),
  };
}
