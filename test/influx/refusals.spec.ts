import { describe, expect, it } from 'vitest';
import { hoursOf, markOf, nothingHeld } from '#libs/duty';
import { InputError } from '#libs/errors';
import { ALL_TIME } from '#libs/store';
import { askInflux, createRetention, majorVersion } from '../services/running-influx.js';
import { FLEET } from '../support/plant.js';
import { scratchFile, scratchFolder } from '../support/scratch.js';
import { launch } from '../support/screwlife.js';
import { influxRows, uniqueName, useServers } from '../support/servers.js';
import { relay, withoutRights } from './relay.js';
import { counter, hourAgo, lateBurst, openStore, tenMinutes } from './rig.js';

const servers = useServers(['influx']);
const RULE = { maxGapMs: 60_000, travelFrom: 'speed', cuts: [] };
const MEND = /768h.*shorten --raw-retention/;

const put = (database, policy, line) =>
  askInflux(servers.influx, 'POST', `/write?db=${database}&rp=${policy}&precision=ms`, line);

async function madeByHand(rawHours, lastingHours = 0) {
  const database = uniqueName();
  await createRetention(servers.influx, database, lastingHours);
  await createRetention(servers.influx, `${database}/raw`, rawHours);
  return database;
}

/** An account that can neither change nor see the policies. */
const blind = (request, pass) =>
  /^SHOW RETENTION/.test(request.q) || request.url.pathname.startsWith('/api/')
    ? { status: 403, body: { error: 'forbidden' } }
    : withoutRights(request, pass);

describe('at start', () => {
  it('a new database lets raw samples expire and nothing else', async (context) => {
    context.skip((await majorVersion(servers.influx)) > 1, 'Only 1.x shows its policies so.');
    const { store, database } = openStore(servers.influx);
    await store.ping();
    expect(await influxRows(servers.influx, database, 'SHOW RETENTION POLICIES')).toMatchObject([
      { duration: '0s', default: true },
      { name: 'raw', duration: '768h0m0s' },
    ]);
  });

  it('three processes can create the database at once, and have nothing to warn of', async () => {
    const database = uniqueName();
    const stores = [1, 2, 3].map(() => openStore(servers.influx, database));
    await Promise.all(stores.map(({ store }) => store.ping()));
    const warnings = stores.flatMap(({ warnings }) => warnings);
    expect(warnings.filter((text) => !text.includes('--query-file-limit'))).toEqual([]);
  });

  it('a short raw policy is lengthened', async () => {
    const { store, database } = openStore(servers.influx, await madeByHand(24));
    await store.write([{ id: 'x', samples: tenMinutes(hourAgo(24 * 29)) }]);
    expect(await influxRows(servers.influx, database, 'SELECT * FROM raw.sample')).toHaveLength(61);
  });

  it('a database that expires is refused, even if the account cannot see that', async () => {
    const database = await madeByHand(768, 24 * 7);
    for (const server of [servers.influx, await relay(servers.influx, blind)]) {
      const error = await openStore(server, database)
        .store.ping()
        .catch((e) => e);
      expect(error).toBeInstanceOf(InputError);
      expect(error.message).toMatch(/must be kept for good\. Run: (ALTER|influx)/);
    }
  });

  it('a newer format is refused', async () => {
    const { store, database } = openStore(servers.influx);
    await store.ping();
    await put(database, '', 'format version=9 0');
    await expect(openStore(servers.influx, database).store.ping()).rejects.toThrow('version 9');
  });

  it('an account that may create nothing is told what to ask for', async () => {
    const { store } = openStore(await relay(servers.influx, withoutRights));
    await expect(store.ping()).rejects.toThrow(/or create .*kept for good.*raw.*kept for 768 h/);
  });

  it('the service logs a raw policy that it may not lengthen', async () => {
    const { url, token } = await relay(servers.influx, withoutRights);
    const service = launch(
      [
        ...['serve', '--fleet', scratchFile('f.yaml', FLEET), '--data', scratchFolder()],
        ...['--http-port', '0', '--mqtt-port', '0'],
        ...['--influx-url', url, '--influx-db', await madeByHand(72)],
      ],
      { SCREWLIFE_INFLUX_TOKEN: token ?? '' },
    );
    const [line] = await service.printed('stderr', /^.*could not be lengthened.*\n/m);
    expect(JSON.parse(line)).toMatchObject({ level: 'warn', msg: expect.stringMatching(MEND) });
  });
});

