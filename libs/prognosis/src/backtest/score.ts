// Scores backtest forecasts against the truth, by the usual metrics of prognostics.
import { groupBy } from '#libs/duty';
import type { Trial } from './trial.js';

/** A forecast of zero would have no logarithm. */
const LEAST_HOURS = 1;
/** The tolerance of alpha-lambda accuracy, as a share of the true remaining hours. */
const ALPHA = 0.2;
/** The tolerance of the prognostic horizon, as a share of the whole life. */
const HORIZON_BAND = 0.1;

export interface Score {
  forecasts: number;
  /** Mean |ln(p50 / true remaining hours)|. */
  error: number;
  /** Mean ln(p50 / true remaining hours): above 0 is too hopeful. */
  bias: number;
  /** At each point of life, the share of forecasts within 20 % of the true remaining hours. */
  alpha_lambda: { share: number; accuracy: number }[];
  /** The mean share of life left from when forecasts stay within 10 % of the whole life. */
  prognostic_horizon: number;
  /** These two count forecasts that are scored as if they had given the 30-year horizon. */
  beyond_horizon: number;
  missing: number;
}

interface IntervalScore extends Score {
  /** The share of true remaining hours inside p10 to p90, and of those that fell short of p10. */
  coverage: number;
  below_p10: number;
  date_coverage: number;
}

/** Each score is null where it has no forecasts. */
export interface Comparison {
  /** These three are over the same trials: those in which the line could be drawn. */
  model: IntervalScore | null;
  line: Score | null;
  wiener: Score | null;
  /** The model in the other trials. */
  model_without_line: IntervalScore | null;
}

type Estimate = (trial: Trial) => number | null;

const meanOf = <Item>(items: readonly Item[], value: (item: Item) => number | boolean): number =>
  items.reduce((sum, item) => sum + Number(value(item)), 0) / items.length;

function score(trials: readonly Trial[], estimate: Estimate): Score {
  const hours = (trial: Trial) => Math.max(LEAST_HOURS, estimate(trial) ?? trial.horizon_hours);
  const logRatio = (trial: Trial) =>
    Math.log(hours(trial) / Math.max(LEAST_HOURS, trial.true_hours));
  const missHours = (trial: Trial) => Math.abs(hours(trial) - trial.true_hours);
  const inOrder = trials.toSorted((a, b) => a.share - b.share);
  const lives = groupBy(inOrder, (trial) => `${trial.limit_reached_at} ${trial.axis}`);
  return {
    forecasts: trials.length,
    error: meanOf(trials, (trial) => Math.abs(logRatio(trial))),
    bias: meanOf(trials, logRatio),
    alpha_lambda: [...groupBy(inOrder, ({ share }) => share)].map(([share, atShare]) => ({
      share,
      accuracy: meanOf(atShare, (trial) => missHours(trial) <= ALPHA * trial.true_hours),
    })),
    prognostic_horizon: meanOf([...lives.values()], (life) => {
      const lastMiss = life.findLastIndex((t) => missHours(t) > HORIZON_BAND * t.life_hours);
      const settled = life[lastMiss + 1];
      return settled ? settled.true_hours / settled.life_hours : 0;
    }),
    beyond_horizon: trials.filter((trial) => (estimate(trial) ?? 0) >= trial.horizon_hours).length,
    missing: trials.filter((trial) => estimate(trial) === null).length,
  };
}

function scoreModel(trials: readonly Trial[]): IntervalScore | null {
  if (trials.length === 0) return null;
  return {
    ...score(trials, ({ forecast_hours }) => forecast_hours?.p50 ?? null),
    coverage: meanOf(
      trials,
      ({ forecast_hours: hours, true_hours }) =>
        hours !== null && hours.p10 <= true_hours && true_hours <= hours.p90,
    ),
    below_p10: meanOf(trials, (t) => t.true_hours < (t.forecast_hours?.p10 ?? Infinity)),
    date_coverage: meanOf(trials, ({ dates_covered }) => dates_covered),
  };
}

export function compare(trials: readonly Trial[]): Comparison {
  const withLine = trials.filter(({ line_hours }) => line_hours !== null);
  return {
    model: scoreModel(withLine),
    line: withLine.length > 0 ? score(withLine, ({ line_hours }) => line_hours) : null,
    wiener:
      withLine.length > 0 ? score(withLine, ({ wiener_hours }) => wiener_hours ?? null) : null,
    model_without_line: scoreModel(trials.filter(({ line_hours }) => line_hours === null)),
  };
}
