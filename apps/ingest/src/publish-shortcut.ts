import type { Client } from 'aedes';
import type { Receiver } from './message-source.js';
import { publishAt, pubacksOf, spanAt, type Publish } from './publish-packet.js';

/** What Aedes has but does not declare. */
interface Internals {
  _parser: { parse(bytes: Buffer): void; _queue: unknown[] | null };
  _parsingBatch: number;
  _nextBatch: (error?: Error | null) => void;
  _keepaliveTimer: NodeJS.Timeout | null;
  waitForDrain(done: (error?: Error | null) => void): void;
}

interface Shortcut {
  /** Where the first packet begins in the bytes that were last read. */
  firstPacketAt(): number;
  /** Whether the client may publish on it, and Aedes would have nothing to do but acknowledge. */
  suits(topic: string): boolean;
  take: Receiver['take'];
}

/**
 * Takes a client's plain messages past Aedes, which is a third of the work for each. From the first
 * packet of a read that is anything else, Aedes has the rest, so the order stays.
 */
export function cutShort(client: Client, shortcut: Shortcut): void {
  const inside = client as unknown as Internals;
  const parser = inside._parser;
  const parse = parser.parse.bind(parser);

  /** To Aedes, which reads on when all that it has read is dealt with, a run counts as one packet. */
  function takeRun(run: Publish[]): void {
    const ids = run.map(({ messageId }) => messageId).filter((id) => id > 0);
    let left = run.length;
    const done = (error?: Error) => {
      left = error ? -1 : left - 1;
      if (error) return inside._nextBatch(error);
      if (left !== 0 || client.closed) return;
      if (ids.length === 0 || client.conn.write(pubacksOf(ids))) setImmediate(inside._nextBatch);
      else inside.waitForDrain(inside._nextBatch);
    };
    inside._parsingBatch += 1;
    inside._keepaliveTimer?.refresh();
    for (const message of run) shortcut.take(message, done);
  }

  parser.parse = (bytes) => {
    let at = shortcut.firstPacketAt();
    if (at > 0) parse(bytes.subarray(0, at));
    const run: Publish[] = [];
    // Until its queue is gone, Aedes still has packets from before the login.
    const isOpen = client.connected && !client.conn.destroyed && parser._queue === null;
    for (let span; isOpen && (span = spanAt(bytes, at + 1)); at = span.end) {
      const message = span.end <= bytes.length && publishAt(bytes, at, span, false);
      if (!message || message.retained || !shortcut.suits(message.topic)) break;
      run.push(message);
    }
    if (run.length > 0) takeRun(run);
    if (at < bytes.length) parse(bytes.subarray(at));
  };
}
