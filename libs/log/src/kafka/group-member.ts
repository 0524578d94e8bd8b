import { setImmediate } from 'node:timers/promises';
import kafkajs, { type Consumer, type EachBatchPayload } from 'kafkajs';
import { OutageError } from '#libs/errors';
import { Reassigned } from '../log.js';
import { Wakeup } from '../wakeup.js';
import { kafkaOutage, type Cluster } from './cluster.js';
import { commitNote, fetchProgress } from './progress.js';
import type { Topic } from './topics.js';

const SESSION_TIMEOUT_MS = 12_000;
const HEARTBEAT_MS = 1000;

/** A fetched batch. kafkajs fetches no more until it is released, which bounds memory. */
interface Held extends EachBatchPayload {
  /** The number of the `take` that got it; 0 before that. */
  taken: number;
  release(): void;
}

/** One spell of owning some partitions. It ends at a rebalance, a fault or the next join. */
export interface Tenure {
  partitions: ReadonlySet<number>;
  end?: Error;
}

/** Turns kafkajs's callbacks into calls: take batches, work on them, commit them. */
export class GroupMember {
  takes = 0;
  private consumer?: Consumer;
  /** The life of the records topic that the consumer began on. */
  private topic?: Topic;
  private memberId: string | null = null;
  private crash?: Error;
  private assigned?: ReadonlySet<number>;
  private tenure?: Tenure;
  private held: Held[] = [];
  private working: Promise<unknown> = Promise.resolve();
  private heartbeats?: NodeJS.Timeout;
  private readonly news = new Wakeup();

  constructor(private readonly cluster: Cluster) {}

  async join(): Promise<Tenure> {
    this.endTenure(new Reassigned());
    if (this.crash) await this.leave();
    if (!this.consumer) await this.start().catch((error: unknown) => this.fail(error));
    for (;;) {
      while (!this.assigned && !this.crash) await this.news.wait(200);
      const { assigned, consumer } = this;
      if (this.crash instanceof Reassigned) return this.join();
      if (this.crash || !assigned) throw kafkaOutage(this.crash);
      const progress = await fetchProgress(this.cluster);
      if (this.crash || this.assigned !== assigned) continue;
      const topic = this.cluster.topics.names.records;
      for (const [partition, { done, isForeign }] of progress) {
        if (!isForeign || !assigned.has(partition)) continue;
        consumer?.seek({ topic, partition, offset: String(done) });
        this.endTenure(new Reassigned());
      }
      return (this.tenure = { partitions: assigned });
    }
  }

  /** Ends the tenure, once the work in hand is over, and has the next join start afresh. */
  async restart(): Promise<void> {
    const { consumer } = this;
    await this.working;
    if (consumer && consumer === this.consumer) this.endTenure((this.crash = new Reassigned()));
  }

