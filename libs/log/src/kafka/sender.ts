import kafkajs, { type Kafka, type Producer, type RecordMetadata } from 'kafkajs';
import { hasErrorType, withMetadata, type Metadata } from './kafkajs-patches.js';
import { DEFAULT_MESSAGE_BYTES } from './topic-rules.js';
import type { Topic } from './topics.js';

export interface Outgoing {
  partition: number;
  key: string;
  value: string | null;
  /** What to send instead if this is too large. Nothing, if it cannot be made smaller. */
  smaller?: () => Outgoing[] | undefined;
}

interface Request {
  messages: Outgoing[];
  /** Of its largest batch. A topic's limit applies to each partition's batch. */
  bytes: number;
}

const BYTES_A_BATCH = 61;
const BYTES_A_MESSAGE = 32;

export const sizeOf = ({ key, value }: Outgoing): number =>
  Buffer.byteLength(key) + Buffer.byteLength(value ?? '') + BYTES_A_MESSAGE;

/** Divides messages into requests, keeping each partition's in order. */
function inRequests(messages: readonly Outgoing[], room: number): Request[] {
  const requests: Request[] = [];
  const filling = new Map<number, { request: number; bytes: number }>();
  let firstOpen = 0;
  const add = (message: Outgoing): void => {
    const bytes = sizeOf(message);
    if (bytes > room) {
      const parts = message.smaller?.();
      if (parts) return parts.forEach(add);
      // The broker may still take it. It goes alone, so that a refusal is its own.
      firstOpen = requests.push({ messages: [message], bytes });
      return filling.clear();
    }
    let place = filling.get(message.partition) ?? { request: firstOpen, bytes: 0 };
    if (place.bytes + bytes > room) place = { request: place.request + 1, bytes: 0 };
    place.bytes += bytes;
    filling.set(message.partition, place);
    const request = (requests[place.request] ??= { messages: [], bytes: 0 });
    request.messages.push(message);
    request.bytes = Math.max(request.bytes, place.bytes);
  };
  messages.forEach(add);
  return requests;
}

/** Writes in batches that the topic takes. Its setting is a hint, and the broker has the last word. */
export class Sender {
  readonly producer: Producer;
  private readonly metadata: Metadata;
  /** What refusals have shown, while the topic's stated limit stays the same. */
  private readonly learnt = new WeakMap<Topic, { stated: number; room: number }>();

  constructor(kafka: Kafka) {
    [this.producer, this.metadata] = withMetadata(kafka, () =>
      kafka.producer({
        createPartitioner: kafkajs.Partitioners.DefaultPartitioner,
        allowAutoTopicCreation: false,
      }),
    );
  }

  /** Resolves to the messages that can never be written. All others are durable by then. */
  async send(topic: Topic, messages: readonly Outgoing[]): Promise<Outgoing[]> {
    const stated = Number(topic.config?.get('max.message.bytes') ?? DEFAULT_MESSAGE_BYTES);
    const learnt = this.learnt.get(topic);
    const room =
      learnt?.stated === stated
        ? learnt.room
        : Math.min(stated, DEFAULT_MESSAGE_BYTES) - BYTES_A_BATCH;
    const requests = inRequests(messages, room);
    const refused: Outgoing[] = [];
    for (const [index, request] of requests.entries()) {
      if (await this.isTaken(topic, request)) continue;
      const [first, second] = request.messages;
      if (first && !second && !first.smaller?.()) {
        refused.push(first);
        continue;
      }
      // Other partitions may have taken their share, but a repeat changes nothing.
      this.learnt.set(topic, { stated, room: request.bytes / 2 });
      const rest = requests.slice(index).flatMap((unsent) => unsent.messages);
      return refused.concat(await this.send(topic, rest));
    }
    return refused;
  }

  private async isTaken({ name }: Topic, { messages }: Request): Promise<boolean> {
    let receipts: Array<RecordMetadata | null>;
    try {
      receipts = await this.producer.send({ topic: name, messages, acks: -1 });
    } catch (error) {
      if (hasErrorType(error, 'MESSAGE_TOO_LARGE', 'RECORD_LIST_TOO_LARGE')) return false;
      throw error;
    }
    // kafkajs skips, without a word, a partition that it does not know, and one whose leader
    // moves to a broker that has already answered.
    const written = new Set(receipts.map((receipt) => receipt?.partition));
    const skipped = messages.find(({ partition }) => !written.has(partition));
    if (!skipped) return true;
    await this.metadata.refreshMetadata();
    throw new Error(`no leader took partition ${skipped.partition} of the topic ${name}`);
  }
}
