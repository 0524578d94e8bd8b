import { parse } from 'csv-parse/sync';
import fc from 'fast-check';
import readExcelFile from 'read-excel-file/node';
import { describe, expect, it } from 'vitest';
import { standings } from '../../../../test/support/standings.js';
import { fleetLifeReport, renderReport } from '../index.js';
import { reportTable } from './tables.js';
import { toXlsx } from './xlsx.js';

const NOW = Date.UTC(2026, 0, 1);
const NAMES = ['constructor', '__proto__', 'toString', '_x000D_', '_x005F_x0041_', 'null', '$&'];
const rowsOf = async (table) =>
  (await readExcelFile(await toXlsx([table]), { trim: false }))[0].data.slice(1);

it('gets any text back from a workbook', async () => {
  const pieces = [...'_x0D \t\r\n\0\x1b\x7f\x85\x9f<&\uFFFD\uFFFF\uFDD0😀\u{1FFFE}', '\uD800'];
  const unit = fc.constantFrom(...pieces, '_x000D', '_x005f_', 'x0041_', '&amp;');
  const texts = [
    ...Object.getOwnPropertyNames(Object.prototype),
    ...fc.sample(fc.string({ unit, minLength: 1 }), { numRuns: 2000, seed: 1 }),
    ...fc.sample(fc.string({ unit: 'binary', minLength: 1 }), { numRuns: 500, seed: 1 }),
  ];
  const rows = texts.map((text, index) => [text, index]);
  const columns = [{ title: 'Text' }, { title: 'Row' }];
  expect(await rowsOf({ title: 'Texts', columns, rows })).toEqual(rows);
});

describe('plants, machines, screws and parts with odd names', () => {
  const [due] = standings(NOW).filter(({ axis }) => axis.id === 'due');
  const axes = NAMES.map((name) => ({
    ...due,
    pastLives: [{ start: 0, end: NOW, operatingHours: 0, backlashMm: null }],
    axis: { ...due.axis, id: name, plant: name, machine: name, screwName: name, partNumber: name },
    report: { ...due.report, id: name, plant: name, machine: name, screw: name },
  }));
  const report = fleetLifeReport({ timezone: 'UTC' }, axes, { months: 12 }, NOW);
  const rendered = async (format, table = 'axes') =>
    String(await renderReport(report, { format, table, units: 'mm' }));

  it('are each a group of their own in JSON', async () => {
    const { replacements, spares, lives } = JSON.parse(await rendered('json'));
    expect(replacements.map(({ machine }) => machine).sort()).toEqual(NAMES.toSorted());
    expect(spares.parts.map((part) => part.part_number).sort()).toEqual(NAMES.toSorted());
    expect(lives.map(({ screw }) => screw).sort()).toEqual(NAMES.toSorted());
  });

  it.for([
    ['axes', 3],
    ['replacements', 2],
    ['spares', 0],
    ['lives', 0],
  ])('are unchanged in the %s of CSV and XLSX', async ([table, column]) => {
    const csv = parse(await rendered('csv', table), { bom: true, from: 2 });
    for (const rows of [csv, await rowsOf(reportTable(report, table, 'mm'))]) {
      expect(new Set(rows.map((row) => row[column]))).toEqual(new Set(NAMES));
    }
  });

  it('are unchanged on the page', async () => {
    const page = await rendered('html');
    for (const name of NAMES) expect(page).toContain(`<td>${name.replace('&', '&#38;')}</td>`);
  });
});
