import { existsSync, rmSync, writeFileSync } from 'node:fs';
import Libsql from 'libsql';
import { describe, expect, it } from 'vitest';
import { scratchFolder } from '../../../test/support/scratch.js';
import { Database } from './database.js';
import { databasePath, logPath } from './files.js';
import { APPLICATION_ID, MIGRATIONS } from './schema.js';

function olderFolder(version) {
  const folder = scratchFolder();
  const connection = new Libsql(databasePath(folder));
  connection.exec(`PRAGMA application_id = ${APPLICATION_ID}; PRAGMA user_version = ${version};
    ${MIGRATIONS.slice(0, version).join('')}
    INSERT INTO log (id, entries, body) VALUES (7, 1, 'first'), (8, 2, 'second');
    INSERT INTO rejects VALUES (40, 'refused')`);
  connection.close();
  return folder;
}

const logOf = ({ log }) => ['log', 'rejects'].map((table) => log.rows(`SELECT * FROM ${table}`));
const LOG = [
  [
    [7, 1, 'first', null],
    [8, 2, 'second', null],
  ],
  [[40, 'refused']],
];

describe("the log's own file", () => {
  it.for([1, 2])(
    'takes the rows of format %i, which can also be read where they are',
    (version) => {
      const folder = olderFolder(version);
      expect(logOf(Database.read(folder, false))).toEqual(LOG);
      expect(existsSync(logPath(folder))).toBe(false);
      Database.open(folder).close();
      const database = Database.open(folder);
      expect(logOf(database)).toEqual(LOG);
      expect(database.rows('SELECT * FROM log')).toEqual([]);
    },
  );

  it('is made again after an upgrade that was cut short', () => {
    const folder = olderFolder(1);
    for (const end of ['', '.new', '.new-journal']) writeFileSync(logPath(folder) + end, 'half');
    expect(logOf(Database.open(folder))).toEqual(LOG);
  });

  it('is not made behind the back of an older service', () => {
    const folder = olderFolder(1);
    expect(() => Database.open(folder, true)).toThrow('An older screwlife is running');
    expect(logOf(Database.read(folder, true))).toEqual(LOG);
  });

  it('is missed aloud', () => {
    const [folder, warnings] = [scratchFolder(), []];
    Database.open(folder, false, (text) => warnings.push(text)).close();
    for (const end of ['', '-wal', '-shm']) rmSync(logPath(folder) + end, { force: true });
    Database.read(folder, false, (text) => warnings.push(text));
    Database.open(folder, false, (text) => warnings.push(text));
    expect(warnings).toEqual(Array(2).fill(expect.stringContaining('log.db is missing')));
  });

  it('gives back the space of a backlog', () => {
    const folder = scratchFolder();
    const database = Database.open(folder);
    database.log.run('INSERT INTO log (entries, body) VALUES (1, ?)', 'x'.repeat(1e6));
    database.log.run('DELETE FROM log');
    database.close();
    expect(Database.openLog(folder).value('PRAGMA page_count')).toBeLessThan(10);
  });
});
