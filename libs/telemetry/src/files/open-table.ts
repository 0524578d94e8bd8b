import { codeOf, InputError, messageOf, quote } from '#libs/errors';
import type { SourceMapper } from '../sources/source-mapper.js';
import { delimitedRows } from './delimited.js';
import type { FileOptions } from './file-options.js';
import { findHeader, type HeadedTable } from './header.js';
import { jsonLinesTable } from './json-lines.js';
import { TextFile, type Upload } from './text-file.js';

export const DELIMITERS = [',', ';', '\t', '|'];
const LINES_SAMPLED = 200;

export const isWorkbook = (file: TextFile) => file.startsWith('504b0304');

export function unreadable(path: string, error: unknown): unknown {
  if (codeOf(error) === undefined) return error;
  return new InputError(`${path} cannot be read: ${messageOf(error)}`);
}

/** Refuses what is neither text nor a workbook. `name` is for messages. */
export async function openFile(name: string, from: string | Upload, encoding?: string) {
  const file = await TextFile.open(from, encoding);
  if (file.startsWith('d0cf11e0')) {
    throw new InputError(
      `${name} is an old .xls workbook, or has a password. Save it as plain XLSX or CSV.`,
    );
  }
  if (!isWorkbook(file) && file.isBinary) {
    throw new InputError(`${name} is a binary file. Save it as CSV or XLSX.`);
  }
  return file;
}

export async function firstLines(file: TextFile): Promise<string[]> {
  const found: string[] = [];
  for await (const lines of file.lines()) {
    const texts = lines.map(({ text }) => text.trimStart()).filter((text) => text !== '');
    if (found.push(...texts.slice(0, LINES_SAMPLED)) >= LINES_SAMPLED) break;
  }
  return found;
}

const best = (tables: HeadedTable[]) => tables.reduce((a, b) => (b.score > a.score ? b : a));

async function openSheet(
  name: string,
  file: TextFile,
  options: FileOptions,
  mapper?: SourceMapper,
) {
  const { workbookSheets } = await import('./workbook.js');
  const sheets = await workbookSheets(name, file.bytes());
  const list = (some: typeof sheets) => some.map(({ sheet }) => quote(sheet)).join(', ');
  if (sheets.length === 0) throw new InputError(`${name} is empty.`);
  if (options.sheet !== undefined) {
    const wanted = options.sheet.toLowerCase();
    const sheet =
      sheets.find((s) => s.sheet.toLowerCase() === wanted) ?? sheets[Number(wanted) - 1];
    if (sheet) return findHeader(sheet, mapper);
    throw new InputError(`${name} has no sheet ${quote(options.sheet)}, only ${list(sheets)}.`);
  }
  const headed = await Promise.all(sheets.map((sheet) => findHeader(sheet, mapper)));
  const withRecords = sheets.filter((_, index) => (headed[index]?.score ?? 0) >= 2);
  if (withRecords.length > 1) {
    throw new InputError(
      `${name} has records on the sheets ${list(withRecords)}. Choose one with --sheet.`,
    );
  }
  const chosen = best(headed);
  const others = sheets.filter((sheet) => sheet !== chosen.table);
  if (others.length > 0) options.notice(`${name}: no records were found on ${list(others)}.`);
  return chosen;
}

/** Finds a file's format by its content, and its header by the names in it. */
export async function openTable(
  name: string,
  file: TextFile,
  options: FileOptions,
  mapper?: SourceMapper,
): Promise<HeadedTable> {
  if (isWorkbook(file)) return openSheet(name, file, options, mapper);
  const [first = ''] = await firstLines(file);
  if (/^\[?\s*(\{|$)/.test(first) && first !== '') {
    return findHeader(await jsonLinesTable(name, file), mapper);
  }
  const declared = /^"?sep=([^"])/i.exec(first)?.[1];
  const tables = (declared ? [declared] : DELIMITERS).map((delimiter) => ({
    name,
    decimalPoints: delimiter === ',',
    rows: () => delimitedRows(file.lines(), delimiter),
  }));
  return best(await Promise.all(tables.map((table) => findHeader(table, mapper))));
}
