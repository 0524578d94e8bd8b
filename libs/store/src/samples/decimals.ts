export const MOST_PLACES = 22;
/** Up to here a power of ten is an exact double, so dividing by it gives what parsing would. */
const TENS = Array.from({ length: MOST_PLACES + 1 }, (_, places) => Number(`1e${places}`));
/** Leaves room for the differences of differences of such numbers. */
const MOST_DIGITS = 2 ** 48;
const PROBES = 16;

export const ten = (places: number): number => TENS[places] ?? NaN;

/** The digits that give exactly this value with so many decimal places, or else NaN. */
export function digitsOf(value: number, places: number): number {
  // Adding 0 turns -0 into 0, which it is not.
  const digits = Math.round(value * ten(places)) + 0;
  return Math.abs(digits) < MOST_DIGITS && Object.is(digits / ten(places), value) ? digits : NaN;
}

/** The fewest decimal places that give exactly this value, or else -1. */
export function placesOf(value: number): number {
  for (let places = 0; Math.abs(value) * ten(places) < MOST_DIGITS; places++) {
    if (!Number.isNaN(digitsOf(value, places))) return places;
  }
  return -1;
}

export function toDigits(value: number, significant: number): number {
  const places = significant - 1 - Math.floor(Math.log10(Math.abs(value)));
  const scale = ten(Math.max(0, Math.min(places, MOST_PLACES)));
  return Math.round(value * scale) / scale;
}

/** A few values from all over a column, by which to judge it. Zeros and repeats tell nothing. */
export function probesOf(values: readonly number[]): number[] {
  const probes: number[] = [];
  const stride = Math.ceil(values.length / PROBES);
  for (let index = 0, last = 0; index < values.length; index++) {
    const value = values[index] ?? 0;
    if (value === 0 || value === last) continue;
    probes.push((last = value));
    index += stride - 1;
  }
  return probes;
}
