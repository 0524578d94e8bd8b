import { resolve } from 'node:path';
import { InputError, untilDone } from '#libs/input';
import type { AxisCheckpoint, AxisLog } from '#libs/ledger';
import { loadKafkaLog, SqliteLog } from '#libs/log';
import { Database, tryLockFolder } from '#libs/sqlite';
import { loadInfluxStore, SqliteStore, type Store } from '#libs/store';
import type { StorageSettings } from './settings.js';

/** The log and the store, whichever adapters they are. */
export abstract class Backend {
  /** Where the data is, for a message. */
  abstract readonly name: string;
  abstract readonly log: AxisLog;
  abstract readonly store: Store;
  /** Whether another process is forecasting, so that this one should leave the log to it. */
  abstract inService(): Promise<boolean>;
  /** Rejects with what is wrong with the log. */
  abstract checkLog(): Promise<unknown>;
  abstract close(): Promise<void>;
}

/** `shared` lets a command work beside a running service instead of being refused. */
type Access = 'exclusive' | 'shared';

function openFolder(folder: string, access: Access) {
  const lock = tryLockFolder(folder);
  if (!lock && access === 'exclusive') {
    throw new InputError(
      `The data folder ${folder} is in use by another screwlife process. Stop that one, or choose another folder with --data.`,
    );
  }
  try {
    return { lock, database: Database.open(folder) };
  } catch (error) {
    lock?.release();
    throw error;
  }
}

export async function openBackend(
  settings: StorageSettings,
  access: Access,
  warn = (message: string) => void process.stderr.write(`${message}\n`),
): Promise<Backend> {
  const { dataFolder, kafka, influx } = settings;
  const retention = { rawRetentionMs: settings.rawRetentionMs, now: Date.now };
  let folder: ReturnType<typeof openFolder> | undefined;
  const database = () => (folder ??= openFolder(dataFolder, access)).database;

  let store: Store | undefined =
    influx && new (await loadInfluxStore())({ ...influx, warn }, retention);
  const openStore = () => (store ??= new SqliteStore(database(), retention));
  if (settings.usesStore) openStore();
  const kafkaLog = kafka && new (await loadKafkaLog())<AxisCheckpoint>({ ...kafka, warn });
  const log = kafkaLog ?? new SqliteLog<AxisCheckpoint>(database());
  return {
    name: influx ? `the InfluxDB database ${influx.database}` : resolve(dataFolder),
    log,
    get store() {
      return openStore();
    },
    // Asked once, because this process may join the group itself afterwards.
    inService: untilDone(async () => folder?.lock === null || !!(await kafkaLog?.hasReaders())),
    checkLog: () => kafkaLog?.check() ?? log.lag(),
    async close() {
      await log.close();
      folder?.database.close();
      folder?.lock?.release();
    },
  };
}
