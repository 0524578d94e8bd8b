// What JSON can hold, in a fraction of its bytes and time. Any change here is a new format.
import { DamageError } from '#libs/errors';

/** A word's place here is its code on disk, so new ones go at the end. Others are spelt out. */
const WORDS = `rpm velocity_mm_s position_mm load_n load_pct torque_nm current_a drag_torque_nm
  temperature_c revolutions travel_mm revolutions_total travel_total_mm position counter summedTo mm
  waitedMs waited restMm unit value ts operatingS perMs step stepMs temperature dragTorque
  dragReadings faults path baseline symptoms moves zigzags strays turns stuck signal direction
  excessMm stuckMs shown squares blindMoves turningMm movingMs missedMs cause weight calmMs`.split(
  /\s+/,
);
const CODE_OF = new Map(WORDS.map((word, code) => [word, code]));

// A value begins with a tag. Those below `RECALLED` are whole numbers that stand for themselves.
const [RECALLED, SHORT_LIST, DECIMAL, WORD] = [64, 96, 118, 128];
const [LIST, OBJECT, END, TEXT, NULL, FALSE, TRUE, DOUBLE] = [
  110, 111, 112, 113, 114, 115, 116, 117,
];
/** A decimal's tag is `DECIMAL` + 2 · (its place here) + (1 if negative). The first is for times. */
const SCALES = [0.001, 1, 10, 100, 1000];
const MOST_RECALLED = SHORT_LIST - RECALLED;
const MOST_DIGITS = 2 ** 48;
/** More than any tag with its number takes. */
const ROOM = 16;

/** The value's first long numbers. An hour names the same time or load several times. */
const recalled = new Float64Array(MOST_RECALLED);
let known = 0;
let bytes: Buffer = Buffer.allocUnsafe(1 << 12);
let at = 0;

function putWhole(whole: number): void {
  let rest = whole;
  for (; rest >= 128; rest = Math.floor(rest / 128)) bytes[at++] = (rest & 127) | 128;
  bytes[at++] = rest;
}

const valueOf = (digits: number, form: number) =>
  form === 0 ? digits * 1000 : digits / (SCALES[form] ?? 1);

function putNumber(value: number): void {
  if (value >= 0 && value < RECALLED && (value | 0) === value) return void (bytes[at++] = value);
  for (let index = 0; index < known; index++) {
    if (recalled[index] === value) return void (bytes[at++] = RECALLED + index);
  }
  if (known < MOST_RECALLED) recalled[known++] = value;
  const size = Math.abs(value);
  for (let form = 0; form < SCALES.length; form++) {
    const digits = Math.round(size * (SCALES[form] ?? 1));
    if (valueOf(digits, form) !== size || digits > MOST_DIGITS) continue;
    bytes[at++] = DECIMAL + 2 * form + (value < 0 ? 1 : 0);
    return putWhole(digits);
  }
  bytes[at] = DOUBLE;
  at = bytes.writeDoubleLE(value, at + 1);
}

function makeRoom(size: number): void {
  while (at + size > bytes.length) bytes = Buffer.concat([bytes, bytes]);
}

function putText(text: string): void {
  const code = CODE_OF.get(text);
  if (code !== undefined) return void (bytes[at++] = WORD + code);
  const length = Buffer.byteLength(text);
  makeRoom(ROOM + length);
  bytes[at++] = TEXT;
  putWhole(length);
  at += bytes.write(text, at);
}

function put(value: unknown): void {
  makeRoom(ROOM);
  if (typeof value === 'number' && Number.isFinite(value)) putNumber(value);
  else if (typeof value === 'string') putText(value);
  else if (typeof value === 'boolean') bytes[at++] = value ? TRUE : FALSE;
  else if (typeof value !== 'object' || value === null) bytes[at++] = NULL;
  else if (Array.isArray(value)) {
    bytes[at++] = Math.min(SHORT_LIST + value.length, LIST);
    if (SHORT_LIST + value.length >= LIST) putWhole(value.length);
    for (let index = 0; index < value.length; index++) put(value[index]);
  } else {
    bytes[at++] = OBJECT;
    for (const key in value) {
      const member = (value as Record<string, unknown>)[key];
      if (member === undefined) continue;
      put(key);
      put(member);
    }
    makeRoom(ROOM);
    bytes[at++] = END;
  }
}

export function packValue(value: unknown): Buffer {
  at = known = 0;
  put(value);
  const packed = Buffer.allocUnsafe(at);
  bytes.copy(packed, 0, 0, at);
  return packed;
}

function takeByte(source: Buffer): number {
  const byte = source[at++];
  if (byte === undefined) throw new DamageError('A stored value ends early.');
  return byte;
}

function takeWhole(source: Buffer): number {
  for (let whole = 0, weight = 1; ; weight *= 128) {
    const byte = takeByte(source);
    whole += (byte & 127) * weight;
    if (byte < 128) return whole;
  }
}

function takeNumber(source: Buffer, tag: number): number {
  const value =
    tag === DOUBLE
      ? source.readDoubleLE((at += 8) - 8)
      : valueOf(takeWhole(source), (tag - DECIMAL) >> 1) * ((tag - DECIMAL) & 1 ? -1 : 1);
  if (known < MOST_RECALLED) recalled[known++] = value;
  return value;
}

function take(source: Buffer): unknown {
  const tag = takeByte(source);
  if (tag < RECALLED) return tag;
  if (tag < SHORT_LIST) return recalled[tag - RECALLED];
  if (tag >= WORD) return WORDS[tag - WORD];
  if (tag >= DOUBLE) return takeNumber(source, tag);
  if (tag <= LIST) {
    const length = tag === LIST ? takeWhole(source) : tag - SHORT_LIST;
    const list = new Array<unknown>(length);
    for (let index = 0; index < length; index++) list[index] = take(source);
    return list;
  }
  if (tag === OBJECT) {
    const object: Record<string, unknown> = {};
    while (source[at] !== END) object[take(source) as string] = take(source);
    at += 1;
    return object;
  }
  if (tag !== TEXT) return tag === NULL ? null : tag === TRUE;
  const length = takeWhole(source);
  return source.toString('utf8', at, (at += length));
}

export function unpackValue(source: Buffer): unknown {
  at = known = 0;
  return take(source);
}
