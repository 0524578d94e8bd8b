import type { TraceColumn } from './trace-columns.js';

/** A column of numbers that grows as rows are read. */
export class Series {
  private all = new Float64Array(1024);
  length = 0;

  push(value: number): void {
    if (this.length === this.all.length) {
      const larger = new Float64Array(2 * this.length);
      larger.set(this.all);
      this.all = larger;
    }
    this.all[this.length++] = value;
  }

  get values(): Float64Array {
    return this.all.subarray(0, this.length);
  }
}

export function rangeOf(values: Float64Array): [least: number, most: number] {
  let [least, most] = [Infinity, -Infinity];
  for (const value of values) {
    if (value < least) least = value;
    if (value > most) most = value;
  }
  return [least, most];
}

/** Joins up a position whose register wraps, or an angle that is given within one revolution. */
export function unwrap(values: Float64Array, { wrapMm, turnMm }: TraceColumn): void {
  const [least, most] = rangeOf(values);
  const span = turnMm && most - least <= turnMm ? turnMm : wrapMm;
  if (!span) return;
  let last = NaN;
  values.forEach((value, index) => {
    if (Number.isNaN(value)) return;
    last = values[index] = value - span * (Math.round((value - last) / span) || 0);
  });
}
