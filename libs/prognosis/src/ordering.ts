// A radix sort. A forecast orders thousands of outcomes, and a comparator makes that its main cost.

const number = new DataView(new ArrayBuffer(8));
const starts = new Int32Array(256);
let words = new Int32Array(0);
let order = new Int32Array(0);
let spare = new Int32Array(0);

/** The upper half of a number's bits, changed so that their unsigned order is that of the numbers. */
function upperWord(value: number): number {
  if (Number.isNaN(value)) return -1;
  number.setFloat64(0, value + 0, true);
  const word = number.getInt32(4, true);
  return word ^ ((word >> 31) | (1 << 31));
}

function sortByByte(count: number, shift: number, from: Int32Array, to: Int32Array): void {
  const keys = words;
  starts.fill(0);
  for (let index = 0; index < count; index++) {
    const byte = ((keys[index] ?? 0) >>> shift) & 255;
    starts[byte] = (starts[byte] ?? 0) + 1;
  }
  for (let byte = 0, before = 0; byte < 256; byte++) {
    const size = starts[byte] ?? 0;
    starts[byte] = before;
    before += size;
  }
  for (let place = 0; place < count; place++) {
    const index = from[place] ?? 0;
    const byte = ((keys[index] ?? 0) >>> shift) & 255;
    const next = starts[byte] ?? 0;
    to[next] = index;
    starts[byte] = next + 1;
  }
}

/**
 * The indexes of the first `count` values, the least first and equal ones in their given order.
 * The next call overwrites the result.
 */
export function ascendingOrder(values: readonly number[], count = values.length): Int32Array {
  if (words.length < count) {
    words = new Int32Array(2 * count);
    order = words.slice();
    spare = words.slice();
  }
  let varying = 0;
  for (let index = 0; index < count; index++) {
    varying |= (words[index] = upperWord(values[index] ?? NaN)) ^ (words[0] ?? 0);
    order[index] = index;
  }
  for (let shift = 0; shift < 32; shift += 8) {
    if (((varying >>> shift) & 255) === 0) continue;
    sortByByte(count, shift, order, spare);
    [order, spare] = [spare, order];
  }
  // Values that agree to six digits are still in their given order.
  for (let from = 0, to = 1; from < count; from = to++) {
    const first = order[from] ?? 0;
    let differ = false;
    for (; to < count && words[order[to] ?? 0] === words[first]; to++) {
      differ ||= values[order[to] ?? 0] !== values[first];
    }
    if (differ) order.subarray(from, to).sort((a, b) => (values[a] ?? 0) - (values[b] ?? 0));
  }
  return order.subarray(0, count);
}

/** A sorted copy, with any NaN last. */
export function ascending(values: readonly number[]): number[] {
  const indexes = ascendingOrder(values);
  const sorted = values.slice();
  for (let place = 0; place < sorted.length; place++) {
    sorted[place] = values[indexes[place] ?? 0] as number;
  }
  return sorted;
}
