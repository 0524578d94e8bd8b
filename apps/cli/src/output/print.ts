import Table from 'cli-table3';
import { quote } from '#libs/errors';

export function printJson(document: unknown): void {
  process.stdout.write(`${JSON.stringify(document, null, 2)}\n`);
}

/** Users' text cannot carry escape codes into a terminal. */
export const printable = (text: string): string => text.replace(/(?!\n)\p{Cc}/gu, '?');

/** A note for the person at the terminal. */
export function tell(message: string): void {
  console.error(printable(message));
}

export const tellOfAxis = (axis: string, message: string): void =>
  tell(`Axis ${quote(axis, 200)}: ${message}`);

export const count = (value: number, digits = 0): string =>
  value.toLocaleString('en-US', { minimumFractionDigits: digits, maximumFractionDigits: digits });

export interface Column<Row> {
  title: string;
  cell(row: Row): string;
  right?: boolean;
}

const ROWS_A_TABLE = 200;

export function table<Row>(columns: Column<Row>[], rows: readonly Row[]): string {
  const pages: string[] = [];
  // The library's layout is quadratic in the rows, and a repeated header helps on a long list.
  for (let first = 0; first === 0 || first < rows.length; first += ROWS_A_TABLE) {
    const page = new Table({
      head: columns.map(({ title }) => title),
      colAligns: columns.map(({ right }) => (right ? 'right' : 'left')),
      style: { head: [], border: [], compact: true },
    });
    for (const row of rows.slice(first, first + ROWS_A_TABLE)) {
      page.push(columns.map((column) => column.cell(row)));
    }
    pages.push(page.toString());
  }
  return pages.join('\n');
}
