import { existsSync, renameSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import Libsql from 'libsql';
import { codeOf, DamageError, InputError, messageOf, OutageError } from '#libs/errors';
import { damaged, isDamage } from './damage.js';
import { hasAllRows, salvage } from './salvage.js';
import { APPLICATION_ID, LOSS_IN, MIGRATIONS, STAND_INS } from './schema.js';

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
  static read(folder: string, inService: boolean): Database {
    const path = databasePath(folder);
    const open = (mode: string) => {
      const url = `${pathToFileURL(path).href}?${mode}`;
      const database = new Database(new Libsql(url, { timeout: BUSY_TIMEOUT_MS }), true);
      return database.prepared(path, (version) => {
        for (const sql of STAND_INS.slice(version)) database.connection.exec(sql);
      });
    };
    const journal = statSync(`${path}-wal`, { throwIfNoEntry: false })?.size;
    // SQLite would make its journal files under this user, and the owner could not write to them.
    const isForeign = statSync(path).uid !== (process.getuid?.() ?? statSync(path).uid);
    try {
      return open(isForeign && !journal && !inService ? 'immutable=1' : 'mode=ro');
    } catch (error) {
      if (error instanceof InputError) throw error;
      // SQLite wants to make an index of the journal beside it, even of an empty one.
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
      this.value(`SELECT (SELECT min(rowid) FROM "${table}"), (SELECT max(rowid) FROM "${table}")`);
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
      if (!isDamage(error) || error instanceof DamageError) throw error;
      if (this.connection.inTransaction && !this.readOnly) throw error;
      const table = /(?:FROM|INTO) (log|rejects|checkpoints|samples|hours|marks|days|held)\b/.exec(
        this.lastSql,
      )?.[1];
      if (!table || this.beyondMending.has(table) || !this.mend(table)) {
        throw new DamageError(
          `The data folder's table ${table ?? 'of contents'} is damaged (${messageOf(error)}).`,
        );
      }
      const result = this.mending(work);
      if (!this.readOnly) this.beyondMending.delete(table);
      return result;
    }
  }

  private mend(table: string): boolean {
    const { connection, readOnly } = this;
    this.beyondMending.add(table);
    // A reader must not hide what a backup would lack, and raw records are too many to copy for it.
    if (readOnly && table === 'samples') return false;
    // After damage SQLite refuses every write in the transaction, even to a temporary table.
    if (connection.inTransaction) connection.exec('ROLLBACK');
    const loss = hasAllRows(connection, table) ? 'Nothing is lost.' : LOSS_IN[table];
    if (!loss || (readOnly && loss === LOSS_IN.held)) return false;
    this.statements.clear();
    const rows = salvage(connection, table, readOnly);
    this.warn(
      `The table ${table} has a damaged page, so a copy of its ${rows} readable rows is used. ${loss} Check the disk.`,
    );
    return true;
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
