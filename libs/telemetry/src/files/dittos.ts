import { quote } from '#libs/errors';
import type { Layout } from './layout.js';
import type { Reading } from './reading.js';
import { isFilled, type Cell } from './table.js';

/**
 * A log of readings may give a date or an axis once for several rows, as merged cells do when they
 * are saved as text. One blank among many filled cells is a slip, and is left to be rejected.
 */
export class Dittos {
  private readonly layout: Layout;
  private readonly columns: number[];
  private readonly above: Cell[] = [];

  constructor({ headed, sorter, options, tell }: Reading) {
    const { clock, timeOfDay, keys, duty, place, names, values } = (this.layout = sorter.layout);
    const rows = headed.head
      .slice(sorter.dataAt)
      .filter(({ cells }) => values.some(({ index }) => /\d/.test(String(cells[index] ?? ''))));
    const isLog = duty.every((column) => column === place?.column);
    const candidates = [...(clock ? [clock.index] : []), ...(options.axis ? [] : keys)];
    this.columns = (isLog ? candidates : []).filter((index) => {
      const blanks = rows.filter(({ cells }) => !isFilled(cells[index])).length;
      return isFilled(rows[0]?.cells[index]) && blanks >= Math.max(2, rows.length / 4);
    });
    for (const index of this.columns) {
      tell(null, `an empty ${quote(names[index])} is taken to be the same as the one above it.`);
    }
    if (timeOfDay && clock && this.columns.includes(clock.index))
      this.columns.push(timeOfDay.index);
  }

  fill(cells: Cell[], layout: Layout): void {
    if (this.columns.length === 0 || layout !== this.layout) return;
    const { clock, timeOfDay } = layout;
    // A new date does not take the time of day of the one before.
    if (timeOfDay && isFilled(cells[clock?.index ?? 0])) this.above[timeOfDay.index] = '';
    for (const index of this.columns) {
      if (!isFilled(cells[index])) cells[index] = this.above[index] ?? '';
      this.above[index] = cells[index] ?? '';
    }
  }
}
