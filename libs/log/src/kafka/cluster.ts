import './codecs.js';
import { setTimeout as sleep } from 'node:timers/promises';
import kafkajs, { type Admin, type Kafka, type SASLOptions } from 'kafkajs';
import { InputError, messageOf, OutageError, untilDone } from '#libs/errors';
import { axisIdProblem } from '#libs/fleet';
import { murmur2 } from './kafkajs-patches.js';
import { Sender, type Outgoing } from './sender.js';
import type { KafkaSettings } from './settings.js';
import type { TopicKind } from './topic-rules.js';
import { Topics } from './topics.js';

const SURVEY_PERIOD_MS = 1000;
/** A sender picks the key, so there is no end to them. */
const MOST_HASHES_KEPT = 200_000;

// What a healthy cluster says just after it has started, or a topic was made.
const SETTLING = /coordinator|leader|does not host/i;

export const kafkaOutage = (error: unknown): OutageError =>
  error instanceof OutageError ? error : new OutageError(`Kafka: ${messageOf(error)}`);

/** The connection to Kafka, and our topics on it. */
export class Cluster {
  readonly kafka: Kafka;
  readonly topics: Topics;
  readonly group: string;
  private readonly sender: Sender;
  private readonly hashes = new Map<string, number>();
  private closed = false;
  private surveying?: Promise<void>;
  private surveys?: NodeJS.Timeout;
  private readonly prepared = untilDone(() => this.prepare());

  constructor(settings: KafkaSettings) {
    this.group = `${settings.prefix}.forecasters.${settings.storeName}`;
    this.kafka = new kafkajs.Kafka({
      clientId: 'screwlife',
      brokers: settings.brokers,
      ssl: settings.tls,
      sasl: settings.sasl as SASLOptions | undefined,
      logLevel: kafkajs.logLevel.NOTHING,
      connectionTimeout: 5000,
      // Few retries here: the callers retry for ever, and say meanwhile what is wrong.
      retry: { retries: 3, initialRetryTime: 100, maxRetryTime: 1000 },
    });
    this.topics = new Topics(this.kafka, settings);
    this.sender = new Sender(this.kafka);
  }

  private async prepare(): Promise<void> {
    await this.survey();
    await this.sender.producer.connect();
    if (this.closed) return this.close();
    // It also keeps the admin's list of leaders fresh. Whoever needs Kafka reports an outage.
    this.surveys = setInterval(() => void this.survey().catch(() => {}), SURVEY_PERIOD_MS).unref();
  }

  /** Looks at the topics again, or waits for the look that is under way. */
  survey(): Promise<void> {
    return (this.surveying ??= this.topics.survey().finally(async () => {
      // kafkajs connects again for any request that follows a disconnect.
      if (this.closed) await this.topics.admin.disconnect();
      this.surveying = undefined;
    }));
  }

  /** Does `work`, which must be safe to repeat, once the topics exist. A failure is an outage. */
  async use<Result>(work: (admin: Admin) => Result | Promise<Result>): Promise<Result> {
    for (let attempt = 1; ; attempt++) {
      try {
        if (this.closed) throw new Error('the connection was closed');
        await this.prepared();
        if (attempt > 1) await this.survey();
        return await work(this.topics.admin);
      } catch (error) {
        if (error instanceof InputError) throw error;
        const settling = attempt < 30 && SETTLING.test(messageOf(error));
        if (!settling) throw kafkaOutage(error);
        await sleep(Math.min(300, 50 * attempt));
      }
    }
  }

  /** The same as Kafka's own clients give for the key. */
  partitionOf(axis: string): number {
    const { hashes } = this;
    let hash = hashes.get(axis);
    if (hash === undefined) {
      hash = murmur2(axis) & 0x7fffffff;
      if (hashes.size >= MOST_HASHES_KEPT) hashes.clear();
      if (axisIdProblem(axis) === null) hashes.set(axis, hash);
    }
    return hash % this.topics.get('records').partitions;
  }

  /** Resolves to the messages that are too large for the topic, even alone. */
  send(kind: TopicKind, messages: readonly Outgoing[]): Promise<Outgoing[]> {
    return this.sender.send(this.topics.get(kind), messages);
  }

  async close(): Promise<void> {
    this.closed = true;
    clearInterval(this.surveys);
    await Promise.allSettled([this.sender.producer.disconnect(), this.topics.admin.disconnect()]);
  }
}
