import {
  delimitedRows,
  DELIMITERS,
  isFilled,
  isWorkbook,
  openFile,
  unreadable,
  workbookSheets,
  type Row,
  type Table,
} from '#libs/telemetry';

export interface Sheet {
  /** Only a workbook's sheets have one. */
  name?: string;
  decimalPoints: boolean;
  /** Without the blank ones. */
  rows: Row[];
}

interface Reading {
  encoding?: string;
  mostRows: number;
  /** How much a row looks like the header. It picks the delimiter. */
  score: (row: Row) => number;
}

async function rowsOf(table: Pick<Table, 'rows'>, most: number): Promise<Row[]> {
  const found: Row[] = [];
  for await (const rows of table.rows()) {
    for (const row of rows) if (row.cells.some(isFilled)) found.push(row);
    if (found.length >= most) break;
  }
  return found;
}

/** The index of the first row that scores best, near the top. */
export function bestRow(rows: Row[], score: Reading['score']): { at: number; score: number } {
  const scores = rows.slice(0, 200).map(score);
  const best = Math.max(0, ...scores);
  return { at: scores.indexOf(best), score: best };
}

async function sheetsIn(path: string, { encoding, mostRows, score }: Reading): Promise<Sheet[]> {
  const file = await openFile(path, path, encoding);
  const sheets: Sheet[] = [];
  if (isWorkbook(file)) {
    for (const table of await workbookSheets(path, file.bytes())) {
      sheets.push({ name: table.sheet, decimalPoints: false, rows: await rowsOf(table, mostRows) });
    }
    return sheets;
  }
  for (const delimiter of DELIMITERS) {
    const rows = await rowsOf({ rows: () => delimitedRows(file.lines(), delimiter) }, mostRows);
    sheets.push({ decimalPoints: delimiter === ',', rows });
  }
  const scoreOf = ({ rows }: Sheet) => bestRow(rows, score).score;
  return [sheets.reduce((a, b) => (scoreOf(b) > scoreOf(a) ? b : a))];
}

/** A workbook's sheets, or a text file as one. */
export const readSheets = (path: string, reading: Reading): Promise<Sheet[]> =>
  sheetsIn(path, reading).catch((error: unknown) => {
    throw unreadable(path, error);
  });
