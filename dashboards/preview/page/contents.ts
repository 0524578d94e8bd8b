import { formattedValueToString, type DisplayValue, type Field } from '@grafana/data';
import { interpolate } from './datasource.js';
import { reduced, type Drawn } from './panels.js';

const shown = (value?: DisplayValue) =>
  value && { text: formattedValueToString(value), color: value.color };

const cellOf = (field: Field, row: number) => ({
  ...shown(field.display?.(field.values[row])),
  href: field.getLinks?.({ valueRowIndex: row })[0]?.href,
});

/** A panel as data, for tests: its values, a table's cells, and a tile's or bar gauge's figures. */
export function contentsOf(drawn: Drawn) {
  const { panel, scope, frames, answered } = drawn;
  const rows = (read: (field: Field, row: number) => unknown) =>
    frames.flatMap(({ fields, length }) =>
      Array.from({ length }, (_, row) =>
        Object.fromEntries(
          fields.map((field) => [field.state?.displayName ?? field.name, read(field, row)]),
        ),
      ),
    );
  const figures = 'reduceOptions' in panel.options ? reduced(drawn) : [];
  return {
    title: interpolate(panel.title, scope),
    answered,
    rows: rows((field, row) => field.values[row] ?? null),
    cells: panel.type === 'table' ? rows(cellOf) : [],
    figures: figures.map(({ display }) => ({ ...shown(display), name: display.title })),
  };
}
