// Only its id tells a topic from an earlier one of the same name, whose offsets it may have
// outgrown. The id came with version 10 of the Metadata request, and kafkajs stops at 6.
import { createRequire } from 'node:module';
import type { Broker } from 'kafkajs';

interface Decoder {
  forward(bytes: number): void;
  readInt16(): number;
  readBytes(bytes: number): Buffer;
  readUVarInt(): number;
  readUVarIntString(): string | null;
  readTaggedFields(): unknown;
}

interface Encoder {
  writeBuffer(bytes: Buffer): Encoder;
  writeUVarIntString(text: string): Encoder;
}

interface BrokerInside {
  versions: Record<number, { maxVersion: number } | undefined> | null;
  connectionPool: { send(exchange: object): Promise<string | undefined> };
}

const require = createRequire(import.meta.url);
const Decoder = require('kafkajs/src/protocol/decoder') as new (bytes: Buffer) => Decoder;
const Encoder = require('kafkajs/src/protocol/encoder') as new () => Encoder;

const METADATA = { apiName: 'Metadata', apiKey: 3, apiVersion: 10 };
const NO_ID = Buffer.alloc(16);

const encode = (topic: string) =>
  new Encoder()
    .writeBuffer(Buffer.from([0, 2])) // No tags in the header; a list of one topic
    .writeBuffer(NO_ID)
    .writeUVarIntString(topic)
    .writeBuffer(Buffer.alloc(5)); // No tags; create nothing; list neither set of rights; no tags

function decode(response: Buffer): string | undefined {
  const decoder = new Decoder(response);
  decoder.readTaggedFields();
  decoder.forward(4); // Throttle time
  for (let brokers = decoder.readUVarInt() - 1; brokers > 0; brokers--) {
    decoder.forward(4); // Node id
    decoder.readUVarIntString(); // Host
    decoder.forward(4); // Port
    decoder.readUVarIntString(); // Rack
    decoder.readTaggedFields();
  }
  decoder.readUVarIntString(); // Cluster id
  decoder.forward(4); // Controller id
  decoder.readUVarInt(); // The number of topics
  if (decoder.readInt16() !== 0) return undefined;
  decoder.readUVarIntString(); // Name
  const id = decoder.readBytes(NO_ID.length);
  return id.equals(NO_ID) ? undefined : id.toString('base64url');
}

/** As Kafka's tools print it. None for a missing topic, or from a broker older than 2.8. */
export async function fetchTopicId(broker: Broker, topic: string): Promise<string | undefined> {
  const { versions, connectionPool } = broker as unknown as BrokerInside;
  if ((versions?.[METADATA.apiKey]?.maxVersion ?? 0) < METADATA.apiVersion) return undefined;
  return connectionPool.send({
    request: { ...METADATA, encode: () => encode(topic) },
    response: {
      decode: (bytes: Buffer) => ({ bytes }),
      parse: ({ bytes }: { bytes: Buffer }) => decode(bytes),
    },
  });
}
