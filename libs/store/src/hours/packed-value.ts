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
/** More than any tag with its number takes. */
const ROOM = 16;
const POOL_BYTES = 1 << 16;

const valueOf = (digits: number, form: number) =>
  form === 0 ? digits * 1000 : digits / (SCALES[form] ?? 1);

/** Writes one value, whole or piece by piece. */
export class Packer {
  private bytes: Buffer = Buffer.allocUnsafe(POOL_BYTES);
  private start = 0;
  private at = 0;
  /** The value's first long numbers. An hour names the same time or load several times. */
  private readonly recalled = new Float64Array(MOST_RECALLED);
  private known = 0;

  /** Values that are finished keep their bytes, so only the one in hand moves. */
  private makeRoom(size: number): void {
    const begun = this.bytes.subarray(this.start, this.at);
    this.bytes = Buffer.allocUnsafe(Math.max(POOL_BYTES, 2 * (begun.length + size)));
    this.at = begun.copy(this.bytes);
    this.start = 0;
  }

  private tag(tag: number): void {
    if (this.at + ROOM > this.bytes.length) this.makeRoom(ROOM);
    this.bytes[this.at++] = tag;
  }

  private whole(whole: number): void {
    let rest = whole;
    for (; rest > 127; rest >>>= 7) this.bytes[this.at++] = (rest & 127) | 128;
    this.bytes[this.at++] = rest;
  }

  number(value: number): void {
    if ((value & (RECALLED - 1)) === value) return this.tag(value);
    if (!Number.isFinite(value)) return this.tag(NULL);
    for (let index = 0; index < this.known; index++) {
      if (this.recalled[index] === value) return this.tag(RECALLED + index);
    }
    if (this.known < MOST_RECALLED) this.recalled[this.known++] = value;
    const size = Math.abs(value);
    for (let form = 0; form < SCALES.length; form++) {
      const digits = (size * (SCALES[form] ?? 1) + 0.5) >>> 0;
      if (valueOf(digits, form) !== size) continue;
      this.tag(DECIMAL + 2 * form + (value < 0 ? 1 : 0));
      return this.whole(digits);
    }
    this.tag(DOUBLE);
    this.at = this.bytes.writeDoubleLE(value, this.at);
  }

  text(text: string): void {
    const code = CODE_OF.get(text);
    if (code !== undefined) return this.tag(WORD + code);
    const length = Buffer.byteLength(text);
    if (this.at + ROOM + length > this.bytes.length) this.makeRoom(ROOM + length);
    this.tag(TEXT);
    this.whole(length);
    this.at += this.bytes.write(text, this.at);
  }

  /** So many values must follow. */
  list(length: number): void {
    this.tag(Math.min(SHORT_LIST + length, LIST));
    if (SHORT_LIST + length >= LIST) this.whole(length);
  }

  any(value: unknown): void {
    if (typeof value === 'number') this.number(value);
    else if (typeof value === 'string') this.text(value);
    else if (typeof value === 'boolean') this.tag(value ? TRUE : FALSE);
    else if (typeof value !== 'object' || value === null) this.tag(NULL);
    else if (Array.isArray(value)) {
      this.list(value.length);
      for (let index = 0; index < value.length; index++) this.any(value[index]);
    } else {
      this.tag(OBJECT);
      for (const key in value) {
        const member = (value as Record<string, unknown>)[key];
        if (member === undefined) continue;
        this.text(key);
        this.any(member);
      }
      this.tag(END);
    }
  }

  /** Gives the bytes of what `write` writes. */
  pack(write: () => void): Buffer {
    this.start = this.at;
    this.known = 0;
    write();
    return this.bytes.subarray(this.start, this.at);
  }
}

export class Unpacker {
  private at = 0;
  private readonly recalled: number[] = [];

  constructor(private readonly bytes: Buffer) {}

  private byte(): number {
    const byte = this.bytes[this.at++];
    if (byte === undefined) throw new DamageError('A stored value ends early.');
    return byte;
  }

  private whole(): number {
    for (let whole = 0, weight = 1; ; weight *= 128) {
      const byte = this.byte();
      whole += (byte & 127) * weight;
      if (byte < 128) return whole;
    }
  }

  private numberOf(tag: number): number {
    if (tag < SHORT_LIST) return tag < RECALLED ? tag : (this.recalled[tag - RECALLED] ?? NaN);
    const value =
      tag === DOUBLE
        ? this.bytes.readDoubleLE((this.at += 8) - 8)
        : valueOf(this.whole(), (tag - DECIMAL) >> 1) * ((tag - DECIMAL) & 1 ? -1 : 1);
    this.recalled.push(value);
    return value;
  }

  /** The length of the list that begins here. Null is taken as an empty one. */
  list(tag = this.byte()): number {
    return tag === NULL ? 0 : tag === LIST ? this.whole() : tag - SHORT_LIST;
  }

  /** The next value, which the caller knows to be of this type. */
  any<Value = number>(): Value {
    const tag = this.byte();
    const isNumber = tag < SHORT_LIST || (tag >= DOUBLE && tag < WORD);
    return (isNumber ? this.numberOf(tag) : this.otherOf(tag)) as Value;
  }

  private otherOf(tag: number): unknown {
    if (tag >= WORD) return WORDS[tag - WORD];
    if (tag <= LIST) {
      const list = new Array<unknown>(this.list(tag));
      for (let index = 0; index < list.length; index++) list[index] = this.any();
      return list;
    }
    if (tag === OBJECT) {
      const object: Record<string, unknown> = {};
      while (this.bytes[this.at] !== END) object[this.any<string>()] = this.any();
      this.at += 1;
      return object;
    }
    if (tag !== TEXT) return tag === NULL ? null : tag === TRUE;
    const length = this.whole();
    return this.bytes.toString('utf8', this.at, (this.at += length));
  }
}
