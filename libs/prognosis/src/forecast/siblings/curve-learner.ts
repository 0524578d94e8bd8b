import { CURVES } from '../../wear/fit/curves.js';
import { decodeLikelihoods, FINISHED, type WearLesson } from './lesson.js';
import { clamp, normalised, sum } from '../../statistics.js';

/** Tuned on the crack paths: how far one screw type's lives may lie from their common curve, and the odds of each. */
const SCATTERS = [
  { distance: 0.014, odds: 0.3 },
  { distance: 0.03, odds: 0.3 },
  { distance: 0.07, odds: 0.2 },
];
/** The rest of the odds: the lives have no curve in common. */
const UNRELATED = 0.2;
/** Chosen: in any type, this share of lives goes its own way. */
const STRAYS = 0.06;

const CHECKS = [0.05, 0.15, 0.3, 0.45, 0.6, 0.75, 0.9];

/** One way that a screw type may be: the odds of each curve for any one of its lives. */
interface Population {
  logOdds: number;
  curves: Float64Array;
}

function populationsOf(general: readonly number[]): Population[] {
  const around = CURVES.flatMap((centre, index) => {
    const squares = CURVES.map(
      (curve) => sum(CHECKS.map((age) => (centre.at(age) - curve.at(age)) ** 2)) / CHECKS.length,
    );
    return SCATTERS.map(({ distance, odds }) => {
      const near = normalised(
        squares.map((d, i) => Math.exp(-d / (2 * distance ** 2)) * Math.sqrt(general[i] ?? 0)),
      );
      return {
        logOdds: Math.log(odds * (general[index] ?? 0)),
        curves: Float64Array.from(near, (s, i) => (1 - STRAYS) * s + STRAYS * (general[i] ?? 0)),
      };
    });
  });
  return [...around, { logOdds: Math.log(UNRELATED), curves: Float64Array.from(general) }];
}

const POPULATIONS = new WeakMap<readonly number[], Population[]>();

/** Weighs the ways that one screw type may be against its lives' votes for each curve. */
export class CurveLearner {
  private readonly populations: Population[];
  private readonly cachedScores = new Map<string, Float64Array>();

  constructor(private readonly general: readonly number[]) {
    this.populations = POPULATIONS.get(general) ?? populationsOf(general);
    POPULATIONS.set(general, this.populations);
  }

  /** Kept, because each axis asks with nearly the same votes. */
  private scoresOf(text: string): Float64Array {
    let scores = this.cachedScores.get(text);
    if (!scores) {
      const likelihood = Float64Array.from(decodeLikelihoods(text));
      scores = Float64Array.from(this.populations, ({ curves }) => {
        let total = 0;
        for (let i = 0; i < curves.length; i++) total += (curves[i] ?? 0) * (likelihood[i] ?? 0);
        return Math.log(total);
      });
      this.cachedScores.set(text, scores);
    }
    return scores;
  }

  /** The odds of each curve for a new life. A life counts by the share of its way that it has gone. */
  oddsAfter(lives: readonly WearLesson[]): number[] {
    const scores = Float64Array.from(this.populations, ({ logOdds }) => logOdds);
    for (const { curves, covered } of lives) {
      if (curves === null) continue;
      const [more, weight] = [this.scoresOf(curves), clamp(covered / FINISHED, 0, 1)];
      for (let k = 0; k < scores.length; k++)
        scores[k] = (scores[k] ?? 0) + weight * (more[k] ?? 0);
    }
    const best = Math.max(...scores);
    const odds = new Float64Array(this.general.length);
    for (const [k, { curves }] of this.populations.entries()) {
      const share = Math.exp((scores[k] ?? 0) - best);
      for (let i = 0; i < odds.length; i++) odds[i] = (odds[i] ?? 0) + share * (curves[i] ?? 0);
    }
    return normalised([...odds]);
  }
}
