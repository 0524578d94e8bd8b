import { describe, expect, it } from 'vitest';
import { parseFleet } from '#libs/fleet';
import { forecastAxis } from '#libs/prognosis';
import { historyFromRecords } from '../history/assemble.js';
import { currentLifeDuty } from '../history/life.js';
import { faultOf } from './symptoms.js';

const START = Date.UTC(2026, 2, 2, 8);
const HOUR = 3600;

function axisWith(lead = '10 mm') {
  const screw = `kind: ball, diameter: 32 mm, lead: ${lead}, dynamic_load_rating: 40 kN, rating_basis: revolutions`;
  return parseFleet(`screws: { s: { ${screw} } }\naxes: [{ id: a, screw: s }]`, 'f').axes.get('a');
}

/** Rows are [seconds from the start, fields]. */
function outcome(rows, axis = axisWith()) {
  const records = rows.map(([seconds, fields]) => ({ ts: START + seconds * 1000, ...fields }));
  const history = historyFromRecords(axis, records);
  const duty = currentLifeDuty(axis, history, Infinity);
  const faults = (history.faults ?? []).map(faultOf);
  return {
    revolutions: Number(duty.revolutions.toFixed(6)),
    operatingS: Number((3600 * duty.operatingHours).toFixed(6)),
    loadN: duty.equivalentLoadN,
    faults: faults.map(({ kind, signal }) => `${kind} ${signal}`),
    text: faults.map(({ text }) => text).join(' '),
  };
}

const every = (period: number, from: number, to: number, fieldsAt: (second: number) => object) =>
  Array.from({ length: Math.round((to - from) / period) + 1 }, (_, n) => {
    const second = from + n * period;
    return [second, fieldsAt(second)];
  });
const counts = (period: number, values: number[], more = {}) =>
  values.map((revolutions_total, n) => [n * period, { revolutions_total, ...more }]);
const noise = (second: number) => Math.round(900 + 50 * Math.sin(second));

// prettier-ignore
describe('a counter', () => {
  const FELL = ['counter revolutions_total'];
  it.for([
    ['that rocks at rest', counts(1, [100, 102, 100, 101, 102, 99, 102, 110]), 10, []],
    ['that loses its last digits', counts(60, [5e8, 5e8 + 640, 5e8 + 608, 5e8 + 1280]), 1280, []],
    ['that is reset', counts(600, [50_000, 53_000, 40, 3040]), 6040, []],
    ['that is reset, and soon passes its old value', counts(600, [0, 3000, 1000, 4000, 7000]), 10_000, []],
    ['that reads zero for a while', counts(600, [9000, 9600, 0, 0, 0, 12_000]), 3000, []],
    ['that reads too low once', counts(600, [9000, 9600, 12, 10_800, 11_400]), 2400, FELL],
    ['that reads too high once', counts(600, [9000, 9100, 9900, 9300, 9400, 10_000]), 1000, FELL],
    ['that is restored from a backup', counts(600, [90_000, 90_600, 70_000, 70_600]), 1200, FELL],
    ['that is set far down', counts(600, [800_000, 800_600, 300_000, 300_600]), 1200, FELL],
    ['that is set far up', counts(600, [1000, 1600, 200_000, 200_600]), 1200, FELL],
    ['that rocks across the end of its register', counts(1, [65_530, 2, 65_535, 3], { counter_wrap: 65_536 }), 9, []],
    ['that is reset high in its register', counts(60, [40_000, 40_100, 30, 130], { counter_wrap: 65_536 }), 230, []],
    ['that wraps at 32 bits, unannounced', counts(600, [2 ** 32 - 900, 2 ** 32 - 300, 300]), 900, ['register revolutions_total']],
    ['whose records come in a bunch', [0, 1, 2.99, 3].map((s, n) => [s, { revolutions_total: 10 * n }]), 30, []],
  ] as const)('%s', ([, rows, revolutions, faults]) => {
    expect(outcome(rows)).toMatchObject({ revolutions, faults });
  });

  it('that has a record 20 h ahead', () => {
    const rows = every(60, 0, 2 * HOUR, (second) => ({ revolutions_total: 5e6 + second }));
    rows[50][0] += 20 * HOUR;
    expect(outcome(rows)).toMatchObject({ revolutions: 7200, faults: FELL });
  });
});

// prettier-ignore
describe('a healthy axis', () => {
  it.for([
    ['a rig at one speed and load', every(10, 0, 9 * HOUR, () => ({ rpm: 612.4, load_n: 1873.3 }))],
    ['a rig that ramps up and holds', every(10, 0, 3 * HOUR, (s) => ({ rpm: Math.min(s, 600), load_n: Math.min(3 * s, 2000) }))],
    ['a rig that steps between two loads', every(60, 0, 24 * HOUR, (s) => ({ rpm: 300, load_n: Math.floor(s / HOUR) % 2 ? 500 : 2000 }))],
    ['a machine that is switched off', every(10, 0, 3 * HOUR, (s) => (s < HOUR ? { rpm: 300, load_n: noise(s) } : { rpm: 0, load_n: 0 }))],
    ['an encoder that rocks at rest', every(1, 0, HOUR, (s) => ({ rpm: 0.4 * Math.sin(s), position_mm: 12 + 0.002 * (s % 2) }))],
    ['a speed that is sent on change', every(60, 0, HOUR, (s) => ({ rpm: s ? undefined : 600, load_n: noise(s), on_change: 1 }))],
    ['a standstill that is sent once', every(60, 0, HOUR, (s) => ({ rpm: s ? undefined : 0, load_n: noise(s) }))],
    ['a daily summary', every(24 * HOUR, 0, 900 * HOUR, () => ({ interval_s: 24 * HOUR, revolutions: 9000, load_n: 800 }))],
    ['an hourly counter beside a stream of load', every(10, 0, 9 * HOUR, (s) => ({ revolutions_total: s % HOUR ? undefined : s, load_n: noise(s) }))],
    ['a press with heavy strokes', every(1, 0, HOUR, (s) => ({ rpm: 300, load_n: [2001, 30_003, 62_007][s % 3] }))],
    ['an idle and a working load that add up to a span', every(1, 0, HOUR, (s) => ({ rpm: 300, load_n: s % 9 < 4 ? 1001.3 : 5552.3 }))],
    ['one record that is corrected', [...every(1, 0, 99, () => ({ rpm: 300 })), [50, { rpm: 310 }]]],
  ] as const)('raises nothing: %s', ([, rows]) => {
    expect(outcome(rows).faults).toEqual([]);
  });
});

