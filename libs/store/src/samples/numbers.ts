// Any doubles, exactly. Most columns are decimals of one length, and so a series of whole numbers.
import { digitsOf, placesOf, probesOf, ten } from './decimals.js';
import { Odds, WHOLE_CELLS, type Decoder, type Encoder } from './range-coder.js';
import { putSeries, takeSeries } from './series.js';

/** How a value is stored, in a column that is not all one series. */
const [IN_SERIES, REPEAT, RECENT, DECIMAL, SINGLE, DOUBLE] = [0, 1, 2, 3, 4, 5];
const SLOT_BITS = 6;
/** From this many digits on, a value is cheaper to recall than to store again. */
const WORTH_RECALLING = 2 ** 14;
const LEAST_SINGLE = 2 ** -126;

const forms = new Odds(64);
const slots = new Odds(1 << SLOT_BITS);
const lengths = new Odds(32);
const [digits, exponents] = [new Odds(WHOLE_CELLS), new Odds(WHOLE_CELLS)];

/** The last values that were stored in full. The first slot keeps zero, to which most return. */
const recent = new Float64Array(1 << SLOT_BITS);
const slotAfter = (slot: number) => (slot % (recent.length - 1)) + 1;

function forget(): void {
  for (const odds of [forms, slots, lengths, digits, exponents]) odds.forget();
  recent.fill(0);
}

export const isSingle = (value: number): boolean =>
  Math.fround(value) === value && Math.abs(value) >= LEAST_SINGLE;

/** The decimal places of most values. A few longer ones must not lengthen all. */
function usualPlaces(values: readonly number[]): number {
  const places = new Int8Array(probesOf(values).map(placesOf)).sort();
  const longest = places.length - 1 - (places.length >> 3);
  return (places[places.length >> 2] ?? 0) < 0 ? 0 : (places[longest] ?? 0);
}

/** Whether values leap about, as an axis's speed does between rest and a few feeds. */
function leaps(wholes: readonly number[]): boolean {
  let returns = 0;
  for (let index = 2; index < wholes.length; index++) {
    const whole = wholes[index] ?? 0;
    if (Math.abs(whole - (wholes[index - 1] ?? 0)) < WORTH_RECALLING) continue;
    if (wholes.indexOf(whole, Math.max(0, index - 16)) < index) returns += 1;
  }
  return returns > wholes.length / 16;
}

export function putNumbers(encoder: Encoder, values: readonly number[]): void {
  const places = usualPlaces(values);
  const wholes = values.map((value) => digitsOf(value, places));
  const isLeaping = leaps(wholes);
  const isSeries = !isLeaping && !wholes.includes(NaN);
  encoder.raw(6, 2 * places + Number(isSeries));
  if (isSeries) return putSeries(encoder, wholes);

  forget();
  const series: number[] = [];
  let [form, last, lastFloat, newest] = [IN_SERIES, 0, 1, 0];
  const putForm = (next: number) => encoder.symbol(forms, 8 * form, 3, (form = next));
  values.forEach((value, index) => {
    const whole = wholes[index] ?? NaN;
    if (!isLeaping && !Number.isNaN(whole)) {
      putForm(IN_SERIES);
      series.push(whole);
      return;
    }
    const slot = recent.indexOf(value);
    if (Object.is(value, last)) putForm(REPEAT);
    else if (Object.is(value, recent[slot])) {
      putForm(RECENT);
      encoder.symbol(slots, 0, SLOT_BITS, slot);
    } else {
      const own = placesOf(value);
      const ownDigits = digitsOf(value, own);
      if (Math.abs(ownDigits) < (isSingle(value) ? 2 ** 23 : Infinity)) {
        putForm(DECIMAL);
        encoder.symbol(lengths, 0, 5, own);
        encoder.whole(digits, ownDigits);
      } else {
        putForm(isSingle(value) ? SINGLE : DOUBLE);
        encoder.float(exponents, value, lastFloat, form === SINGLE);
        lastFloat = value;
      }
      recent[(newest = slotAfter(newest))] = value;
    }
    last = value;
  });
  putSeries(encoder, series);
}

export function takeNumbers(decoder: Decoder, count: number): number[] {
  const head = decoder.raw(6);
  const scale = ten(head >> 1);
  if (head & 1) return takeSeries(decoder, count).map((whole) => whole / scale);

  forget();
  const values: number[] = [];
  const inSeries: number[] = [];
  for (let form = IN_SERIES, last = 0, lastFloat = 1, newest = 0; values.length < count;) {
    form = decoder.symbol(forms, 8 * form, 3);
    if (form === IN_SERIES) inSeries.push(values.length);
    else if (form === RECENT) last = recent[decoder.symbol(slots, 0, SLOT_BITS)] ?? 0;
    else if (form === DECIMAL) {
      const places = decoder.symbol(lengths, 0, 5);
      last = decoder.whole(digits) / ten(places);
    } else if (form !== REPEAT) {
      last = lastFloat = decoder.float(exponents, lastFloat, form === SINGLE);
    }
    if (form >= DECIMAL) recent[(newest = slotAfter(newest))] = last;
    values.push(last);
  }
  takeSeries(decoder, inSeries.length).forEach((whole, index) => {
    values[inSeries[index] ?? 0] = whole / scale;
  });
  return values;
}
