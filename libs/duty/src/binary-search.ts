/** How many of the ascending `values` are `value` or less. */
export function countUpTo(values: ArrayLike<number>, value: number): number {
  let low = 0;
  let high = values.length;
  while (low < high) {
    const middle = (low + high) >> 1;
    if ((values[middle] ?? Infinity) <= value) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** The first of the ascending `values` that is above `value`; Infinity if none is. */
export const firstAbove = (values: readonly number[], value: number): number =>
  values.length === 0 ? Infinity : (values[countUpTo(values, value)] ?? Infinity);
