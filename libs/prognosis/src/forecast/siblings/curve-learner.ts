// Learns which wear curves are typical of one screw type, by a hierarchical model of its lives.
import { Matrix } from '../../matrix.js';
import { CURVES } from '../../wear/fit/curves.js';
import { FINISHED, type Likelihoods, type WearLesson } from './lesson.js';
import { addScaled, clamp, normalised, sum } from '../../statistics.js';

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

/** The populations' prior odds in ln, and their odds of each curve, by population and by curve. */
function tablesOf(general: readonly number[]) {
  const all = populationsOf(general);
  const oddsOf = (population: number, curve: number) => all[population]?.curves[curve] ?? 0;
  return {
    logOdds: Float64Array.from(all, ({ logOdds }) => logOdds),
    byPopulation: new Matrix(all.length, general.length, oddsOf),
    byCurve: new Matrix(general.length, all.length, (curve, index) => oddsOf(index, curve)),
  };
}

type Tables = ReturnType<typeof tablesOf>;

const TABLES = new WeakMap<readonly number[], Tables>();

/** Weighs the hypotheses about one screw type by its lives' likelihoods for each curve. */
export class CurveLearner {
  private readonly tables: Tables;
  private readonly cachedScores = new Map<string, Float64Array>();

  constructor(
    general: readonly number[],
    private readonly likelihoods: Likelihoods,
  ) {
    this.tables = TABLES.get(general) ?? tablesOf(general);
    TABLES.set(general, this.tables);
  }

  /** The scores are cached, because each axis asks about nearly the same lives. */
  private scoresOf(text: string): Float64Array {
    let scores = this.cachedScores.get(text);
    if (!scores) {
      scores = this.tables.byPopulation.times(this.likelihoods.of(text)).map(Math.log);
      this.cachedScores.set(text, scores);
    }
    return scores;
  }

  /** The odds of each curve for a new life. Each known life counts by how far it has worn. */
  oddsAfter(lives: readonly WearLesson[]): number[] {
    const scores = this.tables.logOdds.slice();
    for (const { curves, covered } of lives) {
      if (curves !== null)
        addScaled(scores, this.scoresOf(curves), clamp(covered / FINISHED, 0, 1));
    }
    const best = scores.reduce((most, score) => Math.max(most, score));
    const shares = scores.map((score) => Math.exp(score - best));
    return normalised([...this.tables.byCurve.times(shares)]);
  }
}
