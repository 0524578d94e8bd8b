// Whole numbers, each stored as what a simple guess from those before it misses by.
import { bitLength, Odds, WHOLE_CELLS, type Decoder, type Encoder } from './range-coder.js';

const [heads, misses] = [new Odds(WHOLE_CELLS), new Odds(WHOLE_CELLS)];
const PROBES = 15;
const missed = new Float64Array(PROBES);

/** Order 0 suits noise about a level, 1 a drift or a clock, and 2 a smooth motion or a counter. */
const guess = (order: number, last: number, step: number) =>
  order === 0 ? 0 : order === 1 ? last : last + step;

function commonDivisor(wholes: readonly number[], first: number): number {
  let divisor = 0;
  for (let index = 1; index < wholes.length && divisor !== 1; index++) {
    let rest = Math.abs((wholes[index] ?? 0) - first);
    while (rest > 0) [divisor, rest] = [rest, divisor % rest];
  }
  return divisor;
}

/** The order that misses by least at a few places, and its usual miss there. */
function bestGuess(wholes: readonly number[], first: number, unit: number) {
  let best = { order: 1, bias: 0, bits: Infinity };
  if (wholes.length < 2 * PROBES) return best;
  const at = (index: number) => ((wholes[index] ?? 0) - first) / unit;
  for (const order of [1, 0, 2]) {
    for (let probe = 0; probe < PROBES; probe++) {
      const index = 2 + Math.floor((probe * (wholes.length - 2)) / PROBES);
      missed[probe] = at(index) - guess(order, at(index - 1), at(index - 1) - at(index - 2));
    }
    const bias = missed.sort()[PROBES >> 1] ?? 0;
    const bits = missed.reduce((sum, miss) => sum + bitLength(Math.abs(miss - bias)), 0);
    if (bits < best.bits) best = { order, bias, bits };
  }
  return best;
}

export function putSeries(encoder: Encoder, wholes: readonly number[]): void {
  const [first] = wholes;
  if (first === undefined) return;
  encoder.whole(heads.forget(), first);
  if (wholes.length === 1) return;
  const unit = commonDivisor(wholes, first);
  encoder.whole(heads, unit);
  if (unit === 0) return;
  const { order, bias } = bestGuess(wholes, first, unit);
  encoder.raw(2, order);
  encoder.whole(heads, bias);
  misses.forget();
  for (let index = 1, last = 0, step = 0; index < wholes.length; index++) {
    const units = ((wholes[index] ?? 0) - first) / unit;
    encoder.whole(misses, units - guess(order, last, step) - bias);
    step = units - last;
    last = units;
  }
}

export function takeSeries(decoder: Decoder, count: number): number[] {
  if (count === 0) return [];
  const first = decoder.whole(heads.forget());
  const unit = count === 1 ? 0 : decoder.whole(heads);
  if (unit === 0) return new Array<number>(count).fill(first);
  const [order, bias] = [decoder.raw(2), decoder.whole(heads)];
  const wholes = [first];
  misses.forget();
  for (let last = 0, step = 0; wholes.length < count;) {
    const units = decoder.whole(misses) + bias + guess(order, last, step);
    wholes.push(first + units * unit);
    step = units - last;
    last = units;
  }
  return wholes;
}
