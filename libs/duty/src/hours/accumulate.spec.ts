import { describe, expect, it } from 'vitest';
import { parseFleet } from '#libs/fleet';
import { flankDamagePerRevolution } from '#libs/mechanics';
import { historyFromRecords } from '../history/assemble.js';
import { currentLifeDuty } from '../history/life.js';

const START = Date.UTC(2026, 0, 5, 9, 59);

function axisWith(keys = '', screwKeys = '') {
  const screw = `kind: ball, diameter: 32 mm, lead: 10 mm, dynamic_load_rating: 40 kN, rating_basis: revolutions`;
  const text = `screws: { s: { ${screw}, ${screwKeys} } }\naxes: [{ id: a, screw: s, ${keys} }]`;
  return parseFleet(text, 'fleet.yaml').axes.get('a');
}

/** Rows are [seconds from the start, fields]. */
function dutyOf(rows, axis = axisWith()) {
  const records = rows.map(([seconds, fields]) => ({ ts: START + seconds * 1000, ...fields }));
  const duty = currentLifeDuty(axis, historyFromRecords(axis, records), START + 1e9);
  return {
    ...duty,
    operatingS: duty.operatingHours * 3600,
    unobservedS: duty.unobservedHours * 3600,
  };
}
const near = (figures: object) =>
  Object.fromEntries(Object.entries(figures).map(([k, v]) => [k, expect.closeTo(v, 6)]));

