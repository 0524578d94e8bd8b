import type { SourceMapper } from '../sources/source-mapper.js';
import { isDated } from './cell-times.js';
import { unitIn } from './columns.js';
import { namesIn } from './layout.js';
import { isFilled, type Cell, type Row } from './table.js';

/** One name for each column, made from a row of groups and the row below it. */
export interface JoinedHeader {
  names: Cell[];
  units: Cell[];
  rows: [upper: Row, lower: Row];
}

function join(upper: Row, lower: Row, mapper?: SourceMapper): JoinedHeader {
  const joined: JoinedHeader = { names: [], units: [], rows: [upper, lower] };
  let group = '';
  for (let index = 0; index < Math.max(upper.cells.length, lower.cells.length); index++) {
    const [above, below] = [String(upper.cells[index] ?? ''), String(lower.cells[index] ?? '')];
    const own = below === above ? '' : below;
    // A group that was merged across its columns is written above the first of them.
    group = own === '' ? '' : above || group;
    const pairs = group ? [`${group} ${own}`, `${own} ${group}`] : [];
    if (group && !mapper && /^-?\d/.test(own)) pairs.push(`${group} at ${own}`);
    const name = [...pairs, own, above].find((some) => namesIn([some], mapper) > 0);
    joined.names.push(name ?? (own || above));
    joined.units.push(name === above ? own : mapper ? (unitIn(group) ?? '') : '');
  }
  return joined;
}

/** The header at `at` joined with the row above or below it, if that names more. */
export function twoRowHeader(
  head: Row[],
  at: number,
  mapper?: SourceMapper,
): JoinedHeader | undefined {
  const [above, own, below] = [head[at - 1], head[at], head[at + 1]];
  if (!own) return undefined;
  const score = namesIn(own.cells, mapper);
  // One column, such as the date, must have one name for both rows, or data could pass as header.
  const spans = (lower: Row) =>
    !lower.cells.some((cell) => isDated(cell)) &&
    own.cells.some(
      (cell, i) => isFilled(cell) && (!isFilled(lower.cells[i]) || lower.cells[i] === cell),
    );
  const down = below && !below.fault && spans(below) ? join(own, below, mapper) : undefined;
  if (down && namesIn(down.names, mapper) > score) return down;
  const up = above && !above.fault ? join(above, own, mapper) : undefined;
  if (!up || namesIn(up.names, mapper) < score) return undefined;
  const adds = (name: Cell, i: number) => name !== own.cells[i] || isFilled(up.units[i]);
  return up.names.some((name, i) => namesIn([name], mapper) > 0 && adds(name, i)) ? up : undefined;
}
