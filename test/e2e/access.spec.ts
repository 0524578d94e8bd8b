import { scryptSync } from 'node:crypto';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import http from 'node:http';
import https from 'node:https';
import { connect } from 'node:net';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import mqtt from 'mqtt';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { MOST_PAYLOAD_BYTES } from '#libs/telemetry';
import { rateLimiter } from '../../apps/api/src/http/rate-limit.js';
import { MOST_PACKET_BYTES, PacketSizes } from '../../apps/ingest/src/packet-sizes.js';
import { within } from '../../apps/ingest/src/topic-rights.js';
import { serviceSettings } from '../../apps/cli/src/settings.js';
import { makeCredentials } from '../services/credentials.js';
import { FLEET, gateway } from '../support/plant.js';
import { webhookReceiver } from '../support/receivers.js';
import { scratchFile, scratchFolder } from '../support/scratch.js';
import { launch, run, serve } from '../support/screwlife.js';

const RECORDS = '/api/v1/axes/z/records';
const [READ, WRITE] = ['read-SECRET', 'write-SECRET'];
const plant = () => ['--fleet', scratchFile('fleet.yaml', FLEET), '--data', scratchFolder()];
const bearer = (token) => ({ authorization: `Bearer ${token}` });
const login = (username, more = {}) => ({ username, password: `${username}-SECRET`, ...more });
const salt = Buffer.alloc(16, 7);
const USERS = `users:
  press:
    password: scrypt:${salt.toString('hex')}:${scryptSync('press-SECRET', salt, 32).toString('hex')}
    publish: [screwlife/z/telemetry, notes/#]
  andon: { password: andon-SECRET, subscribe: notes/open/+ }
  other: { password: other-SECRET, subscribe: ['#'] }
`;
const usersFlag = (yaml = USERS) => ['--mqtt-users', scratchFile('users.yaml', yaml)];

/** Unlike fetch, this sends any header. */
async function ask(url, { body = undefined, ...options } = {}) {
  const client = url.startsWith('https') ? https : http;
  const method = body === undefined ? 'GET' : 'POST';
  const request = client.request(url, { method, agent: false, ...options }).end(body);
  const [answer] = await once(request, 'response');
  return { status: answer.statusCode, headers: answer.headers, body: await text(answer) };
}
const write = (url, headers) => ask(url + RECORDS, { headers, body: '{"backlash_mm":0.05}' });
const closing = (client) => new Promise((resolve) => client.once('close', resolve));
function heardBy(client) {
  const heard = [];
  client.on('message', (topic) => heard.push(topic));
  return heard;
}

/** Listens from the start, since a queue follows the CONNACK at once. */
async function resume(url, options) {
  const client = mqtt.connect(url, { ...options, reconnectPeriod: 0 }).on('error', () => {});
  onTestFinished(() => client.endAsync(true));
  const heard = heardBy(client);
  await once(client, 'connect');
  return { heard };
}

