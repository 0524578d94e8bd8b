import type { SourceMapper } from '../sources/source-mapper.js';
import { isNoValue } from '../no-value.js';
import { isDated } from './cell-times.js';
import type { Tell } from './file-options.js';
import { Layout, namesIn } from './layout.js';
import { isFilled, type Cell, type Row, type Table } from './table.js';
import { twoRowHeader, type JoinedHeader } from './two-row-header.js';

const MOST_ROWS_ABOVE = 200;
const DIGIT = /\p{Nd}/u;
const STARTS_AS_NUMBER = /^[+−-]?[.,]?\p{Nd}/u;
const TOTALS = /^((grand |sub)?totals?|sum|summe|gesamt|average|avg|mean|min|max|count)\b[^\d]*$/i;

const startsWithDigit = (cell: Cell) =>
  typeof cell === 'string' && cell.charCodeAt(0) >= 0x30 && cell.charCodeAt(0) <= 0x39;

/** A table with the row that is most like a header. */
export interface HeadedTable {
  table: Table;
  /** The first rows that are not blank. */
  head: Row[];
  /** The header's index in `head`. If it has two rows, that of the lower. */
  headerAt: number;
  joined?: JoinedHeader;
  score: number;
}

export async function findHeader(table: Table, mapper?: SourceMapper): Promise<HeadedTable> {
  const head: Row[] = [];
  for await (const rows of table.rows()) {
    head.push(...rows.filter(({ cells }) => cells.some(isFilled)).slice(0, MOST_ROWS_ABOVE));
    if (head.length >= MOST_ROWS_ABOVE) break;
  }
  const scores = head.map(({ cells }) => namesIn(cells, mapper));
  const score = Math.max(0, ...scores);
  const headerAt = scores.indexOf(score);
  const joined = twoRowHeader(head, headerAt, mapper);
  if (!joined) return { table, head, score, headerAt };
  const [, lower] = joined.rows;
  return {
    table,
    head,
    joined,
    score: namesIn(joined.names, mapper),
    headerAt: head.indexOf(lower),
  };
}

/** Units hold no numbers, though 1/min and min-1 hold a digit. */
const isUnits = (cells: Cell[]) =>
  cells.every(
    (cell) =>
      !DIGIT.test(String(cell).replace(/1\/|n\^?-1|8601/, '')) &&
      (!isNoValue(cell) || /^(-|none|n\/a)$/i.test(String(cell))),
  );

/** An oscilloscope export's channel properties: the rows between the header and the data. */
function propertyRows(below: Row[], layout: Layout): Row[] {
  if (layout.clock?.index !== 0 && !layout.hasChannelClocks) return [];
  const count = below.findIndex(({ cells }) => STARTS_AS_NUMBER.test(String(cells[0])));
  const isElapsed = count > 0 && !isDated(layout.timeCell(below[count]?.cells ?? []));
  return isElapsed ? below.slice(0, count) : [];
}

/** Follows a table's rows from the top, and tells data from titles, headers, units and totals. */
export class RowSorter {
  layout: Layout;
  /** How many rows of the head come before the data. */
  readonly dataAt: number;
  private toSkip: number;
  private headerJustSeen = false;
  private readonly repeats: Set<string>;

  constructor(
    { head, headerAt, joined }: HeadedTable,
    private readonly mapper?: SourceMapper,
    private readonly tell?: Tell,
  ) {
    const header = joined?.names ?? head[headerAt]?.cells ?? [];
    const below = head.slice(headerAt + 1);
    const properties = propertyRows(below, new Layout(header, [], mapper));
    const [next] = below;
    const isUnitsRow =
      next &&
      !next.fault &&
      isUnits(next.cells) &&
      namesIn(
        next.cells.filter((cell, i) => cell !== header[i]),
        mapper,
      ) < 2 &&
      next.cells.join() !== header.join();
    const units =
      properties.find(({ cells }) => /^(units?|einheit)\b/i.test(String(cells[0]))) ??
      (isUnitsRow ? next : undefined);
    this.dataAt = this.toSkip = headerAt + 1 + Math.max(properties.length, isUnitsRow ? 1 : 0);
    const titles = head.slice(0, headerAt + (joined ? 1 : 0));
    this.repeats = new Set(titles.map(({ cells }) => cells.join()));
    // A name that is merged over both rows is not its own unit.
    const unitCells = units?.cells.map((cell, i) => (cell === header[i] ? '' : cell));
    this.layout = this.lay(header, unitCells ?? joined?.units ?? []);
    const property = properties.find((row) => row !== units);
    if (property) tell?.(property.line, "the channels' properties are passed over.");
    for (const [index, name] of this.layout.names.entries()) {
      if (
        name === '' &&
        head.slice(this.toSkip).some(({ cells }) => isFilled(cells[index] ?? ''))
      ) {
        tell?.(null, `column ${index + 1} has no name, and is ignored.`);
      }
    }
    const above = head
      .slice(0, headerAt - (joined ? 1 : 0))
      .filter(({ cells }) => cells.filter(isFilled).length > 2);
    if (above[0]) tell?.(above[0].line, 'the rows above the header are passed over.');
  }

  private units: Cell[] = [];

  private lay(header: Cell[], units: Cell[]): Layout {
    const layout = new Layout(header, units, this.mapper);
    this.units = units;
    for (const notice of layout.notices) this.tell?.(null, notice);
    return layout;
  }

  isData({ cells, line, fault }: Row): boolean {
    const first = cells.find(isFilled);
    if (first === undefined || this.toSkip-- > 0) return false;
    const { clock, values, names } = this.layout;
    const afterHeader = this.headerJustSeen;
    this.headerJustSeen = false;
    const index = (clock ?? values[0])?.index ?? 0;
    const cell = cells[index] ?? '';
    // Nearly every row begins with its time, and nothing else begins with a digit there.
    if (first === cell && cell === cells[0] && cell !== names[index] && startsWithDigit(cell))
      return true;
    const worded = typeof first === 'string' && first.charCodeAt(0) > 0x39;
    if (
      typeof first === 'string' &&
      /^(#(?![A-Z/\d]+[!?]?$|#)|\/\/)/.test(first) &&
      first === cells[0]
    )
      return false;
    if ((worded || cells[0] === '') && this.repeats.has(cells.join())) return false;
    if (first === 'EOF' && cells.filter(isFilled).every((same) => same === first)) return false;
    if (fault) return true;
    const numeric = typeof cell === 'number' || (DIGIT.test(cell) && cell !== names[index]);
    if (worded && (!numeric || (!clock && !this.layout.roles.axis)) && TOTALS.test(first)) {
      this.tell?.(line, 'the row of totals is passed over.');
      return false;
    }
    if (numeric) return true;
    const same = cells.join() === names.join();
    if (same || (namesIn(cells, this.mapper) >= 2 && !afterHeader)) {
      // Files that were joined may each have their own columns.
      if (!same) this.layout = this.lay(cells, []);
      this.headerJustSeen = true;
      return false;
    }
    if (!afterHeader || !isUnits(cells)) return true;
    if (cells.join() !== this.units.join()) this.layout = this.lay(names, cells);
    return false;
  }
}

/** Calls `visit` with each sound row of data, and the layout that it is under. */
export async function eachDataRow(
  headed: HeadedTable,
  mapper: SourceMapper | undefined,
  visit: (row: Row, layout: Layout) => void,
): Promise<void> {
  const sorter = new RowSorter(headed, mapper);
  for await (const rows of headed.table.rows()) {
    for (const row of rows) {
      if (sorter.isData(row) && !sorter.layout.faultIn(row)) visit(row, sorter.layout);
    }
  }
}
