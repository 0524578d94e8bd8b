// A checksum of plain data that is the same after a trip through JSON. It reads the values as they
// are, since writing their text again takes longer than parsing it.

const number = new DataView(new ArrayBuffer(8));
const [NULL, TRUE, FALSE, LIST, OBJECT, END] = [1, 2, 3, 4, 5, 6];

/** One to one in each argument, so a single wrong word always shows. */
function mix(sum: number, word: number): number {
  const product = Math.imul(sum ^ word, 0x9e3779b1);
  return product ^ (product >>> 15);
}

function withNumber(sum: number, value: number): number {
  if (!Number.isFinite(value)) return mix(sum, NULL);
  number.setFloat64(0, value + 0, true);
  return mix(mix(sum, number.getInt32(0, true)), number.getInt32(4, true));
}

function withText(sum: number, text: string): number {
  for (let index = 0; index < text.length; index++) sum = mix(sum, text.charCodeAt(index));
  return mix(sum, END);
}

/** `sum` continued over a value. As in JSON, -0 is 0, NaN is null, and undefined fields are absent. */
export function checksum(sum: number, value: unknown): number {
  if (typeof value === 'number') return withNumber(sum, value);
  if (typeof value === 'string') return withText(sum, value);
  if (typeof value === 'boolean') return mix(sum, value ? TRUE : FALSE);
  if (typeof value !== 'object' || value === null) return mix(sum, NULL);
  if (Array.isArray(value)) {
    sum = mix(sum, LIST);
    for (const item of value) sum = checksum(sum, item);
  } else {
    sum = mix(sum, OBJECT);
    for (const key in value) {
      const field = (value as Record<string, unknown>)[key];
      if (field !== undefined) sum = checksum(withText(sum, key), field);
    }
  }
  return mix(sum, END);
}

/** The same for a list of numbers alone. The engine would box each of them to pass it through `checksum`. */
export function checksumOfNumbers(sum: number, values: readonly number[]): number {
  sum = mix(sum, LIST);
  for (let index = 0; index < values.length; index++)
    sum = withNumber(sum, values[index] as number);
  return mix(sum, END);
}
