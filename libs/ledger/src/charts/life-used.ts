import { groupBy } from '#libs/duty';
import type { LifeLimit } from '#libs/prognosis';
import { MOST_ROWS, type LifeUsed } from '#libs/store';
import { thinned, type Measure, type Point } from './wear-history.js';

/** A life's last value is held to its end and dropped there, so that it is not read as the next's. */
function drops({ believed, whenNew }: Measure, starts: number[]): Point[] {
  return starts.flatMap((start, n) => {
    const last = believed.findLast(({ ts }) => ts < start);
    if (!last || last.ts < (starts[n - 1] ?? -Infinity)) return [];
    return [
      { ts: start - 1, value: last.value },
      { ts: start, value: whenNew },
    ];
  });
}

/** The latest drops may take half of the points. A reading at the instant of one comes after it. */
function lineOf(measure: Measure, starts: number[], most: number): Point[] {
  const ends = drops(measure, starts).slice(-2 * Math.floor(most / 4));
  return [...ends, ...thinned(measure.believed, most - ends.length)];
}

/** The whole history as shares of the way to each limit, in time order. */
export function lifeUsedRows(measures: Record<LifeLimit, Measure>, starts: number[]): LifeUsed[] {
  const known = Object.entries(measures).filter(([, m]) => m.limit && m.believed.length > 0);
  const most = Math.floor(MOST_ROWS.lifeUsed / known.length);
  const rows = known.flatMap(([name, measure]) =>
    lineOf(measure, starts, most).map(({ ts, value }) => ({
      ts,
      [name]: Math.max(0, (value - measure.whenNew) / ((measure.limit ?? 0) - measure.whenNew)),
    })),
  );
  return [...groupBy(rows, ({ ts }) => ts).values()]
    .map((atOnce) => atOnce.reduce((row, more) => ({ ...row, ...more })))
    .sort((a, b) => a.ts - b.ts);
}
