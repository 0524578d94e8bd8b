// One record a message at QoS 1, from the first publish until all is stored and counted.
import { setTimeout as sleep } from 'node:timers/promises';
import { startInflux, startKafka, startMosquitto } from '../services/index.js';
import { fleetOf, packetsOf, publisher, revolutionsOf } from './load.js';
import { inScratch, medians, seconds, until, verify } from './measure.js';
import { installNodeRed, startNodeRed } from './node-red.js';
import { samplesIn, serve, setUp } from './product.js';
import { startTelegraf, telegrafVersion } from './telegraf.js';

const AXES = 1000;
const [WARM_UP, TIMED] = [30, 300];
const ALL_IN_ONE = ['ingest,forecaster,api'];
const RECORDS = AXES * (WARM_UP + TIMED);

async function influxAnswer(influx, path: string, parameters = {}) {
  const url = `${influx.url}${path}?${new URLSearchParams(parameters)}`;
  return (await fetch(url, { method: path === '/query' ? 'POST' : 'GET' })).json();
}

async function countIn(influx, db: string, from: string) {
  const { results } = await influxAnswer(influx, '/query', {
    db,
    q: `SELECT count(rpm) FROM ${from}`,
  });
  return results[0].series?.[0].values[0][1];
}

/** Sends a warm-up, then the timed load. `stored` waits for so many records. */
async function race(mqttUrl: string, stored: (records: number) => Promise<void>, processes) {
  const start = Date.now() - 3_600_000;
  const load = packetsOf(start, AXES, WARM_UP, WARM_UP + TIMED);
  const client = await publisher(mqttUrl);
  await client.publish(packetsOf(start, AXES, 0, WARM_UP));
  await stored(AXES * WARM_UP);
  await sleep(1000);
  const cpuBefore = processes.map((process) => process.cpuSeconds());
  const took = await seconds(async () => {
    await client.publish(load);
    await stored(RECORDS);
  });
  client.close();
  return {
    messages_per_s: load.length / took,
    cpu_us: processes.map(
      (process, n) => (1e6 * (process.cpuSeconds() - cpuBefore[n])) / load.length,
    ),
    peak_mib: processes[0].peakMib(),
  };
}

const ofOne = ({ cpu_us: [cpu], ...rest }) => ({ ...rest, cpu_us_per_message: cpu });

async function verifyTotals(service) {
  const expected = revolutionsOf(AXES, WARM_UP + TIMED);
  // Beyond this process, checkpoints take a moment to reach the API.
  await until(
    'the totals show',
    async () => (await service.revolutions()) > expected - 0.5,
    200,
    10,
  ).catch(() => {});
  verify('revolutions', await service.revolutions(), expected);
}

// Each run has a broker of its own, since a lasting session would go on collecting the others' load.
const peer = ({ influx }, name: string, start) =>
  inScratch(async (folder) => {
    const mqtt = await startMosquitto();
    await influxAnswer(influx, '/query', { q: `CREATE DATABASE ${name}` });
    const written = async () => {
      const stats = Object.values(await influxAnswer(influx, '/debug/vars'));
      return stats.find((stat) => stat.name === 'httpd').values.pointsWrittenOK;
    };
    const before = await written();
    const process = await start(folder, mqtt.url, influx.url, name);
    await sleep(500);
    const stored = (n: number) =>
      until('all is stored', async () => (await written()) - before >= n);
    const result = await race(mqtt.url, stored, [process]);
    await process.stop();
    await mqtt.dispose();
    verify('stored points', await countIn(influx, name, 'sample'), RECORDS);
    return ofOne(result);
  });

const embedded = (checkout?: string) =>
  inScratch(async (folder) => {
    const service = await serve(setUp(folder, fleetOf(AXES)), checkout);
    const result = await race(service.mqttUrl, service.stored, [service]);
    await verifyTotals(service);
    await service.stop();
    verify('stored samples', await samplesIn(folder), RECORDS);
    return ofOne(result);
  });

/** With one list of roles for each process. The forecaster's comes first. */
const onKafka = ({ kafka, influx }, name: string, roleLists: string[], checkout?: string) =>
  inScratch(async (folder) => {
    const mqtt = await startMosquitto();
    const args = [
      ...setUp(folder, fleetOf(AXES)),
      ...['--mqtt-url', mqtt.url, '--kafka-brokers', kafka.url, '--kafka-prefix', name],
      ...['--influx-url', influx.url, '--influx-db', name],
    ];
    const services = await Promise.all(
      roleLists.map((roles) => serve([...args, '--role', ...roles.split(' ')], checkout)),
    );
    await services.at(-1).axes();
    const result = await race(mqtt.url, services[0].stored, services);
    await verifyTotals(services.at(-1));
    await Promise.all(services.map((service) => service.stop()));
    await mqtt.dispose();
    verify('stored points', await countIn(influx, name, 'raw.sample'), RECORDS);
    return result;
  });

export async function throughput(rounds: number, tell: (text: string) => void, against?: string) {
  installNodeRed();
  const [kafka, influx] = await Promise.all([startKafka(), startInflux()]);
  const servers = { kafka, influx };
  const version = telegrafVersion();
  tell(version ?? 'There is no telegraf on the PATH, so it is left out.');
  const contenders = {
    node_red: (name: string) => peer(servers, name, startNodeRed),
    ...(version && { telegraf: (name: string) => peer(servers, name, startTelegraf) }),
    embedded: () => embedded(),
    kafka: async (name: string) => ofOne(await onKafka(servers, name, ALL_IN_ONE)),
    ...(against && {
      other_build_embedded: () => embedded(against),
      other_build_kafka: async (name: string) =>
        ofOne(await onKafka(servers, name, ALL_IN_ONE, against)),
    }),
    async cpu_us_by_role(name: string) {
      const [forecaster, ingest, api] = (
        await onKafka(servers, name, ['forecaster', 'ingest', 'api'])
      ).cpu_us;
      return { ingest, forecaster, api };
    },
    async cpu_us_by_share(name: string) {
      const shares = [1, 2].map((n) => `ingest --ingest-share ${n}/2`);
      const [, first, second] = (await onKafka(servers, name, ['forecaster', ...shares, 'api']))
        .cpu_us;
      return { first, second };
    },
  };
  try {
    const runs = Object.fromEntries(Object.keys(contenders).map((key) => [key, []]));
    for (let round = 1; round <= rounds; round++) {
      for (const [key, run] of Object.entries(contenders)) {
        if (process.env.BENCH_CONTENDERS?.split(',').includes(key) === false) continue;
        runs[key].push(await run(`${key}${round}`));
        await influxAnswer(influx, '/query', { q: `DROP DATABASE ${key}${round}` });
        tell(`${key}, round ${round}: ${JSON.stringify(runs[key].at(-1))}`);
      }
    }
    const results = Object.fromEntries(
      Object.entries(runs).map(([key, all]) => [key, all[0] ? medians(all) : {}]),
    );
    const ratio = (ours: string, theirs: string, key = 'messages_per_s') =>
      results[theirs] && results[ours][key] / results[theirs][key];
    return {
      embedded_vs_node_red: ratio('embedded', 'node_red'),
      kafka_vs_node_red: ratio('kafka', 'node_red'),
      embedded_vs_telegraf: ratio('embedded', 'telegraf'),
      kafka_vs_telegraf: ratio('kafka', 'telegraf'),
      memory_vs_node_red: ratio('embedded', 'node_red', 'peak_mib'),
      ...results,
    };
  } finally {
    await Promise.all(Object.values(servers).map((server) => server.dispose()));
  }
}
