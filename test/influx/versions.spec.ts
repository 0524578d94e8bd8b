import { describe, expect, it } from 'vitest';
import { InputError, OutageError } from '#libs/errors';
import { ALL_TIME } from '#libs/store';
import { createRetention } from '../services/running-influx.js';
import { influxRows, uniqueName, useServers } from '../support/servers.js';
import { relay, takingAtMost, version112, version3 } from './relay.js';
import { counter, hourAgo, lateBurst, openStore, tenMinutes } from './rig.js';

const servers = useServers(['influx'], { ownInflux: true });
const policiesIn = (database) => influxRows(servers.influx, database, 'SHOW RETENTION POLICIES');

describe('behind a relay that acts as InfluxDB 3', () => {
  const as3 = (minor) => relay(servers.influx, version3(servers.influx, minor));

  it.for([0, 6, 10])('3.%i counts a late record, and one imported past its time', async (minor) => {
    const { store, warnings } = openStore(await as3(minor));
    const count = counter(store);
    const [old, recent] = [hourAgo(24 * 100), hourAgo(5)];
    expect(await count([...tenMinutes(old), { ts: old + 600_001, rpm: 0 }])).toBeCloseTo(600, 1);
    expect(await count(tenMinutes(recent))).toBeCloseTo(1200, 1);
    expect(await count(lateBurst(recent))).toBeCloseTo(1250, 1);
    expect(await count(lateBurst(old))).toBeCloseTo(1300, 1);
    expect(warnings[0]).toContain('--query-file-limit');
    expect(warnings).toHaveLength(minor < 2 ? 2 : 1);
  });

  it('a write of over 10 MiB goes in requests that it takes', async () => {
    const server = await as3(10);
    const { store } = openStore(server);
    const days = Array.from({ length: 240 }, (_, day) => ({ day, note: 'µ'.repeat(25_000) }));
    await store.write([{ id: 'x', days }]);
    const sizes = server.writes().map(({ body }) => Buffer.byteLength(body));
    expect(sizes.reduce((a, b) => a + b)).toBeGreaterThan(10 * 2 ** 20);
    expect(Math.max(...sizes)).toBeLessThanOrEqual(2 * 2 ** 20);
    expect(await store.days('x', ALL_TIME)).toHaveLength(240);
  });

  it('a database that expires is refused, and a short raw one is lengthened', async () => {
    const [server, expiring, short] = [await as3(10), uniqueName(), uniqueName()];
    await createRetention(servers.influx, expiring, 24);
    await expect(openStore(server, expiring).store.ping()).rejects.toThrow(
      `influxdb3 update database --database ${expiring} --retention-period none`,
    );
    await createRetention(servers.influx, short, 0);
    await createRetention(servers.influx, `${short}/raw`, 24);
    await openStore(server, short).store.ping();
    expect((await policiesIn(short))[1]).toMatchObject({ name: 'raw', duration: '768h0m0s' });
  });
});

describe('behind a relay that acts as InfluxDB 1.12', () => {
  it('the default policy is found by name, wherever it is listed', async () => {
    const server = await relay(servers.influx, version112());
    const [good, bad] = [uniqueName(), uniqueName()];
    for (const [database, first, second] of [
      [good, 24, 'INF'],
      [bad, 0, '24h'],
    ]) {
      await createRetention(servers.influx, database, first);
      const create = `CREATE RETENTION POLICY main ON ${database} DURATION ${second} REPLICATION 1`;
      await influxRows(servers.influx, database, `${create} DEFAULT`);
    }
    const { store, warnings } = openStore(server, good);
    await store.ping();
    expect(warnings).toEqual([]);
    await expect(openStore(server, bad).store.ping()).rejects.toThrow(
      `ALTER RETENTION POLICY "main" ON "${bad}" DURATION INF`,
    );
  });

  it('a limit on the times of writes is named', async () => {
    const limited = async (policy) => {
      const limitsOf = (name) => ['0s', name === policy ? '6h0m0s' : '0s'];
      return openStore(await relay(servers.influx, version112(limitsOf)));
    };
    await expect((await limited('autogen')).store.ping()).rejects.toThrow('PAST LIMIT');
    const { store, warnings } = await limited('raw');
    await store.ping();
    expect(warnings).toEqual([expect.stringMatching(/"raw".*PAST LIMIT/)]);
  });
});

describe('behind a proxy', () => {
  const samples = Array.from({ length: 2000 }, (_, n) => ({ ts: hourAgo(5) + n, rpm: n }));

  it('a write is split until it is taken, and later ones are no larger', async () => {
    const server = await relay(servers.influx, takingAtMost(10_000));
    const { store } = openStore(server);
    const tooLarge = () => server.writes().filter(({ body }) => body.length > 10_000).length;
    await store.write([{ id: 'x', samples }]);
    const refused = tooLarge();
    expect(refused).toBeGreaterThan(0);
    await store.write([{ id: 'y', samples }]);
    expect(tooLarge()).toBe(refused);
    for (const id of 'xy') expect(await store.samples(id, ALL_TIME)).toEqual(samples);
  });

  it('one point that is too large is no outage, and names its axis', async () => {
    const { store } = openStore(await relay(servers.influx, takingAtMost(10_000)));
    const days = [{ day: 0, note: 'x'.repeat(20_000) }];
    const error = await store.write([{ id: 'large', days }]).catch((e) => e);
    expect(error).toBeInstanceOf(InputError);
    expect(error.message).toMatch(/"large".*max request size/);
  });

  it.for([401, 404, 429, 500, 503])('a write answered %i is an outage', async (status) => {
    let failing = false;
    const trait = (request, pass) => (failing ? { status, body: 'later' } : pass());
    const { store } = openStore(await relay(servers.influx, trait));
    await store.ping();
    failing = true;
    await expect(store.write([{ id: 'x', samples }])).rejects.toBeInstanceOf(OutageError);
  });

  it('a page in place of an answer is an outage', async () => {
    let failing = false;
    const trait = (request, pass) => (failing ? { body: '<html>Sign in' } : pass());
    const { store } = openStore(await relay(servers.influx, trait));
    await store.ping();
    failing = true;
    await expect(store.marks('x', ALL_TIME)).rejects.toBeInstanceOf(OutageError);
  });

  it.for([
    [undefined, 'X-Influxdb-Version'],
    ['1.3.9', 'Upgrade to 1.6'],
    ['v2.3.0', 'influx v1 dbrp create'],
  ])('the version %s works, with advice', async ([version, advice]) => {
    const database = uniqueName();
    await openStore(servers.influx, database).store.ping();
    const server = await relay(servers.influx, async (_, pass) => ({ ...(await pass()), version }));
    const { store, warnings } = openStore(server, database);
    await store.write([{ id: 'x', samples }]);
    expect(await store.samples('x', ALL_TIME)).toEqual(samples);
    expect(warnings[0]).toContain(advice);
  });
});
