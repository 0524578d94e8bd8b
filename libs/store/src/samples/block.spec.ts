import fc from 'fast-check';
import { expect, it } from 'vitest';
import { STORED_FIELDS } from '#libs/duty';
import { packBlock, unpackBlock } from './block.js';
import { extendTail, packTail, unpackTail } from './tail.js';

const START = 1_780_272_000_000;

/** From 0 to 4095 without a pattern, so 12 bits each. */
const counts = fc.sample(fc.noBias(fc.nat(4095)), { seed: 1, numRuns: 300 });
const fractions = fc
  .sample(fc.noBias(fc.nat()), { seed: 2, numRuns: 300 })
  .map((n) => n / 21474837);

const KINDS = {
  decimals: [1.9, (n) => counts[n] / 100],
  inches: [2.2, (n) => (counts[n] / 10_000) * 25.4],
  'inches a minute': [2.2, (n) => ((counts[n] / 10) * 25.4) / 60],
  "a converter's counts": [2.2, (n) => (counts[n] * 100) / 27_648],
  'degrees Fahrenheit': [2.2, (n) => ((counts[n] / 10 - 32) * 5) / 9],
  'decimals in 32 bits': [1.9, (n) => Math.fround(counts[n] / 100)],
  '32-bit floats': [3.6, (n) => Math.fround(fractions[n])],
  '32-bit floats of inches': [3.7, (n) => Math.fround(fractions[n]) * 25.4],
  'seven digits': [3.7, (n) => Number(fractions[n].toPrecision(7))],
  'full doubles': [7.3, (n) => fractions[n]],
  'a counter': [0.7, (n) => (1e9 + 100 * n + (counts[n] % 4)) / 10],
  'a smooth motion': [0.9, (n) => Math.round(30_000 * Math.sin(n / 30)) / 1000 + 0],
  'a few feeds': [0.6, (n) => [0, 83.33333, 12.7, 500][counts[n] % 4]],
};

it.for(Object.keys(KINDS))('stores %s in few bytes', (kind) => {
  const [most, valueAt] = KINDS[kind];
  const samples = counts.map((_, n) => ({ ts: START + 1000 * n, rpm: valueAt(n) }));
  const block = packBlock(samples);
  expect(unpackBlock(block)).toEqual(samples);
  expect(block.length / samples.length).toBeLessThan(most);
});

it('gives back any times, fields and values bit for bit', () => {
  const decimal = fc.tuple(fc.maxSafeInteger(), fc.nat(24)).map(([n, places]) => n / 10 ** places);
  const odd = fc.oneof(fc.constantFrom(null, undefined, -0, 0), decimal, fc.double(), fc.float());
  const column = fc.record({
    field: fc.constantFrom(...STORED_FIELDS),
    kind: fc.constantFrom(...Object.values(KINDS)),
    scale: fc.oneof(fc.constantFrom(1, 1, -1, 0), fc.double()),
    odds: fc.array(fc.tuple(fc.nat(40), odd), { maxLength: 40 }),
  });
  const steps = fc.array(fc.oneof(fc.nat(2000), fc.integer(), fc.double({ min: 0, max: 9 })));
  const run = fc
    .tuple(fc.integer({ min: 1, max: 80 }), steps, fc.array(column, { maxLength: 4 }))
    .map(([length, steps, columns]) => {
      const samples = Array.from({ length }, (_, n) => ({ ts: START + (steps[n] ?? 1000 * n) }));
      for (const { field, kind, scale, odds } of columns) {
        const values = Object.assign(
          samples.map((_, n) => kind[1](n) * scale),
          Object.fromEntries(odds),
        );
        samples.forEach((sample, n) => values[n] !== undefined && (sample[field] = values[n]));
      }
      return samples;
    });
  const property = fc.property(run, run, (a, b) => {
    expect(unpackTail(extendTail(packTail(a), b))).toStrictEqual([...a, ...b]);
  });
  fc.assert(property, { seed: 7, numRuns: Number(process.env.RUNS ?? 150) });
});

it('reads what it has stored before', () => {
  const samples = Array.from({ length: 6 }, (_, n) => ({
    ts: START + 1000 * n + (n % 2),
    rpm: [0, 83.33333, 0, 83.33333, Math.PI, Math.fround(Math.E)][n],
    position_mm: (0.1237 + n / 1000) * 25.4,
    load_n: Math.fround(20.1 + n),
    ...(n > 3 && { temperature_c: n === 4 ? null : -3 }),
  }));
  const stored =
    'EjqdR30D0E6CJSZCe4KE+Jd/1zJ8KXp3oq6XvHKXYhYodxGsq2jffwAAAAAAAAts9kYMQtlDjPbVkaYxxDj0RqDO4rTBjrA=';
  expect(unpackBlock(Buffer.from(stored, 'base64'))).toEqual(samples);
});
