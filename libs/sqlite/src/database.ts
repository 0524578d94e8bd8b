import { existsSync, renameSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import Libsql from 'libsql';
import { codeOf, InputError, messageOf, OutageError } from '#libs/errors';
import { damaged, isDamage } from './damage.js';
import { salvage } from './salvage.js';
import { APPLICATION_ID, MENDABLE, MIGRATIONS, STAND_INS } from './schema.js';

type Parameter = string | number | Buffer;

const BUSY_TIMEOUT_MS = 30_000;
const OF_THE_DISK = /^SQLITE_(FULL|IOERR|BUSY|CANTOPEN|READONLY|NOMEM)/;

export const databasePath = (folder: string): string => join(folder, 'screwlife.db');

/** The data folder's one SQLite file, which holds both the embedded log and the embedded store. */
export class Database {
  /** Told of damage that was got round. */
  warn: (message: string) => void = () => {};
  private readonly statements = new Map<string, Libsql.Statement<Parameter[]>>();
  private readonly beyondMending = new Set<string>();
  private lastSql = '';

  private constructor(
    private readonly connection: Libsql.Database,
    readonly readOnly = false,
  ) {}

  /** Opens the file, or creates it. One that is damaged, foreign or newer is left untouched. */
  static open(folder: string): Database {
    const path = databasePath(folder);
    if (!existsSync(path)) create(path);
    const database = new Database(new Libsql(path, { timeout: BUSY_TIMEOUT_MS }));
    return database.prepared(path, (version) => database.prepareToWrite(version));
  }

  /** Opens the file so that nothing can change it, in whichever format version it has. */
  static read(folder: string): Database {
    const path = databasePath(folder);
    const open = (mode: string) => {
      const url = `${pathToFileURL(path).href}?${mode}`;
      const database = new Database(new Libsql(url, { timeout: BUSY_TIMEOUT_MS }), true);
      return database.prepared(path, (version) => {
        for (const sql of STAND_INS.slice(version)) database.connection.exec(sql);
      });
    };
    try {
      return open('mode=ro');
    } catch (error) {
      if (error instanceof InputError) throw error;
      // SQLite wants to make an index of the journal beside it, even of an empty one.
      const journal = statSync(`${path}-wal`, { throwIfNoEntry: false })?.size;
      try {
        if (!journal) return open('immutable=1');
      } catch (second) {
        if (second instanceof InputError) throw second;
      }
      throw new InputError(
        `${path} cannot be read by this user (${messageOf(error)}).${journal ? ' It has a journal, which may need a folder that can be written: copy the whole folder to one.' : ''}`,
      );
    }
  }

  /** An empty database that goes with the process. */
  static scratch(): Database {
    const connection = new Libsql('');
    migrate(connection, 0);
    return new Database(connection);
  }

  private prepared(path: string, prepare: (version: number) => void): Database {
    try {
      if (this.value<number>('PRAGMA application_id') !== APPLICATION_ID) {
        throw damaged(path, 'it is not a screwlife database');
      }
      const version = this.value<number>('PRAGMA user_version') ?? 0;
      if (version > MIGRATIONS.length) {
        throw new InputError(
          `${path} has format version ${version}, which is newer than the ${MIGRATIONS.length} this screwlife reads. Upgrade screwlife; the file was not changed.`,
        );
      }
      this.value('SELECT count(*) FROM sqlite_schema');
      prepare(version);
      return this;
    } catch (error) {
      this.connection.close();
      throw isDamage(error) ? damaged(path, messageOf(error)) : error;
    }
  }

  private prepareToWrite(version: number): void {
    // Reading all of a large file would delay every start, so each table's ends stand for it.
    for (const table of ['log', 'hours', 'marks']) {
      this.value(`SELECT (SELECT min(rowid) FROM ${table}), (SELECT max(rowid) FROM ${table})`);
    }
    this.connection.exec('PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL');
    // A flush touches a page or two for each axis, which the default cache and journal cannot hold.
    this.connection.exec('PRAGMA cache_size = -8000; PRAGMA wal_autocheckpoint = 8000');
    if (version < MIGRATIONS.length) migrate(this.connection, version);
  }

  /** Does `work`, and does it again if it met damage in a table that could be mended. */
  private mending<Result>(work: () => Result): Result {
    try {
      return work();
    } catch (error) {
      if (OF_THE_DISK.test(codeOf(error) ?? '')) throw new OutageError(messageOf(error));
      const table = /(?:FROM|INTO) (\w+)/.exec(this.lastSql)?.[1] ?? '';
      const mendable = MENDABLE.includes(table) && !this.beyondMending.has(table);
      if (!isDamage(error) || !mendable || this.readOnly || this.connection.inTransaction) {
        throw error;
      }
      this.beyondMending.add(table);
      this.statements.clear();
      const rows = salvage(this.connection, table);
      this.warn(
        `The table ${table} had a damaged page, and was made again from its ${rows} readable rows. Totals are whole. Check the disk.`,
      );
      const result = this.mending(work);
      this.beyondMending.delete(table);
      return result;
    }
  }

  private statement(sql: string, reads: boolean): Libsql.Statement<Parameter[]> {
    this.lastSql = sql;
    let statement = this.statements.get(sql);
    if (!statement) {
      statement = this.connection.prepare<Parameter[]>(sql);
      this.statements.set(sql, reads ? statement.raw() : statement);
    }
    return statement;
  }

  run(sql: string, ...parameters: Parameter[]): Libsql.RunResult {
    return this.mending(() => this.statement(sql, false).run(parameters as never));
  }

  rows<Row extends unknown[]>(sql: string, ...parameters: Parameter[]): Row[] {
    return this.mending(() => this.statement(sql, true).all(parameters as never) as Row[]);
  }

  column<Value>(sql: string, ...parameters: Parameter[]): Value[] {
    return this.rows<[Value]>(sql, ...parameters).map(([value]) => value);
  }

  value<Value>(sql: string, ...parameters: Parameter[]): Value | undefined {
    return this.column<Value>(sql, ...parameters)[0];
  }

  /** All of `work` is on disk when this returns, or none of it. It may be run twice. */
  transaction<Result>(work: () => Result): Result {
    return this.mending(() => {
      this.connection.exec('BEGIN IMMEDIATE');
      try {
        const result = work();
        this.connection.exec('COMMIT');
        return result;
      } catch (error) {
        if (this.connection.inTransaction) this.connection.exec('ROLLBACK');
        throw error;
      }
    });
  }

  close(): void {
    // The driver's own close waits for garbage collection, so fold the journal in now.
    if (!this.readOnly) {
      this.connection.exec('PRAGMA busy_timeout = 0; PRAGMA wal_checkpoint(TRUNCATE)');
    }
    this.statements.clear();
    this.connection.close();
  }
}

function migrate(connection: Libsql.Database, from: number): void {
  const steps = MIGRATIONS.slice(from).join('\n');
  connection.exec(`BEGIN IMMEDIATE; ${steps} PRAGMA user_version = ${MIGRATIONS.length}; COMMIT`);
}

/** Built under another name, so that an empty or half-made file always means damage. */
function create(path: string): void {
  if (existsSync(`${path}-wal`)) throw damaged(path, 'it is missing, but its journal is there');
  const draft = `${path}.new`;
  rmSync(draft, { force: true });
  const connection = new Libsql(draft);
  connection.exec(`PRAGMA application_id = ${APPLICATION_ID}`);
  migrate(connection, 0);
  connection.close();
  renameSync(draft, path);
}
