// What we ask of our topics: how a new one is made, and what is amiss with one that is there.

export const TOPIC_KINDS = ['records', 'rejects', 'checkpoints'] as const;
export type TopicKind = (typeof TOPIC_KINDS)[number];

export interface Wishes {
  partitions: number;
  retentionMs: number;
}

export interface TopicFacts {
  name: string;
  partitions: number;
  /** Of the partition that has fewest. */
  replicas: number;
  /** Absent if the account may not read it. */
  config?: ReadonlyMap<string, string>;
}

export interface Finding {
  /** Data is being lost, or soon will be. Anything else is a warning. */
  unfit: boolean;
  message: string;
}

export const DEFAULT_MESSAGE_BYTES = 1_048_588;
const MIB = 1024 * 1024;
const REPLICAS = 3;
/** Every record and every reject fits in this. */
const LEAST_MESSAGE_BYTES = 8192;
/** An idle axis's checkpoint is written hourly, and a short outage must cost no records. */
const LEAST_RETENTION_MS = 2 * 3_600_000;

const CONFIGS = {
  records: ({ retentionMs }: Wishes) => ({
    'cleanup.policy': 'delete',
    'retention.ms': retentionMs,
  }),
  rejects: () => ({
    'cleanup.policy': 'delete',
    'retention.bytes': 16 * MIB,
    'segment.bytes': 4 * MIB,
  }),
  checkpoints: () => ({
    'cleanup.policy': 'compact',
    'segment.bytes': 32 * MIB,
    'min.cleanable.dirty.ratio': 0.2,
  }),
};

/** The ways to create a topic, best first: a cluster's policy may forbid what is only better. */
export function topicPlans(kind: TopicKind, wishes: Wishes, brokers: number) {
  const partitions = kind === 'records' ? wishes.partitions : 1;
  const needed = CONFIGS[kind](wishes);
  // By the broker's clock, so that a sender's wrong one neither fails a write nor expires it.
  const better = { ...needed, 'message.timestamp.type': 'LogAppendTime' };
  const plain = { partitions, replicas: undefined, config: needed };
  return [
    brokers >= REPLICAS
      ? { partitions, replicas: REPLICAS, config: { ...better, 'min.insync.replicas': 2 } }
      : { ...plain, config: better },
    plain,
  ];
}

export function reviewTopic(
  kind: TopicKind,
  { name, partitions, replicas, config }: TopicFacts,
  wishes: Wishes,
  brokers: number,
): Finding[] {
  const findings: Finding[] = [];
  const say = (text: string, unfit = false) =>
    findings.push({ unfit, message: `The topic ${name} ${text}` });
  const change = (key: string, value: unknown, harm: string, unfit = false) =>
    say(`has ${key}=${config?.get(key)}, so ${harm}. Set ${key}=${String(value)}.`, unfit);
  /** Kafka writes -1 for no limit. */
  const limit = (key: string) => {
    const value = Number(config?.get(key));
    return value >= 0 ? value : Infinity;
  };

  if (kind !== 'records' && partitions > 1) {
    say(`has ${partitions} partitions, and only the first is used. One is enough.`);
  }
  const wanted = Math.min(REPLICAS, brokers);
  if (replicas < wanted) {
    say(
      `has a replication factor of ${replicas} on ${brokers} brokers, so the loss of one can stop it or lose data. Reassign it to ${wanted} replicas.`,
    );
  }
  if (!config) {
    say('could not be checked. For that, this account needs DescribeConfigs on it.');
    return findings;
  }

  const policy = config.get('cleanup.policy') ?? 'delete';
  const retentionMs = policy.includes('delete') ? limit('retention.ms') : Infinity;
  const retentionBytes = policy.includes('delete') ? limit('retention.bytes') : Infinity;
  if (kind === 'checkpoints') {
    if (!policy.includes('compact') || Math.min(retentionMs, retentionBytes) < Infinity) {
      const harm = Number.isFinite(Math.min(retentionMs, retentionBytes))
        ? "an axis's state and alerts can expire"
        : 'it grows for ever and each start takes longer';
      change('cleanup.policy', 'compact', harm, retentionMs < LEAST_RETENTION_MS);
    }
  } else if (policy.includes('compact')) {
    const harm = `Kafka discards all but each axis's newest ${kind}`;
    change('cleanup.policy', 'delete', harm, kind === 'records');
  }
  if (kind === 'records') {
    if (retentionMs < wishes.retentionMs) {
      const harm = 'records that wait longer than that are lost';
      change('retention.ms', wishes.retentionMs, harm, retentionMs < LEAST_RETENTION_MS);
    }
    if (retentionBytes < Infinity) change('retention.bytes', -1, 'a larger backlog loses records');
  }

  const messageBytes = limit('max.message.bytes');
  if (messageBytes < 1_000_000) {
    const unfit = messageBytes < LEAST_MESSAGE_BYTES;
    const harm =
      kind === 'checkpoints'
        ? "an axis's state may not fit"
        : unfit
          ? `single ${kind} may not fit`
          : 'writes are split, and slower';
    change('max.message.bytes', DEFAULT_MESSAGE_BYTES, harm, unfit && kind !== 'rejects');
  }

  const inSync = Number(config.get('min.insync.replicas'));
  if (replicas >= REPLICAS && inSync < 2) {
    change('min.insync.replicas', 2, 'one broker alone may hold what was acknowledged');
  } else if (replicas > 1 && inSync >= replicas) {
    change('min.insync.replicas', replicas - 1, 'writes stop while any one broker is away');
  }
  if (replicas > 1 && config.get('unclean.leader.election.enable') === 'true') {
    change('unclean.leader.election.enable', false, 'a new leader may lack what was acknowledged');
  }
  return findings;
}
