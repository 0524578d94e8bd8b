import { scryptSync } from 'node:crypto';
import { once } from 'node:events';
import { connect } from 'node:net';
import mqtt from 'mqtt';
import { generate, parser } from 'mqtt-packet';
import { pino } from 'pino';
import { afterEach, describe, expect, it, onTestFinished, vi } from 'vitest';
import { BrokerUsers } from '../../apps/ingest/src/broker-users.js';
import { EmbeddedBroker } from '../../apps/ingest/src/embedded-broker.js';
import { gateway } from '../support/plant.js';
import { scratchFile } from '../support/scratch.js';

// In Node's own module, since `vi.mock` does not reach the build.
const { scrypt, real } = await vi.hoisted(async () => {
  const { default: crypto } = await import('node:crypto');
  const real = crypto.scrypt;
  const scrypt = vi.spyOn(crypto, 'scrypt');
  (await import('node:module')).syncBuiltinESMExports();
  return { scrypt, real };
});

const DAY_MS = 86_400_000;
const ALERTS = 'screwlife/z/alerts';
const lasting = (clientId) => ({ clientId, clean: false });
const soon = (read) => expect.poll(read, { interval: 10 });

afterEach(() => {
  vi.useRealTimers();
  vi.restoreAllMocks();
  scrypt.mockClear();
});

async function started(access = {}, take = (_message, done) => done()) {
  const settings = { host: '127.0.0.1', mqttPort: 0, access: { mqttAccounts: [], ...access } };
  const log = [];
  const logger = pino({}, { write: (line) => log.push(JSON.parse(line)) });
  const broker = new EmbeddedBroker(settings, logger, () => {});
  const url = await broker.start({ take });
  onTestFinished(() => broker.stop());

  /** Listens from the start, since a queue follows the CONNACK at once. */
  async function join(options = {}) {
    const client = mqtt.connect(url, { ...options, reconnectPeriod: 0 }).on('error', () => {});
    onTestFinished(() => client.endAsync(true));
    const heard = [];
    client.on('message', (topic) => heard.push(topic));
    const [{ sessionPresent }] = await once(client, 'connect');
    return { client, heard, sessionPresent };
  }

  async function abandon(id, filters, qos = 1) {
    const { client } = await join(lasting(id));
    await client.subscribeAsync(filters, { qos });
    await client.endAsync();
  }

  /** A client that answers nothing by itself. */
  async function manual(clientId) {
    const socket = connect(Number(new URL(url).port), '127.0.0.1');
    onTestFinished(() => void socket.destroy());
    const got = [];
    const packets = parser().on('packet', (packet) => got.push(packet));
    socket.on('data', (chunk) => packets.parse(chunk)).on('error', () => {});
    const send = (packet) => socket.write(generate(packet));
    async function next() {
      await soon(() => got.length).toBeGreaterThan(0);
      return got.shift();
    }
    send({ cmd: 'connect', ...lasting(clientId) });
    await next();
    return { socket, got, send, next, leave: () => once(socket.end(), 'close') };
  }
  return { broker, url, log, join, abandon, manual };
}

describe('messages that nobody has subscribed to', () => {
  const packet = (messageId, more = {}) =>
    generate({ cmd: 'publish', topic: 'a/b', payload: `${messageId}`, qos: 1, messageId, ...more });

  it('are taken and acknowledged in order among others, and only once they are stored', async () => {
    const taken = [];
    const { manual, join } = await started({}, ({ payload }, done) =>
      taken.push({ id: Number(payload), done }),
    );
    const listener = await join();
    await listener.client.subscribeAsync('heard');
    const { socket, got } = await manual('gateway');
    const kinds = [{}, {}, { retain: true }, {}, { qos: 0 }, { topic: 'heard' }, {}];
    const bytes = Buffer.concat([...kinds, ...kinds].map((more, n) => packet(n + 1, more)));
    // It is cut within the header of the ninth.
    const cut = bytes.indexOf(packet(9)) + 1;
    for (const [part, from, to] of [
      [bytes.subarray(0, cut), 0, 8],
      [bytes.subarray(cut), 8, 14],
    ]) {
      const acknowledged = got.length;
      socket.write(part);
      await soon(() => taken.length).toBe(to);
      expect(got).toHaveLength(acknowledged);
      for (const { done } of taken.slice(from)) done();
      await soon(() => got.at(-1)?.messageId).toBe(to);
    }
    const ids = Array.from({ length: 14 }, (_, n) => n + 1);
    expect(taken.map(({ id }) => id)).toEqual(ids);
    expect(got.map(({ messageId }) => messageId)).toEqual(ids.filter((id) => id % 7 !== 5));
    await soon(() => listener.heard).toEqual(['heard', 'heard']);
  });

  it('are not acknowledged if one of them cannot be stored', async () => {
    const { manual } = await started({}, ({ payload }, done) =>
      setImmediate(done, Number(payload) === 2 ? new Error('disk full') : undefined),
    );
    const { socket, got } = await manual('gateway');
    socket.write(Buffer.concat([1, 2, 3].map((id) => packet(id))));
    await once(socket, 'close');
    expect(got).toEqual([]);
  });
});

