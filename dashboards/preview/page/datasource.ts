// Stands in for what only a Grafana server has: variables, macros and the InfluxDB data source.
import {
  createDataFrame,
  dateMath,
  dateTime,
  escapeRegex,
  FieldType,
  rangeUtil,
  type DataFrame,
  type TimeRange,
} from '@grafana/data';
import type { Board, Panel, Series, Target, View } from '../model.js';

declare const influx: (query: string) => Promise<Series[]>;

export interface Scope {
  board: Board;
  now: number;
  range: TimeRange;
  /** Each variable's value; null is All. */
  values: Record<string, string[] | null>;
  options: Record<string, string[]>;
}

function rangeOf(raw: { from: string; to: string }, now: number): TimeRange {
  const at = (text: string) => dateMath.parseDateMath(text.replace('now', ''), dateTime(now));
  const [from, to] = [at(raw.from), at(raw.to)];
  if (!from || !to) throw new Error(`${raw.from} to ${raw.to} is no time range`);
  return { from, to, raw };
}

export function interpolate(text: string, { board, range, values }: Scope): string {
  return text.replace(/\$\{(\w+)(:regex)?\}/g, (whole, name: string, asRegex?: string) => {
    if (name === '__to') return String(range.to.valueOf());
    const value = values[name];
    if (value === undefined) throw new Error(`There is no variable ${whole}`);
    if (value === null) return board.templating.list?.find((v) => v.name === name)?.allValue ?? '';
    if (!asRegex) return value.join(',');
    const escaped = value.map(escapeRegex);
    return escaped.length > 1 ? `(${escaped.join('|')})` : escaped.join();
  });
}

/** The board's time range and variables. One that is not chosen is All, or its first option. */
export async function scopeOf(board: Board, view: View): Promise<Scope> {
  const { now = Date.now(), choices = {}, time = board.time } = view;
  const range = rangeOf(time ?? { from: 'now-6h', to: 'now' }, now);
  const scope: Scope = { board, now, range, values: {}, options: {} };
  for (const { name, query, includeAll } of board.templating.list ?? []) {
    const found = (await influx(interpolate(query, scope))).flatMap(({ values = [] }) => values);
    const options = found.map(([, value]) => String(value ?? '')).sort();
    const chosen = choices[name];
    scope.options[name] = options;
    scope.values[name] = chosen ? [chosen].flat() : includeAll ? null : options.slice(0, 1);
  }
  return scope;
}

export function panelRange({ timeFrom = '' }: Panel, scope: Scope): TimeRange {
  const own = interpolate(timeFrom, scope);
  return own ? rangeOf(rangeUtil.describeTextRange(own), scope.now) : scope.range;
}

function framesOf(found: Series[], { refId, resultFormat, alias = '' }: Target): DataFrame[] {
  return found.map(({ columns, values = [], tags = {} }) => {
    const fields = columns.map((name, index) => {
      const cells = values.map((row) => row[index]);
      if (index === 0) return { name: 'Time', type: FieldType.time, values: cells };
      const type = cells.some((c) => typeof c === 'string') ? FieldType.string : FieldType.number;
      if (resultFormat === 'table') {
        return { name, type, values: cells, config: { displayNameFromDS: name } };
      }
      const displayNameFromDS = alias.replace(/\$tag_(\w+)/g, (_, key: string) => tags[key] ?? '');
      return { name: 'Value', type, values: cells, labels: tags, config: { displayNameFromDS } };
    });
    return createDataFrame({ refId, fields });
  });
}

export async function runQueries(panel: Panel, scope: Scope, width: number): Promise<DataFrame[]> {
  const range = panelRange(panel, scope);
  const { interval } = rangeUtil.calculateInterval(range, width, panel.interval);
  const during = `time >= ${range.from.valueOf()}ms and time <= ${range.to.valueOf()}ms`;
  const answers = panel.targets.map(async (target) => {
    const query = target.query.replace('$timeFilter', during).replace('$__interval', interval);
    return framesOf(await influx(interpolate(query, scope)), target);
  });
  return (await Promise.all(answers)).flat();
}
