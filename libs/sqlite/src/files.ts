import { existsSync, renameSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import Libsql from 'libsql';
import { InputError, messageOf } from '#libs/errors';
import { damaged } from './damage.js';
import { APPLICATION_ID } from './schema.js';

const BUSY_TIMEOUT_MS = 30_000;

export const databasePath = (folder: string): string => join(folder, 'screwlife.db');
export const logPath = (folder: string): string => join(folder, 'log.db');

export const connect = (path: string): Libsql.Database =>
  new Libsql(path, { timeout: BUSY_TIMEOUT_MS });

/** Built under another name, so that an empty or half-made file always means damage. */
export function create(path: string, fill: (connection: Libsql.Database) => void): void {
  if (existsSync(`${path}-wal`)) throw damaged(path, 'it is missing, but its journal is there');
  const draft = `${path}.new`;
  for (const leftover of [draft, `${draft}-journal`]) rmSync(leftover, { force: true });
  const connection = new Libsql(draft);
  fill(connection);
  connection.exec(`PRAGMA application_id = ${APPLICATION_ID}`);
  connection.close();
  renameSync(draft, path);
}

export function remove(path: string): void {
  for (const suffix of ['-wal', '-shm', '']) rmSync(path + suffix, { force: true });
}

/** Gives `open` a connection through which nothing can change the file. */
export function readingOnly<Opened>(
  path: string,
  inService: boolean,
  open: (connection: Libsql.Database) => Opened,
): Opened {
  const openAs = (mode: string) => open(connect(`${pathToFileURL(path).href}?${mode}`));
  const journal = statSync(`${path}-wal`, { throwIfNoEntry: false })?.size;
  // SQLite would make its journal files under this user, and the owner could not write to them.
  const isForeign = statSync(path).uid !== (process.getuid?.() ?? statSync(path).uid);
  try {
    return openAs(isForeign && !journal && !inService ? 'immutable=1' : 'mode=ro');
  } catch (error) {
    if (error instanceof InputError) throw error;
    // SQLite wants to make an index of the journal beside it, even of an empty one.
    try {
      if (!journal) return openAs('immutable=1');
    } catch (second) {
      if (second instanceof InputError) throw second;
    }
    throw new InputError(
      `${path} cannot be read by this user (${messageOf(error)}).${journal ? ' It has a journal, which may need a folder that can be written: copy the whole folder to one.' : ''}`,
    );
  }
}