describe('lasting sessions', () => {
  it('that were abandoned cannot cost another client its alerts or its messages', async () => {
    const { broker, url, join, abandon } = await started();
    for (let id = 0; id < 25; id++) await abandon(`old-${id}`, ['big/all', `big/${id}`]);
    await abandon('andon', ['screwlife/+/alerts', 'notes']);
    await abandon('historian', '#');
    await broker.publish(ALERTS, 'before');
    const { publish } = await gateway(url);
    for (let n = 0; n < 80; n++) {
      await publish(`big/${n < 5 ? 'all' : n % 25}`, Buffer.alloc(1 << 20), { qos: 2 });
    }
    await publish('notes', Buffer.alloc(1 << 20), { qos: 2 });
    await broker.publish(ALERTS, 'after');
    const andon = await join(lasting('andon'));
    await soon(() => andon.heard.toSorted()).toEqual(['notes', ALERTS, ALERTS]);
    const { heard } = await join(lasting('historian'));
    await soon(() => heard.filter((topic) => topic === ALERTS)).toHaveLength(2);
  });

  it('end after 14 days away, by the monotonic clock', async () => {
    const { broker, log, join, abandon } = await started();
    for (const id of ['a', 'b']) await abandon(id, ALERTS);
    await broker.publish(ALERTS, 'text');
    const realNow = performance.now.bind(performance);
    const now = vi.spyOn(performance, 'now').mockImplementation(() => realNow() + 13 * DAY_MS);
    vi.useFakeTimers({ toFake: ['Date'], now: Date.now() + 365 * DAY_MS });
    const { heard } = await join(lasting('a'));
    vi.useRealTimers();
    await soon(() => heard).toEqual([ALERTS]);
    now.mockImplementation(() => realNow() + 15 * DAY_MS);
    expect(await join(lasting('b'))).toMatchObject({ sessionPresent: false, heard: [] });
    expect(log).toMatchObject([{ client: 'b', reason: 'it was away for too long' }]);
    expect(await join(lasting('a'))).toMatchObject({ sessionPresent: true });
  });

  it('end at a clean login, and forget a filter that was given up', async () => {
    const { broker, join, abandon } = await started();
    for (const id of ['a', 'b']) await abandon(id, ['x', 'y']);
    await (await join({ clientId: 'a' })).client.endAsync();
    const { client } = await join(lasting('b'));
    await client.unsubscribeAsync('x');
    await client.endAsync();
    for (const topic of ['x', 'y']) await broker.publish(topic, 'text');
    expect(await join(lasting('a'))).toMatchObject({ sessionPresent: false });
    const { heard } = await join(lasting('b'));
    await soon(() => heard).toEqual(['y']);
  });

  it('take up QoS 2 where it stopped, in both directions', async () => {
    const { abandon, manual } = await started();
    await abandon('reader', 'q/#', 2);
    const message = (topic, messageId) => ({ cmd: 'publish', topic, messageId, qos: 2 });
    for (const packet of [message('q/1', 1), message('q/1', 1), message('q/2', 2)]) {
      const writer = await manual('writer');
      writer.send(packet);
      expect(await writer.next()).toMatchObject({ cmd: 'pubrec' });
      await writer.leave();
    }
    const first = await manual('reader');
    const [one, two] = [await first.next(), await first.next()];
    expect([one.topic, two.topic]).toEqual(['q/1', 'q/2']);
    first.send({ cmd: 'pubrec', messageId: one.messageId });
    await first.next();
    const second = await manual('reader');
    expect(await second.next()).toMatchObject({ cmd: 'pubrel', messageId: one.messageId });
    expect(await second.next()).toMatchObject({ ...message('q/2', two.messageId), dup: true });
    second.send({ cmd: 'pubcomp', messageId: one.messageId });
    await second.leave();
    expect(await (await manual('reader')).next()).toMatchObject({ topic: 'q/2' });
  });
});