describe('a sender', () => {
  it('of whole seconds at 10 Hz is told of json_timestamp_units', () => {
    const rows = Array.from({ length: 300 }, (_, n) => [
      Math.floor(n / 10),
      n % 10 ? { rpm: 200, load_n: 500 } : { rpm: 3000, load_n: 3000 },
    ]);
    const { faults, text } = outcome(rows);
    expect(faults).toEqual(['coarse_time rpm']);
    expect(text).toContain('json_timestamp_units');
  });

  it('of changes is told of on_change, and with it is counted', () => {
    const rows = (more) => [0, 300, 0].map((rpm, n) => [[0, 5, 605][n], { rpm, ...more }]);
    expect(outcome(rows({}))).toMatchObject({
      faults: ['stopped rpm'],
      text: expect.stringContaining('on_change'),
    });
    expect(outcome(rows({ on_change: 1 }))).toMatchObject({ revolutions: 3000, faults: [] });
  });

  it('of changed positions has no pause counted as operating time', () => {
    const strokes = [0, 300, 600].flatMap((from) =>
      every(1, from, from + 9, (s) => ({ position_mm: (s % 300) + from / 30, on_change: 1 })),
    );
    expect(outcome(strokes).operatingS).toBe(29);
  });
});

it('takes a creeping position for motion, and a rocking one for rest', () => {
  const operatingS = (mmAt) =>
    outcome(every(1, 0, 600, (s) => ({ position_mm: mmAt(s) }))).operatingS;
  expect(operatingS((s) => 12 + 0.004 * Math.sin(s))).toBe(0);
  expect(operatingS((s) => 12 + 0.004 * s)).toBe(598);
});

// prettier-ignore
it.for([
  ['rpm', [0, 6253.6, 0, 280]],
  ['velocity_mm_s', [50, 0, 605.36]],
  ['load_n', [1500, 64_036]],
  ['position_mm', [317, 322, 327, -323.36]],
  ['position_mm', [4, 2, 0, 63.536]],
] as const)('takes %s of %j for a misread register', ([signal, values]) => {
  const rows = values.map((value, second) => [second, { [signal]: value }]);
  expect(outcome(rows).faults).toEqual([`register ${signal}`]);
});

describe('a speed that misses travel', () => {
  const rows = every(1, 0, 60, (s) => ({ rpm: 60, position_mm: 40 * s, load_n: 700 }));

  it('is made up from the positions, at their loads', () => {
    expect(outcome(rows)).toMatchObject({
      revolutions: 240,
      loadN: expect.closeTo(700, 6),
      faults: ['disagrees rpm'],
    });
  });

  it('is no fault under the right lead', () => {
    expect(outcome(rows, axisWith('40 mm'))).toMatchObject({ revolutions: 60, faults: [] });
  });
});

describe('a fault', () => {
  const faultsAt = (end: number, fieldsAt) => outcome(every(2, 0, end, fieldsAt)).faults;

  it('of a signal that stopped clears ten minutes after it is back', () => {
    const fieldsAt = (s) => ({ rpm: s > 0 && s < 900 ? undefined : 300, load_n: noise(s) });
    expect([290, 310, 1490, 1510].map((end) => faultsAt(end, fieldsAt).length)).toEqual([
      0, 1, 1, 0,
    ]);
  });

  it('that shows only in motion outlasts a standstill, and clears after an hour of running', () => {
    const fieldsAt = (s) => ({ rpm: s < 10 ? [300, 6253.6][(s / 2) % 2] : s < 5 * HOUR ? 0 : 300 });
    const ends = [4 * HOUR, 5.9 * HOUR, 6.1 * HOUR];
    expect(ends.map((end) => faultsAt(end, fieldsAt))).toEqual([
      ['register rpm'],
      ['register rpm'],
      [],
    ]);
  });
});

it('widens a forecast while a signal is at fault, and less once it has recovered', () => {
  const axis = axisWith();
  // The same duty each time: the speed is only left out for some hours, and holds.
  const spread = (isMissing: (hour: number) => boolean) => {
    const records = every(60, 0, 240 * HOUR, (s) => ({
      ts: START + 1000 * s,
      rpm: isMissing(s / HOUR) ? undefined : 300,
      load_n: 9000 + noise(s),
    })).map(([, record]) => record);
    const history = historyFromRecords(axis, records);
    const { forecast } = forecastAxis(axis, history, { asOf: records.at(-1).ts });
    return forecast.remaining_hours.p90 / forecast.remaining_hours.p10;
  };
  const [sound, recovered, faulty] = [() => false, (h) => h > 9 && h < 50, (h) => h > 238].map(
    spread,
  );
  expect(recovered).toBeGreaterThan(1.02 * sound);
  expect(faulty).toBeGreaterThan(1.2 * recovered);
});
