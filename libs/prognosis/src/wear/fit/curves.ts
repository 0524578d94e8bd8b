// The catalogue of shapes that wear may follow over a life, and the prior odds of each.
import { normalised } from '../../statistics.js';

/** Sliding nuts wear from the start; rolling ones often stay flat; preload seldom speeds up. */
export type CurveFamily = 'sliding' | 'rolling' | 'fading';

const STEPS = 256;

/** The share of its allowance that a part has lost at each share of its life: 0 at 0, 1 at 1. */
export class Curve {
  private readonly table: Float64Array;
  /** For each of STEPS shares lost, the last step that lies below it. */
  private readonly stepsBelow = new Uint8Array(STEPS);
  private readonly endSlope: number;
  /** The slope after run-in and before any late rise. The floor keeps flat starts comparable. */
  readonly steadySlope: number;

  constructor(shape: (age: number) => number) {
    this.table = Float64Array.from({ length: STEPS + 1 }, (_, step) => shape(step / STEPS));
    for (let share = 1; share < STEPS; share++) {
      this.stepsBelow[share] = this.stepBelow(share / STEPS, share - 1);
    }
    this.endSlope = (1 - shape(0.98)) / 0.02;
    this.steadySlope = Math.max(0.3, (shape(0.4) - shape(0.15)) / 0.25);
  }

  at(age: number): number {
    if (age >= 1) return 1 + (age - 1) * this.endSlope;
    const place = age * STEPS;
    const step = place | 0;
    const below = this.table[step] ?? 0;
    return below + ((this.table[step + 1] ?? 1) - below) * (place - step);
  }

  private stepBelow(lost: number, lesserShare: number): number {
    let step = this.stepsBelow[lesserShare] ?? 0;
    while (step < STEPS - 1 && (this.table[step + 1] ?? 1) < lost) step++;
    return step;
  }

  ageAt(lost: number): number {
    if (lost >= 1) return 1 + (lost - 1) / this.endSlope;
    if (lost <= 0) return 0;
    const step = this.stepBelow(lost, (lost * STEPS) | 0);
    const below = this.table[step] ?? 0;
    return (step + (lost - below) / ((this.table[step + 1] ?? 1) - below)) / STEPS;
  }
}

type Odds = Record<CurveFamily, number>;
type Shape = (age: number) => number;

const pairs = <Item>(as: number[], bs: number[], make: (a: number, b: number) => Item) =>
  as.flatMap((a) => bs.map((b) => make(a, b)));

/** A share of the allowance goes as a power of age. A negative share slows the wear down. */
const rise = (share: number, power: number) => (age: number) =>
  (1 - share) * age + share * age ** power;

/** Wear speeds up by `factor` once the share `at` of the life has passed. */
const knee = (at: number, factor: number) => (age: number) =>
  (age + (factor - 1) * Math.max(0, age - at)) / (1 + (factor - 1) * (1 - at));

/** The same knee, placed where the share `worn` of the allowance is gone. */
const kneeWhenWorn = (worn: number, factor: number) =>
  knee(worn / (worn + (1 - worn) / factor), factor);

/**
 * The textbook wear curve has run-in, steady wear and a late rise. These are the shapes after run-
 * in: straight, slowing, rising smoothly, with a mild knee, and flat until a sharp knee. Each row's
 * shapes share its odds equally. No survey of worn screws was found, so the odds were first chosen
 * (about half keep their pace or slow down, and a preloaded ball nut often hides its early wear)
 * and then tuned on the study fleets.
 */
const LATE_SHAPES: Array<{ shapes: Shape[]; odds: Odds }> = [
  { shapes: [rise(0, 1)], odds: { sliding: 0.455, rolling: 0.25, fading: 0.6 } },
  {
    shapes: [rise(-0.15, 2), rise(-0.35, 2)],
    odds: { sliding: 0.015, rolling: 0.01, fading: 0.2 },
  },
  {
    shapes: pairs([0.15, 0.28, 0.4, 0.55, 0.72], [2, 3.2, 5, 8], rise),
    odds: { sliding: 0.22, rolling: 0.2, fading: 0.12 },
  },
  {
    shapes: pairs([0.3, 0.45, 0.6, 0.72, 0.84], [1.4, 2.1, 3.5], kneeWhenWorn),
    odds: { sliding: 0.24, rolling: 0.18, fading: 0.07 },
  },
  {
    shapes: pairs([0.4, 0.52, 0.66, 0.8], [8, 25], knee),
    odds: { sliding: 0.07, rolling: 0.35, fading: 0.01 },
  },
];

/** Tuned: the share of the allowance that run-in takes, and the share of life that it lasts. */
const RUN_INS = [
  { share: 0, span: 1, every: 1, odds: 0.72 },
  { share: 0.08, span: 0.04, every: 1, odds: 0.17 },
  { share: 0.19, span: 0.05, every: 2, odds: 0.08 },
  { share: 0.35, span: 0.08, every: 5, odds: 0.03 },
];

/**
 * Wear that never settles goes as a root of age: 0.2 in Meeker and Escobar's sliding wear data. The
 * odds are tuned on those paths, and for preload on Xi'an Jiaotong University's drag torque.
 */
const ROOTS = {
  powers: [0.15, 0.22, 0.32, 0.45, 0.6, 0.78],
  odds: { sliding: 0.035, rolling: 0.006, fading: 0.15 },
};

const CATALOGUE = [
  ...RUN_INS.flatMap((early) =>
    LATE_SHAPES.flatMap(({ shapes, odds }) => {
      // Deep run-in is rare, so it gets only every nth shape, which keeps the catalogue small.
      const kept = shapes.filter((_, index) => index % early.every === 0);
      return kept.map((late) => ({
        curve: new Curve(
          (age) =>
            (early.share * Math.expm1(-age / early.span)) / Math.expm1(-1 / early.span) +
            (1 - early.share) * late(age),
        ),
        odds: (family: CurveFamily) => (early.odds * odds[family]) / kept.length,
      }));
    }),
  ),
  ...ROOTS.powers.map((power) => ({
    curve: new Curve((age) => age ** power),
    odds: (family: CurveFamily) => ROOTS.odds[family] / ROOTS.powers.length,
  })),
];

/** The first is the straight line. Stored lessons list their likelihoods in this order. */
export const CURVES: readonly Curve[] = CATALOGUE.map(({ curve }) => curve);

const oddsOf = (family: CurveFamily) => normalised(CATALOGUE.map(({ odds }) => odds(family)));

export const CURVE_ODDS: Record<CurveFamily, readonly number[]> = {
  sliding: oddsOf('sliding'),
  rolling: oddsOf('rolling'),
  fading: oddsOf('fading'),
};

/**
 * The sizes of the random walk about the curve over a whole life, as shares of the allowance. They
 * span smooth to flaking wear. Their odds are tuned on the study fleets.
 */
export const DIFFUSIONS: readonly number[] = [0.14, 0.06, 0.025, 0.008];
export const DIFFUSION_ODDS: readonly number[] = [0.12, 0.38, 0.33, 0.17];
