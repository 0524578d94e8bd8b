import kafkajs, { type Admin, type Kafka } from 'kafkajs';
import { InputError } from '#libs/errors';
import { hasErrorType, withMetadata, type Metadata } from './kafkajs-patches.js';
import type { KafkaSettings } from './settings.js';
import { fetchTopicId } from './topic-id.js';
import {
  reviewTopic,
  TOPIC_KINDS,
  topicPlans,
  type Finding,
  type TopicFacts,
  type TopicKind,
} from './topic-rules.js';

const CONFIG_PERIOD_MS = 30_000;

/** One life of a topic. One that is deleted and made again is another object. */
export interface Topic extends TopicFacts {
  id?: string;
}

/** Our topics: creates those that are missing, and knows how they are set up. */
export class Topics {
  readonly admin: Admin;
  readonly names: Record<TopicKind, string>;
  /** Told of a topic that is not the one it was. */
  onRenewed?: (kind: TopicKind) => void;
  private readonly metadata: Metadata;
  private readonly known = new Map<TopicKind, Topic>();
  private readonly gone = new Set<TopicKind>();
  private findings: Finding[] = [];
  private configsDue = 0;

  constructor(
    private readonly kafka: Kafka,
    private readonly settings: KafkaSettings,
  ) {
    const { prefix, storeName } = settings;
    this.names = {
      records: `${prefix}.records`,
      rejects: `${prefix}.rejects`,
      checkpoints: `${prefix}.checkpoints.${storeName}`,
    };
    [this.admin, this.metadata] = withMetadata(kafka, () => kafka.admin());
  }

  get(kind: TopicKind): Topic {
    const topic = this.known.get(kind);
    if (!topic) throw new Error(`the topic ${this.names[kind]} has not been found yet`);
    return topic;
  }

  /** What must be changed, as of the last survey. */
  get faults(): string[] {
    return this.findings.filter(({ unfit }) => unfit).map(({ message }) => message);
  }

  /** Looks at the topics as they are now. One survey at a time. */
  async survey(): Promise<void> {
    const { metadata, names } = this;
    await metadata.connect();
    // Asked before the rest, so that an id is never newer than what is known under it.
    const broker = await metadata.brokerPool.findConnectedBroker();
    const ids = await Promise.all(TOPIC_KINDS.map((kind) => fetchTopicId(broker, names[kind])));
    try {
      await metadata.addMultipleTargetTopics(Object.values(names));
      await metadata.refreshMetadata();
    } catch (error) {
      if (hasErrorType(error, 'UNKNOWN_TOPIC_OR_PARTITION')) await this.createMissing();
      throw error;
    }
    for (const [index, kind] of TOPIC_KINDS.entries()) this.note(kind, ids[index]);
    // A change that was asked for should show at once.
    if (performance.now() >= this.configsDue || this.faults.length > 0) await this.review();
  }

  private note(kind: TopicKind, id: string | undefined): void {
    const name = this.names[kind];
    const layout = this.metadata.findTopicPartitionMetadata(name);
    const replicas = Math.min(...layout.map((partition) => partition.replicas.length));
    const before = this.known.get(kind);
    const wasGone = this.gone.delete(kind);
    if (before && !(id && before.id ? id !== before.id : wasGone)) {
      // Added partitions wait for a restart, because they move axes.
      Object.assign(before, { id: before.id ?? id, replicas });
      return;
    }
    this.known.set(kind, { name, id, partitions: layout.length, replicas });
    this.configsDue = 0;
    if (!before) return;
    this.settings.warn?.(`The topic ${name} was deleted and made again. What it held is gone.`);
    this.onRenewed?.(kind);
  }

  private async review(): Promise<void> {
    const brokers = this.metadata.getNodeIds().length;
    const findings: Finding[] = [];
    for (const [kind, topic] of this.known) {
      topic.config = await this.configOf(topic);
      findings.push(...reviewTopic(kind, topic, this.settings, brokers));
    }
    for (const { message } of findings) {
      if (!this.findings.some((said) => said.message === message)) this.settings.warn?.(message);
    }
    this.findings = findings;
    this.configsDue = performance.now() + CONFIG_PERIOD_MS;
  }

  private async configOf({ name, config }: Topic): Promise<Topic['config']> {
    const resources = [{ type: kafkajs.ConfigResourceTypes.TOPIC, name }];
    try {
      const answer = await this.admin.describeConfigs({ resources, includeSynonyms: false });
      const entries = answer.resources[0]?.configEntries ?? [];
      return new Map(entries.map(({ configName, configValue }) => [configName, configValue]));
    } catch (error) {
      if (hasErrorType(error, 'UNKNOWN_TOPIC_OR_PARTITION')) throw error;
      // No answer is no reason to stop: the account may lack the right, or the server the request.
      return config;
    }
  }

  private async createMissing(): Promise<void> {
    // An admin that has known a topic fails at everything while that topic is missing.
    const admin = this.kafka.admin();
    try {
      await admin.connect();
      const existing = await admin.listTopics();
      const { brokers } = await admin.describeCluster();
      for (const kind of TOPIC_KINDS.filter((kind) => !existing.includes(this.names[kind]))) {
        if (this.settings.readOnly) {
          throw new InputError(
            `Kafka has no topic ${this.names[kind]}. Check --kafka-prefix and --influx-db, or leave out --kafka-brokers to read the store alone.`,
          );
        }
        this.gone.add(kind);
        await this.create(admin, kind, brokers.length);
      }
    } finally {
      await admin.disconnect();
    }
  }

  private async create(admin: Admin, kind: TopicKind, brokers: number): Promise<void> {
    const topic = this.names[kind];
    let failure: Error | undefined;
    for (const { partitions, replicas, config } of topicPlans(kind, this.settings, brokers)) {
      // Uncompressed, so that an earlier release can read whatever another producer sends.
      const configEntries = Object.entries({ ...config, 'compression.type': 'uncompressed' }).map(
        ([name, value]) => ({ name, value: String(value) }),
      );
      const topics = [
        { topic, numPartitions: partitions, replicationFactor: replicas, configEntries },
      ];
      try {
        await admin.createTopics({ topics, waitForLeaders: false });
        return;
      } catch (cause) {
        const wanted = `${partitions} partitions and ${JSON.stringify(config)}`;
        failure ??= new Error(`create the topic ${topic} with ${wanted}; we could not`, { cause });
        if (!hasErrorType(cause, 'POLICY_VIOLATION', 'INVALID_CONFIG')) break;
      }
    }
    if (failure) throw failure;
  }
}
