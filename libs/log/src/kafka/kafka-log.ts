import './kafkajs-speed.js';
import type { Batch } from 'kafkajs';
import { messageOf, quote, untilDone } from '#libs/errors';
import { Decoded, type Reject } from '#libs/telemetry';
import { parsed } from '#libs/text';
import {
  MOST_REJECTS_KEPT,
  Reassigned,
  type Checkpoints,
  type Log,
  type LogEntry,
  type LogReader,
} from '../log.js';
import { Cluster, kafkaOutage } from './cluster.js';
import { decodeEntry, encodeEntry, encodeReject } from './entry-codec.js';
import { Follower } from './follower.js';
import { GroupMember } from './group-member.js';
import { fetchProgress } from './progress.js';
import { sizeOf, type Outgoing } from './sender.js';
import type { KafkaSettings } from './settings.js';
import type { TopicKind } from './topic-rules.js';
import { uncommittedMessages } from './uncommitted.js';

const MOST_FAULTS_SHOWN = 5;

function rethrow(error: unknown): never {
  throw error instanceof Reassigned ? error : kafkaOutage(error);
}

/** The log on Kafka: records keyed by axis, a dead-letter topic, and compacted checkpoints. */
export class KafkaLog<Checkpoint extends { axis: string }> implements Log<Checkpoint> {
  private readonly cluster: Cluster;
  private readonly member: GroupMember;
  private readonly checkpointFollower: Follower;
  private readonly rejectFollower: Follower;
  /** Text until it is asked for: most checkpoints are replaced before anyone reads them. */
  private readonly saved = new Map<string, string | Checkpoint | undefined>();
  private readonly recentRejects: string[] = [];
  private readonly loaded = untilDone(() => this.checkpointFollower.catchUp());
  /** The axes whose checkpoints this process could not write, and why. */
  private readonly unsaved = new Map<string, string>();

  constructor(private readonly settings: KafkaSettings) {
    const cluster = (this.cluster = new Cluster(settings));
    this.member = new GroupMember(cluster);
    this.checkpointFollower = new Follower(
      cluster,
      'checkpoints',
      ({ key, value }) => {
        if (value) this.saved.set(String(key), value.toString());
        else this.saved.delete(String(key));
      },
      () => {
        this.saved.clear();
        // On joining again, a forecaster makes the missing checkpoints from the store.
        void this.member.restart();
      },
    );
    this.rejectFollower = new Follower(
      cluster,
      'rejects',
      ({ value }) => {
        const kept = this.recentRejects.push(String(value));
        if (kept >= 2 * MOST_REJECTS_KEPT) this.recentRejects.splice(0, MOST_REJECTS_KEPT);
      },
      () => this.recentRejects.splice(0),
    );
    cluster.topics.onRenewed = (kind) => {
      if (kind === 'records') void this.member.restart();
      else (kind === 'rejects' ? this.rejectFollower : this.checkpointFollower).rewind();
    };
  }

  append(entries: readonly LogEntry[], rejects: readonly Reject[] = []): Promise<void> {
    const { cluster } = this;
    return cluster.use(async () => {
      const messages = entries.flatMap((e) => encodeEntry(e, cluster.partitionOf(e.axis)));
      const oversized = new Decoded(Date.now());
      for (const message of await cluster.send('records', messages)) {
        const reason = this.tooLarge('The entry', message, 'records');
        oversized.reject('log', message.key, reason, message.value ?? '');
      }
      // A topic that takes not even a reject cut to nothing was named when it was checked.
      await cluster.send('rejects', [...rejects, ...oversized.rejects].map(encodeReject));
    });
  }

  private tooLarge(what: string, message: Outgoing, kind: TopicKind): string {
    const topic = this.cluster.topics.names[kind];
    return `${what} has ${sizeOf(message)} bytes, more than the topic ${topic} takes. Raise its max.message.bytes.`;
  }

  /** A checkpoint that cannot fit stops no other axis. */
  private async save(checkpoints: readonly Checkpoint[]): Promise<void> {
    const { cluster, unsaved } = this;
    const messages = checkpoints.map((c) => ({
      partition: 0,
      key: c.axis,
      value: JSON.stringify(c),
    }));
    const refused = await cluster.send('checkpoints', messages);
    // An older one would give wrong totals, while a missing one is made again from the store.
    await cluster.send(
      'checkpoints',
      refused.map((message) => ({ ...message, value: null })),
    );
    for (const message of refused) {
      const fault = this.tooLarge(
        `The state of axis ${quote(message.key)}`,
        message,
        'checkpoints',
      );
      if (!unsaved.has(message.key)) this.settings.warn?.(fault);
      unsaved.set(message.key, fault);
    }
    const failed = new Set(refused.map(({ key }) => key));
    for (const { axis } of checkpoints) if (!failed.has(axis)) unsaved.delete(axis);
  }

