import { InputError, quote } from '#libs/errors';
import { resampled, type Trace } from '#libs/traces';
import { RowSorter } from '../files/header.js';
import type { Layout } from '../files/layout.js';
import type { Row } from '../files/table.js';
import type { CellNumbers } from './cell-reader.js';
import type { OpenTrace } from './open-trace.js';
import { Series, unwrap } from './series.js';
import { rowSeconds, type RowSeconds } from './trace-clock.js';
import { traceColumns, type TraceColumn } from './trace-columns.js';
import { MOST_TRACE_ROWS, tooManyRows } from './trace-limits.js';
import { namesAnother, type TraceRequest } from './trace-request.js';

interface Channel {
  column: TraceColumn;
  values: Series;
  /** Where it has a clock of its own. */
  times?: Series;
}

/** Counts what went wrong with rows, and keeps the first case. */
class Mishaps {
  count = 0;
  first = '';

  add({ line }: Row, reason: () => string): void {
    if (this.count++ === 0) this.first = `The first is row ${line}: ${reason()}`;
  }

  doubts(one: string, many: string): string[] {
    const { count, first } = this;
    return count === 0
      ? []
      : [`${count.toLocaleString('en-US')} ${count === 1 ? one : many}. ${first}`];
  }
}

/** Gathers a table's rows into a trace's columns. A bad row or cell costs only itself. */
export class TraceRows {
  readonly sorter: RowSorter;
  private layout: Layout;
  private readonly channels: Channel[];
  private secondsOf: RowSeconds;
  private readonly times = new Series();
  private readonly badRows = new Mishaps();
  private readonly badCells = new Mishaps();

  constructor(
    private readonly opened: OpenTrace,
    private readonly request: TraceRequest,
    private readonly numbers: CellNumbers,
  ) {
    this.sorter = new RowSorter(opened.headed, opened.names);
    const layout = (this.layout = this.sorter.layout);
    const { hasChannelClocks } = layout;
    this.channels = traceColumns(layout, opened.names, request).map((column, index) => ({
      column,
      values: new Series(),
      times: hasChannelClocks && index > 0 && !request.hints.period ? new Series() : undefined,
    }));
    const sample = opened.headed.head.slice(this.sorter.dataAt);
    this.secondsOf = rowSeconds(layout, sample, opened, request, numbers);
  }

  /** Files that were joined may each have their own order of columns. */
  private follow(row: Row): void {
    const { opened, request } = this;
    const layout = (this.layout = this.sorter.layout);
    const columns = traceColumns(layout, opened.names, request);
    for (const channel of this.channels) {
      const same = columns.find(({ column }) => column === channel.column.column);
      channel.column = same ?? { ...channel.column, index: -1 };
    }
    if (!request.hints.period)
      this.secondsOf = rowSeconds(layout, [row], opened, request, this.numbers);
  }

  take(row: Row): void {
    const { sorter, numbers, channels, badRows, request } = this;
    if (!sorter.isData(row)) return;
    if (this.times.length + badRows.count >= MOST_TRACE_ROWS) throw tooManyRows(request.name);
    if (sorter.layout !== this.layout) this.follow(row);
    const { cells } = row;
    const { layout } = this;
    const axis = layout.axisCell(cells);
    if (namesAnother(axis, request)) {
      return badRows.add(row, () => `it is of axis ${quote(axis)}, not ${quote(request.axis.id)}.`);
    }
    numbers.line = row.line;
    // Timed before it is checked, as with a period even a bad row moves the time on.
    const time = this.secondsOf(row, (channels[0]?.column.index ?? 0) - 1);
    const fault = layout.faultIn(row);
    if (fault) return badRows.add(row, () => fault);
    const isTimed = Number.isFinite(time);
    if (isTimed) this.times.push(time);
    else if (!layout.hasChannelClocks) {
      return badRows.add(row, () => `${quote(cells.join(','))} has no time that can be read.`);
    }
    for (const { column, values, times } of channels) {
      const ownTime = times ? this.secondsOf(row, column.index - 1) : time;
      if (!Number.isFinite(ownTime)) continue;
      const cell = cells[column.index] ?? '';
      const value = numbers.of(cell, column);
      if (value === null) this.badCells.add(row, () => `${quote(cell)} in ${quote(column.from)}.`);
      values.push(value ?? NaN);
      times?.push(ownTime);
    }
  }

  finish(): { trace: Trace & { timeS: Float64Array }; doubts: string[] } {
    const { name } = this.request;
    const { badRows, badCells, layout } = this;
    const timeS = this.times.values;
    if (timeS.length === 0) {
      throw new InputError(
        badRows.count > 0
          ? `${name}: no row can be used. ${badRows.first}`
          : `${name} has a header, and no rows.`,
      );
    }
    const trace: Trace & { timeS: Float64Array } = { timeS, motorMm: [] };
    for (const { column, values: series, times } of this.channels) {
      if (column.field === 'position_mm') unwrap(series.values, column);
      const values = times
        ? resampled({ t: times.values, values: series.values }, timeS)
        : series.values;
      const field = column.column;
      if (!values.some(Number.isFinite)) {
        if (field !== 'motor_position_mm') continue;
        throw new InputError(
          `${name}: column ${quote(column.from)} has no numbers. ${badCells.first}`.trim(),
        );
      }
      if (field === 'motor_position_mm') trace.motorMm = values;
      else if (field === 'scale_position_mm') trace.scaleMm = values;
      else trace.effort ??= { field, values };
    }
    const isShort = !(trace.scaleMm && trace.effort) && !this.opened.names.mapped;
    const unused = layout.notices.filter(() => isShort).map((notice) => `In the header, ${notice}`);
    const doubts = [
      ...badRows.doubts('row is left out', 'rows are left out'),
      ...badCells.doubts(
        'cell is not a number, and is left out',
        'cells are not numbers, and are left out',
      ),
      ...unused,
    ];
    return { trace, doubts };
  }
}
