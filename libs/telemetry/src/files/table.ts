/** Trimmed text, or a number from a format that has numbers, such as XLSX. */
export type Cell = string | number;

export interface Row {
  line: number;
  cells: Cell[];
  /** Why it could not be split into cells. */
  fault?: string;
  /** Its bytes were not UTF-8, and nothing named their code page. */
  guessed?: boolean;
}

/** Rows that can be read more than once. */
export interface Table {
  /** For messages: the path, and the sheet if there are several. */
  name: string;
  /** The format leaves no doubt that 1.234 is a fraction. */
  decimalPoints?: boolean;
  rows(): AsyncIterable<Row[]> | Iterable<Row[]>;
}

export const isFilled = (cell: Cell | undefined): boolean => cell !== undefined && cell !== '';

const UNUSUAL = /[^ -~]|^['=]/;

/** Without padding, odd spaces, or the marks by which spreadsheets keep a cell as text. */
export function cleanCell(text: string): string {
  if (!UNUSUAL.test(text)) return text.trim();
  return text
    .replace(/[\0\u200b\u200e\u200f\ufeff]/g, '')
    .replace(/\s/g, ' ')
    .trim()
    .replace(/^="(.*)"$|^'(.*?)'?$/, '$1$2')
    .trim();
}
