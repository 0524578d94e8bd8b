import { describe, expect, it } from 'vitest';
import { freePort } from '../services/free-port.js';
import { gateway, hoursAgo } from '../support/plant.js';
import { encodeSparkplug, RECIPES } from '../support/recipes.js';
import { scratchFile, scratchFolder } from '../support/scratch.js';
import { run, serve } from '../support/screwlife.js';
import { uniqueName, useServers } from '../support/servers.js';

const { fleet } = RECIPES.find(({ title }) => title === 'Sparkplug B');
const bdSeq = (value: number) => ({ name: 'bdSeq', type: 'UInt64', value });

async function expectRightTotals(broker: string[]) {
  const args = ['--fleet', scratchFile('f.yaml', fleet), '--data', scratchFolder(), ...broker];
  const start = hoursAgo(5);
  let seq = 0;
  let rebirths = 0;

  async function edgeNode(url: string, session: number) {
    const payload = encodeSparkplug({ metrics: [bdSeq(session)] });
    const { client, publish } = await gateway(url, {
      will: { topic: 'spBv1.0/north/NDEATH/edge1', payload, qos: 1 },
    });
    await client.on('message', () => rebirths++).subscribeAsync('spBv1.0/north/NCMD/edge1');
    const send = (topic: string, minute: number, metrics) =>
      publish(
        `spBv1.0/north/${topic}`,
        encodeSparkplug({ timestamp: start + minute * 60_000, seq: seq++, metrics }),
      );
    return {
      client,
      async birth(minute: number, value: number) {
        seq = 0;
        await send('NBIRTH/edge1', minute, [bdSeq(session)]);
        await send('DBIRTH/edge1/mill1', minute, [
          { name: 'X/Speed', alias: 4, type: 'Int16', value },
        ]);
      },
      speed: (minute: number, value: number) =>
        send('DDATA/edge1/mill1', minute, [{ alias: 4, type: 'Int16', value }]),
    };
  }
  const expectRevolutions = (service, total: number) =>
    expect.poll(async () => (await service.axis('mill1-x')).duty.revolutions).toBeCloseTo(total, 1);

  const first = await serve(args);
  let node = await edgeNode(first.mqttUrl, 0);
  await node.birth(0, -100);
  await node.speed(10, 300);
  await node.speed(20, -50);
  await expectRevolutions(first, 4000);
  await first.kill('SIGKILL');

  const second = await serve(args);
  if (!node.client.connected) node = await edgeNode(second.mqttUrl, 0);
  for (const minute of [30, 31, 32]) await node.speed(minute, -900);
  await expect.poll(async () => (await second.get('/api/v1/rejects')).total).toBe(3);
  await expect.poll(() => rebirths).toBe(1);
  await node.birth(33, -200);
  await node.speed(43, 100);
  await expectRevolutions(second, 6000);

  // Its will is sent, so the 30 s before its next birth do not count at the held 100 rpm.
  node.client.stream.destroy();
  await expect.poll(async () => (await second.axis('mill1-x')).last_seen).toMatch(/\.001Z$/);
  node = await edgeNode(second.mqttUrl, 1);
  await node.birth(43.5, -10);
  await node.speed(103.5, 0);
  await expectRevolutions(second, 6600);
  const { duty } = await second.axis('mill1-x');
  expect([duty.operating_hours * 60, duty.unobserved_hours * 60, rebirths]).toEqual([
    expect.closeTo(90, 3),
    expect.closeTo(13.5, 3),
    1,
  ]);
}

describe('a Sparkplug session with aliases, a restart and a death', () => {
  it('gives the right totals on the embedded broker', async () =>
    expectRightTotals(['--mqtt-port', String(await freePort())]));

  describe('on Mosquitto', () => {
    const servers = useServers(['mqtt']);
    it('gives the same', () =>
      expectRightTotals(['--mqtt-url', servers.mqtt.url, '--mqtt-client-id', uniqueName()]));
  });
});

describe('as a Sparkplug host', () => {
  async function host(broker: string[], id = uniqueName()) {
    const args = ['--fleet', scratchFile('f.yaml', fleet), '--data', scratchFolder(), ...broker];
    const start = () => serve([...args, '--sparkplug-host-id', id]);
    const service = await start();
    const node = await gateway(service.mqttUrl);
    const topic = `spBv1.0/STATE/${id}`;
    const states = [];
    node.client.on('message', (_, payload) => states.push(JSON.parse(payload.toString())));
    await node.client.subscribeAsync(topic, { qos: 1 });
    async function state(online: boolean, since = 0) {
      await expect.poll(() => states.slice(since).at(-1)?.online).toBe(online);
      return states.at(-1).timestamp;
    }
    const born = await state(true);
    const heard = states.length;
    await node.publish(topic, { online: false, timestamp: 1 }, { retain: true });
    expect(await state(true, heard + 1)).toBe(born);
    return { service, start, state, born, topic, states };
  }

  it('is online on the embedded broker, whoever says otherwise', async () => {
    const { service, born, topic } = await host([]);
    const { client } = await gateway(service.mqttUrl);
    const retained = new Promise((resolve) =>
      client.on('message', (_, payload) => resolve(payload)),
    );
    await client.subscribeAsync(topic);
    expect(JSON.parse(String(await retained))).toEqual({ online: true, timestamp: born });
  });

  it('refuses an id that is not a level of a topic', async () => {
    const args = ['--fleet', scratchFile('f.yaml', fleet), '--data', scratchFolder()];
    const { code, stderr } = await run(['serve', ...args, '--sparkplug-host-id', 'a/b']);
    expect([code, stderr]).toEqual([2, expect.stringContaining('one level of a topic')]);
  });

  describe('on Mosquitto', () => {
    const servers = useServers(['mqtt']);

    it('leaves a will, renews it with each connection, and takes its leave', async () => {
      const clientId = uniqueName();
      const { service, start, state, born, states } = await host([
        '--mqtt-url',
        servers.mqtt.url,
        '--mqtt-client-id',
        clientId,
      ]);
      // Taking over its session breaks its connection.
      const heard = states.length;
      await (await gateway(servers.mqtt.url, { clientId, clean: false })).client.endAsync();
      const reborn = await state(true, heard);
      expect(reborn).toBeGreaterThan(born);
      await service.kill('SIGKILL');
      expect(await state(false)).toBe(reborn);
      const next = await start();
      const last = await state(true);
      await next.kill('SIGTERM');
      expect(await state(false)).toBeGreaterThanOrEqual(last);
    });

    it('is fed through a shared subscription', async () => {
      const shared = fleet.replace(
        'format: sparkplug',
        'format: sparkplug\n    topic: $share/g/spBv1.0/#',
      );
      const service = await serve([
        '--fleet',
        scratchFile('f.yaml', shared),
        '--data',
        scratchFolder(),
        '--mqtt-url',
        servers.mqtt.url,
        '--mqtt-client-id',
        uniqueName(),
      ]);
      const { publish } = await gateway(servers.mqtt.url);
      const start = hoursAgo(1);
      const metrics = [0, 30_000].map((ms) => ({
        name: 'X/Speed',
        type: 'Int16',
        value: 60,
        timestamp: start + ms,
      }));
      await publish('spBv1.0/north/DDATA/edge1/mill1', encodeSparkplug({ metrics }));
      await expect.poll(async () => (await service.axis('mill1-x')).duty.revolutions).toBe(30);
    });
  });
});
