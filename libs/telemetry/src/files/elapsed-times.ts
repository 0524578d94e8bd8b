import { InputError, quote } from '#libs/errors';
import { durationMs } from '#libs/fleet';
import { numberIn } from './cell-numbers.js';
import { isDated, joinDateAndTime } from './cell-times.js';
import type { DateOrder, DecimalMark } from './file-options.js';
import { startTime, type RowTimes } from './row-times.js';
import { isFilled, type Cell, type Row } from './table.js';

const STOPWATCH = /^(\d+):([0-5]\d):([0-5]\d(?:[.,]\d+)?)$/;
const NAMES_THE_START = /start|trigger|begin|recorded|date|datum/i;
/** Windows counts 100 ns steps since 1601, in UTC. */
const FILETIME = /^1[2-5]\d{16}$/;
const MS_1601_TO_1970 = 11_644_473_600_000;

/** The ms that a cell shows, if it is a number in a known unit or a stopwatch's reading. */
export function elapsedIn(
  cell: Cell,
  unitMs: number | undefined,
  mark: DecimalMark,
): number | undefined {
  const [, h, m = '', s = ''] = STOPWATCH.exec(String(cell)) ?? [];
  if (h) return 1000 * (3600 * +h + 60 * +m + +s.replace(',', '.'));
  const [value, unit] = typeof cell === 'number' ? [cell] : (numberIn(cell, mark) ?? []);
  const size = unit ? durationMs(unit) : unitMs;
  return value === undefined || size === undefined ? undefined : value * size;
}

/** When a recording began, from the rows above its data. */
export function startIn(
  rows: Row[],
  file: string,
  timezone: string,
  order?: DateOrder,
): number | undefined {
  const named = rows.filter(({ cells }) => NAMES_THE_START.test(String(cells[0]).slice(0, 40)));
  for (const { cells, line } of named) {
    const [label, ...others] = cells.filter(isFilled);
    const values = [/[:=] ?(.*)/.exec(String(label))?.[1] ?? '', ...others];
    const ticks = values.find((cell) => FILETIME.test(String(cell)));
    if (ticks) return Number(BigInt(ticks) / 10_000n) - MS_1601_TO_1970;
    const written = values
      .flatMap((cell, index) => [joinDateAndTime(cell, values[index + 1] ?? ''), cell])
      .find((cell) => (typeof cell === 'number' || cell.includes(':')) && isDated(cell));
    if (written) return startTime(String(written), `${file}:${line}: the start`, timezone, order);
  }
  return undefined;
}

/** For a column of time since some start. `first` is what the first row shows, at `start`. */
export function elapsedTimes(
  start: number,
  first: number,
  unitMs: number | undefined,
  mark: DecimalMark,
): RowTimes {
  return ({ cells }, layout, column) => {
    const cell = column === undefined ? layout.timeCell(cells) : (cells[column] ?? '');
    const ms = elapsedIn(cell, unitMs, mark);
    if (ms === undefined) throw new InputError(`The elapsed time ${quote(cell)} is not a number.`);
    return start + (ms - first);
  };
}
