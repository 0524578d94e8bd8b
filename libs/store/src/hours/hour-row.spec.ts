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
  expect(unpackHour([packHour(hour), hour.hour]).parts).toEqual(hour.parts);
});
