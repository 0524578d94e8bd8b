import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { findProgram, usesDocker } from '../../test/services/availability.js';
import { startInflux } from '../../test/services/influx.js';
import { askerOf, type Database } from './influx.js';

const MAIN = fileURLToPath(new URL('../../dist/apps/cli/src/main.js', import.meta.url));
const PATIENCE_MS = 120_000;

/** Runs `use` on a database that holds a simulated plant and has a live service, then removes both. */
export async function withSamplePlant(use: (database: Database) => Promise<void>): Promise<void> {
  if (!findProgram('influxd') && !usesDocker()) {
    throw new Error('A sample plant needs influxd on the PATH, or Docker. Or give --influx-url.');
  }
  // The user's settings could point it at their own broker, log or webhook.
  const env = Object.fromEntries(
    Object.entries(process.env).filter(([name]) => !name.startsWith('SCREWLIFE_')),
  );
  const influx = await startInflux();
  const cwd = mkdtempSync(join(tmpdir(), 'screwlife-preview-'));
  const database = { url: influx.url, db: 'screwlife' };
  const storage = ['--fleet', 'fleet.yaml', '--influx-url', influx.url];
  const run = (...args: string[]) =>
    promisify(execFile)(process.execPath, [MAIN, ...args], { cwd, env });
  try {
    console.error('Simulating a plant, and importing its history...');
    await run('simulate', '--out', '.');
    await run('import', ...storage, 'records.csv');
    const ports = ['--http-port', '0', '--mqtt-port', '0', '--log-level', 'error'];
    const service = spawn(process.execPath, [MAIN, 'serve', ...storage, ...ports], {
      cwd,
      env,
      stdio: ['ignore', 2, 2],
    });
    const ended = once(service, 'close');
    try {
      await untilReady(database);
      await use(database);
    } finally {
      service.kill();
      await ended;
    }
  } finally {
    await influx.dispose();
    rmSync(cwd, { recursive: true, force: true });
  }
}

async function untilReady(database: Database): Promise<void> {
  const deadline = performance.now() + PATIENCE_MS;
  const ready = 'SELECT "up" FROM "heartbeat" WHERE "up" = 1';
  while ((await askerOf(database)(ready)).length === 0) {
    if (performance.now() > deadline) throw new Error('The sample service did not get ready.');
    await sleep(500);
  }
}