  private async start(): Promise<void> {
    const { kafka, group, topics } = this.cluster;
    const { name: topic, partitions } = (this.topic = topics.get('records'));
    let formerId = this.memberId;
    const beforeJoin = async (joiner: { memberId: string | null }) => {
      // A consumer that lost its coordinator could not leave. Under a new id, we would have to
      // wait for its session to run out.
      joiner.memberId ??= formerId;
      formerId = null;
      await this.working;
      if (this.consumer !== consumer) return;
      this.assigned = undefined;
      this.endTenure(new Reassigned());
    };
    const consumer: Consumer = (this.consumer = kafka.consumer({
      groupId: group,
      partitionAssigners: [
        (config) => Object.assign(kafkajs.PartitionAssigners.roundRobin(config), { beforeJoin }),
      ],
      sessionTimeout: SESSION_TIMEOUT_MS,
      rebalanceTimeout: 25_000,
      heartbeatInterval: HEARTBEAT_MS,
      maxWaitTimeInMs: 250,
      allowAutoTopicCreation: false,
      retry: { retries: 5, initialRetryTime: 100, restartOnFailure: async () => false },
    }));
    consumer.on('consumer.crash', ({ payload }) => {
      if (this.consumer === consumer) this.fail(payload.error);
    });
    consumer.on('consumer.group_join', ({ payload }) => {
      if (this.consumer !== consumer) return;
      this.memberId = payload.memberId;
      this.assigned = new Set(payload.memberAssignment[topic]);
      this.news.wake();
    });
    // kafkajs sends none while it waits for a batch to be handled.
    this.heartbeats = setInterval(() => void this.heartbeat(), HEARTBEAT_MS);
    await consumer.connect();
    await consumer.subscribe({ topics: [topic], fromBeginning: true });
    await consumer.run({
      autoCommit: false,
      eachBatchAutoResolve: false,
      partitionsConsumedConcurrently: partitions,
      eachBatch: (payload) =>
        new Promise((release) => {
          // A fetch may have been under way across a rebalance or a seek.
          const isOurs = this.consumer === consumer && this.assigned?.has(payload.batch.partition);
          if (!isOurs || payload.isStale()) return release();
          this.held.push({ ...payload, taken: 0, release });
          this.news.wake();
        }),
    });
  }

  private async heartbeat(): Promise<void> {
    await this.held[0]?.heartbeat().catch((error: { type?: string }) => {
      // A rebalance waits for our commit. Anything else may mean that we are no longer a member.
      if (error.type !== 'REBALANCE_IN_PROGRESS') this.endTenure(kafkaOutage(error));
    });
  }

  private fail(error: unknown): void {
    this.crash = kafkaOutage(error);
    this.endTenure(this.crash);
  }

  /** Batches that are released without being resolved are fetched again. */
  private endTenure(reason: Error): void {
    if (this.tenure) this.tenure.end ??= reason;
    for (const batch of this.held.splice(0)) batch.release();
    this.news.wake();
  }

  async take(tenure: Tenure, waitMs: number): Promise<EachBatchPayload['batch'][]> {
    if (waitMs === 0) await setImmediate();
    else if (!tenure.end && this.held.every(({ taken }) => taken)) await this.news.wait(waitMs);
    if (tenure.end) throw tenure.end;
    const fresh = this.held.filter(({ taken }) => !taken);
    if (fresh.length > 0) this.takes += 1;
    for (const held of fresh) held.taken = this.takes;
    return fresh.map(({ batch }) => batch);
  }

  interrupt(): void {
    this.news.wake();
  }

  get behind(): boolean {
    return this.held.some(({ batch, taken }) => taken && batch.offsetLag() !== '0');
  }

  /** Throws unless the group still knows us, which it may not after a long pause. */
  async confirm(tenure: Tenure): Promise<void> {
    await this.heartbeat();
    if (tenure.end) throw tenure.end;
  }

  holding<Result>(tenure: Tenure, work: () => Promise<Result>): Promise<Result> {
    const result = this.confirm(tenure).then(work);
    this.working = result.catch(() => {});
    return result;
  }

  async commit(tenure: Tenure, lastTake: number): Promise<void> {
    const done = this.held.filter(({ taken }) => taken > 0 && taken <= lastTake);
    const offsets = done.map(({ batch }) => ({
      topic: batch.topic,
      partition: batch.partition,
      offset: String(Number(batch.lastOffset()) + 1),
      metadata: commitNote(this.topic),
    }));
    if (offsets.length > 0) await this.consumer?.commitOffsets(offsets);
    if (tenure.end) throw tenure.end;
    this.held = this.held.filter((held) => !done.includes(held));
    for (const held of done) {
      held.resolveOffset(held.batch.lastOffset());
      held.release();
    }
  }

  async leave(): Promise<void> {
    const { consumer } = this;
    clearInterval(this.heartbeats);
    this.consumer = this.assigned = undefined;
    this.endTenure(new OutageError('The reader was closed.'));
    await consumer?.disconnect().catch(() => {});
    this.crash = undefined;
  }
}
