import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { InputError } from '#libs/errors';
import type { AxisCheckpoint, AxisLog } from '#libs/ledger';
import { loadKafkaLog, SqliteLog } from '#libs/log';
import { Database, databasePath, isFolderLocked, tryLockFolder } from '#libs/sqlite';
import { loadInfluxStore, SqliteStore, type Store } from '#libs/store';
import { hostClock } from './host-clock.js';
import type { StorageSettings } from './settings.js';

/** The log and the store, whichever adapters they are. */
export abstract class Backend {
  /** Where the data is, for a message. */
  abstract readonly name: string;
  abstract readonly log: AxisLog;
  abstract readonly store: Store;
  /** For another thread to open the same. */
  abstract readonly settings: StorageSettings;
  /** Whether a forecaster is running. Ask before joining the log, or this process counts as one. */
  abstract inService(): Promise<boolean>;
  /** Rejects with what is wrong with the log. */
  abstract checkLog(): Promise<unknown>;
  abstract close(): Promise<void>;
}

/** `shared` may work beside a running service instead of being refused, and `read` changes nothing. */
type Access = 'exclusive' | 'shared' | 'read';

type Warn = (message: string) => void;

function readFolder(folder: string, onlyLog: boolean, warn: Warn) {
  if (!existsSync(databasePath(folder))) {
    if (onlyLog) return { lock: null, inService: false, database: Database.scratch() };
    throw new InputError(`There is no history in ${resolve(folder)}. Check --data.`);
  }
  const inService = isFolderLocked(folder);
  const database = Database.read(folder, inService, warn);
  // One view throughout, even if a service starts meanwhile.
  for (const file of inService ? [] : new Set([database.log, database])) {
    file.run('BEGIN');
    file.value('SELECT count(*) FROM sqlite_schema');
  }
  return { lock: null, inService, database };
}

function openFolder(folder: string, access: Access, onlyLog: boolean, warn: Warn) {
  if (access === 'read') return readFolder(folder, onlyLog, warn);
  const lock = tryLockFolder(folder);
  if (!lock && access === 'exclusive') {
    throw new InputError(
      `The data folder ${folder} is in use by another screwlife process. Stop that one, or choose another folder with --data.`,
    );
  }
  try {
    const inService = lock === null;
    return { lock, inService, database: Database.open(folder, inService, warn) };
  } catch (error) {
    lock?.release();
    throw error;
  }
}

export async function openBackend(
  settings: StorageSettings,
  access: Access,
  warn: Warn,
): Promise<Backend> {
  const { dataFolder, kafka, influx } = settings;
  const retention = { rawRetentionMs: settings.rawRetentionMs, now: hostClock.now };
  let folder: ReturnType<typeof openFolder> | undefined;
  const database = () => (folder ??= openFolder(dataFolder, access, !!influx, warn)).database;

  const readOnly = access === 'read';
  if (readOnly && influx && !kafka && !existsSync(databasePath(dataFolder))) {
    warn(
      'With neither --kafka-brokers nor a data folder, alerts and uncounted records are missed.',
    );
  }
  let store: Store | undefined =
    influx && new (await loadInfluxStore())({ ...influx, warn, readOnly }, retention);
  const openStore = () => (store ??= new SqliteStore(database(), retention));
  if (settings.usesStore) openStore();
  const kafkaLog =
    kafka && new (await loadKafkaLog())<AxisCheckpoint>({ ...kafka, warn, readOnly });
  const log = kafkaLog ?? new SqliteLog<AxisCheckpoint>(database());
  return {
    name: influx ? `the InfluxDB database ${influx.database}` : resolve(dataFolder),
    log,
    settings,
    get store() {
      return openStore();
    },
    inService: async () => !!folder?.inService || !!(await kafkaLog?.hasReaders()),
    checkLog: () => kafkaLog?.check() ?? log.lag(),
    async close() {
      await log.close();
      folder?.database.close();
      folder?.lock?.release();
    },
  };
}

/** The log of a backend that another thread has open. */
export async function openLogToAppend(
  { dataFolder, kafka }: StorageSettings,
  warn: Warn,
): Promise<Pick<AxisLog, 'append' | 'close'>> {
  // The other thread has told of anything that is amiss with the topics.
  if (kafka) return new (await loadKafkaLog())({ ...kafka, warn: () => {} });
  const database = Database.openLog(dataFolder, warn);
  const log = new SqliteLog(database);
  return { append: log.append.bind(log), close: async () => database.close() };
}

/** The store of a backend that another thread has open. */
export async function openStoreToRead(settings: StorageSettings, warn: Warn): Promise<Store> {
  const { dataFolder, influx, rawRetentionMs } = settings;
  const retention = { rawRetentionMs, now: hostClock.now };
  if (influx) return new (await loadInfluxStore())({ ...influx, readOnly: true }, retention);
  return new SqliteStore(Database.read(dataFolder, true, warn), retention);
}
