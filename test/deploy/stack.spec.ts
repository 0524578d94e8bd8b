import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, onTestFailed, onTestFinished, test } from 'vitest';
import { findProgram, missingLocalServers } from '../services/availability.js';
import { freePort } from '../services/free-port.js';
import { startInflux } from '../services/index.js';
import { FLEET, gateway, hoursAgo } from '../support/plant.js';
import { skipUnless } from '../support/public-data.js';
import { apiAt } from '../support/screwlife.js';
import { composeServices, SECRETS } from './compose-file.js';
import { buildNatively } from './native-image.js';
import { composeKafka, composeMosquitto } from './native-servers.js';

const LOGIN = { username: 'screwlife', password: SECRETS.MQTT_PASSWORD };

function needServers(context) {
  const missing = missingLocalServers();
  skipUnless(context, !missing, missing);
  skipUnless(context, !!findProgram('mosquitto_sub'), 'Install mosquitto-clients.');
}

async function forThisTest(starting) {
  const server = await starting;
  onTestFinished(server.dispose);
  return server;
}

test("the compose file's Mosquitto wants the password, and keeps a long queue", async (context) => {
  needServers(context);
  const broker = await forThisTest(composeMosquitto(composeServices(context).mosquitto));
  await expect(gateway(broker.url)).rejects.toThrow(/authorized/);
  const session = { ...LOGIN, clientId: 'absent', clean: false };
  const { client } = await gateway(broker.url, session);
  await client.subscribeAsync('queue', { qos: 1 });
  await client.endAsync();
  const { publish } = await gateway(broker.url, LOGIN);
  await Promise.all(Array.from({ length: 3000 }, (_, index) => publish('queue', index)));

  await broker.stop();
  await broker.start();
  const flags = `-L ${broker.url}/queue -c -i absent -q 1 -C 3000 -W 60 -u screwlife -P`.split(' ');
  const { stdout } = spawnSync('mosquitto_sub', [...flags, LOGIN.password], { encoding: 'utf8' });
  expect(new Set(stdout.trim().split('\n')).size).toBe(3000);
});

describe.skipIf(process.platform === 'win32')('the image, built natively', () => {
  let folder, image;
  beforeAll(async () => {
    folder = mkdtempSync(join(tmpdir(), 'screwlife-image-'));
    image = await buildNatively(folder);
  }, 300_000);
  afterAll(() => rmSync(folder, { recursive: true, force: true }));

  /** Runs a compose service from the image, with the servers' addresses swapped. */
  async function up({ entrypoint = [], command = image.command, environment = {} }, urls = {}) {
    const port = await freePort();
    const env = { ...image.env, SCREWLIFE_HOST: '127.0.0.1', SCREWLIFE_HTTP_PORT: port };
    for (const [name, value] of Object.entries(environment)) {
      // As in Docker, a name without a value is unset, even if the image sets it.
      env[name] = value === null ? undefined : (urls[value] ?? value);
    }
    const [program, ...args] = [...entrypoint, ...command].map(image.relocate);
    const child = spawn(program, args, { cwd: image.cwd, env, detached: true });
    let log = '';
    for (const stream of [child.stdout, child.stderr]) stream.on('data', (text) => (log += text));
    const exited = once(child, 'close').then(([code]) => code);
    onTestFailed(() => console.error(`${environment['SCREWLIFE_ROLE'] ?? command}:\n${log}`));
    onTestFinished(async () => {
      if (child.exitCode === null && !child.signalCode) process.kill(-child.pid, 'SIGKILL');
      await exited;
    });
    const api = apiAt(`http://127.0.0.1:${port}`);
    const healthy = () => spawnSync('sh', ['-c', image.healthCheck], { env }).status === 0;
    return { ...api, child, exited, healthy };
  }

  test('serves by itself, without development packages, and stops cleanly', async () => {
    expect(image.user).toBe('node');
    expect(existsSync(image.relocate('/app/node_modules/typescript'))).toBe(false);
    writeFileSync(image.env.SCREWLIFE_FLEET, FLEET);
    const service = await up({ environment: { SCREWLIFE_MQTT_PORT: '0' } });
    await expect.poll(service.readyStatus).toBe(200);
    expect(service.healthy()).toBe(true);
    service.child.kill('SIGTERM');
    expect(await service.exited).toBe(0);
    expect(service.healthy()).toBe(false);
  });

  test("runs the compose file's services and its demo", { timeout: 240_000 }, async (context) => {
    needServers(context);
    const services = composeServices(context, { SCREWLIFE_WEBHOOK: '', SCREWLIFE_KAFKA_TLS: '' });
    const urls = {
      'mqtt://mosquitto:1883': (await forThisTest(composeMosquitto(services.mosquitto))).url,
      'kafka:9092': (await forThisTest(composeKafka(services.kafka))).url,
      'http://influxdb:8086': (await forThisTest(startInflux())).url,
    };
    const small = { SCREWLIFE_AXES: '2', SCREWLIFE_DAYS: '7' };
    const plant = await up({ ...services['demo-plant'], environment: small });
    expect(await plant.exited).toBe(0);

    const roles = [];
    for (const name of ['api', 'forecaster', 'ingest']) roles.push(await up(services[name], urls));
    for (const role of roles) await expect.poll(role.readyStatus).toBe(200);
    const [api] = roles;
    for (const role of roles) expect(role.healthy()).toBe(true);
    expect((await api.get('/api/v1/axes')).status).toBe(401);
    const headers = { authorization: `Bearer ${SECRETS.READ_TOKEN}` };
    const read = async (path) => (await fetch(`${api.url}/api/v1/${path}`, { headers })).json();
    const [first, second] = (await read('axes')).axes.map(({ id }) => id);
    const revolutions = async (id) =>
      (await read(`axes/${encodeURIComponent(id)}`)).duty.revolutions;

    const { send } = await gateway(urls['mqtt://mosquitto:1883'], LOGIN);
    const ts = hoursAgo(0.1);
    await send(
      first,
      [ts, ts + 10_000].map((ts) => ({ ts, rpm: 60, load_n: 1000 })),
    );
    await expect.poll(() => revolutions(first)).toBe(10);

    const { client } = await gateway(urls['mqtt://mosquitto:1883'], LOGIN);
    const live = [];
    client.on('message', (topic) => live.push(topic));
    await client.subscribeAsync('screwlife/#');
    await up(services.demo, urls);
    await expect.poll(() => revolutions(second)).toBeGreaterThan(0);
    await expect.poll(() => live).toContain(`screwlife/${second}/telemetry`);
  });
});
