// kafkajs is unmaintained and pinned, so its faults and gaps are mended here, from outside.
import { createRequire } from 'node:module';
import type { Broker, Cluster, Kafka } from 'kafkajs';

interface RequestQueue {
  pending: unknown[];
  scheduleCheckPendingRequests: (this: RequestQueue) => void;
}

interface ConsumerGroup {
  assigners: Array<{ beforeJoin?: (group: ConsumerGroup) => Promise<void> }>;
  memberId: string | null;
  joining?: Promise<void>;
  joinAndSync: (this: ConsumerGroup) => Promise<void>;
  lastRequest: number;
  heartbeat: (this: ConsumerGroup, options: { interval: number }) => Promise<void>;
}

export type Metadata = Cluster & { brokerPool: { findConnectedBroker(): Promise<Broker> } };

const require = createRequire(import.meta.url);
const prototypeOf = <Instance>(path: string) =>
  (require(`kafkajs/src/${path}`) as { prototype: Instance }).prototype;

// With nothing queued it sets a timer in the past, over and over, for each connection.
const queue = prototypeOf<RequestQueue>('network/requestQueue');
const schedule = queue.scheduleCheckPendingRequests;
queue.scheduleCheckPendingRequests = function () {
  if (this.pending.length > 0) schedule.call(this);
};

// It gives partitions up without warning, while their owner may still be writing. An assigner is
// the one object of ours that the group holds, so it carries the hook. Each broker's fetcher may
// ask to join when a leader moves, and they must share one attempt.
const group = prototypeOf<ConsumerGroup>('consumer/consumerGroup');
const joinAndSync = group.joinAndSync;
group.joinAndSync = function () {
  const join = async () => {
    for (const assigner of this.assigners) await assigner.beforeJoin?.(this);
    await joinAndSync.call(this);
  };
  return (this.joining ??= join().finally(() => (this.joining = undefined)));
};

// It times heartbeats by the wall clock, and sends none while that makes up a step back.
const heartbeat = group.heartbeat;
group.heartbeat = function (options) {
  if (this.lastRequest > Date.now()) this.lastRequest = 0;
  return heartbeat.call(this, options);
};

export const murmur2 = require('kafkajs/src/producer/partitioners/default/murmur2') as (
  key: string,
) => number;

/** Makes a client, and also gives its view of the cluster, which it would keep stale for minutes. */
export function withMetadata<Client>(kafka: Kafka, make: () => Client): [Client, Metadata] {
  const inside = kafka as unknown as Record<symbol, unknown>;
  const key = Object.getOwnPropertySymbols(kafka).find(
    ({ description }) => description === 'private:Kafka:createCluster',
  ) as symbol;
  const create = inside[key] as (options: object) => Metadata;
  let metadata!: Metadata;
  inside[key] = (options: object) => (metadata = create(options));
  const client = make();
  inside[key] = create;
  return [client, metadata];
}

/** Whether a broker gave one of these errors, however deep kafkajs has wrapped it. */
export function hasErrorType(error: unknown, ...types: string[]): boolean {
  if (!(error instanceof Error)) return false;
  const { type = '', errors = [] } = error as { type?: string; errors?: unknown[] };
  return types.includes(type) || [error.cause, ...errors].some((e) => hasErrorType(e, ...types));
}
