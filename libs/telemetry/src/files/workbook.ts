import { InputError } from '#libs/errors';
import { cleanCell, isFilled, type Cell, type Row, type Table } from './table.js';
import { openZip } from './zip.js';

const MOST_COLUMNS = 16_384;
const ROWS_A_BATCH = 1000;
const DAYS_1900_TO_1904 = 1462;
const ENTITIES: Record<string, string> = { amp: '&', lt: '<', gt: '>', quot: '"', apos: "'" };
/** Kept by name, as building them anew for each cell takes a third of the reading time. */
const TAG_PATTERNS: Record<string, RegExp> = {};
const ATTRIBUTE_PATTERNS: Record<string, RegExp> = {};

/**
 * Elements of one name, which in a workbook never nest, as their attributes and content.
 * Not saxes, which is faster but refuses a whole sheet for one control character in a cell.
 */
function* elements(xml: string, name: string): Generator<[tag: string, content: string]> {
  const tags = (TAG_PATTERNS[name] ??= RegExp(`<(/?)(?:\\w+:)?${name}(?=[\\s/>])([^<>]*)>`, 'g'));
  for (let [tag, from] = ['', 0]; ;) {
    tags.lastIndex = from;
    const match = tags.exec(xml);
    if (!match) return;
    const [whole, closing, attributes = ''] = match;
    if (closing) yield [tag, xml.slice(from, match.index)];
    else if (attributes.endsWith('/')) yield [attributes, ''];
    [tag, from] = [attributes, match.index + whole.length];
  }
}

const unescaped = (text: string) =>
  text.replace(
    /&#(x[\da-f]{1,5}|\d{1,6});|&(amp|lt|gt|quot|apos);|_(x00[\da-f]{2})_/gi,
    (all, ...found: string[]) => {
      const [code, entity = '', control] = found;
      const point = code ?? control;
      return point ? String.fromCodePoint(Number(`0${point}`)) : (ENTITIES[entity] ?? all);
    },
  );

function attribute(tag: string, name: string): string {
  const match = (ATTRIBUTE_PATTERNS[name] ??= RegExp(`[\\s:]${name}=(?:"([^"]*)"|'([^']*)')`)).exec(
    tag,
  );
  return unescaped(match?.[1] ?? match?.[2] ?? '');
}

const contentOf = (xml: string, name: string) =>
  Array.from(elements(xml, name), ([, content]) => content).join('');

/** A string's text, without the phonetic guides (`rPh`) that Japanese Excel puts after it. */
const textIn = (xml: string) => cleanCell(unescaped(contentOf(xml.split('<rPh')[0] ?? '', 't')));

