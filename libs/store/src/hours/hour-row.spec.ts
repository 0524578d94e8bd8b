import { expect, it } from 'vitest';
import { hoursOf, nothingHeld } from '#libs/duty';
import { shuttle } from '../../../../test/support/strokes.js';
import { packHour, unpackHour } from './hour-row.js';

const RULE = { maxGapMs: 60_000, travelFrom: 'speed', cuts: [], leadMm: 10 };

it.for([
  ['position', (mm) => ({ load_n: 900 + mm }), 'object'],
  ['position and speed', (_, mmS) => ({ velocity_mm_s: mmS }), 'object'],
  ['a short register', () => ({ position_wrap_mm: 65.536 }), 'null'],
])('stores where the nut moved, from %s, without loss', ([, fields, kind]) => {
  const [hour] = hoursOf(shuttle(3_600_000, -200, 700, { fields }), RULE, nothingHeld());
  expect(hour.parts[0].stroke === null ? 'null' : typeof hour.parts[0].stroke).toBe(kind);
  expect(unpackHour([packHour(hour), hour.hour])).toEqual(hour);
});

it('stores counters, summaries, conditions and faults without loss', () => {
  const samples = [
    { rpm: 65_535, load_n: -20.5, temperature_c: 31, drag_torque_nm: 0.2 },
    { revolutions_total: 10, load_n: null },
    { revolutions_total: 90, rpm: 65_535 },
    { interval_s: 60, revolutions: 3 },
  ].flatMap((values, n) =>
    [0, 1].map((step) => ({ ts: 3_600_000 * (n + 1) + 1000 * step, ...values })),
  );
  const hours = hoursOf(samples, RULE, nothingHeld());
  expect(JSON.stringify(hours)).toMatch(/"faults"[^]*"summedTo"/);
  expect(hours.map((hour) => unpackHour([packHour(hour), hour.hour]))).toEqual(hours);
});

it('reads an hour that format version 2 stored as JSON', () => {
  const text = `[[[0,1000,1000,1000,[[194,0.5,2.5,12.5,62.5]]]],[null,null,null,{}],
    [1000,["rpm",0,1000],["load_n",5,0],{},[["rpm",0,0,1000,0,-1,30],["load_n",5,1000,0,0,0,5],0,{}]],
    0,1000,3,{"rpm":30,"load_n":5},{}]`;
  const samples = [
    { ts: 3_600_000, rpm: 30, load_n: 5 },
    { ts: 3_601_000, rpm: 0 },
  ];
  expect([unpackHour([Buffer.from(text), 3_600_000])]).toEqual(
    hoursOf(samples, RULE, nothingHeld()),
  );
});
