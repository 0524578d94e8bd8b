import { DAY_MS, HOUR_MS, startOfHour } from '#libs/duty';
import { parseFleet } from '#libs/fleet';
import { FleetLedger } from '#libs/ledger';
import { SqliteLog } from '#libs/log';
import { Database } from '#libs/sqlite';
import { loadInfluxStore } from '#libs/store';
import { FLEET } from '../support/plant.js';
import { scratchFolder } from '../support/scratch.js';
import { influxSettings, uniqueName } from '../support/servers.js';

const InfluxStore = await loadInfluxStore();

export const hourAgo = (hours) => startOfHour(Date.now()) - hours * HOUR_MS;

/** A store that keeps raw samples for 30 days, and what it has warned of. */
export function openStore(server, database = uniqueName()) {
  const warnings = [];
  const settings = { ...influxSettings(server, database), warn: (text) => warnings.push(text) };
  const store = new InfluxStore(settings, { rawRetentionMs: 30 * DAY_MS, now: Date.now });
  return { store, database, warnings };
}

/** A function that counts records of the axis x into the store, and gives its revolutions. */
export function counter(store) {
  const log = new SqliteLog(Database.open(scratchFolder()));
  const opening = FleetLedger.open(parseFleet(FLEET, 'fleet.yaml'), log, store, Date.now);
  return async (records) => {
    const ledger = await opening;
    await log.append([{ axis: 'x', records }], []);
    await ledger.read(0);
    await ledger.flush('all');
    return (await log.checkpoints('latest')).get('x').duty.revolutions;
  };
}

/** Ten minutes at 60 rpm with a record each 10 s: 600 revolutions. */
export const tenMinutes = (start) =>
  Array.from({ length: 61 }, (_, n) => ({ ts: start + n * 10_000, rpm: 60, load_n: 100 }));

/** 660 rpm for 5 s within those: 50 more. */
export const lateBurst = (start) => [{ ts: start + 305_000, rpm: 660, load_n: 100 }];
