import { isFiller } from '../no-value.js';
import type { Frame, Notation } from '../sources/frame.js';
import type { SourceMapper } from '../sources/source-mapper.js';
import { numberIn } from './cell-numbers.js';
import type { DecimalMark } from './file-options.js';
import type { Layout, ValueColumn } from './layout.js';
import type { Cell } from './table.js';

/** The row's tag, if it is one that the source does not map. Such a row may hold anything. */
export function foreignTag(cells: Cell[], { names, values }: Layout, mapper: SourceMapper) {
  const { tagged } = mapper.source;
  if (!tagged || values.length > 1) return undefined;
  const tag = String(cells[names.indexOf(tagged.signal)] ?? '');
  return mapper.takers(tag).length === 0 ? tag : undefined;
}

export const isForeign = (cells: Cell[], layout: Layout, mapper: SourceMapper): boolean =>
  foreignTag(cells, layout, mapper) !== undefined;

/** A row's values by column name. In an oscilloscope export, `ts` is that of one `channel` only. */
export function frameOf(
  ts: number,
  cells: Cell[],
  layout: Layout,
  { source }: SourceMapper,
  decimal: DecimalMark,
  channel?: ValueColumn,
): Frame {
  const values = new Map<string, unknown>();
  for (const [index, name] of layout.names.entries()) {
    const cell = cells[index] ?? '';
    if (cell !== '' && layout.names.indexOf(name) === index) values.set(name, cell);
  }
  // A dash is an empty cell, but in a log of changes or tags it says the value became unknown.
  const fillsGaps = !source.onChange && !source.tagged;
  for (const column of layout.values) {
    const isGap = fillsGaps && isFiller(String(cells[column.index]));
    if (isGap || (channel && column !== channel)) values.delete(column.name);
  }
  const notation: Notation = {
    numberIn: (text) => numberIn(text, decimal),
    unitOf: (signal) => layout.values.find(({ name }) => name === signal)?.unit,
  };
  return { ts, labels: {}, values, notation };
}
