// A topic's setting or another producer chooses a batch's codec, and a stored batch keeps it for
// good. kafkajs reads only gzip, so it is given Kafka's other three. We write none.
import { createRequire } from 'node:module';
import kafkajs from 'kafkajs';

type Unpack = (packed: Buffer) => Uint8Array;

const require = createRequire(import.meta.url);
const library = (name: string) => require(name) as Record<'decompress' | 'uncompress', Unpack>;

const JAVA_SNAPPY = Buffer.from('\x82SNAPPY\0', 'latin1');
const JAVA_SNAPPY_HEADER_BYTES = 16;

/** Java's clients send a header and then blocks, each after its length. Others send one block. */
function unsnappy(packed: Buffer): Uint8Array {
  const { uncompress } = library('snappyjs');
  if (!packed.subarray(0, JAVA_SNAPPY.length).equals(JAVA_SNAPPY)) return uncompress(packed);
  const blocks: Uint8Array[] = [];
  for (let start = JAVA_SNAPPY_HEADER_BYTES; start < packed.length;) {
    const end = start + 4 + packed.readUInt32BE(start);
    blocks.push(uncompress(packed.subarray(start + 4, end)));
    start = end;
  }
  return Buffer.concat(blocks);
}

const { Snappy, LZ4, ZSTD } = kafkajs.CompressionTypes;
const UNPACKERS: Record<number, Unpack> = {
  [Snappy]: unsnappy,
  [LZ4]: (packed) => library('lz4js').decompress(packed),
  [ZSTD]: (packed) => library('fzstd').decompress(packed),
};

for (const [type, unpack] of Object.entries(UNPACKERS)) {
  const decompress = (packed: Buffer) => Buffer.from(unpack(packed));
  Object.assign(kafkajs.CompressionCodecs, { [type]: () => ({ decompress }) });
}