  /** Throws unless Kafka answers, its topics suit us, and the checkpoints given out are current. */
  async check(): Promise<void> {
    const { cluster } = this;
    await cluster.use(async () => {
      await cluster.survey();
      await fetchProgress(cluster);
    });
    const faults = [...cluster.topics.faults, ...this.unsaved.values()];
    const more =
      faults.length > MOST_FAULTS_SHOWN ? ` And ${faults.length - MOST_FAULTS_SHOWN} more.` : '';
    if (faults.length > 0) throw kafkaOutage(faults.slice(0, MOST_FAULTS_SHOWN).join(' ') + more);
    await this.checkpointFollower.check();
  }

  async join(): Promise<LogReader<Checkpoint>> {
    const { cluster, member } = this;
    const tenure = await cluster.use(() => member.join());
    // The last owner's checkpoints were written before it let go.
    await this.checkpointFollower.catchUp();
    this.unsaved.clear();
    const save = async (checkpoints: readonly Checkpoint[]) => {
      await member.confirm(tenure);
      await this.save(checkpoints);
    };
    return {
      owns: (axis) => tenure.partitions.has(cluster.partitionOf(axis)),
      behind: () => member.behind,
      read: async (waitMs) => this.entriesOf(await member.take(tenure, waitMs)),
      holding: (work) => member.holding(tenure, work),
      interrupt: () => member.interrupt(),
      save: (checkpoints) => save(checkpoints).catch(rethrow),
      passOn: (entries) => this.append(entries),
      position: () => member.takes,
      commit: (position) => member.commit(tenure, position).catch(rethrow),
    };
  }

  private async entriesOf(batches: Batch[]): Promise<LogEntry[]> {
    const entries: LogEntry[] = [];
    const poison = new Decoded(Date.now());
    for (const { topic, partition, messages } of batches) {
      for (const { value, offset } of messages) {
        const text = value?.toString() ?? '';
        try {
          entries.push(decodeEntry(text));
        } catch (error) {
          poison.reject(`${topic}[${partition}]@${offset}`, null, messageOf(error), text);
        }
      }
    }
    if (poison.rejects.length > 0) await this.append([], poison.rejects);
    return entries;
  }

  async *uncommitted(): AsyncGenerator<LogEntry[]> {
    for await (const messages of uncommittedMessages(this.cluster)) {
      yield messages.flatMap(({ value }) => {
        try {
          return decodeEntry(String(value));
        } catch {
          // It is left for a forecaster to reject.
          return [];
        }
      });
    }
  }

  async checkpoints(freshness?: 'latest'): Promise<Checkpoints<Checkpoint>> {
    await (freshness ? this.checkpointFollower.catchUp() : this.loaded());
    return {
      get: (axis) => {
        const saved = this.saved.get(axis);
        if (typeof saved !== 'string') return saved;
        // One that is unreadable counts as missing, and is made again from the store.
        const checkpoint = parsed<Checkpoint>(saved);
        const valid = checkpoint?.axis === axis ? checkpoint : undefined;
        this.saved.set(axis, valid);
        return valid;
      },
    };
  }

  async rejects(limit: number): Promise<{ total: number; rejects: Reject[] }> {
    await this.rejectFollower.catchUp();
    const newest = this.recentRejects.slice(-Math.min(limit, MOST_REJECTS_KEPT)).reverse();
    const rejects = newest.flatMap((text) => parsed<Reject>(text) ?? []);
    return { total: this.rejectFollower.position, rejects };
  }

  async lag(): Promise<number> {
    const progress = await this.cluster.use(() => fetchProgress(this.cluster));
    return [...progress.values()].reduce((sum, { end, done }) => sum + end - done, 0);
  }

  async bookmark(): Promise<() => Promise<boolean>> {
    const ask = () => this.cluster.use(() => fetchProgress(this.cluster));
    const marked = await ask();
    return async () =>
      [...(await ask())].every(
        ([partition, { done }]) => done >= (marked.get(partition)?.end ?? 0),
      );
  }

  /** Whether any forecaster is in the group. */
  hasReaders(): Promise<boolean> {
    return this.cluster.use(async (admin) => {
      const { groups } = await admin.describeGroups([this.cluster.group]);
      return groups.some(({ members }) => members.length > 0);
    });
  }

  async close(): Promise<void> {
    await Promise.all([
      this.member.leave(),
      this.checkpointFollower.close(),
      this.rejectFollower.close(),
    ]);
    await this.cluster.close();
  }
}
