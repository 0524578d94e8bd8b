import { InputError, quote } from '#libs/errors';
import { durationMs } from '#libs/fleet';
import { isDated } from './cell-times.js';
import { elapsedIn, elapsedTimes, startIn } from './elapsed-times.js';
import { eachDataRow } from './header.js';
import { isForeign } from './mapped-rows.js';
import type { Reading } from './reading.js';
import { countedTimes, startTime, writtenTimes, type RowTimes } from './row-times.js';
import { SharedTimes } from './shared-times.js';

export interface TableTimes {
  of: RowTimes;
  /** Rows may be less than a ms apart. */
  areFine: boolean;
}

/** Spreads rows that share a time. `quietly` is `timeOf` without notices, for the first pass. */
async function withSharedTimes(reading: Reading, timeOf: RowTimes, quietly = timeOf) {
  const { headed, sorter, conventions, options, mapper, tell } = reading;
  const { duty, hasChannelClocks } = sorter.layout;
  const isAsked = options.sameTime ? options.sameTime === 'spread' : conventions.sharesTimes;
  if (!isAsked || duty.length === 0 || hasChannelClocks) return timeOf;
  const shared = new SharedTimes(quietly);
  await eachDataRow(headed, mapper, (row, layout) => {
    if (!mapper || !isForeign(row.cells, layout, mapper)) shared.see(row, layout);
  });
  return shared.settle(timeOf, options.sameTime, tell);
}

/** Decides where the rows' times come from: their own dates, the time elapsed, or a period. */
export async function timesOf(reading: Reading): Promise<TableTimes> {
  const { headed, sorter, conventions, options, mapper, timezone, tell } = reading;
  const { layout, dataAt } = sorter;
  const { name } = headed.table;
  const { start, period, dateOrder } = options;
  const unitMs =
    mapper?.source.timeUnitMs ?? (layout.hasChannelClocks ? 1 : durationMs(layout.clock?.unit));
  const cells = headed.head
    .slice(dataAt)
    .map((row) => (layout.hasChannelClocks ? (row.cells[0] ?? '') : layout.timeCell(row.cells)));
  const firstCell = cells.find(
    (cell) => elapsedIn(cell, unitMs, conventions.decimal) !== undefined,
  );
  // A long count of small units would pass for an epoch time, so there the first row decides.
  const isOwn =
    firstCell !== undefined && unitMs
      ? isDated(firstCell, false)
      : cells.some((cell) => isDated(cell));
  const written = async () => {
    const [aloud, quietly] = [
      writtenTimes(timezone, conventions, tell),
      writtenTimes(timezone, conventions),
    ];
    return { of: await withSharedTimes(reading, aloud, quietly), areFine: false };
  };
  if (isOwn && layout.clock) {
    if ((start ?? period) !== undefined)
      tell(null, 'the rows have their own times, so --start is not used.');
    return written();
  }

  const first = elapsedIn(firstCell ?? '', unitMs, conventions.decimal);
  const startTs =
    start === undefined
      ? startIn(headed.head.slice(0, dataAt), name, timezone, dateOrder)
      : startTime(start, '--start', timezone, dateOrder);
  if (startTs !== undefined && period !== undefined)
    return { of: countedTimes(startTs, period), areFine: true };
  if (startTs !== undefined && first !== undefined) {
    const elapsed = elapsedTimes(startTs, first, unitMs, conventions.decimal);
    return { of: await withSharedTimes(reading, elapsed), areFine: true };
  }
  const refuse = (problem: string) => new InputError(`${name}: ${problem}`);
  if (first !== undefined)
    throw refuse('the rows have only the time elapsed. Give the time of the first with --start.');
  if (period !== undefined) throw new InputError('Give both --start and --period.');
  if (!layout.clock)
    throw refuse('the header has no ts column. For rows without times, give --start and --period.');
  if (start === undefined) return written();
  throw refuse(
    `column ${quote(layout.clock.name)} has no unit. Add one, as in "${layout.clock.name} (s)", give the source a time_unit, or give --period.`,
  );
}
