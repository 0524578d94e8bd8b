// A binary range coder that learns as it goes. Unlike deflate it has no table to store and nothing
// to set up, so it suits a few samples as well as a few hundred. Any change here is a new format.

/** The range stays within 30 bits, which are small integers to the engine. */
const [TOP, BOTTOM] = [2 ** 30, 2 ** 22];
/** An odds cell is the chance of a 0 in 4096, then four bits that count how often it was used. */
const EVEN = 2048 << 4;
const LEARNING = Uint8Array.of(1, 2, 2, 3, 3, 3, 3, 4, 4, 4, 4, 4, 4, 4, 4, 5);

/** Cells for a whole number: its length in bits, then for each length its two leading bits. */
const LENGTHS = 64;
export const WHOLE_CELLS = 5 * LENGTHS;
const TWOS = Array.from({ length: LENGTHS }, (_, n) => Number(1n << BigInt(n)));

export const bitLength = (size: number): number =>
  size < TOP ? 32 - Math.clz32(size) : 62 - Math.clz32(size / TOP);

/** What has been learnt of one kind of symbol. */
export class Odds {
  readonly cells: Uint16Array;

  constructor(size: number) {
    this.cells = new Uint16Array(size);
  }

  forget(): this {
    this.cells.fill(EVEN);
    return this;
  }
}

function learnt(cell: number, bit: number): number {
  const chance = cell >> 4;
  const uses = cell & 15;
  const rate = LEARNING[uses] ?? 0;
  // Masks in place of branches, since the processor cannot foresee the bit.
  const next = chance - ((chance >> rate) & -bit) + (((4096 - chance) >> rate) & (bit - 1));
  return (next << 4) | (uses < 15 ? uses + 1 : uses);
}

const float = new DataView(new ArrayBuffer(8));

export class Encoder {
  private bytes = Buffer.allocUnsafe(1 << 12);
  private at = 0;
  private low = 0;
  private range = TOP;

  private narrow(from: number, size: number): void {
    let low = this.low + from;
    let range = size;
    if (low >= TOP) {
      low -= TOP;
      for (let at = this.at - 1; (this.bytes[at] = (this.bytes[at] ?? 0) + 1) > 255; at--);
    }
    for (; range < BOTTOM; range <<= 8) {
      if (this.at === this.bytes.length) this.bytes = Buffer.concat([this.bytes, this.bytes]);
      this.bytes[this.at++] = low >> 22;
      low = (low & (BOTTOM - 1)) << 8;
    }
    this.low = low;
    this.range = range;
  }

  /** A symbol of `bits` bits, which uses 2^bits cells from `first`. */
  symbol({ cells }: Odds, first: number, bits: number, symbol: number): void {
    for (let node = 1, left = bits - 1; left >= 0; left--) {
      const bit = (symbol >> left) & 1;
      const cell = cells[first + node] ?? 0;
      const bound = (this.range >> 12) * (cell >> 4);
      this.narrow(bound & -bit, bound + ((this.range - 2 * bound) & -bit));
      cells[first + node] = learnt(cell, bit);
      node = 2 * node + bit;
    }
  }

  /** The lowest bits of a number, of which nothing can be learnt. */
  raw(bits: number, value: number): void {
    for (let left = bits, rest = value; left > 0; left -= 8, rest = Math.floor(rest / 256)) {
      const count = Math.min(left, 8);
      const size = this.range >> count;
      this.narrow(size * (rest & ((1 << count) - 1)), size);
    }
  }

  whole(odds: Odds, whole: number): void {
    const folded = whole < 0 ? -2 * whole - 1 : 2 * whole;
    const length = bitLength(folded);
    this.symbol(odds, 0, 6, length);
    if (length < 2) return;
    const rest = Math.max(0, length - 3);
    const leading = Math.floor(folded / (TWOS[rest] ?? 1));
    this.symbol(odds, LENGTHS + 4 * length, length - 1 - rest, leading);
    this.raw(rest, folded);
  }

  /** Its sign and exponent are learnt in `odds`, as the step from those of `before`. */
  float(odds: Odds, value: number, before: number, isSingle: boolean): void {
    const head = headOf(before);
    this.whole(odds, headOf(value) - head);
    this.raw(20, float.getUint32(0));
    if (isSingle) this.raw(3, float.getUint32(4) >>> 29);
    else this.raw(32, float.getUint32(4));
  }

  /** Gives the bytes so far, and starts afresh. */
  finish(): Buffer {
    // The decoder reads zeros beyond the end, so one more byte can point into the range.
    this.narrow(-this.low & (BOTTOM - 1), BOTTOM - 1);
    const bytes = Buffer.from(this.bytes.subarray(0, this.at));
    [this.at, this.low, this.range] = [0, 0, TOP];
    return bytes;
  }
}

/** A double's exponent and then its sign. The double is left in `float`. */
function headOf(value: number): number {
  float.setFloat64(0, value);
  const top = float.getUint16(0) >> 4;
  return ((top & 2047) << 1) | (top >> 11);
}

export class Decoder {
  private at = 0;
  private code = 0;
  private range = TOP;

  constructor(private readonly bytes: Uint8Array) {
    while (this.at < 4) this.code = (this.code << 8) | this.nextByte();
  }

  /** The range's 30 bits lie two bits off the stored bytes. */
  private nextByte(): number {
    const { bytes } = this;
    const at = this.at++;
    const before = at > 0 && at <= bytes.length ? (bytes[at - 1] ?? 0) : 0;
    return ((before << 6) | (at < bytes.length ? (bytes[at] ?? 0) >> 2 : 0)) & 255;
  }

  private narrow(from: number, size: number): void {
    this.code -= from;
    for (this.range = size; this.range < BOTTOM; this.range <<= 8) {
      this.code = (this.code << 8) | this.nextByte();
    }
  }

  symbol({ cells }: Odds, first: number, bits: number): number {
    let node = 1;
    for (let left = bits; left > 0; left--) {
      const cell = cells[first + node] ?? EVEN;
      const bound = (this.range >> 12) * (cell >> 4);
      const bit = (bound - 1 - this.code) >>> 31;
      this.narrow(bound & -bit, bound + ((this.range - 2 * bound) & -bit));
      cells[first + node] = learnt(cell, bit);
      node = 2 * node + bit;
    }
    return node - (1 << bits);
  }

  raw(bits: number): number {
    let value = 0;
    for (let left = bits, weight = 1; left > 0; left -= 8, weight *= 256) {
      const size = this.range >> Math.min(left, 8);
      const digit = (this.code / size) | 0;
      this.narrow(size * digit, size);
      value += digit * weight;
    }
    return value;
  }

  whole(odds: Odds): number {
    const length = this.symbol(odds, 0, 6);
    if (length < 2) return 0 - length;
    const rest = Math.max(0, length - 3);
    const bits = length - 1 - rest;
    const leading = (1 << bits) + this.symbol(odds, LENGTHS + 4 * length, bits);
    const folded = leading * (TWOS[rest] ?? 1) + this.raw(rest);
    return folded & 1 ? -(folded + 1) / 2 : folded / 2;
  }

  float(odds: Odds, before: number, isSingle: boolean): number {
    const head = headOf(before) + this.whole(odds);
    float.setUint32(0, (head << 31) | ((head >> 1) << 20) | this.raw(20));
    float.setUint32(4, isSingle ? this.raw(3) << 29 : this.raw(32));
    return float.getFloat64(0);
  }
}
