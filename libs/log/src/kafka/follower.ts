import { randomUUID } from 'node:crypto';
import type { Admin, Consumer, KafkaMessage } from 'kafkajs';
import { Wakeup } from '../wakeup.js';
import { kafkaOutage, type Cluster } from './cluster.js';
import type { TopicKind } from './topic-rules.js';

const RESTART_MS = 1000;
const STILL_MS = 1000;

/** Reads a topic's first partition from its start and keeps reading, through any outage. */
export class Follower {
  /** The offset after the last message seen. */
  position = 0;
  /** When it last moved on, while it is known to have reached the end of this topic before. */
  private movedAt?: number;
  private hasLoaded = false;
  private consumer?: Consumer;
  private running?: Promise<void>;
  private rewinds = 0;
  private failures = 0;
  private lastFailure: unknown;
  private closed = false;
  private readonly progress = new Wakeup();
  private readonly ended = new Wakeup();

  constructor(
    private readonly cluster: Cluster,
    private readonly kind: TopicKind,
    private readonly take: (message: KafkaMessage) => void,
    private readonly forget: () => void,
  ) {}

  /** Resolves once all that is in the topic now has been taken. */
  catchUp(): Promise<void> {
    return this.cluster.use(async (admin) => {
      await this.cluster.survey();
      while (!(await this.reachEnd(admin)));
      this.hasLoaded = true;
      this.movedAt ??= 0;
    });
  }

  /** False if it had to start over on the way. */
  private async reachEnd(admin: Admin): Promise<boolean> {
    const { rewinds, position } = this;
    const offsets = await admin.fetchTopicOffsets(this.cluster.topics.names[this.kind]);
    const { low = 0, high = 0 } = offsets.find(({ partition }) => partition === 0) ?? {};
    if (this.rewinds === rewinds && Number(high) < position) this.rewind();
    if (this.rewinds > rewinds) return false;
    if (!this.closed) this.running ??= this.run();
    this.position = Math.max(this.position, Number(low));
    const { failures } = this;
    while (this.rewinds === rewinds && this.position < Number(high)) {
      if (this.failures > failures || this.closed) throw kafkaOutage(this.lastFailure ?? 'closed');
      await this.progress.wait(200);
    }
    return this.rewinds === rewinds;
  }

  /** Resolves if what it has handed out is current: it is on the move, or at the end. */
  async check(): Promise<void> {
    const isStill = performance.now() - (this.movedAt ?? -Infinity) > STILL_MS;
    if (this.hasLoaded && isStill) await this.catchUp();
  }

  /** Starts over, because the topic was made again or has lost its end. */
  rewind(): void {
    this.rewinds += 1;
    this.position = 0;
    this.movedAt = undefined;
    this.forget();
    this.ended.wake();
  }

  private async run(): Promise<void> {
    while (!this.closed) {
      const { failures, rewinds } = this;
      const goesOn = () => !this.closed && this.failures === failures && this.rewinds === rewinds;
      await this.consume().catch((error: unknown) => this.fail(error));
      while (goesOn()) await this.ended.wait(60_000);
      await this.consumer?.disconnect().catch(() => {});
      if (!this.closed && this.rewinds === rewinds) await this.ended.wait(RESTART_MS);
    }
  }

  private fail(error: unknown): void {
    this.failures += 1;
    this.lastFailure = error;
    this.ended.wake();
  }

  private async consume(): Promise<void> {
    const { cluster, rewinds } = this;
    const topic = cluster.topics.names[this.kind];
    // kafkajs reads only in a group, so this has one to itself, which commits nothing.
    const consumer = (this.consumer = cluster.kafka.consumer({
      groupId: `${cluster.group}.reader.${randomUUID()}`,
      maxWaitTimeInMs: 500,
      maxBytesPerPartition: 4 * 1024 * 1024,
      allowAutoTopicCreation: false,
      retry: { retries: 3, restartOnFailure: async () => false },
    }));
    consumer.on('consumer.crash', ({ payload }) => this.fail(payload.error));
    await consumer.connect();
    await consumer.subscribe({ topics: [topic], fromBeginning: true });
    await consumer.run({
      autoCommit: false,
      eachBatch: async ({ batch }) => {
        if (batch.partition !== 0 || this.rewinds > rewinds) return;
        const { position } = this;
        // The topic has lost its end, or a new leader has yet to learn of it. Asking tells which.
        if (Number(batch.highWatermark) < position) void this.catchUp().catch(() => {});
        for (const message of batch.messages) {
          // After a rejoin it starts from the beginning again.
          if (Number(message.offset) >= position) this.take(message);
        }
        this.position = Math.max(position, Number(batch.lastOffset()) + 1);
        if (this.position > position && this.movedAt !== undefined)
          this.movedAt = performance.now();
        this.progress.wake();
      },
    });
  }

  async close(): Promise<void> {
    this.closed = true;
    this.ended.wake();
    await this.running;
  }
}