// prettier-ignore
describe('the duty rule', () => {
  it.for([
    ['holds speed and load apart, across the hour',
      [[0, { rpm: 60, load_n: 100 }], [50, { load_n: 200 }], [100, { rpm: 0 }], [110, { load_n: 900 }]],
      { revolutions: 100, operatingS: 100, loadCubedN3: 50e6 + 400e6, unobservedS: 0 }],
    ['counts a stretch of exactly max_gap, and none longer',
      [[0, { rpm: 60 }], [60, { rpm: 60 }], [121, { rpm: 60 }]],
      { revolutions: 60, unobservedS: 61 }],
    ['holds values across a gap',
      [[0, { rpm: 60, load_n: 100 }], [9000, { load_n: 100 }], [9010, { rpm: 0 }]],
      { revolutions: 10, unobservedS: 9000 }],
    ['does not let a temperature or a reading bridge a gap',
      [[0, { rpm: 60 }], [40, { temperature_c: 20 }], [50, { backlash_mm: 0.1 }], [80, { rpm: 60 }]],
      { revolutions: 0, unobservedS: 80 }],
    ['counts nothing while the speed is unknown',
      [[0, { rpm: -60 }], [10, { rpm: null }], [30, { rpm: 60 }], [35, { rpm: 0 }]],
      { revolutions: 15, unobservedS: 20 }],
    ['charges unknown load at the equivalent load',
      [[0, { rpm: 60, load_n: 4000 }], [10, { load_n: null }], [40, { rpm: 0 }]],
      { revolutions: 40, unknownLoadRevolutions: 30, equivalentLoadN: 4000, loadCubedN3: 40 * 64e9 }],
    ['uses position differences where there is no speed',
      [[0, { position_mm: 0 }], [10, { position_mm: 100 }], [20, { position_mm: 100 }], [30, { position_mm: 70 }]],
      { revolutions: 13, operatingS: 20 }],
    ['shares a move over the loads between two positions',
      [[0, { position_mm: 0, load_n: 100 }], [5, { load_n: 200 }], [20, { position_mm: 200 }]],
      { revolutions: 20, operatingS: 20, loadCubedN3: 5e6 + 120e6 }],
    ['does not count a move across a gap',
      [[0, { position_mm: 0 }], [100, { load_n: 1 }], [110, { position_mm: 500 }]],
      { revolutions: 0 }],
    ['prefers a held speed to positions',
      [[0, { rpm: 60, position_mm: 0 }], [10, { position_mm: 5000 }]],
      { revolutions: 10 }],
    ['keeps a measured load that streams beside a current',
      [[0, { rpm: 60, load_n: 100 }], [1, { current_a: 3 }], [10, { rpm: 0 }]],
      { equivalentLoadN: 100, unknownLoadRevolutions: 0 }],
    ['merges records of one time, the larger magnitude winning',
      [[0, { rpm: 60 }], [0, { rpm: -120, load_n: null }], [0, { load_n: 5 }], [10, { rpm: 0 }]],
      { revolutions: 20, equivalentLoadN: 5 }],
    ['starts a life exactly at a replacement',
      [[0, { rpm: 600 }], [10, { rpm: 60 }], [25, { event: 'replaced' }], [30, { rpm: 120 }], [40, { rpm: 0 }]],
      { revolutions: 25, operatingS: 15, unobservedS: 0 }],
    ['counts any silence of a sender of changes, up to a week',
      [[0, { rpm: 60 }], [5000, { rpm: 6, on_change: 1 }], [700_000, { on_change: 1 }]],
      { revolutions: 5000, unobservedS: 695_000 }],
    ['does not count a position that was set',
      [[0, { position_mm: 0 }], [1, { position_mm: 99_999 }], [2, { position_mm: 10 }], [3, { position_mm: 30 }]],
      { revolutions: 2 }],
    ['counts summaries over their own intervals, and a missing one as unobserved',
      [[900, { interval_s: 900, revolutions: 100, operating_s: 300, load_n: 100 }], [1799, { interval_s: 900, travel_mm: 500, load_n: 200 }], [3599, { interval_s: 900, revolutions: 0 }]],
      { revolutions: 150, operatingS: 1199, loadCubedN3: 100e6 + 400e6, unobservedS: 900 }],
    ['does not count a speed that comes with a summary',
      [[30, { interval_s: 30, revolutions: 10, rpm: 99 }], [60, { interval_s: 30, revolutions: 10, rpm: 99 }]],
      { revolutions: 20 }],
    ['follows a counter through a reset and a passing zero',
      [[0, { revolutions_total: 500 }], [10, { revolutions_total: 520 }], [20, { revolutions_total: 0 }], [30, { revolutions_total: 530 }], [40, { revolutions_total: 4 }], [50, { revolutions_total: 9e9 }]],
      { revolutions: 34, operatingS: 30 }],
    ['takes travel across a gap from a counter, at its last pace and an unknown load',
      [[0, { travel_total_mm: 0, load_n: 100 }], [10, { travel_total_mm: 100 }], [5010, { travel_total_mm: 2100 }]],
      { revolutions: 210, operatingS: 210, unknownLoadRevolutions: 200, unobservedS: 0 }],
    ['takes running time from its own counter',
      [[0, { revolutions_total: 0, operating_total_s: 7 }], [3600, { revolutions_total: 50, operating_total_s: 107, load_n: 9 }]],
      { revolutions: 50, operatingS: 100, equivalentLoadN: 9 }],
    ['takes a position that wraps the shorter way round',
      [20, 0, 635.36, 615.36, 635.36, 20].map((position_mm, s) => [s, { position_mm, position_wrap_mm: 655.36 }]),
      { revolutions: 12 }],
    ['follows a counter round its span, through a passing zero, and through a reset',
      [65_000, 65_500, 64, 100, 7].map((revolutions_total, s) => [10 * s, { revolutions_total, counter_wrap: 65_536 }])
        .concat([[15, { revolutions_total: 0, counter_wrap: 65_536 }]]),
      { revolutions: 500 + 100 + 36 + 7 }],
    ['does not count a counter beside a speed',
      [[0, { rpm: 60, revolutions_total: 0 }], [10, { rpm: 60, revolutions_total: 11 }]],
      { revolutions: 10 }],
  ] as const)('%s', ([, rows, expected]) => {
    expect(dutyOf(rows)).toMatchObject(near(expected));
  });

  it('uses positions alone with travel_from: position', () => {
    const rows = [[0, { rpm: 60, position_mm: 0 }], [10, { position_mm: 5000 }]];
    expect(dutyOf(rows, axisWith('travel_from: position')).revolutions).toBeCloseTo(500);
  });

  it('rates a spread of loads on a preloaded nut as if each were kept', () => {
    const axis = axisWith('', 'preload: 1.5 kN');
    const loads = Array.from({ length: 2000 }, (_, i) => 6000 * Math.sin(i) + 500);
    const rows = [...loads, 0].map((load_n, i) => [i, { rpm: 60, load_n }]);
    const exact = (flank) => loads.reduce((sum, f) => sum + flankDamagePerRevolution(axis.screw, f)[flank], 0);
    const duty = dutyOf(rows, axis);
    expect(duty.positiveFlankDamage / exact(0)).toBeCloseTo(1, 3);
    expect(duty.negativeFlankDamage / exact(1)).toBeCloseTo(1, 3);
  });
});
