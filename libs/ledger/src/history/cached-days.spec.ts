import { describe, expect, it } from 'vitest';
import { DAY_MS, noDuty } from '#libs/duty';
import { sealed, soundDays } from './cached-days.js';

const FIRST = Date.UTC(2026, 0, 5);

const segment = (from, to, more = {}) => ({
  ...Object.fromEntries(Object.keys(noDuty()).map((name, index) => [name, (index + 1) / 7])),
  from,
  to,
  ...more,
});
const dayOf = (index, make) => {
  const day = FIRST + index * DAY_MS;
  const empty = { segments: [], readings: [], dragReadings: [], events: [], dutySpan: null };
  return { day, ...empty, ...make(day) };
};
const days = [
  dayOf(0, (at) => ({ segments: [segment(at, at + 9)], dutySpan: { from: at, to: at + 9 } })),
  dayOf(1, (at) => ({ readings: [{ ts: at, backlashMm: 0.03, compensationMm: 0 }] })),
  dayOf(3, (at) => ({
    segments: [
      segment(at - 2 * DAY_MS, at + 0.25),
      segment(at + 0.25, at + 7, {
        guessedLoadRevolutions: 3,
        stroke: { edgesMm: [0, 40], shares: [1] },
      }),
    ],
    dutySpan: { from: at + 1, to: at + 7 },
    events: [{ ts: at + 5, event: 'replaced' }],
    notes: [{ ts: at + 5, note: 'new nut' }],
  })),
];
const text = JSON.stringify(sealed(days, undefined));
const read = (stored) => soundDays({ days: async () => JSON.parse(stored) }, 'a', Infinity);

describe('cached days', () => {
  it('come back as they were', async () => {
    expect(await read(text)).toStrictEqual({ days });
  });

  it.for([
    ['0.14285714285714285', '0.24285714285714285', 0],
    ['"backlashMm":0.03', '"backlashMm":0.08', 1],
    ['"rest"', '"rust"', 1],
    ['"shares":[1]', '"shares":[2]', 2],
  ])('end before one whose %s has become %s', async ([from, to, sound]) => {
    expect(await read(text.replace(from, to))).toEqual({
      days: days.slice(0, sound),
      damage: expect.stringContaining('did not check'),
    });
  });
});
