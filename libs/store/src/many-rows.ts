// The driver's cost is by the statement and by the row that it returns, so rows travel together.
import { isIntact, type Database } from '#libs/sqlite';

export type Row = Array<string | number | Buffer>;

/** Few sizes, since a statement is prepared and kept for each. */
const ROWS_A_STATEMENT = [64, 8, 1];

/** Gives what runs `head` VALUES (…), (…) `tail` for any number of rows. */
export function inserter(head: string, columns: number, tail = '') {
  const row = `(${Array(columns).fill('?').join()})`;
  const statements = ROWS_A_STATEMENT.map((size) => ({
    size,
    sql: `${head} VALUES ${Array(size).fill(row).join()} ${tail}`,
  }));
  return (database: Database, rows: readonly Row[]): void => {
    let next = 0;
    for (const { size, sql } of statements) {
      for (; next + size <= rows.length; next += size) {
        database.run(sql, ...([] as Row).concat(...rows.slice(next, next + size)));
      }
    }
  };
}

/** The `columns` of each row that `select` gives, after its `body`, which is null if it fails its `crc`. */
export function checkedRows<Columns extends unknown[]>(
  database: Database,
  columns: string,
  select: string,
  ...parameters: Row
): Array<[body: Buffer | null, ...Columns]> {
  const sql = `SELECT json_group_array(json_array(octet_length(body), ${columns}, crc)),
    CAST(coalesce(group_concat(body, ''), '') AS BLOB) FROM (${select})`;
  const [[list, joined] = ['[]', new ArrayBuffer(0)]] = database.rows<[string, ArrayBuffer]>(
    sql,
    ...parameters,
  );
  const rows = JSON.parse(list) as unknown[][];
  const bodies = Buffer.from(joined);
  let at = 0;
  for (const row of rows) {
    const body = bodies.subarray(at, (at += row[0] as number));
    row[0] = isIntact(body, row.pop() as number | null) ? body : null;
  }
  return rows as Array<[Buffer | null, ...Columns]>;
}
