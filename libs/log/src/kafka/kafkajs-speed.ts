// Two parts of kafkajs's producer cost more than all else that is done with a message. They are
// replaced in Node's module cache, so this must be imported before kafkajs is.
import { createRequire } from 'node:module';
import { groupBy } from '#libs/duty';

interface Message {
  partition: number;
  offsetDelta: number;
  key: unknown;
  value: unknown;
  headers?: object;
  timestampDelta: number;
}

const require = createRequire(import.meta.url);

function replace<Part>(path: string, make: (original: Part) => Part): void {
  const resolved = require.resolve(`kafkajs/src/${path}`);
  const original = require(resolved) as Part;
  Object.assign(require.cache[resolved] ?? {}, { exports: make(original) });
}

// The original copies a partition's list for each message that it adds.
replace<(job: { messages: Message[] }) => object>(
  'producer/groupMessagesPerPartition',
  (original) => (job) =>
    job.messages.every(({ partition }) => partition !== undefined)
      ? Object.fromEntries(groupBy(job.messages, ({ partition }) => partition))
      : original(job),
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
