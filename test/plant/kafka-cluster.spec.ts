import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import kafkajs from 'kafkajs';
import { afterAll, beforeAll, beforeEach, describe, expect, it, onTestFinished } from 'vitest';
import { loadKafkaLog } from '#libs/log';
import { missingLocalServers } from '../services/availability.js';
import { startKafkaCluster } from '../services/kafka.js';
import { skipUnless } from '../support/public-data.js';
import { uniqueName, useServers } from '../support/servers.js';
import { plantUnderLoad } from './under-load.js';

describe('on three brokers', { timeout: 400_000 }, () => {
  const missing = missingLocalServers();
  const others = useServers(['mqtt', 'influx']);
  let kafka;
  beforeAll(async () => void (kafka = missing ? undefined : await startKafkaCluster()), 300_000);
  beforeEach((context) => skipUnless(context, !missing, missing));
  afterAll(() => kafka?.dispose());

  const client = () => new kafkajs.Kafka({ brokers: kafka.url.split(','), logLevel: 0 });
  async function admin(method: string, argument?) {
    const admin = client().admin();
    await admin.connect();
    return admin[method](argument).finally(() => admin.disconnect());
  }
  const partitionsOf = async (...topics: string[]) =>
    (await admin('fetchTopicMetadata', { topics })).topics.flatMap((topic) => topic.partitions);

  async function open(prefix: string, warn?) {
    await expect.poll(async () => (await admin('describeCluster')).brokers).toHaveLength(3);
    const settings = { prefix, storeName: 's', partitions: 6, retentionMs: 1e8, warn };
    const log = new (await loadKafkaLog())({ ...settings, brokers: kafka.url.split(',') });
    onTestFinished(() => log.close());
    return log;
  }

  it('warns of weak replication, and makes its own topics with none', async () => {
    const [prefix, warnings] = [uniqueName(), []];
    const log = await open(prefix, (text) => warnings.push(text));
    const configEntries = [{ name: 'unclean.leader.election.enable', value: 'true' }];
    const topics = [
      { topic: `${prefix}.records`, replicationFactor: 3, configEntries },
      { topic: `${prefix}.rejects`, replicationFactor: 1 },
    ];
    await admin('createTopics', { topics, waitForLeaders: false });
    await log.check();
    expect(warnings).toEqual([
      expect.stringMatching(/records has min.insync.replicas=1, .* Set min.insync.replicas=2\./),
      expect.stringMatching(/records has unclean.* Set unclean.leader.election.enable=false\./),
      expect.stringMatching(/rejects has a replication factor of 1 .* to 3 replicas\./),
    ]);
    expect((await partitionsOf(`${prefix}.checkpoints.s`))[0].replicas).toHaveLength(3);
    // It would be without a leader below.
    await log.close();
    await admin('deleteTopics', { topics: [`${prefix}.rejects`] });
  });

  it('writes to a partition whose leader has moved to a broker that leads another', async () => {
    const prefix = uniqueName();
    const [log, topic] = [await open(prefix), `${prefix}.records`];
    const entries = Array.from({ length: 60 }, (_, index) => ({ axis: `axis${index}` }));
    await log.append(entries);
    const before = await log.lag();
    const first = async () => (await partitionsOf(topic)).find((p) => p.partitionId === 0);
    const { leader, replicas } = await first();
    const partitionAssignment = [
      { partition: 0, replicas: replicas.filter((id) => id !== leader) },
    ];
    await admin('alterPartitionReassignments', { topics: [{ topic, partitionAssignment }] });
    await expect.poll(async () => (await first()).leader).not.toBe(leader);
    const end = async () =>
      (await admin('fetchTopicOffsets', topic)).find((p) => p.partition === 0);
    await expect.poll(end).toBeDefined();
    const { high } = await end();
    await log.append(entries);
    expect(Number((await end()).high)).toBeGreaterThan(Number(high));
    expect(await log.lag()).toBeGreaterThanOrEqual(before + entries.length);
  });

  it('loses and doubles nothing when a leader, the coordinator and the controller are killed', async () => {
    const plant = await plantUnderLoad({ ...others, kafka });
    const { name } = plant;
    const topics = [`${name}.records`, `${name}.checkpoints.${name}`];
    const isWhole = async () =>
      (await partitionsOf(...topics)).every(({ isr }) => isr.length === 3);

    /** The brokers that have each part, by node id. */
    async function parts() {
      // Java's hash of a group's name chooses its partition of the offsets, and so its coordinator.
      const hash = [...`${name}.forecasters.${name}`].reduce(
        (h, c) => (Math.imul(h, 31) + c.charCodeAt(0)) | 0,
        0,
      );
      const offsets = await partitionsOf('__consumer_offsets');
      const quorum = join(kafka.brokers[0].folder, 'data/__cluster_metadata-0/quorum-state');
      return {
        coordinator: offsets.find((p) => p.partitionId === Math.abs(hash) % offsets.length).leader,
        controller: JSON.parse(readFileSync(quorum, 'utf8')).leaderId,
      };
    }

    const left = new Set(['coordinator', 'controller']);
    let victim;
    for (const part of left) {
      await victim?.start();
      await expect.poll(isWhole).toBe(true);
      let holders;
      await expect.poll(async () => (holders = await parts())[part]).toBeGreaterThan(0);
      const id = holders[part];
      const killed = [...left].filter((other) => holders[other] === id);
      for (const other of killed) left.delete(other);
      const leaders = (await partitionsOf(topics[0])).map(({ leader }) => leader);
      // A broker that has come back leads nothing for a while, and may yet be the controller.
      if (!victim) expect(leaders).toContain(id);
      victim = kafka.brokers[id - 1];
      await victim.stop('SIGKILL');
      await plant.catchesUp(`the ${killed.join(' and the ')} was killed`);
    }
    await plant.expectExactlyOnce();
    for (const role of [plant.ingest, plant.forecaster, plant.api]) {
      await expect.poll(role.readyStatus).toBe(200);
    }
  });
});
