import { createRequire } from 'node:module';
import kafkajs from 'kafkajs';
import { afterAll, beforeAll, describe, expect, it, onTestFinished, vi } from 'vitest';
import { loadKafkaLog } from '#libs/log';
import { FLEET, hoursAgo, tellTaleRecord, tellTaleRevolutions } from '../support/plant.js';
import { scratchFile } from '../support/scratch.js';
import { apiAt, launch, serve } from '../support/screwlife.js';
import { storageFlags, uniqueName, useServers } from '../support/servers.js';

const { AclOperationTypes, AclPermissionTypes, AclResourceTypes, ResourcePatternTypes } = kafkajs;
const T = Date.UTC(2026, 0, 1);
const DAY_MS = 86_400_000;

const servers = useServers(['kafka', 'influx'], {
  properties: {
    'authorizer.class.name': 'org.apache.kafka.metadata.authorizer.StandardAuthorizer',
    'allow.everyone.if.no.acl.found': true,
  },
});

let admin;
let producer;
beforeAll(async () => {
  if (!servers.kafka) return;
  const kafka = new kafkajs.Kafka({ brokers: [servers.kafka.url], logLevel: 0 });
  // A new one for each call: an admin that has known a deleted topic fails at everything.
  admin = async (method: string, argument) => {
    const client = kafka.admin();
    await client.connect();
    return client[method](argument).finally(() => client.disconnect());
  };
  await (producer = kafka.producer()).connect();
});
afterAll(() => producer?.disconnect());

const range = (length: number, from = 0) => Array.from({ length }, (_, index) => from + index);
const entry = (axis: string, seconds: number[]) => ({
  axis,
  records: seconds.map((s) => ({ ts: T + s * 1000, rpm: s % 1000 })),
});
const reject = (reason: string) => ({ at: '', source: 's', axis: null, reason, payload: 'p' });
const configEntries = (config: object) =>
  Object.entries(config).map(([name, value]) => ({ name, value: String(value) }));

/** Topics of their own, some of them made beforehand as an operator would. */
async function place(existing = {}) {
  const name = uniqueName();
  const topic = (kind: string) => `${name}.${kind}${kind === 'checkpoints' ? `.${name}` : ''}`;
  const create = (kinds: object) =>
    admin('createTopics', {
      waitForLeaders: false,
      topics: Object.entries(kinds).map(([kind, { partitions = 1, ...config }]) => ({
        topic: topic(kind),
        numPartitions: partitions,
        configEntries: configEntries(config),
      })),
    });
  if (Object.keys(existing).length > 0) await create(existing);
  const warnings = [];
  async function open() {
    const log = new (await loadKafkaLog())({
      ...{ brokers: [servers.kafka.url], prefix: name, storeName: name },
      ...{ partitions: 2, retentionMs: DAY_MS, warn: (text) => warnings.push(text) },
    });
    onTestFinished(() => log.close());
    return log;
  }
  const remove = (...kinds: string[]) => admin('deleteTopics', { topics: kinds.map(topic) });
  const configure = (kind: string, config: object) =>
    admin('alterConfigs', {
      resources: [{ type: 2, name: topic(kind), configEntries: configEntries(config) }],
    });
  return { name, topic, create, remove, configure, warnings, open };
}

/** Reads and commits all that is in the log, as a forecaster would. Gives each axis's seconds. */
async function readAll(log, reader?) {
  const seconds = {};
  await expect
    .poll(
      async () => {
        try {
          reader ??= await log.join();
          for (const { axis, records } of await reader.read(100)) {
            (seconds[axis] ??= []).push(...records.map(({ ts }) => (ts - T) / 1000));
          }
          await reader.commit(reader.position());
        } catch (error) {
          reader = undefined;
          throw error;
        }
        return log.lag();
      },
      { interval: 1 },
    )
    .toBe(0);
  return seconds;
}

