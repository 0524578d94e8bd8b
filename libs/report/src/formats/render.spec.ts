import { parse } from 'csv-parse/sync';
import { describe, expect, it } from 'vitest';
import { standings } from '../../../../test/support/standings.js';
import { fleetLifeReport, renderReport } from '../index.js';

const NOW = Date.UTC(2026, 0, 1);
const report = fleetLifeReport({ timezone: 'UTC' }, standings(NOW), { months: 12 }, NOW);
const rendered = async (format, table = 'axes') =>
  String(await renderReport(report, { format, table, units: 'mm' }));
const csv = async (table) => parse(await rendered('csv', table), { columns: true, bom: true });

describe('an axis that must be measured first', () => {
  it('has no order date, and is named beside the plan and the spares', () => {
    const axis = (id) => report.axes.find((other) => other.id === id);
    expect(axis('typo')).toMatchObject({ order_by: null, measure_on: '2026-01-01' });
    expect(axis('due')).toMatchObject({ order_by: '2026-01-01', measure_on: '2026-01-31' });
    expect(report.summary).toMatchObject({ plan: 3, ok: 3, unproven: 2, measure_first: 2 });
    expect(report.spares.axes_to_measure_first).toEqual(['overdue', 'typo']);
    expect(report.gaps[0]).toMatchObject({ id: 'overdue', kind: 'need' });
  });

  it('heads the page, and is not due "now" there', async () => {
    const page = await rendered('html');
    expect(page).toMatch(/Measure before you order or fit a part: overdue, typo\.[^]*Replace now/);
    expect(page).toMatch(/<td>overdue<\/td>.*>Measure now</);
    expect(page).toMatch(/<td>typo<\/td>.*>Measure, then 2026-01-11</);
    expect(page).toMatch(/"id">overdue<.*>Measure first<.*>Overdue</);
  });
});

it('is green on the page only with evidence, and marks an estimated date', async () => {
  const page = await rendered('html');
  expect(page.match(/(?<="id">)\w+(?=<\/td><td class="status ok")/g)).toEqual(['sound']);
  expect(page).toMatch(/"id">unlimited<.*"status unproven">Needs a limit<.*>~2028-06-19</);
  expect(page).not.toContain('<b>typo');
});

it('adds its CSV columns after those that programs know, whose cells keep their kind', async () => {
  const axes = await csv('axes');
  expect(Object.keys(axes[0]).join()).toBe(
    'rank,axis,plant,machine,screw,status,silent,governed_by,order_by,early_p10,likely_p50,late_p90,' +
      'hours_left_p10,hours_left_p50,hours_left_p90,operating_hours,backlash_mm,limit_mm,l10_used_pct,' +
      'measure_on,part_number,cost,currency,basis,needs,overdue,measure_first,shown_as',
  );
  expect(axes[1]).toMatchObject({
    axis: 'overdue',
    status: 'plan',
    order_by: '',
    likely_p50: '2026-01-01',
    overdue: 'yes',
    measure_first: 'yes',
  });
  expect(axes[4]).toMatchObject({
    status: 'ok',
    basis: 'estimated',
    needs: 'backlash_limit, load',
  });
  expect((await csv('replacements')).map((row) => row.measure_first)).toEqual([
    'no',
    'yes',
    'yes',
    'no',
  ]);
  expect((await csv('spares'))[0].axes_to_measure_first).toBe('2');
});
