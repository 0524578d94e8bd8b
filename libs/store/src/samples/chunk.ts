// A chunk lists samples one by one. It is quick to write and can be added to, but is not small.
import type { Sample, StoredField } from '#libs/duty';
import { CODE_OF, CODES } from './field-codes.js';

// A tag byte is (code << 3) | form. Forms 0 to 3 are whole numbers of that many decimals.
const SCALES = [1, 10, 100, 1000];
const [DOUBLE, UNKNOWN, TIME, TIME_STEP] = [4, 5, 6, 7];
const MOST_BYTES_A_SAMPLE = 9 * (CODES.length + 1);

let buffer = Buffer.allocUnsafe(1 << 16);

function putWhole(start: number, tag: number, whole: number): number {
  let [at, rest] = [start, whole];
  buffer[at++] = tag;
  for (; rest >= 128; rest = Math.floor(rest / 128)) buffer[at++] = (rest & 127) | 128;
  buffer[at++] = rest;
  return at;
}

function putDouble(at: number, tag: number, value: number): number {
  buffer[at] = tag;
  return buffer.writeDoubleLE(value, at + 1);
}

function putValue(at: number, code: number, value: number | null): number {
  if (value === null) return buffer.writeUInt8((code << 3) | UNKNOWN, at);
  for (let form = 0; form < SCALES.length && !Object.is(value, -0); form++) {
    const scale = SCALES[form] ?? 1;
    const whole = Math.round(value * scale);
    if (whole / scale !== value || Math.abs(whole) > 2 ** 48) continue;
    return putWhole(at, (code << 3) | form, whole < 0 ? -2 * whole - 1 : 2 * whole);
  }
  return putDouble(at, (code << 3) | DOUBLE, value);
}

/** The bytes of `before`, and then those of the samples. */
export function extendChunk(before: Uint8Array, samples: readonly Sample[]): Buffer {
  const most = samples.length * MOST_BYTES_A_SAMPLE;
  if (buffer.length < most) buffer = Buffer.allocUnsafe(most);
  let [at, ts] = [0, NaN];
  for (const sample of samples) {
    const step = sample.ts - ts;
    const isStep = step >>> 0 === step && ts + step === sample.ts;
    at = isStep ? putWhole(at, TIME_STEP, step) : putDouble(at, TIME, sample.ts);
    ts = sample.ts;
    for (const field in sample) {
      const code = CODE_OF.get(field);
      const value = sample[field as StoredField];
      if (code !== undefined && value !== undefined) at = putValue(at, code, value);
    }
  }
  return Buffer.concat([before, buffer], before.length + at);
}

/** Format versions 1 and 2 counted a chunk's first time from its `hour`. */
export function unpackChunk(bytes: Buffer, hour = 0): Sample[] {
  const samples: Sample[] = [];
  let sample: Sample = { ts: hour };
  let at = 0;
  const takeWhole = () => {
    let whole = 0;
    for (let weight = 1; ; weight *= 128) {
      const byte = bytes.readUInt8(at++);
      whole += (byte & 127) * weight;
      if (byte < 128) return whole;
    }
  };
  while (at < bytes.length) {
    const tag = bytes.readUInt8(at++);
    const [field, form] = [CODES[tag >> 3], tag & 7];
    if (field === undefined) throw new Error('A chunk of raw samples is malformed.');
    if (form === TIME_STEP) samples.push((sample = { ts: sample.ts + takeWhole() }));
    else if (form === TIME) samples.push((sample = { ts: bytes.readDoubleLE((at += 8) - 8) }));
    else if (form === UNKNOWN) sample[field] = null;
    else if (form === DOUBLE) sample[field] = bytes.readDoubleLE((at += 8) - 8);
    else {
      const folded = takeWhole();
      sample[field] = (folded % 2 ? -(folded + 1) / 2 : folded / 2) / (SCALES[form] ?? 1);
    }
  }
  return samples;
}
