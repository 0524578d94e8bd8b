import fc from 'fast-check';
import { expect, it } from 'vitest';
import { HOUR_MS, STORED_FIELDS } from '#libs/duty';
import { packSamples, unpackSamples } from './sample-chunk.js';

const HOUR = 1_780_272_000_000;

it('gives back every field and value exactly', () => {
  const decimal = fc.tuple(fc.maxSafeInteger(), fc.nat(5)).map(([n, places]) => n / 10 ** places);
  const value = fc.oneof(
    fc.constant(null),
    decimal,
    fc.double({ noNaN: true, noDefaultInfinity: true }).map((v) => v + 0),
  );
  const fields = fc.dictionary(fc.constantFrom(...STORED_FIELDS), value);
  const chunk = fc.array(fc.tuple(fc.nat(HOUR_MS - 1), fields));
  fc.assert(
    fc.property(chunk, (rows) => {
      const samples = rows
        .map(([ms, values]) => ({ ts: HOUR + ms, ...values }))
        .sort((a, b) => a.ts - b.ts);
      expect(unpackSamples(packSamples(samples, HOUR), HOUR)).toEqual(samples);
    }),
    { seed: 7, numRuns: 500 },
  );
});

it('keeps its format', () => {
  const samples = [{ ts: HOUR + 1000, rpm: -3, load_n: 20.5, temperature_c: null }];
  expect(packSamples(samples, HOUR).toString('hex')).toBe('07e8070005199a0345');
});
