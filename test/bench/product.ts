import { readdirSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { Database } from '#libs/sqlite';
import { ALL_TIME, SqliteStore } from '#libs/store';
import { metered, until } from './measure.js';

const ROOT = fileURLToPath(new URL('../..', import.meta.url));
/** For a profile: BENCH_NODE_FLAGS=--cpu-prof */
const NODE_FLAGS = process.env.BENCH_NODE_FLAGS?.split(' ') ?? [];

export const screwlife = (args: string[], checkout = ROOT, env = {}) =>
  metered([...NODE_FLAGS, join(checkout, 'dist/apps/cli/src/main.js'), ...args], { env });

/** Writes the fleet file, and gives the flags for it and a data folder. */
export function setUp(folder: string, fleet: string) {
  writeFileSync(join(folder, 'fleet.yaml'), fleet);
  return ['--fleet', join(folder, 'fleet.yaml'), '--data', join(folder, 'data')];
}

export async function serve(args: string[], checkout?: string, env = {}) {
  const process = screwlife(
    ['serve', '--http-port', '0', '--mqtt-port', '0', ...args],
    checkout,
    env,
  );
  const [line] = await process.printed(/^.*"Listening".*$/m);
  const { http_url: url, mqtt_url: mqttUrl } = JSON.parse(line);
  await until('it is ready', async () => (await fetch(`${url}/health/ready`)).ok, 20);
  const axes = async () => (await (await fetch(`${url}/api/v1/axes`)).json()).axes;
  async function metrics() {
    const text = await (await fetch(`${url}/metrics`)).text();
    return Object.fromEntries(
      [...text.matchAll(/^screwlife_(\w+) (.+)$/gm)].map((m) => [m[1], +m[2]]),
    );
  }
  return {
    ...process,
    url,
    mqttUrl,
    axes,
    metrics,
    revolutions: async () => (await axes()).reduce((sum, { duty }) => sum + duty.revolutions, 0),
    stored: (records: number) =>
      until('all is stored', async () => (await metrics()).records_stored_total >= records),
  };
}

/** Counts the raw samples of a stopped service. */
export async function samplesIn(folder: string) {
  const database = Database.open(join(folder, 'data'));
  const store = new SqliteStore(database, { rawRetentionMs: Infinity, now: Date.now });
  let count = 0;
  for (const id of await store.axes()) count += (await store.samples(id, ALL_TIME)).length;
  database.close();
  return count;
}

export const bytesIn = (folder: string) =>
  readdirSync(join(folder, 'data')).reduce(
    (sum, name) => sum + statSync(join(folder, 'data', name)).size,
    0,
  );

/** Runs `import` to its end, and gives its peak memory. */
export async function importFile(args: string[], file: string, checkout?: string) {
  const process = screwlife(['import', ...args, file], checkout);
  let peakMib = 0;
  const watch = () => {
    try {
      peakMib = process.peakMib() || peakMib;
    } catch {
      // It has just ended.
    }
    return !process.running();
  };
  await until('the import ends', watch, 50, 3600);
  if ((await process.exited)[0] !== 0) throw new Error(`The import failed: ${process.output()}`);
  return peakMib;
}