describe('compression', () => {
  it('reads topics that are set to lz4, zstd and snappy', async () => {
    const read = ['lz4', 'zstd', 'snappy'].map(async (codec) => {
      const config = { 'compression.type': codec };
      const { open } = await place({ records: config, checkpoints: config });
      const log = await open();
      await log.append([entry('a', range(20_000)), entry('b', [1])]);
      const reader = await log.join();
      await reader.save([{ axis: 'a', codec }]);
      expect(await readAll(log, reader)).toEqual({ a: range(20_000), b: [1] });
      expect((await log.checkpoints('latest')).get('a')).toEqual({ axis: 'a', codec });
    });
    await Promise.all(read);
  });

  it("reads another producer's batch, in the bare snappy of clients that are not Java's", async () => {
    const { open, topic } = await place({ records: { 'compression.type': 'producer' } });
    const log = await open();
    await log.append([entry('a', [1])]);
    const { compress } = createRequire(import.meta.url)('snappyjs');
    const compression = kafkajs.CompressionTypes.Snappy;
    const codec = { compress: ({ buffer }) => compress(buffer) };
    vi.spyOn(kafkajs.CompressionCodecs, compression).mockReturnValueOnce(codec);
    const messages = [{ value: JSON.stringify(entry('a', [2])) }];
    await producer.send({ topic: topic('records'), compression, messages });
    await log.append([entry('a', [3])]);
    expect(await readAll(log)).toEqual({ a: [1, 2, 3] });
  });
});

describe.for(['stated', 'hidden'])('a small max.message.bytes that is %s', (limit) => {
  async function smallTopics() {
    const small = { 'max.message.bytes': 10_000 };
    const checkpoints = { ...small, 'cleanup.policy': 'compact' };
    const made = await place({ records: { ...small, partitions: 2 }, rejects: small, checkpoints });
    if (limit === 'hidden') {
      const rule = (operation, permissionType) => ({
        ...{ resourceType: AclResourceTypes.TOPIC, resourceName: made.name },
        ...{ resourcePatternType: ResourcePatternTypes.PREFIXED },
        ...{ principal: 'User:ANONYMOUS', host: '*', operation, permissionType },
      });
      const acl = [
        rule(AclOperationTypes.ALL, AclPermissionTypes.ALLOW),
        rule(AclOperationTypes.DESCRIBE_CONFIGS, AclPermissionTypes.DENY),
      ];
      await admin('createAcls', { acl });
      const resources = [{ type: 2, name: made.topic('records') }];
      await vi.waitFor(() => expect(admin('describeConfigs', { resources })).rejects.toThrow());
    }
    const log = await made.open();
    await log.check();
    expect(made.warnings).toContainEqual(
      expect.stringContaining(limit === 'hidden' ? 'DescribeConfigs' : 'Set max.message.bytes='),
    );
    return { ...made, log };
  }

  it('splits records and rejects, and rejects only the entry that cannot fit', async () => {
    const { log, topic } = await smallTopics();
    const huge = { axis: 'a', void: { from: 1, to: 2, scope: 'duty', reason: '€'.repeat(4000) } };
    await log.append(
      [entry('a', range(3000)), huge, entry('a', [3000]), entry('b', range(500))],
      [...range(300).map((n) => reject(`r${n}`)), reject('€'.repeat(4000))],
    );
    const { a, b } = await readAll(log);
    // Where the limit is found by trial, the other partition may get its share twice.
    const once = (seconds) => (limit === 'hidden' ? [...new Set(seconds)] : seconds);
    expect([once(a), once(b)]).toEqual([range(3001), range(500)]);
    const { total, rejects } = await log.rejects(3);
    expect(total).toBe(302);
    expect(rejects).toMatchObject([
      {
        axis: 'a',
        reason: expect.stringContaining(`${topic('records')} takes. Raise its max.mes`),
      },
      { reason: expect.stringMatching(/^€+$/) },
      { reason: 'r299' },
    ]);
  });

  it('splits checkpoints, and names the axis of one that cannot fit', async () => {
    const { log, configure, warnings } = await smallTopics();
    const checkpoint = (axis, bytes: number) => ({ axis: `${axis}`, state: 'x'.repeat(bytes) });
    const reader = await log.join();
    await reader.save([checkpoint('big', 10)]);
    const others = range(20).map((axis) => checkpoint(axis, 3000 + axis * 350));
    await reader.save([checkpoint('big', 20_000), ...others]);
    const saved = await log.checkpoints('latest');
    expect(others.map(({ axis }) => saved.get(axis))).toEqual(others);
    expect(saved.get('big')).toBeUndefined();
    const fault = /state of axis "big" has \d+ bytes.* Raise its max\.message\.bytes/;
    await expect(log.check()).rejects.toThrow(fault);
    expect(warnings).toContainEqual(expect.stringMatching(fault));

    await configure('checkpoints', { 'cleanup.policy': 'compact' });
    await expect
      .poll(() => reader.save([checkpoint('big', 20_000)]).then(() => log.check()))
      .toBeUndefined();
    expect((await log.checkpoints('latest')).get('big')).toEqual(checkpoint('big', 20_000));
  });
});

