import { closeSync, openSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import Libsql from 'libsql';

/** Runs SQL on a data folder behind the product's back, and returns its rows. */
export function tamper(folder: string, sql: string) {
  const connection = new Libsql(
    join(folder, / (log|rejects) /.test(sql) ? 'log.db' : 'screwlife.db'),
  );
  const statement = connection.prepare(sql);
  const rows = /^select/i.test(sql) ? statement.all() : [statement.run()];
  connection.exec('PRAGMA wal_checkpoint(TRUNCATE)');
  connection.close();
  return rows;
}

/** Zeroes a leaf page of a table or index: at 0 the first, and at 1 the last. */
export function zeroPage(folder: string, name: string, share: number) {
  const pages = tamper(
    folder,
    `SELECT pgoffset, pgsize FROM dbstat WHERE name = '${name}' AND pagetype = 'leaf' ORDER BY path`,
  );
  const { pgoffset, pgsize } = pages[Math.round(share * (pages.length - 1))];
  const file = openSync(join(folder, 'screwlife.db'), 'r+');
  writeSync(file, Buffer.alloc(pgsize), 0, pgsize, pgoffset);
  closeSync(file);
}

/** SQL that turns the last byte of hours to the front, where `where` selects them. */
export const spoilHours = (where = 'true') =>
  `UPDATE hours SET body = unhex(substr(hex(body), -2) || substr(hex(body), 1, 2 * length(body) - 2)) WHERE ${where}`;
