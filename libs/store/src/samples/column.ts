// One field's values. Long ones are often short ones that were converted on their way here, from
// inches, a converter's counts or a 32-bit register, and are then stored as they were before.
import { placesOf, probesOf, toDigits } from './decimals.js';
import { isSingle, putNumbers, takeNumbers } from './numbers.js';
import { Odds, WHOLE_CELLS, type Decoder, type Encoder } from './range-coder.js';
import { putSeries, takeSeries } from './series.js';

const [AS_SENT, NARROWED, SCALED] = [0, 1, 2];
/** Fewer values would not repay the factor. */
const LEAST_SCALED = 4;
const LBF = 4.4482216152605;
/** Only guesses: a column stores the factor that it uses. */
const FACTORS = [1, 25.4, 1 / 60, 25.4 / 60, 1000, LBF, LBF * 0.0254, 9.80665, 30 / Math.PI];

const exponents = new Odds(WHOLE_CELLS);

function most(probes: readonly number[], test: (value: number) => boolean): boolean {
  let spare = probes.length >> 3;
  return probes.every((value) => test(value) || spare-- > 0);
}

const isNear = (a: number, b: number) => Math.abs(a - b) <= Math.abs(b) * 2 ** -44;

/** The decimal or 32-bit float that only rounding has moved this value from, or else itself. */
function tidied(value: number): number {
  const decimal = toDigits(value, 10);
  if (isNear(decimal, value)) return decimal;
  return isNear(Math.fround(value), value) ? Math.fround(value) : value;
}

const isTidy = (value: number) =>
  isNear(toDigits(value, 10), value) || isNear(Math.fround(value), value);

/** The decimal that a 32-bit float was made from, or else itself. */
function widened(value: number): number {
  const decimal = toDigits(value, 7);
  return Math.fround(decimal) === value ? decimal : value;
}

/** The step of which all are multiples, by Euclid's rule. It is nonsense if there is none. */
function commonStep(probes: readonly number[]): number {
  let step = 0;
  for (const size of Float64Array.from(probes, Math.abs).sort()) {
    for (let rest = size; rest > size * 2 ** -24;) {
      [step, rest] = [rest, Math.abs(step - rest * Math.round(step / rest))];
    }
    step = size / Math.round(size / step);
  }
  return step;
}

/** `slips` count the last bits by which the product misses the value. */
const scaled = (source: number, factor: number, slips: number) =>
  source * factor + slips * (source * factor * 2 ** -53);

function unscaled(values: readonly number[], probes: readonly number[]) {
  const fits = (factor: number) => most(probes, (value) => isTidy(value / factor));
  const factor = FACTORS.find(fits) ?? [commonStep(probes)].find(fits);
  if (factor === undefined) return null;
  const sources: number[] = [];
  const slips: number[] = [];
  for (const value of values) {
    const source = tidied(value / factor);
    const slip = Math.round((value - source * factor) / (source * factor * 2 ** -53)) || 0;
    if (Math.abs(slip) > 2 ** 12 || !Object.is(scaled(source, factor, slip), value)) return null;
    sources.push(source);
    slips.push(slip);
  }
  return { factor, sources, slips };
}

export function putColumn(encoder: Encoder, values: readonly number[]): void {
  const probes = probesOf(values);
  const isShort = (value: number) => toDigits(value, 10) === value;
  if (!most(probes, isShort)) {
    if (values.every((value) => value === 0 || isSingle(value))) {
      const isNarrowed = most(probes, (value) => isShort(widened(value)));
      encoder.raw(2, isNarrowed ? NARROWED : AS_SENT);
      return putNumbers(encoder, isNarrowed ? values.map(widened) : values);
    }
    const isScalable = values.length >= LEAST_SCALED && !most(probes, (v) => placesOf(v) >= 0);
    const found = isScalable && unscaled(values, probes);
    if (found) {
      encoder.raw(2, SCALED);
      encoder.float(exponents.forget(), found.factor, 1, false);
      putNumbers(encoder, found.sources);
      return putSeries(encoder, found.slips);
    }
  }
  encoder.raw(2, AS_SENT);
  putNumbers(encoder, values);
}

export function takeColumn(decoder: Decoder, count: number): number[] {
  const form = decoder.raw(2);
  if (form === AS_SENT) return takeNumbers(decoder, count);
  if (form === NARROWED) return takeNumbers(decoder, count).map(Math.fround);
  const factor = decoder.float(exponents.forget(), 1, false);
  const [sources, slips] = [takeNumbers(decoder, count), takeSeries(decoder, count)];
  return sources.map((source, index) => scaled(source, factor, slips[index] ?? 0));
}
