import fc from 'fast-check';
import { expect, it } from 'vitest';
import { plainNumber } from './cell-numbers.js';
import { timeIn } from './cell-times.js';

it('reads a plain number to the same double as Number does, and nothing else', () => {
  const plain = /^-?\d{1,12}(\.\d{1,8})?$/;
  const texts = fc.oneof(fc.stringMatching(plain), fc.stringMatching(/^[\d.,e +-]{0,5}$/));
  fc.assert(
    fc.property(texts, (text) => Object.is(plainNumber(text), plain.test(text) ? +text : NaN)),
    { numRuns: 5000 },
  );
});

it.each([
  ['2026-03-02T08:00:01.25Z', { ms: Date.UTC(2026, 2, 2, 8, 0, 1, 250), local: false }],
  ['2026-03-02 08:00:01Z', { ms: Date.UTC(2026, 2, 2, 8, 0, 1), local: false }],
  ['2026-03-02T08:00:01', { ms: Date.UTC(2026, 2, 2, 8, 0, 1), local: true }],
  ['2026-03-02 08:00:01.9999', { ms: Date.UTC(2026, 2, 2, 8, 0, 1, 999), local: true }],
  ['2026-03-02 24:00:00', { ms: Date.UTC(2026, 2, 3), local: true }],
  ['0001-01-01 00:00:00', { ms: Date.parse('0001-01-01T00:00:00Z'), local: true }],
  ['2028-02-29T23:59:59.5', { ms: Date.UTC(2028, 1, 29, 23, 59, 59, 500), local: true }],
  ['2026-02-29T08:00:00Z', null],
  ['2026-02-30 08:00:00', null],
  ['2026-13-02 08:00:00', null],
  ['2026-03-00 08:00:00', null],
  ['2026-03-02 08:00:60', null],
])('reads the time %s', (cell, time) => expect(timeIn(cell)).toEqual(time));
