import { mkdirSync, readdirSync, readFileSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { Command, Option } from 'commander';
import { CHROMIUM, NO_CHROMIUM } from '../../test/browser/executable.js';
import { FLEET_NOW } from '../influxql.js';
import { OUTPUT } from '../provisioning.js';
import { openGrafana, type Ask } from './browser.js';
import { askerOf, type Database } from './influx.js';
import type { Board, View } from './model.js';
import { withSamplePlant } from './sample-plant.js';

const BOARDS = join(OUTPUT, 'dashboards');

const flags = new Command('npm run dashboards:preview --')
  .description("Draw the dashboards with Grafana's own components, and save pictures")
  .option('--influx-url <url>', 'only read this InfluxDB (default: one with a simulated plant)')
  .option('--influx-db <name>', 'its database or bucket', 'screwlife')
  .addOption(
    new Option('--influx-token <secret>', 'its token, or user:password on InfluxDB 1').env(
      'SCREWLIFE_INFLUX_TOKEN',
    ),
  )
  .option('--axis <id...>', 'the axes to draw (default: the most urgent of each kind)')
  .option('--out <folder>', 'where the pictures go (default: .cache/dashboards)')
  .parse()
  .opts<{
    influxUrl?: string;
    influxDb: string;
    influxToken?: string;
    axis?: string[];
    out?: string;
  }>();

/** The most urgent axis that is not yet spent, for each limit, and a silent one. */
async function tellingAxes(ask: Ask): Promise<string[]> {
  const [found] = await ask(
    `SELECT "urgency", "id", "governed_by", "stale", "status" ${FLEET_NOW}`,
  );
  const kinds = new Map<string, string>();
  const rows = (found?.values ?? []).sort(([, a], [, b]) => String(a).localeCompare(String(b)));
  for (const [, , id, limit, stale, status] of rows) {
    const kind = String(stale ? 'silent' : status === 'replace' ? status : limit);
    if (!kinds.has(kind)) kinds.set(kind, String(id));
  }
  return [...kinds.values()];
}

async function drawAll(database: Database): Promise<void> {
  const ask = askerOf(database);
  // npm runs a script in the package's folder, wherever it was typed.
  const folder = flags.out
    ? resolve(process.env.INIT_CWD ?? '.', flags.out)
    : resolve('.cache/dashboards');
  const axes = flags.axis ?? (await tellingAxes(ask));
  const [known] = await ask('SHOW TAG VALUES FROM "standing" WITH KEY = "axis"');
  const unknown = axes.find((axis) => !known?.values?.some(([, id]) => id === axis));
  if (unknown !== undefined) throw new Error(`The database has no verdict for an axis ${unknown}.`);
  mkdirSync(folder, { recursive: true });
  const grafana = await openGrafana();
  try {
    for (const file of readdirSync(BOARDS)) {
      const board = JSON.parse(readFileSync(join(BOARDS, file), 'utf8')) as Board;
      const name = basename(file, '.json');
      const pictures: Array<[string, View]> =
        name === 'axis' && axes.length > 0
          ? axes.map((axis) => [`axis-${encodeURIComponent(axis)}`, { choices: { axis } }])
          : [[name, {}]];
      for (const [picture, view] of pictures) {
        const path = join(folder, `${picture}.png`);
        await grafana.draw(ask, board, view);
        await grafana.page.screenshot({ path, fullPage: true });
        console.log(path);
      }
    }
  } finally {
    await grafana.close();
  }
}

try {
  if (!CHROMIUM) throw new Error(NO_CHROMIUM);
  const { influxUrl: url, influxDb: db, influxToken: token } = flags;
  await (url ? drawAll({ url, db, token }) : withSamplePlant(drawAll));
} catch (error) {
  console.error(error instanceof Error ? error.message : error);
  process.exitCode = 1;
}