describe('the check of existing topics', () => {
  it('has nothing to say of those that it made', async () => {
    const { open, warnings } = await place();
    await (await open()).check();
    expect(warnings).toEqual([]);
  });

  it('warns of what is safe to work with, and works with it', async () => {
    const { open, warnings, topic } = await place({
      records: { 'retention.ms': DAY_MS / 2, 'retention.bytes': 1e9 },
      rejects: { partitions: 3, 'cleanup.policy': 'compact' },
      checkpoints: { partitions: 3 },
    });
    const log = await open();
    await log.check();
    await log.check();
    expect(warnings).toEqual(
      [
        /records has retention.ms=43200000, .* Set retention.ms=86400000\./,
        /records has retention.bytes=1000000000, .* Set retention.bytes=-1\./,
        /rejects has 3 partitions/,
        /rejects has cleanup.policy=compact, .* Set cleanup.policy=delete\./,
        /checkpoints\.\w+ has 3 partitions/,
        /checkpoints\.\w+ has cleanup.policy=delete, .* Set cleanup.policy=compact\./,
      ].map((pattern) => expect.stringMatching(pattern)),
    );
    const stray = { partition: 1, key: 'a', value: '{"axis":"a"}' };
    await producer.send({ topic: topic('checkpoints'), messages: Array(5).fill(stray) });
    await log.append([], [reject('of no axis')]);
    await (await log.join()).save([{ axis: 'a', count: 1 }]);
    expect((await log.checkpoints('latest')).get('a')).toEqual({ axis: 'a', count: 1 });
    expect(await log.rejects(5)).toEqual({ total: 1, rejects: [reject('of no axis')] });
  });

  it.for([
    ['records', { 'retention.ms': 60_000 }, 'Set retention.ms=86400000.'],
    ['records', { 'max.message.bytes': 200 }, 'Set max.message.bytes=1048588.'],
    ['checkpoints', { 'retention.ms': 60_000 }, 'Set cleanup.policy=compact.'],
  ])('fails for %s with %j', async ([kind, config, advice]) => {
    const { open } = await place({ [kind]: config });
    await expect((await open()).check()).rejects.toThrow(advice);
  });

  it('keeps a service unready while its records are compacted, and says so', async () => {
    const { name, configure } = await place({ records: { 'cleanup.policy': 'compact' } });
    const args = ['--fleet', scratchFile('f.yaml', FLEET), ...storageFlags(servers, name)];
    const service = launch(['serve', ...args, '--role', 'api', '--http-port', '0']);
    const api = apiAt((await service.printed('stderr', /"http_url":"([^"]+)"/))[1]);
    const advice = /records has cleanup.policy=compact, .* Set cleanup.policy=delete\./;
    await service.printed('stderr', advice);
    await expect.poll(async () => (await api.get('/health/ready')).checks.log).toMatch(advice);
    await configure('records', {});
    await expect.poll(api.readyStatus).toBe(200);
  });
});

describe('topics that are deleted and made again', () => {
  it('are read from their start, though they have outgrown the old position', async () => {
    const { open, remove, create, name } = await place({ records: { partitions: 1 } });
    const [old, api] = [await open(), await open()];
    await old.append(
      range(3).map((s) => entry('a', [s])),
      [reject('old')],
    );
    const reader = await old.join();
    await reader.save([{ axis: 'gone' }, { axis: 'a', life: 1 }]);
    await expect.poll(async () => (await reader.read(100)).length).toBe(3);
    const view = await api.checkpoints();
    expect([view.get('gone'), (await api.rejects(5)).total]).toEqual([{ axis: 'gone' }, 1]);

    // Both miss the moment, as a frozen process would, and the reader then commits.
    const blind = [old, api].map(({ cluster }) => vi.spyOn(cluster, 'survey').mockResolvedValue());
    await Promise.allSettled([old, api].map(({ cluster }) => cluster.surveying));
    await remove('records', 'rejects', 'checkpoints');
    await create({ records: { partitions: 1 } });
    const writer = await open();
    await writer.append(
      range(5, 10).map((s) => entry('a', [s])),
      [reject('new'), reject('newer')],
    );
    const lives = range(3, 2).map((life) => ({ axis: life > 2 ? 'b' : 'a', life }));
    const messages = lives.map((c) => ({ key: c.axis, value: JSON.stringify(c) }));
    await producer.send({ topic: `${name}.checkpoints.${name}`, messages });
    await reader.commit(reader.position());
    for (const spy of blind) spy.mockRestore();

    await api.check();
    expect(['gone', 'a', 'b'].map(view.get)).toEqual([undefined, lives[0], lives[2]]);
    expect(await api.rejects(5)).toEqual({ total: 2, rejects: [reject('newer'), reject('new')] });
    expect(await api.lag()).toBe(5);
    await old.check();
    expect(await readAll(old, reader)).toEqual({ a: range(5, 10) });
  });

  it.for([1, 8])('lose no later write when the partitions go from 4 to %i', async (partitions) => {
    const { open, remove, create } = await place({ records: { partitions: 4 } });
    const log = await open();
    const entries = range(20).map((axis) => entry(`axis${axis}`, [axis]));
    await log.append(entries);
    await remove('records');
    await create({ records: { partitions } });
    if (partitions > 4) await log.check();
    await log.append(entries);
    expect(Object.keys(await readAll(log))).toHaveLength(20);
  });

  it('are made by the running service, whose totals stay right', async () => {
    const { name, remove } = await place();
    const args = ['--fleet', scratchFile('f.yaml', FLEET), ...storageFlags(servers, name)];
    const roles = ['forecaster', 'api'].map((role) => serve([...args, '--role', role]));
    const [forecaster, api] = await Promise.all(roles);
    const start = hoursAgo(1);
    const revolutions = async (axis: string) => (await api.axis(axis)).duty.revolutions;
    let sent = 0;
    async function send(axis: string, from: number) {
      const records = range(50, from).map((index) => tellTaleRecord(start, index));
      await expect.poll(async () => (await api.postRecords(axis, records)).ok).toBe(true);
      await expect.poll(() => revolutions(axis)).toBeCloseTo(tellTaleRevolutions(range(from + 50)));
    }
    await Promise.all([send('z', 0), send('x', 0)]);
    for (const kinds of [['checkpoints'], ['records', 'rejects', 'checkpoints']]) {
      await remove(...kinds);
      await send('x', (sent += 50));
      await expect.poll(() => revolutions('z')).toBeCloseTo(tellTaleRevolutions(range(50)));
    }
    for (const role of [forecaster, api]) await expect.poll(role.readyStatus).toBe(200);
    await forecaster.printed('stderr', /records was deleted and made again/);
  });
});

describe('a clock that steps back', () => {
  function stepBack(ms: number) {
    vi.useFakeTimers({ toFake: ['Date'], now: Date.now() - ms, shouldAdvanceTime: true });
    onTestFinished(() => void vi.useRealTimers());
  }

  it('costs no acknowledged record, and stops no heartbeat', async () => {
    const log = await (await place()).open();
    const record = { ts: Date.now(), rpm: 1 };
    const reader = await log.join();
    let heartbeats = 0;
    log.member.consumer.on('consumer.heartbeat', () => (heartbeats += 1));
    await expect.poll(() => heartbeats).toBeGreaterThan(0);
    stepBack(365 * DAY_MS);
    heartbeats = 0;
    await log.append([{ axis: 'a', records: [record] }]);
    expect(await readAll(log, reader)).toEqual({ a: [(record.ts - T) / 1000] });
    await expect.poll(() => heartbeats, { timeout: 12_000 }).toBeGreaterThan(0);
  });
});
