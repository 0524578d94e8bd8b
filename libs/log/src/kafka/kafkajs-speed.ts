// These parts of kafkajs cost more than all else that is done with a message. They are
// replaced in Node's module cache, so this must be imported before kafkajs is.
import { createRequire } from 'node:module';
import { groupBy } from '#libs/duty';

interface Message {
  partition: number;
  offsetDelta: number;
  key: unknown;
  value: unknown;
  headers?: object;
  timestamp?: string;
  timestampDelta: number;
}

const require = createRequire(import.meta.url);

function replace<Part>(path: string, make: (original: Part) => Part): void {
  const resolved = require.resolve(`kafkajs/src/${path}`);
  const original = require(resolved) as Part;
  Object.assign(require.cache[resolved] ?? {}, { exports: make(original) });
}

// The original copies a partition's list for each message that it adds. The encoder then copies each
// message with two more keys, which is several times quicker if it has them already.
replace<(job: { messages: Message[] }) => object>(
  'producer/groupMessagesPerPartition',
  (original) => (job) => {
    if (job.messages.some((one) => one.partition === undefined || one.headers || one.timestamp))
      return original(job);
    const messages = job.messages.map(({ partition, key, value }) => {
      return { partition, key, value, offsetDelta: 0, timestampDelta: 0 };
    });
    return Object.fromEntries(groupBy(messages, ({ partition }) => partition));
  },
);

/** Kafka's varints are zigzagged, which doubles a number that is not negative. */
function putVarint(bytes: Buffer, start: number, whole: number): number {
  let [at, rest] = [start, 2 * whole];
  for (; rest >= 0x80; rest >>>= 7) bytes[at++] = (rest & 0x7f) | 0x80;
  bytes[at] = rest;
  return at + 1;
}

const varintBytes = (whole: number) => Math.ceil((33 - Math.clz32(whole)) / 7);

// The original clears a buffer of 512 bytes, and makes several BigInts, for each record.
replace<(message: Message) => object>('protocol/recordBatch/record/v0', (original) => (message) => {
  const { key, value, offsetDelta } = message;
  const isPlain = !message.headers && message.timestampDelta === 0;
  if (!isPlain || typeof key !== 'string' || typeof value !== 'string') return original(message);
  const [keyBytes, valueBytes] = [Buffer.byteLength(key), Buffer.byteLength(value)];
  // A zero each for the attributes, the time delta and the count of headers.
  const lengths = varintBytes(offsetDelta) + varintBytes(keyBytes) + varintBytes(valueBytes);
  const size = 3 + lengths + keyBytes + valueBytes;
  const buf = Buffer.allocUnsafe(varintBytes(size) + size);
  let at = buf.writeUInt16BE(0, putVarint(buf, 0, size));
  at = putVarint(buf, putVarint(buf, at, offsetDelta), keyBytes);
  at = putVarint(buf, at + buf.write(key, at), valueBytes);
  buf[at + buf.write(value, at)] = 0;
  return { buf, buffer: buf };
});

interface Batch {
  firstOffset: string;
  isControlBatch: boolean;
}

/** What we read of a record. A fetch holds tens of thousands, so their parts are cut out on use. */
class FetchedRecord {
  readonly offset: string;
  readonly isControlRecord = false;
  private at = 1;
  private readonly keyAt: number;

  constructor(
    private readonly bytes: Buffer,
    readonly batchContext: Batch,
  ) {
    // The time delta.
    this.varint();
    this.offset = String(Number(batchContext.firstOffset) + this.varint());
    this.keyAt = this.at;
  }

  private varint(): number {
    let folded = 0;
    for (let [weight, byte] = [1, 0x80]; byte >= 0x80; weight *= 0x80) {
      folded += ((byte = this.bytes[this.at++] ?? 0) & 0x7f) * weight;
    }
    return folded % 2 ? -(folded + 1) / 2 : folded / 2;
  }

  private part(index: number): Buffer | null {
    this.at = this.keyAt;
    let length = this.varint();
    if (index > 0) {
      this.at += Math.max(0, length);
      length = this.varint();
    }
    return length < 0 ? null : this.bytes.subarray(this.at, this.at + length);
  }

  get key() {
    return this.part(0);
  }

  get value() {
    return this.part(1);
  }
}

replace<(decoder: { buffer: Buffer }, batch: Batch) => object>(
  'protocol/recordBatch/record/v0/decoder',
  (original) => (decoder, batch) =>
    batch.isControlBatch ? original(decoder, batch) : new FetchedRecord(decoder.buffer, batch),
);
