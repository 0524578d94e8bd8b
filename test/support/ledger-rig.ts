import { expect } from 'vitest';
import { DAY_MS, HOUR_MS } from '#libs/duty';
import { OutageError } from '#libs/errors';
import { parseFleet } from '#libs/fleet';
import { FleetLedger, reportOf } from '#libs/ledger';
import { SqliteLog } from '#libs/log';
import { Database } from '#libs/sqlite';
import { SqliteStore } from '#libs/store';
import { SCREWS } from './plant.js';
import { scratchFolder } from './scratch.js';

export const fleetOf = (...ids: string[]) =>
  parseFleet(
    `${SCREWS}axes: [${ids.map((id) => `{ id: ${id}, screw: ball, rated_thrust: 8 kN, max_gap: 50 min }`)}]`,
    'fleet.yaml',
  );
export const FLEET_OF_A = fleetOf('a');
export const START = Date.UTC(2026, 2, 1, 21);

/** The real log and store, with clocks and a way to crash. */
export function rig(database = Database.open(scratchFolder()), fleet = FLEET_OF_A) {
  /** `now` runs, and `setMs` is how far the wall clock has been set away from it. */
  const clock = { now: START + 5 * DAY_MS, setMs: 0 };
  const now = () => clock.now + clock.setMs;
  const elapsed = () => clock.now;
  const warnings: string[] = [];
  database.warn = (message) => warnings.push(message);
  const context = { elapsed, warn: (axis, message) => warnings.push(`${axis}: ${message}`) };
  const store = new SqliteStore(database, { rawRetentionMs: 30 * DAY_MS, now, elapsed });
  let log = new SqliteLog(database);
  let ledger: FleetLedger | undefined;
  let writesLeft = Infinity;
  const failing = Object.create(store);
  failing.write = async (changes) => {
    if (writesLeft-- > 0) return store.write(changes);
    // A store is not atomic: only the last of each list gets in.
    const last = (list = []) => list.slice(-1);
    await store.write(changes.map((c) => ({ ...c, hours: last(c.hours), marks: last(c.marks) })));
    throw new OutageError('crash');
  };
  const restart = (changed = fleet) => {
    fleet = changed;
    ledger = undefined;
    log = new SqliteLog(database);
  };
  const readAll = async () => {
    ledger ??= await FleetLedger.open(fleet, log, failing, now, context);
    while ((await ledger.read(0)) > 0 || ledger.isReplaying);
  };
  const flush = async (refreshing = 'all') => {
    await readAll();
    await ledger.flush(refreshing);
  };
  const checkpoint = async (id = 'a') => (await log.checkpoints()).get(id);
  return {
    clock,
    database,
    store,
    /** What the ledger uses: a test may replace its methods. */
    seenStore: failing,
    warnings,
    restart,
    readAll,
    flush,
    /** Saves a checkpoint that is ahead of the log's commit. */
    async forecastOnly() {
      await readAll();
      await ledger.forecastSome('all');
    },
    append: (entry) => log.append([{ axis: 'a', ...entry }]),
    async add(entry) {
      await this.append(entry);
      await flush();
    },
    async crashInFlush(afterWrites: number) {
      writesLeft = afterWrites;
      await flush().catch((error) => expect(error.message).toBe('crash'));
      writesLeft = Infinity;
      restart();
    },
    /** Lets time pass, with the expiries of a running service. */
    async runFor(ms: number) {
      for (const end = clock.now + ms; clock.now < end;) {
        clock.now = Math.min(end, clock.now + HOUR_MS);
        while (await store.expire());
      }
    },
    checkpoint,
    report: async (id = 'a') => reportOf(fleet.axes.get(id), await checkpoint(id), now()),
    revolutions: async (id = 'a') => (await checkpoint(id)).duty.revolutions,
    rejects: () => log.rejects(10),
    lag: () => log.lag(),
  };
}
