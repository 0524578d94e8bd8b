import { expect, it } from 'vitest';
import { likelyText, standingOf } from './standing.js';

it.for([
  ['ok', 'measured', [], 'ok', 'OK', false],
  ['ok', 'estimated', [], 'unproven', 'OK by estimate', false],
  ['ok', 'none', [], 'unproven', 'No forecast', false],
  ['ok', 'measured', ['backlash_limit'], 'unproven', 'Needs a limit', false],
  ['ok', 'measured', ['confirmation', 'load'], 'unproven', 'Needs confirming', true],
  ['ok', 'none', ['reading'], 'unproven', 'Needs a reading', true],
  ['plan', 'estimated', ['rating'], 'plan', 'Plan', false],
  ['plan', 'estimated', ['reading'], 'plan', 'Measure, then plan', true],
  ['replace', 'measured', [], 'replace', 'Replace', false],
  ['no_data', 'none', ['reading'], 'no_data', 'No data', false],
])('shows %s, %s, needing %j, as %s: %s', ([status, basis, needs, light, label, measure_first]) => {
  expect(standingOf({ status, basis, needs })).toEqual({ light, label, measure_first });
});

it('does not show an axis with a signal fault as green, nor hide what is due', () => {
  const axis = { basis: 'measured', needs: [], signal_faults: [{ kind: 'frozen' }] };
  expect(['ok', 'plan'].map((status) => standingOf({ ...axis, status }))).toMatchObject([
    { light: 'unproven', label: 'Check signals' },
    { light: 'plan', label: 'Plan' },
  ]);
});

it.for([
  ['measured', false, '2027-01-01', '2027-01-01'],
  ['estimated', false, '2027-01-01', '~2027-01-01'],
  ['estimated', false, null, null],
  ['estimated', true, '2027-01-01', 'Overdue'],
])('words a likely date that is %s (overdue: %s)', ([basis, overdue, date, text]) => {
  expect(likelyText({ basis, overdue }, date)).toBe(text);
});