/** For each cell style, whether it shows a number as a percentage or a date. */
function styleKinds(styles: string): Array<'percent' | 'date' | undefined> {
  const codes = new Map<string, string>();
  for (const [tag] of elements(styles, 'numFmt')) {
    const code = attribute(tag, 'formatCode').slice(0, 255);
    codes.set(attribute(tag, 'numFmtId'), code.replace(/"[^"]*"|\\.|\[[^\]]*\]/g, ''));
  }
  return Array.from(elements(contentOf(styles, 'cellXfs'), 'xf'), ([tag]) => {
    const id = attribute(tag, 'numFmtId');
    const code = codes.get(id) ?? '';
    if (/^(9|10)$/.test(id) || code.includes('%')) return 'percent';
    return /^(1[4-7]|22)$/.test(id) || /[dy]/i.test(code) ? 'date' : undefined;
  });
}

function columnOf(reference: string): number {
  const letters = /^[A-Z]{0,3}/.exec(reference)?.[0] ?? '';
  return [...letters].reduce((sum, letter) => 26 * sum + letter.charCodeAt(0) - 64, 0) - 1;
}

/** The last row of each range that is merged downwards, by the reference of its first cell. */
function mergedDown(sheet: string): Map<string, number> {
  const lastRows = new Map<string, number>();
  for (const [tag] of elements(sheet.slice(sheet.lastIndexOf('sheetData>')), 'mergeCell')) {
    const [, first, last] = /^([A-Z]+\d+):[A-Z]+(\d+)$/.exec(attribute(tag, 'ref')) ?? [];
    if (first) lastRows.set(first, Number(last));
  }
  return lastRows;
}

/** Not read-excel-file, which gives 35 % as 0.35 and does not say which cells are merged. */
export async function workbookSheets(name: string, bytes: AsyncIterable<Buffer>) {
  const unpack = await openZip(name, bytes);
  const book = await unpack('xl/workbook.xml');
  if (!book) throw new InputError(`${name} is a zip file but not XLSX. Save it as XLSX or CSV.`);
  const shared = await unpack('xl/sharedStrings.xml');
  const strings = Array.from(elements(shared, 'si'), ([, xml]) => textIn(xml));
  const kinds = styleKinds(await unpack('xl/styles.xml'));
  const dayShift = /date1904=["'](1|true)/.test(book) ? DAYS_1900_TO_1904 : 0;
  const targets = new Map<string, string>();
  for (const [tag] of elements(await unpack('xl/_rels/workbook.xml.rels'), 'Relationship')) {
    targets.set(attribute(tag, 'Id'), attribute(tag, 'Target').replace(/^(\/?xl\/)?/, 'xl/'));
  }

  function cellOf(tag: string, xml: string): Cell {
    const type = attribute(tag, 't');
    if (type === 'inlineStr') return textIn(xml);
    const value = contentOf(xml, 'v');
    if (value === '') return /<(\w+:)?f[ >/]/.test(xml) && type !== 'str' ? '#FORMULA' : '';
    if (type === 's') return strings[Number(value)] ?? '';
    if (type !== '' && type !== 'n') return cleanCell(unescaped(value));
    const [number, kind] = [Number(value), kinds[Number(attribute(tag, 's'))]];
    if (kind === 'percent') return `${Number((100 * number).toPrecision(14)).toExponential()} %`;
    return kind === 'date' && number >= 1 ? number + dayShift : number;
  }

  async function* rowsOf(unpacked: Promise<string>): AsyncGenerator<Row[]> {
    const sheet = await unpacked;
    let [rows, line] = [[] as Row[], 0];
    const lastRows = mergedDown(sheet);
    // A merged cell's value is stored in its first row only.
    const merged = new Map<number, { cell: Cell; lastRow: number }>();
    for (const [rowTag, rowXml] of elements(sheet, 'row')) {
      line = Number(attribute(rowTag, 'r')) || line + 1;
      const cells: Cell[] = [];
      for (const [tag, xml] of elements(rowXml, 'c')) {
        const reference = attribute(tag, 'r');
        const column = Math.min(columnOf(reference), MOST_COLUMNS);
        while (cells.length < column) cells.push('');
        const [cell, lastRow] = [cellOf(tag, xml), lastRows.get(reference)];
        cells.push(cell);
        if (lastRow !== undefined) merged.set(column, { cell, lastRow });
      }
      for (const [column, { cell, lastRow }] of cells.some(isFilled) ? merged : []) {
        if (line > lastRow) merged.delete(column);
        else {
          while (cells.length < column) cells.push('');
          cells[column] = cell;
        }
      }
      if (rows.push({ line, cells }) < ROWS_A_BATCH) continue;
      yield rows;
      rows = [];
    }
    yield rows;
  }

  const tags = Array.from(elements(book, 'sheet'), ([tag]) => tag);
  return tags.map((tag): Table & { sheet: string } => {
    const sheet = attribute(tag, 'name');
    let xml: Promise<string> | undefined;
    return {
      sheet,
      name: tags.length > 1 ? `${name}[${sheet}]` : name,
      rows: () => rowsOf((xml ??= unpack(targets.get(attribute(tag, 'id')) ?? ''))),
    };
  });
}