describe('HTTP', () => {
  it.for([
    [['--read-token', READ, '--write-token', WRITE], '401 401, 401 401, 200 403, 200 202'],
    [['--read-token', READ], '401 401, 401 401, 200 403, 401 401'],
    [['--write-token', WRITE], '401 401, 401 401, 401 401, 200 202'],
    [['--write-token', WRITE, '--open-read'], '200 401, 200 401, 200 401, 200 202'],
  ])('with %j, answers no, a wrong, the read and the write token', async ([flags, expected]) => {
    const { url } = await serve([...plant(), ...flags]);
    const found = [];
    for (const headers of [{}, bearer('wrong'), bearer(READ), bearer(WRITE)]) {
      const read = await ask(`${url}/api/v1/axes`, { headers });
      found.push(`${read.status} ${(await write(url, headers)).status}`);
    }
    expect(found.join(', ')).toBe(expected);
  });

  it('shows a stranger only the console and the status, and logs no secret', async () => {
    const hook = await webhookReceiver(500);
    const hookUrl = `${hook.url.replace('//', '//me:SECRET@')}/SECRET`;
    const env = { SCREWLIFE_WRITE_TOKEN: WRITE, SCREWLIFE_WEBHOOK: hookUrl };
    const { url, get, kill } = await serve([...plant(), '--log-level', 'debug'], env);
    const headers = bearer(WRITE);
    for (const path of ['/', '/health/live']) expect((await ask(url + path)).status).toBe(200);
    expect(await get('/health/ready')).toEqual({ status: 'ok' });
    expect((await ask(`${url}/health/ready`, { headers })).body).toContain('"mqtt":"ok"');
    for (const path of ['/metrics', '/%61pi/v1/axes', '/nothing']) {
      expect(await ask(url + path)).toMatchObject({
        status: 401,
        headers: {
          'content-type': expect.stringContaining('problem+json'),
          'www-authenticate': expect.stringContaining('Bearer'),
        },
      });
    }
    const { paths } = JSON.parse((await ask(`${url}/api/v1/openapi.json`, { headers })).body);
    expect(paths['/api/v1/axes'].get).toMatchObject({
      security: [{ token: [] }],
      responses: { 401: {}, 403: {} },
    });
    await ask(url + RECORDS, { headers, body: '{"backlash_mm":2}' });
    await expect.poll(() => hook.requests.length).toBeGreaterThan(0);
    const { stdout, stderr } = await kill('SIGTERM');
    expect(stdout + stderr).not.toContain('SECRET');
  });

  it('keeps other sites out of an open service, and bounds what it takes', async () => {
    const { url } = await serve([...plant(), '--public-url', 'https://plant.example']);
    const statusOf = async (headers) => (await write(url, headers)).status;
    for (const origin of ['http://127.0.0.1:1', 'null'])
      expect(await statusOf({ origin })).toBe(403);
    expect(await statusOf({ 'sec-fetch-site': 'same-site' })).toBe(403);
    for (const origin of [url, 'https://plant.example'])
      expect(await statusOf({ origin })).toBe(202);
    for (const type of ['text/plain', 'application/x-www-form-urlencoded']) {
      expect(await statusOf({ 'content-type': type })).toBe(202);
    }
    const hosts = {
      'rebound.example': 403,
      '127.0.0.1.example': 403,
      'localhost:1': 200,
      '[::1]:1': 200,
      'plant.example': 200,
    };
    for (const [host, status] of Object.entries(hosts)) {
      expect((await ask(`${url}/api/v1/axes`, { headers: { host } })).status, host).toBe(status);
    }
    const large = await write(url, { 'content-length': MOST_PAYLOAD_BYTES + 1 });
    expect(large).toMatchObject({ status: 413, body: expect.stringContaining('in parts') });
    const deep = await ask(`${url}/api/v1/axes/z/voids`, { body: '['.repeat(40) });
    expect(deep).toMatchObject({ status: 400, body: expect.stringContaining('nested') });
    const slow = connect(Number(new URL(url).port), '127.0.0.1');
    slow.write('GET / HTTP/1.1\r\n');
    expect(await text(slow)).toContain('408');
  });

  it('limits the rate, but not of health probes', async () => {
    const { url, readyStatus } = await serve([...plant(), '--rate-limit', '1']);
    const answers = await Promise.all(Array.from({ length: 50 }, () => ask(`${url}/api/v1/axes`)));
    expect(answers.find(({ status }) => status === 429).headers['retry-after']).toBe('1');
    expect(await readyStatus()).toBe(200);
  });

  it('refills a bucket for each client, and forgets the oldest', () => {
    const clock = vi.spyOn(performance, 'now');
    onTestFinished(() => clock.mockRestore());
    const limiter = rateLimiter(1);
    const admits = (client, at) => {
      clock.mockReturnValue(at);
      return limiter(client);
    };
    expect([0, 0, 0, 1000, 1000].map((at) => admits('a', at))).toEqual([
      true,
      true,
      false,
      true,
      false,
    ]);
    for (let client = 0; client < 10_000; client++) expect(admits(`${client}`, 1000)).toBe(true);
    expect(admits('a', 1000)).toBe(true);
    expect(Array(100).fill('a').every(rateLimiter(0))).toBe(true);
  });
});

