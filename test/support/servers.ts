import { randomBytes } from 'node:crypto';
import { afterAll, beforeAll, beforeEach } from 'vitest';
import { missingServers, startInflux, startKafka, startMosquitto } from '../services/index.js';
import { askInflux, dropDatabases, runningInflux } from '../services/running-influx.js';
import { skipUnless } from './public-data.js';

const STARTERS = { mqtt: startMosquitto, kafka: startKafka, influx: startInflux };

/** The names given out in this file, whose databases must not stay behind on a running server. */
const names: string[] = [];

export function uniqueName() {
  names.push(`t${randomBytes(4).toString('hex')}`);
  return names.at(-1);
}

/** A server that is not ours to stop: a test that tries is skipped at that point. */
function borrowed(server, currentTest) {
  const skip = async () => {
    const reason = 'It stops InfluxDB, and the one at SCREWLIFE_TEST_INFLUX_URL is not its own.';
    console.warn(`Skipped "${currentTest().task.name}": ${reason}`);
    currentTest().skip(reason);
  };
  const dispose = () => dropDatabases(server, names.splice(0));
  return { ...server, stop: skip, start: async () => {}, dispose };
}

/**
 * Real servers for the tests of this file or suite, which are skipped where there are none.
 * With `secure` or `ownInflux`, InfluxDB is a new 1.x even if a running one is named.
 */
export function useServers(kinds = ['mqtt', 'kafka', 'influx'], options = {}) {
  const running = options.secure || options.ownInflux ? undefined : runningInflux();
  const toStart = kinds.filter((kind) => kind !== 'influx' || !running);
  const missing = toStart.length > 0 ? missingServers(options) : null;
  const servers = {};
  let currentTest;
  beforeAll(async () => {
    if (missing) return;
    if (toStart.length < kinds.length) servers.influx = borrowed(running, () => currentTest);
    await Promise.all(toStart.map(async (kind) => (servers[kind] = await STARTERS[kind](options))));
  }, 300_000);
  beforeEach((context) => {
    currentTest = context;
    skipUnless(context, !missing, missing);
  });
  afterAll(() => Promise.all(Object.values(servers).map((server) => server.dispose())));
  return servers;
}

/** Flags for a log and a store of their own on shared servers. */
export function storageFlags({ kafka, influx }, name = uniqueName()) {
  return [
    ...['--kafka-brokers', kafka.url, '--kafka-prefix', name],
    ...['--influx-url', influx.url, '--influx-db', name],
    ...(influx.token ? ['--influx-token', influx.token] : []),
    ...(influx.org ? ['--influx-org', influx.org] : []),
  ];
}

/** The settings of a store on this InfluxDB. */
export function influxSettings({ url, token, org }, database = uniqueName()) {
  return { url, token, org, database };
}

export function plantFlags(servers, name = uniqueName()) {
  return [...storageFlags(servers, name), '--mqtt-url', servers.mqtt.url, '--mqtt-client-id', name];
}

/** The rows of an InfluxQL query, as objects with their tags. */
export async function influxRows(server, db: string, q: string) {
  const path = `/query?${new URLSearchParams({ db, q, epoch: 'ms' })}`;
  const { error, results } = JSON.parse(await askInflux(server, 'POST', path));
  if (error ?? results[0].error) throw new Error(`${error ?? results[0].error} in ${q}`);
  return (results[0].series ?? []).flatMap(({ tags, columns, values = [] }) =>
    values.map((row) => ({ ...tags, ...Object.fromEntries(columns.map((c, i) => [c, row[i]])) })),
  );
}
