import { createRequire } from 'node:module';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import './kafkajs-speed.js';

const encode = createRequire(import.meta.url)('kafkajs/src/protocol/recordBatch/record/v0');

it("encodes a record to the same bytes as kafkajs's own encoder", () => {
  const edges = fc.constantFrom(0, 1, 63, 64, 8191, 8192, 1_048_576);
  const text = fc.oneof(
    fc.string({ unit: 'binary' }),
    edges.map((length) => 'x'.repeat(length)),
  );
  fc.assert(
    fc.property(text, text, edges, (key, value, offsetDelta) => {
      const message = { key, value, offsetDelta, timestampDelta: 0 };
      // Any headers, even none, leave it to the original.
      const [ours, theirs] = [encode(message), encode({ ...message, headers: {} })];
      expect([ours.offset, ours.buffer.equals(theirs.buffer)]).toEqual([undefined, true]);
    }),
  );
});
