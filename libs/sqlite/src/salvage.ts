import type Libsql from 'libsql';
import { isDamage } from './damage.js';

const ROWS_A_COPY = 4096;

/** Copies every row that can be read into the table `salvaged`, and returns how many. */
function copyReadable(connection: Libsql.Database, table: string, columns: string): number {
  const attempt = (sql: string): number | null => {
    try {
      return connection.prepare(sql).run().changes;
    } catch (error) {
      if (isDamage(error)) return null;
      throw error;
    }
  };
  const from = (rowid: number, limit: number) =>
    `SELECT rowid, ${columns} FROM main.${table} NOT INDEXED WHERE rowid >= ${rowid} ORDER BY rowid LIMIT ${limit}`;
  const readable = (rowid: number) => attempt(from(rowid, 1)) !== null;
  const last = connection.prepare('SELECT max(rowid) FROM salvaged').raw();

  let copied = 0;
  for (let next = 0, limit = ROWS_A_COPY; ;) {
    const rows = attempt(`INSERT INTO salvaged (rowid, ${columns}) ${from(next, limit)}`);
    if (rows === 0) return copied;
    if (rows !== null) {
      copied += rows;
      next = (last.get() as [number])[0] + 1;
      limit = Math.min(2 * limit, ROWS_A_COPY);
    } else if (limit > 1) limit /= 2;
    else {
      // Leap over the damage, then close in on its far edge.
      let step = 1;
      for (; !readable(next + step); step *= 2) if (step > 2 ** 50) return copied;
      next += step;
      for (step /= 2; step >= 1; step /= 2) if (readable(next - step)) next -= step;
    }
  }
}

/** Whether every row can be read, so that only an index is damaged. */
export function hasAllRows(connection: Libsql.Database, table: string): boolean {
  try {
    connection.prepare(`SELECT sum(length(hex(body))) FROM main.${table} NOT INDEXED`).all();
    return true;
  } catch (error) {
    if (isDamage(error)) return false;
    throw error;
  }
}

/**
 * Replaces a damaged table by one with its readable rows, and returns how many those are. With
 * `temporary`, the file is left alone and the copy hides the table from this connection only.
 */
export function salvage(connection: Libsql.Database, table: string, temporary: boolean): number {
  const texts = (sql: string) => (connection.prepare(sql).raw().all() as string[][]).flat();
  const [definition = '', ...indexes] = texts(
    `SELECT sql FROM main.sqlite_schema WHERE tbl_name = '${table}' AND sql NOT NULL ORDER BY type DESC`,
  );
  const columns = texts(`SELECT name FROM pragma_table_info('${table}', 'main')`);
  const copy = temporary ? 'temp.salvaged' : 'main.salvaged';
  connection.exec(
    `DROP TABLE IF EXISTS ${copy}; ${definition.replace(new RegExp(`"?${table}"?`), copy)}`,
  );
  const rows = copyReadable(connection, table, columns.join());
  if (temporary) {
    const isOld = texts(`SELECT name FROM temp.sqlite_schema WHERE name = '${table}'`).length > 0;
    if (isOld) connection.exec(`DROP VIEW temp.${table}; ALTER TABLE ${copy} ADD COLUMN crc`);
    connection.exec(`ALTER TABLE ${copy} RENAME TO ${table}`);
    return rows;
  }
  try {
    // DROP TABLE would read the damaged page, so the table is forgotten and its pages stay unused.
    connection.exec(`BEGIN IMMEDIATE; PRAGMA writable_schema = ON;
      DELETE FROM sqlite_schema WHERE tbl_name = '${table}'; PRAGMA writable_schema = RESET;
      DELETE FROM sqlite_sequence WHERE name = '${table}';
      ALTER TABLE salvaged RENAME TO ${table}; ${indexes.join('; ')}; COMMIT`);
  } finally {
    if (connection.inTransaction) connection.exec('ROLLBACK');
  }
  return rows;
}
