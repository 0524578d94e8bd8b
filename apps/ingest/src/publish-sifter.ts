import { Transform, type TransformCallback } from 'node:stream';
import { MOST_LENGTH_BYTES, publishAt, spanAt, type Publish } from './publish-packet.js';

/** `next` is called when the one after it may be taken. */
type Take = (message: Publish, next: () => void) => void;

/**
 * Takes the PUBLISH packets out of what a broker sends, and passes the rest on to the client. `mqtt`
 * would acknowledge each before it is durable.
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
        const span = spanAt(bytes, at + 1);
        if (!span && bytes.length - at > MOST_LENGTH_BYTES) {
          return done(new Error('the broker sent a malformed packet'));
        }
        if (!span || span.end > bytes.length) {
          this.held = at < bytes.length ? [bytes.subarray(at)] : [];
          this.missing = span ? span.end - bytes.length : 1;
          return done();
        }
        const message = publishAt(bytes, at, span, this.hasProperties);
        if (!message) this.push(bytes.subarray(at, span.end));
        at = span.end;
        isWaiting = message !== undefined;
        if (message) this.onMessage(message, next);
      }
      isSifting = false;
    };
    sift();
  }
}