describe('the embedded broker', () => {
  it('holds logins, publishes and wills to their rights', async () => {
    const { mqttUrl, metric, kill } = await serve([
      ...plant(),
      ...usersFlag(),
      '--log-level',
      'debug',
    ]);
    const will = { topic: 'screwlife/x/telemetry', payload: '{"rpm":1}' };
    for (const options of [
      {},
      login('press', { password: 'SECRET' }),
      login('SECRET'),
      login('press', { will }),
    ]) {
      await expect(gateway(mqttUrl, options)).rejects.toThrow(/authorized/);
    }
    const { client, send } = await gateway(mqttUrl, login('press'));
    await send('z', { rpm: 1 });
    let acknowledged = false;
    send('x', { rpm: 1 }).then(
      () => (acknowledged = true),
      () => {},
    );
    await closing(client);
    expect(acknowledged).toBe(false);
    expect(await metric('screwlife_records_accepted_total')).toBe(1);
    const { stderr } = await kill('SIGTERM');
    expect(stderr).toMatch(/login was refused[^]*publish was refused/);
    expect(stderr).not.toContain('SECRET');
  });

  it("keeps a user's session from others, and queues only what it may hear", async () => {
    const { mqttUrl } = await serve([...plant(), ...usersFlag()]);
    const session = { clientId: 'board', clean: false };
    const { client } = await gateway(mqttUrl, login('andon', session));
    await expect(client.subscribeAsync(['notes/open/+', 'notes/#'], { qos: 1 })).rejects.toThrow();
    await client.endAsync();
    const { publish } = await gateway(mqttUrl, login('press'));
    for (const topic of ['notes/closed', 'notes/open/1']) await publish(topic, 'text');
    const other = await resume(mqttUrl, login('other', session));
    await gateway(mqttUrl, login('other', { clientId: 'board' }));
    const { heard } = await resume(mqttUrl, login('andon', session));
    await expect.poll(() => heard).toEqual(['notes/open/1']);
    expect(other.heard).toEqual([]);
  });

  it('refuses a large packet from its header, and bounds what it holds', async () => {
    const { mqttUrl, get, printed } = await serve([
      ...plant(),
      '--mqtt-username',
      'a',
      '--mqtt-password',
      'a-SECRET',
    ]);
    await expect(gateway(mqttUrl)).rejects.toThrow(/authorized/);
    const stranger = connect(Number(new URL(mqttUrl).port), '127.0.0.1');
    stranger.write(Buffer.from([0x10, 0xff, 0xff, 0x07]));
    await printed('stderr', /"limit":65536.*too large/);
    const sender = await gateway(mqttUrl, login('a'));
    sender.client.stream.write(Buffer.from([0x30, 0xff, 0xff, 0xff, 0x7f]));
    await closing(sender.client);
    await expect
      .poll(() => get('/api/v1/rejects'))
      .toMatchObject({ total: 1, rejects: [{ reason: expect.stringContaining('limit') }] });

    const session = login('a', { clientId: 'absent', clean: false });
    const absent = await gateway(mqttUrl, session);
    await absent.client.subscribeAsync('big/#', { qos: 2 });
    await absent.client.endAsync();
    const { client, publish } = await gateway(mqttUrl, login('a'));
    for (let n = 0; n < 10; n++)
      await publish(`big/${n}`, Buffer.alloc(7 << 20), { retain: true, qos: 2 });
    // Only at QoS 2 is it routed before it is acknowledged, and so not heard twice.
    await publish('big/last', 'small', { retain: true, qos: 2 });
    const retained = heardBy(client);
    await client.subscribeAsync('big/#');
    await expect.poll(() => retained.toSorted().slice(8)).toEqual(['big/8', 'big/last']);
    const { heard } = await resume(mqttUrl, session);
    await expect.poll(() => heard.toSorted()).toEqual(['big/8', 'big/9', 'big/last']);
  });

  it('finds packet headers wherever the chunks are cut', () => {
    const packets = [
      [0x10, 2, 255, 255],
      [0xc0, 0],
      [0x30, 0x80, 1, ...Array(128).fill(255)],
    ];
    const bytes = Buffer.from([...packets.flat(), 0x30, 0xff, 0xff, 0xff, 0x7f]);
    for (let cut = 0; cut < bytes.length; cut++) {
      const sizes = new PacketSizes();
      expect([sizes.admits(bytes.subarray(0, cut)), sizes.admits(bytes.subarray(cut))]).toEqual([
        true,
        false,
      ]);
      expect(sizes.limit).toBe(MOST_PACKET_BYTES);
    }
  });

  it.for([
    ['a/#', ['a', 'a/b/c', 'a/+', 'a/#'], ['b', '#', '+/b', 'ab']],
    ['a/+', ['a/b', 'a/', 'a/+'], ['a', 'a/#', 'a/b/c']],
    ['#', ['a', '#'], ['$SYS/x']],
  ])('a right to %s', ([filter, granted, refused]) => {
    expect([...granted, ...refused].filter(within([filter]))).toEqual(granted);
  });
});

