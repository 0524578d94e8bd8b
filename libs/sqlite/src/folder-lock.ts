import { existsSync, mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import Libsql from 'libsql';
import { codeOf, InputError, messageOf } from '#libs/errors';

export interface FolderLock {
  release(): void;
}

/**
 * Takes the data folder for this process; null if another has it. The lock is an open SQLite
 * transaction, which the operating system ends with the process, so a crash leaves nothing stale.
 */
export function tryLockFolder(folder: string): FolderLock | null {
  let connection: Libsql.Database | undefined;
  try {
    mkdirSync(folder, { recursive: true });
    connection = new Libsql(join(folder, 'lock'), { timeout: 0 });
    connection.exec('PRAGMA journal_mode = OFF; BEGIN EXCLUSIVE');
    const held = connection;
    return { release: () => held.close() };
  } catch (error) {
    connection?.close();
    if (codeOf(error) === 'SQLITE_BUSY') return null;
    throw new InputError(
      `The data folder ${folder} cannot be used, or its lock file is damaged: ${messageOf(error)}`,
    );
  }
}

/** Whether another process has the folder. Asking writes nothing. */
export function isFolderLocked(folder: string): boolean {
  const path = join(folder, 'lock');
  if (!existsSync(path)) return false;
  let connection: Libsql.Database | undefined;
  try {
    connection = new Libsql(`${pathToFileURL(path).href}?mode=ro`, { timeout: 0 });
    connection.exec('SELECT 1 FROM sqlite_schema');
    return false;
  } catch (error) {
    return codeOf(error) === 'SQLITE_BUSY';
  } finally {
    connection?.close();
  }
}
