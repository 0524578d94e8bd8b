// Learns which wear curves are typical of one screw type, by a hierarchical model of its lives.
import { CURVES } from '../../wear/fit/curves.js';
import { decodeLikelihoods, FINISHED, type WearLesson } from './lesson.js';
import { clamp, normalised, sum } from '../../statistics.js';

/** Tuned on the crack data: how far a type's lives lie from their common curve, with odds. */
const SCATTERS = [
  { distance: 0.014, odds: 0.3 },
  { distance: 0.03, odds: 0.3 },
  { distance: 0.07, odds: 0.2 },
];
/** The remaining odds are that the lives have no curve in common. */
const UNRELATED = 0.2;
/** Chosen: in any screw type, this share of lives is unlike the rest. */
const STRAYS = 0.06;

const CHECKS = [0.05, 0.15, 0.3, 0.45, 0.6, 0.75, 0.9];

/** One hypothesis about a screw type, which gives the odds of each curve for any of its lives. */
interface Population {
  logOdds: number;
  curves: Float64Array;
}

function dot(as: Float64Array, bs: Float64Array): number {
  let total = 0;
  for (let i = 0; i < as.length; i++) total += (as[i] ?? 0) * (bs[i] ?? 0);
  return total;
}

function addScaled(sums: Float64Array, more: Float64Array, factor: number): void {
  for (let i = 0; i < sums.length; i++) sums[i] = (sums[i] ?? 0) + factor * (more[i] ?? 0);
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

/** Weighs the hypotheses about one screw type by its lives' likelihoods for each curve. */
export class CurveLearner {
  private readonly populations: Population[];
  private readonly cachedScores = new Map<string, Float64Array>();

  constructor(private readonly general: readonly number[]) {
    this.populations = POPULATIONS.get(general) ?? populationsOf(general);
    POPULATIONS.set(general, this.populations);
  }

  /** The scores are cached, because each axis asks about nearly the same lives. */
  private scoresOf(text: string): Float64Array {
    let scores = this.cachedScores.get(text);
    if (!scores) {
      const likelihood = new Float64Array(decodeLikelihoods(text));
      scores = new Float64Array(
        this.populations.map(({ curves }) => Math.log(dot(curves, likelihood))),
      );
      this.cachedScores.set(text, scores);
    }
    return scores;
  }

  /** The odds of each curve for a new life. Each known life counts by how far it has worn. */
  oddsAfter(lives: readonly WearLesson[]): number[] {
    const scores = new Float64Array(this.populations.map(({ logOdds }) => logOdds));
    for (const { curves, covered } of lives) {
      if (curves !== null)
        addScaled(scores, this.scoresOf(curves), clamp(covered / FINISHED, 0, 1));
    }
    const best = scores.reduce((most, score) => Math.max(most, score));
    const odds = new Float64Array(this.general.length);
    this.populations.forEach(({ curves }, k) =>
      addScaled(odds, curves, Math.exp((scores[k] ?? 0) - best)),
    );
    return normalised([...odds]);
  }
}
