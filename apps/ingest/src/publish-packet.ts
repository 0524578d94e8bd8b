// Reads a PUBLISH straight from a socket's bytes. mqtt-packet takes longer than decoding its record.
import type { Message } from '#libs/telemetry';

const PUBLISH = 3;
const PUBACK = 0x40;
export const MOST_LENGTH_BYTES = 4;

/** `messageId` is 0 at QoS 0. */
export type Publish = Message & { messageId: number };

/** Where the bytes that a variable byte integer counts begin and end. Nothing if it has no end. */
export function spanAt(bytes: Buffer, at: number): { start: number; end: number } | undefined {
  let length = 0;
  for (let n = 0; n < MOST_LENGTH_BYTES && at + n < bytes.length; n++) {
    const byte = bytes[at + n] ?? 0;
    length += (byte & 0x7f) << (7 * n);
    if (byte < 0x80) return { start: at + n + 1, end: at + n + 1 + length };
  }
  return undefined;
}

/** Of a whole packet at `at`. Nothing for another kind, for QoS 2, and for one that is malformed. */
export function publishAt(
  bytes: Buffer,
  at: number,
  { start, end }: { start: number; end: number },
  hasProperties: boolean,
): Publish | undefined {
  const first = bytes[at] ?? 0;
  const qos = (first >> 1) & 3;
  if (first >> 4 !== PUBLISH || qos > 1 || start + 2 > end) return undefined;
  const topicEnd = start + 2 + bytes.readUInt16BE(start);
  let payload = topicEnd + 2 * qos;
  if (hasProperties) payload = spanAt(bytes, payload)?.end ?? Infinity;
  if (payload > end) return undefined;
  const messageId = qos === 1 ? bytes.readUInt16BE(topicEnd) : 0;
  if (qos === 1 && messageId === 0) return undefined;
  return {
    topic: bytes.toString('utf8', start + 2, topicEnd),
    payload: bytes.subarray(payload, end),
    retained: (first & 1) === 1,
    messageId,
  };
}

export function pubacksOf(messageIds: readonly number[]): Buffer {
  const bytes = Buffer.allocUnsafe(4 * messageIds.length);
  messageIds.forEach((id, n) => bytes.writeUInt32BE((PUBACK << 24) | (2 << 16) | id, 4 * n));
  return bytes;
}
