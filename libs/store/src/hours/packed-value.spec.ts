import fc from 'fast-check';
import { expect, it } from 'vitest';
import { Packer, Unpacker } from './packed-value.js';

const packer = new Packer();
const packValue = (value) => packer.pack(() => packer.any(value));
const unpackValue = (bytes) => new Unpacker(bytes).any();

it('gives back what JSON would', () => {
  const number = fc.oneof(
    fc.double(),
    fc.integer(),
    fc.integer().map((n) => n / 100),
  );
  const leaf = fc.oneof(
    number,
    fc.string({ unit: 'grapheme' }),
    fc.constantFrom('rpm', null, undefined, true, false),
  );
  const list = fc.array(leaf, { maxLength: 60, size: 'max' });
  const value = fc.tuple(
    list,
    fc.dictionary(fc.constantFrom('ts', 'a', 'µ'), fc.oneof(leaf, list)),
  );
  const property = fc.property(value, ([first, rest]) => {
    const all = [first, rest, first];
    expect(unpackValue(packValue(all))).toEqual(JSON.parse(JSON.stringify(all)));
  });
  fc.assert(property, { seed: 7, numRuns: 100 });
});

it('leaves earlier values alone, and has room for a long one', () => {
  const values = [['a', 70], Array.from({ length: 9000 }, (_, n) => n / 7), 'µ'.repeat(99_000), 1];
  expect(values.map(packValue).map(unpackValue)).toEqual(values);
});

it('keeps its format', () => {
  const value = [5, -3_600_000, 20.5, 20.5, Math.PI, { calmMs: null, x: 'rpm' }];
  expect(packValue(value).toString('hex')).toBe(
    '660577901c7acd0141' + '75182d4454fb210940' + '6fb3727101788070',
  );
});
