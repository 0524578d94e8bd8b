import { groupBy } from '#libs/duty';
import type { LifeLimit } from '#libs/prognosis';
import { MOST_ROWS, type LifeUsed } from '#libs/store';
import { thinned, type Measure } from './wear-history.js';

/** The whole history as shares of the way to each limit, in time order. */
export function lifeUsedRows(measures: Record<LifeLimit, Measure>): LifeUsed[] {
  const known = Object.entries(measures).filter(([, m]) => m.limit && m.believed.length > 0);
  const rows = known.flatMap(([name, { believed, whenNew, limit }]) =>
    thinned(believed, Math.floor(MOST_ROWS.lifeUsed / known.length)).map(({ ts, value }) => ({
      ts,
      [name]: Math.max(0, (value - whenNew) / ((limit ?? 0) - whenNew)),
    })),
  );
  return [...groupBy(rows, ({ ts }) => ts).values()]
    .map((atOnce) => atOnce.reduce((row, more) => ({ ...row, ...more })))
    .sort((a, b) => a.ts - b.ts);
}
