// Bytes on disk for a raw sample, sent one record a message, against InfluxDB after compaction.
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { DAY_MS, startOfHour } from '#libs/duty';
import { Database } from '#libs/sqlite';
import { ALL_TIME, loadInfluxStore, SqliteStore } from '#libs/store';
import { parse } from 'csv-parse/sync';
import { startInflux } from '../services/index.js';
import { PUBLIC_DATA } from '../support/public-data.js';
import { axisId, fleetOf, packetOf, publisher, recordAt } from './load.js';
import { inScratch, until } from './measure.js';
import { bytesIn, serve, setUp } from './product.js';

const NIST_LOG = join(PUBLIC_DATA, 'nist-mazak/mazak01-axes.csv');
/** The log gives each record a round of its own. Waiting for so many would take too long. */
const NIST_RECORDS_A_ROUND = 3;
const NIST_MACHINES = 25;
/** An hour at 1 Hz, in the rounds of a large fleet. */
const [AXES, SECONDS, SECONDS_A_ROUND] = [50, 3600, 15];
const RETENTION = { rawRetentionMs: 30 * DAY_MS, now: Date.now };

const times = (length: number, make) => Array.from({ length }, (_, n) => make(n));

/** Each axis's samples, moved to end at `end`. */
function nistAxes(end: number) {
  const rows = parse<Record<string, string>>(readFileSync(NIST_LOG), { columns: true });
  const shift = end - Date.parse(rows.at(-1).ts);
  const sampleOf = ({ ts, velocity_mm_s, load_pct }) => {
    const sent = Object.entries({ velocity_mm_s, load_pct }).filter(([, text]) => text !== '');
    const values = sent.map(([field, text]) => [field, text === 'UNAVAILABLE' ? null : +text]);
    return { ts: Date.parse(ts) + shift, ...Object.fromEntries(values) };
  };
  const ids = [...new Set(rows.map(({ axis }) => axis))];
  return ids.map((id) => rows.filter(({ axis }) => axis === id).map(sampleOf));
}

/** The benchmark's load is too regular to size a disk by. This has jitter and a sensor's noise. */
function noisyAxes(start: number) {
  let seed = 1;
  const random = () => (seed = (seed * 48_271) % 2_147_483_647) / 2_147_483_647;
  const about = (mean: number, spread: number) =>
    Math.round(10 * (mean + spread * (random() + random() + random() - 1.5) * 2)) / 10;
  return times(AXES, () =>
    times(SECONDS, (second) => ({
      ts: start + 1000 * second + Math.floor(20 * random()),
      rpm: about(300, 10),
      load_n: about(2000, 200),
    })),
  );
}

async function verifySamples(store, axes) {
  for (const [axis, samples] of axes.entries()) {
    if (isDeepStrictEqual(await store.samples(axisId(axis), ALL_TIME), samples)) continue;
    throw new Error(`The samples of ${axisId(axis)} did not read back as they were sent.`);
  }
}

/** All their pages, with indexes and what is unused. */
const bytesOfSampleTables = (database: Database) =>
  database.value<number>(
    "SELECT sum(pgsize) FROM dbstat JOIN sqlite_schema USING (name) WHERE tbl_name LIKE 'sample%'",
  );

/** Sends each axis's next few samples, and waits until they are stored, again and again. */
const embedded = (axes, perRound: number) =>
  inScratch(async (folder) => {
    const service = await serve(setUp(folder, fleetOf(axes.length, 'rated_thrust: 8 kN')));
    const client = await publisher(service.mqttUrl);
    const count = axes.flat().length;
    for (let first = 0, sent = 0; sent < count; first += perRound) {
      const packets = axes.flatMap((samples, axis) =>
        samples.slice(first, first + perRound).map((sample) => packetOf(axis, sample)),
      );
      await client.publish(packets);
      await service.stored((sent += packets.length));
    }
    client.close();
    await service.stop();
    const inFolder = bytesIn(folder);
    const database = Database.read(join(folder, 'data'), false);
    await verifySamples(new SqliteStore(database, RETENTION), axes);
    const inTables = bytesOfSampleTables(database);
    database.close();
    return {
      samples: count,
      bytes_per_sample: inTables / count,
      beyond_empty_tables: (inTables - bytesOfSampleTables(Database.scratch())) / count,
      with_the_whole_folder: inFolder / count,
    };
  });

/** The size of the files that hold its points, once each shard has one. Its index is left out. */
async function inInflux(influx, database: string, axes) {
  const store = new (await loadInfluxStore())({ url: influx.url, database }, RETENTION);
  await store.write(axes.map((samples, axis) => ({ id: axisId(axis), samples })));
  await verifySamples(store, axes);
  let files = [];
  await until(
    'InfluxDB has compacted',
    async () => {
      const stats = Object.values(await (await fetch(`${influx.url}/debug/vars`)).json());
      const of = (kind: string) =>
        stats
          .filter(({ name, tags }) => name === kind && tags.database === database)
          .filter(({ tags }) => tags.retentionPolicy === 'raw')
          .map(({ values }) => values);
      files = of('tsm1_filestore');
      const isCached = of('tsm1_cache').some(({ memBytes }) => memBytes > 0);
      return !isCached && files.length > 0 && files.every(({ numFiles }) => numFiles === 1);
    },
    500,
  );
  return files.reduce((sum, { diskBytes }) => sum + diskBytes, 0) / axes.flat().length;
}

/** Sizes hardly differ from run to run, so there is one round. */
export async function disk(_rounds: number, tell: (text: string) => void) {
  const start = startOfHour(Date.now() - 2 * 3_600_000);
  const influx = await startInflux({
    env: {
      INFLUXDB_DATA_CACHE_SNAPSHOT_WRITE_COLD_DURATION: '3s',
      INFLUXDB_DATA_COMPACT_FULL_WRITE_COLD_DURATION: '5s',
    },
  });
  const compared = async (name: string, axes) => {
    const theirs = await inInflux(influx, name, axes);
    return { ...(await embedded(axes, SECONDS_A_ROUND)), influxdb_bytes_per_sample: theirs };
  };
  const nist = existsSync(NIST_LOG) ? nistAxes(start) : null;
  if (!nist) tell(`${NIST_LOG} was not found, so it is left out. Set SCREWLIFE_PUBLIC_DATA.`);
  const load = times(AXES, (axis) => times(SECONDS, (second) => recordAt(start, axis, second)));
  try {
    const [oneMachine, plant, onLoad, onNoise] = await Promise.all([
      nist && embedded(nist, NIST_RECORDS_A_ROUND),
      nist && embedded(times(NIST_MACHINES, () => nist).flat(), NIST_RECORDS_A_ROUND),
      compared('load', load),
      compared('noisy', noisyAxes(start)),
    ]);
    return {
      disk_vs_influxdb: onLoad.bytes_per_sample / onLoad.influxdb_bytes_per_sample,
      disk: {
        ...(nist && { nist_log: oneMachine, [`nist_log_of_${NIST_MACHINES}_machines`]: plant }),
        benchmark_load: onLoad,
        noisy_load: onNoise,
      },
    };
  } finally {
    await influx.dispose();
  }
}
