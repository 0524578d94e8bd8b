import type { Backtest, Comparison, Score } from '#libs/prognosis';
import { count, table, type Column } from './print.js';

const NONE = '-';

const decimal = (value?: number) => (value === undefined ? NONE : count(value, 3));
const percent = (share?: number) => (share === undefined ? NONE : `${count(100 * share)} %`);
const whole = (value?: number) => (value === undefined ? NONE : count(value));

const ratio = (model: Score | null, other: Score | null) =>
  model && other?.error ? count(model.error / other.error, 2) : NONE;

type NamedComparison = Comparison & { name: string };

/** One line for each set of forecasts. */
export function comparisonTable(title: string, rows: readonly NamedComparison[]): string {
  const figures: Column<NamedComparison>[] = [
    { title: 'Compared', cell: ({ model }) => whole(model?.forecasts ?? 0) },
    { title: 'Error', cell: ({ model }) => decimal(model?.error) },
    { title: 'Line', cell: ({ line }) => decimal(line?.error) },
    { title: 'Wiener', cell: ({ wiener }) => decimal(wiener?.error) },
    { title: 'Of line', cell: ({ model, line }) => ratio(model, line) },
    { title: 'Of Wiener', cell: ({ model, wiener }) => ratio(model, wiener) },
    { title: 'Bias', cell: ({ model }) => decimal(model?.bias) },
    { title: 'p10–p90', cell: ({ model }) => percent(model?.coverage) },
    { title: '< p10', cell: ({ model }) => percent(model?.below_p10) },
    { title: 'Dates', cell: ({ model }) => percent(model?.date_coverage) },
    { title: 'No line', cell: (row) => whole(row.model_without_line?.forecasts ?? 0) },
  ];
  return table<NamedComparison>(
    [{ title, cell: ({ name }) => name }, ...figures.map((column) => ({ ...column, right: true }))],
    rows,
  );
}

/** Every figure, with the model and the two plain methods side by side. */
export function scoreTable({ model, line, wiener, model_without_line }: Comparison): string {
  type Measure = [name: string, cell: (score: Score & Partial<Comparison['model']>) => string];
  const columns = Object.entries({
    screwlife: model,
    'Straight line': line,
    'Linear Wiener': wiener,
  });
  if (model_without_line) columns.push(['screwlife, no line', model_without_line]);
  const shares = columns.flatMap(
    ([, score]) => score?.alpha_lambda.map(({ share }) => share) ?? [],
  );
  const measures: Measure[] = [
    ['Forecasts', (score) => whole(score.forecasts)],
    ['Error', (score) => decimal(score.error)],
    ['Bias', (score) => decimal(score.bias)],
    ['Hours inside p10–p90', (score) => percent(score.coverage)],
    ['Ended before p10', (score) => percent(score.below_p10)],
    ['Dates inside p10–p90', (score) => percent(score.date_coverage)],
    ...[...new Set(shares)]
      .sort((a, b) => a - b)
      .map((share): Measure => [
        `Within ±20 % at ${percent(share)} of life`,
        (score) => percent(score.alpha_lambda.find((point) => point.share === share)?.accuracy),
      ]),
    ['Prognostic horizon, of life', (score) => percent(score.prognostic_horizon)],
    ['Beyond 30 years', (score) => whole(score.beyond_horizon)],
    ['Missing', (score) => whole(score.missing)],
  ];
  return table<Measure>(
    [
      { title: '', cell: ([name]) => name },
      ...columns.map(([title, score]) => ({
        title,
        cell: ([, cell]: Measure) => (score ? cell(score) : NONE),
        right: true,
      })),
    ],
    measures,
  );
}

export function backtestTables(result: Backtest): string {
  const { reached_limit, replaced_early, still_running } = result.lives;
  const screws = result.by_screw.map((row) => ({ ...row, name: `${row.screw} (${row.lives})` }));
  return [
    `Lives that reached their limit: ${count(reached_limit)}. Not scored: ${count(replaced_early)} replaced early, ${count(still_running)} still running.`,
    scoreTable(result),
    comparisonTable('Screw (lives)', screws),
    'Error is the mean of |ln(p50 / true remaining hours)|: 0.1 is about 10 % off. A bias above 0 is too hopeful.',
    'Honest intervals hold about 80 %, and about 10 % of lives end before p10.\n"No line" is where the straight line had too few readings.',
  ].join('\n');
}
