import { messageOf, OutageError } from '#libs/errors';
import type { TimeRange } from '#libs/store';

/** Damage this wide is not worth narrowing further. */
const MOST_FAILING = 64;

export function causeOf(error: unknown): string {
  if (error instanceof OutageError) throw error;
  return messageOf(error);
}

/** What can be read of a range. Where reading fails it is halved, down to `unit`, and the rest is lost. */
export async function readable<Row>(
  read: (range: TimeRange) => Promise<Row[]>,
  whole: TimeRange,
  unit: number,
): Promise<{ rows: Row[]; lost: TimeRange[]; cause: string }> {
  const found: Array<{ from: number; rows: Row[] }> = [];
  const failed: TimeRange[] = [];
  let cause = '';
  for (let ranges = [whole]; ranges.length > 0;) {
    const failing: TimeRange[] = [];
    for (const range of ranges) {
      try {
        found.push({ from: range.from, rows: await read(range) });
      } catch (error) {
        cause = causeOf(error);
        failing.push(range);
      }
    }
    ranges = [];
    for (const { from, to } of failing) {
      const middle = from + unit * Math.floor((to - from) / unit / 2);
      if (middle === from || failing.length > MOST_FAILING) failed.push({ from, to });
      else ranges.push({ from, to: middle }, { from: middle, to });
    }
  }
  const lost: TimeRange[] = [];
  for (const range of failed.sort((a, b) => a.from - b.from)) {
    const last = lost.at(-1);
    if (last?.to === range.from) last.to = range.to;
    else lost.push(range);
  }
  return { rows: found.sort((a, b) => a.from - b.from).flatMap(({ rows }) => rows), lost, cause };
}
