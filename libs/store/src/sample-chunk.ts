import type { Sample, StoredField } from '#libs/duty';

/** A field's place here is its code on disk, so new ones go at the end. */
const CODES = [
  'rpm',
  'velocity_mm_s',
  'position_mm',
  'load_n',
  'load_pct',
  'torque_nm',
  'current_a',
  'drag_torque_nm',
  'temperature_c',
  'interval_s',
  'revolutions',
  'travel_mm',
  'operating_s',
  'revolutions_total',
  'travel_total_mm',
  'operating_total_s',
  'on_change',
  'position_wrap_mm',
  'counter_wrap',
  'contested',
] as const satisfies StoredField[];
const CODE_OF = new Map<string, number>(CODES.map((field, code) => [field, code]));

// A tag byte is (code << 3) | form. Forms 0 to 3 are whole numbers of that many decimals.
const SCALES = [1, 10, 100, 1000];
const [DOUBLE, UNKNOWN, TIME] = [4, 5, 7];
const MOST_BYTES_A_SAMPLE = 9 * (CODES.length + 1);

let buffer = Buffer.allocUnsafe(1 << 16);

function putWhole(at: number, whole: number): number {
  let rest = whole;
  for (; rest >= 128; rest = Math.floor(rest / 128)) buffer[at++] = (rest % 128) | 128;
  buffer[at++] = rest;
  return at;
}

function putValue(at: number, code: number, value: number | null): number {
  if (value === null) return buffer.writeUInt8((code << 3) | UNKNOWN, at);
  for (let form = 0; form < SCALES.length; form++) {
    const scale = SCALES[form] ?? 1;
    const whole = Math.round(value * scale);
    if (whole / scale !== value || Math.abs(whole) > 2 ** 48) continue;
    buffer[at] = (code << 3) | form;
    return putWhole(at + 1, whole < 0 ? -2 * whole - 1 : 2 * whole);
  }
  buffer[at] = (code << 3) | DOUBLE;
  return buffer.writeDoubleLE(value, at + 1);
}

/** Samples in time order, without loss, in about a fifth of their JSON. */
export function packSamples(samples: readonly Sample[], hour: number): Buffer {
  const most = samples.length * MOST_BYTES_A_SAMPLE;
  if (buffer.length < most) buffer = Buffer.allocUnsafe(most);
  let [at, ts] = [0, hour];
  for (const sample of samples) {
    buffer[at] = TIME;
    at = putWhole(at + 1, sample.ts - ts);
    ts = sample.ts;
    for (const field in sample) {
      const [code, value] = [CODE_OF.get(field), sample[field as StoredField]];
      if (code !== undefined && value !== undefined) at = putValue(at, code, value);
    }
  }
  return Buffer.from(buffer.subarray(0, at));
}

export function unpackSamples(bytes: Buffer, hour: number): Sample[] {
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
    if (form === TIME) samples.push((sample = { ts: sample.ts + takeWhole() }));
    else if (form === UNKNOWN) sample[field] = null;
    else if (form === DOUBLE) sample[field] = bytes.readDoubleLE((at += 8) - 8);
    else {
      const folded = takeWhole();
      sample[field] = (folded % 2 ? -(folded + 1) / 2 : folded / 2) / (SCALES[form] ?? 1);
    }
  }
  return samples;
}
