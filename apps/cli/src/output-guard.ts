import { closeSync, existsSync, openSync, readSync, realpathSync, statSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { InputError } from '#libs/errors';
import { databasePath, logPath } from '#libs/sqlite';

/** The same for every name of one file: relative, linked, or in another case. */
function identityOf(path: string): string {
  try {
    const found = statSync(path, { bigint: true, throwIfNoEntry: false });
    return found ? `${found.dev} ${found.ino}` : join(realpathSync(dirname(path)), basename(path));
  } catch {
    return resolve(path);
  }
}

function isDatabase(path: string): boolean {
  const start = Buffer.alloc(15);
  try {
    if (!statSync(path).isFile()) return false;
    const file = openSync(path, 'r');
    readSync(file, start);
    closeSync(file);
  } catch {
    return false;
  }
  return start.toString() === 'SQLite format 3';
}

/** Refuses to write over a file that the command reads, or over any data folder's database. */
export function guardOutput(
  output: string,
  flags: { data: string },
  files: readonly string[] = [],
): void {
  const ofFolder = [databasePath(flags.data), logPath(flags.data)]
    .flatMap((file) => [file, `${file}-wal`, `${file}-shm`])
    .concat(join(flags.data, 'lock'));
  // Any flag may name a file: the fleet, a certificate, a key.
  const named = Object.entries(flags).flatMap(([flag, value]) =>
    flag !== 'out' && typeof value === 'string' && existsSync(value) ? value : [],
  );
  const target = identityOf(output);
  const input = [...files, ...named, ...ofFolder].find((path) => identityOf(path) === target);
  if (input === undefined && !isDatabase(output)) return;
  const what = input === undefined ? 'a database' : "one of this command's inputs";
  throw new InputError(`${output} is ${what}, and would be destroyed. Choose another name.`);
}