describe("the service's own messages", () => {
  it('all arrive when kinds are mixed in one moment', async () => {
    const { broker, join } = await started();
    const { client, heard } = await join();
    await client.subscribeAsync('#', { qos: 1 });
    await Promise.all([
      broker.publish('state', 'text', 1, true),
      broker.publish(ALERTS, 'text'),
      broker.publish('reply', 'text', 0),
    ]);
    await soon(() => heard.toSorted()).toEqual(['reply', ALERTS, 'state']);
  });

  it('are retained for 10,000 axes, whatever clients have retained', async () => {
    const { broker, url, join } = await started();
    const { publish } = await gateway(url);
    for (let n = 0; n < 8; n++) {
      await publish(`big/${n}`, Buffer.alloc(8_000_000), { retain: true, qos: 2 });
    }
    const state = 'x'.repeat(3000);
    for (let n = 0; n < 10_000; n++) await broker.publish(`screwlife/${n}/state`, state, 1, true);
    const { client, heard } = await join();
    await client.subscribeAsync('screwlife/+/state', { qos: 1 });
    await soon(() => heard.length).toBe(10_000);
    expect(new Set(heard).size).toBe(10_000);
  });
});

it("publishes no connected client's will when the clock jumps", async () => {
  vi.useFakeTimers({ toFake: ['setInterval', 'clearInterval'] });
  const { broker, join } = await started();
  await join({ keepalive: 0, will: { topic: 'death', payload: 'text' } });
  const { client, heard } = await join({ keepalive: 0 });
  await client.subscribeAsync('#');
  let wall = Date.now();
  const now = vi.spyOn(Date, 'now').mockImplementation(() => (wall += DAY_MS));
  await vi.advanceTimersByTimeAsync(300_000);
  now.mockRestore();
  vi.useRealTimers();
  await broker.publish('last', 'text');
  await soon(() => heard).toEqual(['last']);
});

describe('logins with hashed passwords', () => {
  const salt = Buffer.alloc(16, 7);
  const password = `scrypt:${salt.toString('hex')}:${scryptSync('new', salt, 32).toString('hex')}`;
  const usersFile = (names) => {
    const users = Object.fromEntries(names.map((name) => [name, { password }]));
    return {
      mqttAccounts: [],
      mqttUsersFile: scratchFile('users.yaml', JSON.stringify({ users })),
    };
  };
  const many = (make) => Array.from({ length: 200 }, (_, n) => make(n));

  it('hash an old password once for 200 gateways of one address and name', async () => {
    const { url } = await started(usersFile(['line']));
    const login = (password) => gateway(url, { username: 'line', password });
    const refuse = () => expect(login('old')).rejects.toThrow(/authorized/);
    await Promise.all(many(refuse));
    const again = many(refuse);
    await login('new');
    await Promise.all(again);
    expect(scrypt).toHaveBeenCalledTimes(2);
  });

  /** Wrong guesses cost nothing here, so that only the order is tested. */
  function cheapGuesses() {
    scrypt.mockImplementation((given, salt, length, done) =>
      String(given) === 'new'
        ? real(given, salt, length, done)
        : setImmediate(done, null, Buffer.alloc(length)),
    );
    onTestFinished(() => void scrypt.mockImplementation(real));
    return () => scrypt.mock.calls.findIndex(([given]) => String(given) === 'new');
  }

  it.for([
    ['passwords', (n) => ['good', `old-${n}`]],
    ['user names', (n) => [`user-${n}`, 'old']],
  ])('let a good one past 200 of its address with their own %s', async ([, loginOf]) => {
    const hashesBeforeGood = cheapGuesses();
    const users = new BrokerUsers(usersFile(['good', ...many((n) => `user-${n}`)]));
    const signIn = (name, password) => users.signIn(name, 'here', Buffer.from(password));
    const wrong = many((n) => signIn(...loginOf(n)));
    expect(await signIn('good', 'new')).toMatchObject({ name: 'good' });
    expect(hashesBeforeGood()).toBe(1);
    expect(new Set(await Promise.all(wrong))).toEqual(new Set([null]));
    scrypt.mockClear();
    for (let n = 0; n < 200; n++) void signIn(...loginOf(n));
    expect(scrypt).not.toHaveBeenCalled();
  });

  it('put a good one before earlier and later ones from an address that has failed', async () => {
    const hashesBeforeGood = cheapGuesses();
    const users = new BrokerUsers(usersFile(['line']));
    const signIn = (address, password) => users.signIn('line', address, Buffer.from(password));
    await signIn('there', 'old');
    many((n) => signIn('there', `older-${n}`));
    const good = signIn('here', 'new');
    many((n) => signIn('there', `old-${n}`));
    expect(await good).not.toBeNull();
    expect(hashesBeforeGood()).toBe(2);
  });
});
