import { describe, expect, it } from 'vitest';
import { checksum } from './checksum.js';

const data = {
  numbers: [0, -0, 17, 1766275200000, 2.176098865281e-7, NaN, Infinity],
  absent: undefined,
  inner: [{ note: 'größer 😀', sure: true, none: null }, [], {}, undefined],
};
const text = JSON.stringify(data);

describe('checksum', () => {
  it('is the same after a trip through JSON', () => {
    expect(checksum(0, JSON.parse(text))).toBe(checksum(0, data));
  });

  it('changes with any character that changes the data', () => {
    const changed = [...text].flatMap((_, index, all) =>
      [...'019e.-x,[]" '].flatMap((character) => {
        try {
          return [JSON.parse(all.with(index, character).join(''))];
        } catch {
          return [];
        }
      }),
    );
    const different = changed.filter((other) => JSON.stringify(other) !== text);
    expect(different.length).toBeGreaterThan(400);
    expect(different.filter((other) => checksum(0, other) === checksum(0, data))).toEqual([]);
  });
});
