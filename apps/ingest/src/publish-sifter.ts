import { Transform, type TransformCallback } from 'node:stream';
import type { Message } from '#libs/telemetry';

const PUBLISH = 3;
const MOST_LENGTH_BYTES = 4;

/** `messageId` is 0 at QoS 0. `next` is called when the one after it may be taken. */
type Take = (message: Message, messageId: number, next: () => void) => void;

/** A variable byte integer and the place after it. Nothing if it is cut short or too long. */
function lengthAt(bytes: Buffer, start: number): [length: number, end: number] | undefined {
  let length = 0;
  for (let n = 0; n < MOST_LENGTH_BYTES && start + n < bytes.length; n++) {
    const byte = bytes[start + n] ?? 0;
    length += (byte & 0x7f) << (7 * n);
    if (byte < 0x80) return [length, start + n + 1];
  }
  return undefined;
}

/**
 * Takes the PUBLISH packets out of what a broker sends, and passes the rest on to the client. `mqtt`
 * would acknowledge each before it is durable, and take longer over it than decoding does.
 */
export class PublishSifter extends Transform {
  private held: Buffer[] = [];
  private missing = 0;

  constructor(
    private readonly hasProperties: boolean,
    private readonly onMessage: Take,
  ) {
    super();
  }

  override _transform(chunk: Buffer, _encoding: string, done: TransformCallback): void {
    this.held.push(chunk);
    if ((this.missing -= chunk.length) > 0) return done();
    const bytes = this.held.length > 1 ? Buffer.concat(this.held) : chunk;
    let [at, isWaiting, isSifting] = [0, false, false];
    const next = () => {
      isWaiting = false;
      if (!isSifting) sift();
    };
    const sift = (): void => {
      for (isSifting = true; !isWaiting && !this.destroyed;) {
        const [length, body] = lengthAt(bytes, at + 1) ?? [];
        if (body === undefined && bytes.length - at > MOST_LENGTH_BYTES) {
          return done(new Error('the broker sent a malformed packet'));
        }
        const end = (body ?? bytes.length) + (length ?? 1);
        if (body === undefined || end > bytes.length) {
          this.held = at < bytes.length ? [bytes.subarray(at)] : [];
          this.missing = end - bytes.length;
          return done();
        }
        const start = at;
        at = end;
        isWaiting = true;
        if (this.took(bytes, bytes[start] ?? 0, body, end, next)) continue;
        isWaiting = false;
        this.push(bytes.subarray(start, end));
      }
      isSifting = false;
    };
    sift();
  }

  /** False for any other packet, and for one that is malformed, which the client then reports. */
  private took(bytes: Buffer, first: number, body: number, end: number, next: () => void) {
    const qos = (first >> 1) & 3;
    if (first >> 4 !== PUBLISH || qos > 1 || body + 2 > end) return false;
    const topicEnd = body + 2 + bytes.readUInt16BE(body);
    let payload = topicEnd + 2 * qos;
    if (this.hasProperties) {
      const [length, after] = lengthAt(bytes, payload) ?? [0, Infinity];
      payload = after + length;
    }
    if (payload > end) return false;
    const message = {
      topic: bytes.toString('utf8', body + 2, topicEnd),
      payload: bytes.subarray(payload, end),
      retained: (first & 1) === 1,
    };
    this.onMessage(message, qos === 1 ? bytes.readUInt16BE(topicEnd) : 0, next);
    return true;
  }
}
