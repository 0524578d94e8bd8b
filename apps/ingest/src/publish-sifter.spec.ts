import { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import fc from 'fast-check';
import { generate } from 'mqtt-packet';
import { expect, it } from 'vitest';
import { PublishSifter } from './publish-sifter.js';

const publish = fc.record({
  cmd: fc.constant('publish'),
  topic: fc.constantFrom('a', 'säge/1', 'x'.repeat(200)),
  payload: fc.constantFrom(0, 1, 120, 20_000).map((size) => Buffer.alloc(size, 0x32)),
  qos: fc.constantFrom(0, 1),
  retain: fc.boolean(),
  messageId: fc.integer({ min: 1, max: 65_535 }),
  properties: fc.constantFrom({}, { contentType: 'y'.repeat(300) }),
});
const other = fc.constantFrom({ cmd: 'pingresp' }, { cmd: 'puback', messageId: 0x3000 });

it('takes the messages in order, however the bytes are cut and the taker waits', async () => {
  const cases = [
    fc.constantFrom(4, 5),
    fc.array(fc.oneof(publish, other)),
    fc.array(fc.integer({ min: 1, max: 300 }), { minLength: 1 }),
  ];
  const property = fc.asyncProperty(...cases, async (protocolVersion, packets, sizes) => {
    const bytesOf = (some) => Buffer.concat(some.map((one) => generate(one, { protocolVersion })));
    const [bytes, chunks, taken] = [bytesOf(packets), [], []];
    for (let at = 0; at < bytes.length;) {
      const size = chunks.length < 100 ? sizes[chunks.length % sizes.length] : 9000;
      chunks.push(bytes.subarray(at, (at += size)));
    }
    const sifter = new PublishSifter(
      protocolVersion === 5,
      ({ messageId: id, ...message }, next) => {
        if (taken.push([message.topic, String(message.payload), message.retained, id]) % 3) next();
        else setImmediate(next);
      },
    );
    const rest = await buffer(Readable.from(chunks).pipe(sifter));
    expect(rest.equals(bytesOf(packets.filter(({ cmd }) => cmd !== 'publish')))).toBe(true);
    expect(taken).toEqual(
      packets
        .filter(({ cmd }) => cmd === 'publish')
        .map((one) => [one.topic, String(one.payload), one.retain, one.qos * one.messageId]),
    );
  });
  await fc.assert(property);
});

it('leaves a malformed message to the client, and fails on a length without end', async () => {
  const sift = (bytes) =>
    buffer(Readable.from([Buffer.from(bytes)]).pipe(new PublishSifter(false, expect.unreachable)));
  expect([...(await sift([0x32, 3, 0, 9, 65]))]).toEqual([0x32, 3, 0, 9, 65]);
  await expect(sift([0x32, 0x80, 0x80, 0x80, 0x80])).rejects.toThrow('malformed');
});
