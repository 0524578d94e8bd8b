import { expect, it } from 'vitest';
import { fleetLifeReport } from '#libs/report';
import { standings } from '../../../../test/support/standings.js';
import { lifeTable } from './life-table.js';
import { reportTables } from './report-tables.js';

const NOW = Date.UTC(2026, 0, 1);

/** The cells of these columns, for each row. */
function cells(table: string, ...titles: string[]) {
  const [head, ...rows] = table
    .split('\n')
    .filter((line) => line.startsWith('│'))
    .map((line) => line.split('│').map((cell) => cell.trim()));
  return rows.map((row) => titles.map((title) => row[head.indexOf(title)]));
}

it('says in the life table what each axis needs, and what its date rests on', () => {
  const table = lifeTable(
    standings(NOW).map(({ report }) => report),
    'UTC',
  );
  expect(cells(table, 'Status', 'Likely', 'Basis', 'Needs')).toEqual([
    ['replace', '2026-01-01', 'measured', '-'],
    ['measure, then plan', 'Overdue', 'measured', 'reading'],
    ['measure, then plan', '2026-07-20', 'measured', 'confirmation'],
    ['plan', '2026-03-02', 'measured', '-'],
    ['needs a limit', '~2028-06-19', 'estimated', 'backlash_limit, load'],
    ['ok by estimate', '~2028-09-27', 'estimated', '-'],
    ['ok', '2028-03-11', 'measured', '-'],
  ]);
});

it("puts measuring before any of the report's tables", () => {
  const report = fleetLifeReport({ timezone: 'UTC' }, standings(NOW), { months: 12 }, NOW);
  expect(reportTables(report, ['spares'], 'mm')).toMatch(/^Measure before .*: overdue, typo\./);
  expect(cells(reportTables(report, ['replacements'], 'mm'), 'Axis', 'Due on')).toEqual([
    ['spent', 'Now'],
    ['overdue', 'Measure now'],
    ['typo', 'Measure, then 2026-01-11'],
    ['due', '2026-01-21'],
  ]);
});
