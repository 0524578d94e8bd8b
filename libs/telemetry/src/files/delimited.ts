import { cleanCell, type Row } from './table.js';
import { LONGEST_ROW, TOO_LONG, type Line } from './text-file.js';

const MOST_LINES_A_ROW = 20;
const [SPACE, QUOTE, APOSTROPHE, TILDE] = [0x20, 0x22, 0x27, 0x7e];

/** The cells of a row without quotes, in half the time that `split` takes. Null if it has one. */
function unquotedCells(text: string, delimiter: number): string[] | null {
  const cells: string[] = [];
  let [from, isClean] = [0, true];
  for (let at = 0; at <= text.length; at++) {
    const code = at < text.length ? text.charCodeAt(at) : delimiter;
    if (code === delimiter) {
      const cell = text.slice(from, at);
      cells.push(isClean ? cell : cleanCell(cell));
      from = at + 1;
      isClean = true;
    } else if (code === QUOTE) return null;
    else if (code <= SPACE || code === APOSTROPHE || code > TILDE) isClean = false;
  }
  return cells;
}

/** A row's cells. Null if a quote is left open, or if text follows a closing quote. */
function splitCells(text: string, delimiter: string): string[] | null {
  const unquoted = unquotedCells(text, delimiter.charCodeAt(0));
  if (unquoted) return unquoted;
  const cells: string[] = [];
  for (let from = 0; from <= text.length;) {
    let open = from;
    while (text[open] === ' ') open++;
    let close = from;
    const quoted = text[open] === '"';
    if (quoted) {
      close = text.indexOf('"', open + 1);
      while (close >= 0 && text[close + 1] === '"') close = text.indexOf('"', close + 2);
      if (close < 0) return null;
    }
    const next = text.indexOf(delimiter, close);
    const end = next < 0 ? text.length : next;
    if (quoted && text.slice(close + 1, end).trim() !== '') return null;
    const cell = quoted ? text.slice(open + 1, close).replaceAll('""', '"') : text.slice(from, end);
    cells.push(cleanCell(cell));
    from = end + 1;
  }
  return cells;
}

/** Not csv-parse or Papa Parse: in both, one stray quote swallows the good rows after it. */
export async function* delimitedRows(
  batches: AsyncIterable<Line[]>,
  delimiter: string,
): AsyncGenerator<Row[]> {
  let lines: Line[] = [];
  let width = 0;
  const isWholeRow = (text: string) => width > 1 && text.split(delimiter).length >= width;

  /** A row whose quoted cell holds line breaks, and how many more lines it takes. */
  function continued(index: number, first: string): [string[] | null, number] {
    let joined = first;
    for (const [more, { text }] of lines.slice(index + 1, index + MOST_LINES_A_ROW).entries()) {
      joined += `\n${text}`;
      if (joined.length > LONGEST_ROW || (isWholeRow(first) && isWholeRow(text))) break;
      const cells = text.includes('"') ? splitCells(joined, delimiter) : null;
      if (cells) return [cells, more + 1];
    }
    return [null, 0];
  }

  function take(linesLeft: number): Row[] {
    const rows: Row[] = [];
    let index = 0;
    for (; index < lines.length - linesLeft; index++) {
      const { line, text, guessed } = lines[index] as Line;
      if (text.length > LONGEST_ROW) {
        rows.push({ line, cells: [text], fault: TOO_LONG });
        continue;
      }
      let cells = splitCells(text, delimiter);
      if (!cells) {
        const [joined, more] = continued(index, text);
        cells = joined;
        index += more;
      }
      if (cells && cells.length > 1) width = cells.length;
      if (cells) rows.push({ line, cells, guessed });
      else rows.push({ line, cells: [text], fault: 'The row has a stray quote (").' });
    }
    lines = lines.slice(index);
    return rows;
  }

  for await (const batch of batches) {
    lines = lines.concat(batch);
    yield take(MOST_LINES_A_ROW);
  }
  yield take(0);
}