describe('starting', () => {
  it('runs the demo with TLS, tokens and users', async () => {
    const folder = scratchFolder();
    const ca = readFileSync(makeCredentials(folder).caFile);
    const demo = launch([
      ...'demo --axes 2 --days 1 --http-port 0 --mqtt-port 0'.split(' '),
      ...['--data', scratchFolder(), '--read-token', READ, ...usersFlag()],
      ...['--tls-cert', join(folder, 'server.crt'), '--tls-key', join(folder, 'server.key')],
    ]);
    const [, url, mqttUrl] = await demo.printed('stdout', /Open (https:\S+)[^]*(mqtts:\S+),/);
    expect((await ask(`${url}api/v1/axes`, { ca, headers: bearer(READ) })).status).toBe(200);
    const { client } = await gateway(mqttUrl, login('other', { ca }));
    const heard = heardBy(client);
    await client.subscribeAsync('screwlife/+/telemetry');
    await expect.poll(() => heard.length).toBeGreaterThan(0);
    const { code, stdout, stderr } = await demo.kill('SIGTERM');
    expect(code).toBe(0);
    expect(stdout + stderr).not.toContain('SECRET');
  });

  it.for([
    [['--host', '0.0.0.0'], /--mqtt-users.*--allow-open-access/],
    [['--read-tokn=SECRET'], /unknown option '--read-tokn=…'/],
    [['-pSECRET'], /unknown option/],
    [['--http-port', "--write-token=it's SECRET"], /whole number/],
    [['--log-level', 'https://hooks.example/SECRET'], /Allowed choices/],
    [['--write-token', 'a SECRET'], /no spaces/],
    [['--webhook', 'htp://me:SECRET@hooks.example/SECRET'], /must be a URL/],
    [['--mqtt-password', 'SECRET'], /needs both/],
    [
      ['--tls-key', '-----BEGIN PRIVATE KEY-----\nSECRET\n-----END PRIVATE KEY-----'],
      /cannot be read/,
    ],
    ['users:\n  a:\n    password: "SECRET" x\n', /users.yaml:3: This is not valid YAML/],
    ['users:\n  a: { password: x,SECRET }\n', /users.yaml:2: A user has only/],
    ['users:\n  a:\n    password: SECRET\n    publish: [a/#/b]', /users.yaml:4: .*topic filter/],
  ])('refuses %j, and repeats no secret', async ([given, message]) => {
    const flags = Array.isArray(given) ? given : usersFlag(given);
    const { code, stdout, stderr } = await run(['serve', ...plant(), ...flags], {
      SCREWLIFE_READ_TOKEN: READ,
    });
    expect([code, stderr]).toEqual([2, expect.stringMatching(message)]);
    expect(stdout + stderr).not.toContain('SECRET');
  });

  it('refuses an open demo beyond loopback', async () => {
    const { code, stderr } = await run(['demo', '--host', '0.0.0.0']);
    expect([code, stderr]).toEqual([2, expect.stringMatching(/--write-token.*--mqtt-users/)]);
  });

  it('shows no variable in its help', async () => {
    const { stdout } = await run(['serve', '--help'], { SCREWLIFE_READ_TOKEN: READ });
    expect(stdout).toContain('--read-token');
    expect(stdout).not.toContain(READ);
  });

  it('wants credentials for each listener beyond loopback, unless told not to', () => {
    const base = { host: '0.0.0.0', rawRetention: '30 d', influxDb: 'a', kafkaPrefix: 'a' };
    const apart = { kafkaBrokers: '127.0.0.1:1', influxUrl: 'http://127.0.0.1:1' };
    const decide = (flags) => () => serviceSettings({ ...base, ...flags });
    for (const flags of [
      { allowOpenAccess: true },
      ...['localhost', '::1', '127.0.0.2'].map((host) => ({ host })),
      { readToken: READ, mqttUsername: 'a', mqttPassword: 'b' },
      { ...apart, role: 'forecaster' },
      { ...apart, role: 'ingest', mqttUrl: 'mqtt://127.0.0.1:1' },
    ]) {
      expect(decide(flags)).not.toThrow();
    }
    expect(decide({ writeToken: WRITE })).toThrow(/connect. The broker needs/);
    expect(decide({ ...apart, role: 'api' })).toThrow(/--read-token. To let/);
    for (const host of ['', '::', '127.example']) expect(decide({ host })).toThrow(/The API needs/);
  });
});
