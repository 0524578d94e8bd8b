/** "SLIF" in the file's header, to tell our database from any other. */
export const APPLICATION_ID = 0x534c4946;

const HELD = `held (axis TEXT NOT NULL, ts INTEGER NOT NULL, expires_from INTEGER NOT NULL,
  earlier INTEGER NOT NULL, records INTEGER NOT NULL, body TEXT NOT NULL, crc INTEGER,
  PRIMARY KEY (axis, ts))`;

/** Raw samples from `first` to `first + span`. libs/store/src/samples/sample-tables.ts explains them. */
const SAMPLE_BLOCKS = `sample_blocks (axis TEXT NOT NULL, reach INTEGER NOT NULL, first INTEGER NOT NULL,
  span INTEGER NOT NULL, expires_from INTEGER NOT NULL, body BLOB NOT NULL, crc INTEGER NOT NULL)`;
const SAMPLE_TAILS = `sample_tails (axis TEXT NOT NULL, lane INTEGER NOT NULL, first INTEGER NOT NULL,
  span INTEGER NOT NULL, samples INTEGER NOT NULL, writes INTEGER NOT NULL, opened INTEGER NOT NULL,
  expires_from INTEGER NOT NULL, body BLOB NOT NULL, crc INTEGER NOT NULL, PRIMARY KEY (axis, lane))`;

/** SQLite does not notice a changed byte, so these rows carry the CRC-32 of their body. */
const CHECKED = ['log', 'checkpoints', 'samples', 'hours', 'marks'];

/** Each entry makes the next format version. A released one is never edited: add another. */
export const MIGRATIONS = [
  `CREATE TABLE log (id INTEGER PRIMARY KEY AUTOINCREMENT, entries INTEGER NOT NULL, body TEXT NOT NULL);
   CREATE TABLE rejects (id INTEGER PRIMARY KEY AUTOINCREMENT, body TEXT NOT NULL);
   CREATE TABLE checkpoints (axis TEXT PRIMARY KEY, body TEXT NOT NULL);
   CREATE TABLE samples (id INTEGER PRIMARY KEY, axis TEXT NOT NULL, hour INTEGER NOT NULL,
                         expires_from INTEGER NOT NULL, body BLOB NOT NULL);
   CREATE INDEX samples_by_hour ON samples (hour, axis);
   CREATE TABLE hours (axis TEXT NOT NULL, ts INTEGER NOT NULL, body TEXT NOT NULL, PRIMARY KEY (axis, ts));
   CREATE TABLE marks (axis TEXT NOT NULL, ts INTEGER NOT NULL, body TEXT NOT NULL, PRIMARY KEY (axis, ts));
   CREATE TABLE days (axis TEXT NOT NULL, ts INTEGER NOT NULL, body TEXT NOT NULL, PRIMARY KEY (axis, ts));`,
  `CREATE TABLE ${HELD};
   ${CHECKED.map((table) => `ALTER TABLE ${table} ADD COLUMN crc INTEGER;`).join(' ')}`,
  // The rows of the first two have been copied to the log's own file.
  `DELETE FROM log; DELETE FROM rejects;
   CREATE TABLE ${SAMPLE_BLOCKS}; CREATE TABLE ${SAMPLE_TAILS};
   CREATE INDEX sample_blocks_by_time ON sample_blocks (axis, reach, first, span);
   CREATE INDEX sample_blocks_by_age ON sample_blocks (expires_from);`,
];

/** From this format version on, the log and the rejects are in a file of their own. */
export const LOG_APART_FROM = 3;

export const LOG_TABLES = `
  CREATE TABLE log (id INTEGER PRIMARY KEY AUTOINCREMENT, entries INTEGER NOT NULL, body TEXT NOT NULL, crc INTEGER);
  CREATE TABLE rejects (id INTEGER PRIMARY KEY AUTOINCREMENT, body TEXT NOT NULL);`;

/** For each migration, what lets a file that has not had it be read unchanged. */
export const STAND_INS = [
  '',
  `CREATE TEMP TABLE ${HELD};
   ${CHECKED.map((table) => `CREATE TEMP VIEW ${table} AS SELECT *, NULL AS crc FROM main.${table};`).join(' ')}`,
  `CREATE TEMP TABLE ${SAMPLE_BLOCKS}; CREATE TEMP TABLE ${SAMPLE_TAILS};`,
];

/** The tables that may be mended by leaving out unreadable rows, and what that costs. */
export const LOSS_IN: Partial<Record<string, string>> = {
  samples: 'Totals are whole.',
  sample_blocks: 'Totals are whole.',
  sample_tails: 'Totals are whole.',
  days: 'Totals are whole.',
  rejects: 'Totals are whole.',
  checkpoints: 'Totals are whole, and the alerts of some axes start over.',
  held: 'Some held records are lost.',
};