describe('under a raw policy that is too short and may not be lengthened', () => {
  it.for([
    ['seen at start', withoutRights, 72],
    ['found out by a write', blind, 72],
    ['of an hour, found out by a write', blind, 1],
  ])('%s, older and late records count exactly', async ([, account, hours]) => {
    const server = await relay(servers.influx, account);
    const { store, warnings } = openStore(server, await madeByHand(hours));
    const count = counter(store);
    const start = hourAgo(24 * 10);
    expect(await count(tenMinutes(start))).toBe(600);
    expect(await count(lateBurst(start))).toBe(650);
    expect(await store.samples('x', ALL_TIME)).toHaveLength(62);
    expect(warnings.filter((text) => MEND.test(text))).toHaveLength(1);
  });

  it('a late record whose hour has expired leaves the total standing, and is warned of', async () => {
    const server = await relay(servers.influx, withoutRights);
    const { store, database, warnings } = openStore(server, await madeByHand(72));
    const start = hourAgo(24 * 10);
    // As the server leaves it: the hour, without its samples.
    const hours = hoursOf(tenMinutes(start), RULE, nothingHeld());
    await openStore(server, database).store.write([{ id: 'x', hours }]);
    expect(await counter(store)(lateBurst(start))).toBe(600);
    expect(warnings.at(-1)).toContain(`axis "x" at ${new Date(start).toISOString()}`);
    expect(warnings.at(-1)).toMatch(MEND);
  });
});

describe('a write that can never succeed', () => {
  const ts = hourAgo(24 * 5);
  const history = {
    sample: { samples: tenMinutes(ts) },
    hour: { hours: hoursOf(tenMinutes(ts), RULE, nothingHeld()) },
    mark: { marks: [markOf({ ts, backlash_mm: 0.1 })] },
  };
  const fleet = (change) =>
    Array.from({ length: 64 }, (_, n) =>
      n === 41
        ? { id: 'odd one', ...change }
        : { id: `a${n}`, days: [{ day: 0, segments: [], dutySpan: null }] },
    );

  it.for([
    ['hour', '', 'body'],
    ['mark', '', 'body'],
  ])('of a %s names its axis and the cause', async ([measurement, policy, field]) => {
    const server = await relay(servers.influx, (_, pass) => pass());
    const { store, database } = openStore(server);
    await store.ping();
    await put(database, policy, `${measurement},axis=foreign ${field}=true ${ts}`);
    const changes = fleet(history[measurement]);
    const error = await store.write(changes).catch((e) => e);
    expect(error).toBeInstanceOf(InputError);
    expect(error.message).toMatch(new RegExp(`axis "odd one".*${field}`));
    expect(server.writes().length).toBeLessThan(20);

    await store.write(changes.filter(({ id }) => id !== 'odd one'));
    expect(await store.days('a63', ALL_TIME)).toHaveLength(1);
  });

  it('of a sample is made another way, with a warning', async () => {
    const { store, database, warnings } = openStore(servers.influx);
    await store.ping();
    await put(database, 'raw', `sample,axis=foreign rpm=true ${ts}`);
    await store.write(fleet(history.sample));
    expect(await store.samples('odd one', ALL_TIME)).toEqual(history.sample.samples);
    expect(warnings).toContainEqual(expect.stringContaining('kept as backfill'));
  });

  it("is not caused by another axis's damaged void", async () => {
    const { store, database } = openStore(servers.influx);
    await store.ping();
    await put(database, '', `void,axis=damaged body="{x" ${Date.now()}`);
    await store.write([{ id: 'x', ...history.hour }]);
    expect(await store.axes()).toEqual(['x']);
  });

  it('of an hour beyond a policy that was shortened meanwhile is not taken as stored', async (context) => {
    context.skip((await majorVersion(servers.influx)) > 1, 'It alters a policy of 1.x.');
    const { store, database } = openStore(servers.influx);
    await store.ping();
    const shorten = `ALTER RETENTION POLICY autogen ON ${database} DURATION 1d SHARD DURATION 1h`;
    await influxRows(servers.influx, database, shorten);
    const error = await store.write([{ id: 'x', ...history.hour }]).catch((e) => e);
    expect(error).toBeInstanceOf(InputError);
    expect(error.message).toMatch(/axis "x".*retention policy/);
  });

  /** InfluxDB 3 stores nothing of a request with a conflict in it. */
  const allOrNothing = ({ body }, pass) =>
    /^(forecast|state|pipeline),/m.test(body)
      ? { status: 400, body: { error: 'invalid column type' } }
      : pass();

  it.for([
    ['part', (_, pass) => pass()],
    ['none', allOrNothing],
  ])('of charts, where the server keeps %s of the request, is warned of', async ([, trait]) => {
    const { store, database, warnings } = openStore(await relay(servers.influx, trait));
    await store.ping();
    const today = Date.now();
    await put(database, '', `forecast,axis=foreign status=true ${today}`);
    await put(
      database,
      'raw',
      `state,axis=foreign status=true ${today}\npipeline up=true ${today}`,
    );
    const count = counter(store);
    expect(await count(tenMinutes(ts))).toBe(600);
    expect(await count(lateBurst(ts))).toBe(650);
    await store.note({ instance: 'a', roles: 'api' }, { up: 1 });
    expect(warnings.filter((text) => text.includes('dashboards'))).toHaveLength(2);
  });
});
