// A block holds some samples field by field, in few bytes and without loss.
import type { Sample } from '#libs/duty';
import { DamageError } from '#libs/errors';
import { putColumn, takeColumn } from './column.js';
import { CODE_OF, CODES } from './field-codes.js';
import { putNumbers, takeNumbers } from './numbers.js';
import { Decoder, Encoder, Odds, WHOLE_CELLS } from './range-coder.js';

export const MOST_IN_A_BLOCK = 512;
const [ABSENT, UNKNOWN, NUMBER] = [0, 1, 2];

const encoder = new Encoder();
const heads = new Odds(WHOLE_CELLS);
const states = new Odds(4 * 9);

/** A field tends to be as it was in the sample before, or as the field before is in this one. */
const cellsFor = (before: number, beside = NUMBER) => 4 * (3 * before + beside);

function fieldsIn(samples: readonly Sample[]): number {
  let fields = 0;
  for (const sample of samples) {
    for (const field in sample) {
      const code = CODE_OF.get(field);
      if (code !== undefined) fields |= 1 << code;
    }
  }
  return fields;
}

export function packBlock(samples: readonly Sample[]): Buffer {
  const fields = fieldsIn(samples);
  encoder.whole(heads.forget(), samples.length);
  encoder.whole(heads, fields);
  putNumbers(
    encoder,
    samples.map(({ ts }) => ts),
  );
  const beside: number[] = [];
  CODES.forEach((field, code) => {
    if (!(fields & (1 << code))) return;
    const all = samples.map((sample) => sample[field]);
    const values = all.filter((value) => value != null);
    const isFull = values.length === all.length;
    encoder.raw(1, Number(isFull));
    if (!isFull) {
      states.forget();
      let state = NUMBER;
      all.forEach((value, index) => {
        const cells = cellsFor(state, beside[index]);
        beside[index] = state = value === undefined ? ABSENT : value === null ? UNKNOWN : NUMBER;
        encoder.symbol(states, cells, 2, state);
      });
    }
    putColumn(encoder, values);
  });
  return encoder.finish();
}

export function unpackBlock(bytes: Buffer): Sample[] {
  const decoder = new Decoder(bytes);
  const [count, fields] = [decoder.whole(heads.forget()), decoder.whole(heads)];
  if (count > MOST_IN_A_BLOCK) throw new DamageError('A block of raw samples is malformed.');
  const samples = takeNumbers(decoder, count).map((ts): Sample => ({ ts }));
  const beside: number[] = [];
  CODES.forEach((field, code) => {
    if (!(fields & (1 << code))) return;
    let numbered = samples;
    if (!decoder.raw(1)) {
      states.forget();
      let state = NUMBER;
      numbered = samples.filter((sample, index) => {
        beside[index] = state = decoder.symbol(states, cellsFor(state, beside[index]), 2);
        if (state === UNKNOWN) sample[field] = null;
        return state === NUMBER;
      });
    }
    const values = takeColumn(decoder, numbered.length);
    numbered.forEach((sample, index) => (sample[field] = values[index]));
  });
  return samples;
}
