import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { ascendingOrder } from './ordering.js';

describe('ascendingOrder', () => {
  it('is that of a stable sort, also for ties, near ties, signs and infinities', () => {
    const value = fc.oneof(
      fc.double({ noNaN: true }),
      fc.constantFrom(0, -0, 1, -1, Infinity, -Infinity),
      fc.integer({ min: -9, max: 9 }).map((n) => Math.sign(n) * (1 + n * 1e-12)),
    );
    const property = fc.property(fc.array(value, { size: 'large' }), (values) => {
      const expected = [...values.keys()].sort((a, b) => values[a] - values[b] || 0);
      expect([...ascendingOrder([...values, -5], values.length)]).toEqual(expected);
    });
    fc.assert(property, { seed: 1, numRuns: 50 });
  });
});
