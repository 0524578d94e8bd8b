import { createRequire } from 'node:module';
import { unzipSync } from 'node:zlib';
import type { org } from 'sparkplug-payload/lib/sparkplugPayloadProto.js';
import { codeOf, InputError, messageOf, quote } from '#libs/errors';
import { MOST_PAYLOAD_BYTES } from '../limits.js';

type Protobuf = typeof org.eclipse.tahu.protobuf;
export type Payload = org.eclipse.tahu.protobuf.Payload;
export type Metric = org.eclipse.tahu.protobuf.Payload.IMetric;

const [INT8, INT16, INT32, INT64, BOOLEAN] = [1, 2, 3, 4, 11];
const GOOD_QUALITY = 192;
const COMPRESSED = 'SPBV1.0_COMPRESSED';

// The package's own decoder drops the value of a metric that has only an alias, so its protobuf
// classes are used directly. They are loaded on first use.
const load = createRequire(import.meta.url);
const protobuf = (): Protobuf =>
  (load('sparkplug-payload/lib/sparkplugPayloadProto.js') as { org: typeof org }).org.eclipse.tahu
    .protobuf;

function parse(bytes: Uint8Array): Payload {
  try {
    return protobuf().Payload.decode(bytes);
  } catch (error) {
    throw new InputError(`The payload is not Sparkplug B: ${messageOf(error)}`);
  }
}

function unpack({ body, metrics }: Payload): Buffer {
  const algorithm = metrics.find(({ name }) => name === 'algorithm')?.stringValue || 'DEFLATE';
  if (!/^(deflate|gzip)$/i.test(algorithm)) {
    throw new InputError(
      `The payload is compressed with ${quote(algorithm)}. Use GZIP or DEFLATE.`,
    );
  }
  try {
    return unzipSync(body, { maxOutputLength: MOST_PAYLOAD_BYTES });
  } catch (error) {
    throw new InputError(
      codeOf(error) === 'ERR_BUFFER_TOO_LARGE'
        ? `The payload unpacks to over the limit of ${MOST_PAYLOAD_BYTES} bytes.`
        : `The compressed payload cannot be unpacked: ${messageOf(error)}`,
    );
  }
}

/** Eclipse Tahu compresses a payload by making it the body of another. */
export function decodePayload(bytes: Uint8Array): Payload {
  const outer = parse(bytes);
  if (outer.uuid !== COMPRESSED) return outer;
  const inner = parse(unpack(outer));
  if (inner.uuid === COMPRESSED) throw new InputError('The payload is compressed twice.');
  if (sent(inner, 'seq') === undefined && sent(outer, 'seq') !== undefined) inner.seq = outer.seq;
  return inner;
}

export function rebirthRequest(now: number): Buffer {
  const metrics = [{ name: 'Node Control/Rebirth', datatype: BOOLEAN, booleanValue: true }];
  return Buffer.from(protobuf().Payload.encode({ timestamp: now, metrics }).finish());
}

/** A field that was really sent, as opposed to protobuf's default for it. */
export function sent<Message extends object, Key extends keyof Message>(
  message: Message,
  key: Key,
) {
  return Object.hasOwn(message, key) ? (message[key] ?? undefined) : undefined;
}

export const whole = (value: unknown): bigint | undefined =>
  value === undefined ? undefined : BigInt((value as { toString(): string }).toString());

export const numberOf = (value: unknown): number | undefined =>
  value === undefined ? undefined : Number(whole(value));

/** Negative integers travel in unsigned fields, so the type says how to read them. */
export function valueOf(metric: Metric, datatype: number): unknown {
  const quality = metric.properties?.values?.[metric.properties.keys?.indexOf('Quality') ?? -1];
  if (metric.isNull || (quality && quality.intValue !== GOOD_QUALITY)) return null;
  const integer = whole(sent(metric, 'intValue') ?? sent(metric, 'longValue'));
  if (integer !== undefined) {
    const bits = { [INT8]: 8, [INT16]: 16, [INT32]: 32, [INT64]: 64 }[datatype];
    return Number(bits ? BigInt.asIntN(bits, integer) : integer);
  }
  const float = sent(metric, 'floatValue');
  // A single-precision 0.15 is otherwise 0.15000000596, and over a limit of 0.15.
  if (float !== undefined) return Number(float.toPrecision(7));
  return sent(metric, 'doubleValue') ?? sent(metric, 'stringValue') ?? sent(metric, 'booleanValue');
}
