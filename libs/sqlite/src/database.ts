import { existsSync } from 'node:fs';
import Libsql from 'libsql';
import { codeOf, DamageError, InputError, messageOf, OutageError } from '#libs/errors';
import { damaged, isDamage } from './damage.js';
import { connect, create, databasePath, logPath, readingOnly, remove } from './files.js';
import { hasAllRows, salvage } from './salvage.js';
import {
  APPLICATION_ID,
  LOG_APART_FROM,
  LOG_TABLES,
  LOSS_IN,
  MIGRATIONS,
  STAND_INS,
} from './schema.js';

type Parameter = string | number | Buffer;

const OF_THE_DISK = /^SQLITE_(FULL|IOERR|BUSY|CANTOPEN|READONLY|NOMEM)/;
const TABLE_IN_SQL =
  /(?:FROM|INTO) (log|rejects|checkpoints|samples|sample_blocks|sample_tails|hours|marks|days|held)\b/;
const DURABLE = 'PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL';

/** One of the data folder's two SQLite files: the store with the checkpoints, or the log. */
export class Database {
  /** The file with the log and the rejects. It is apart, so that no acknowledgement waits for the store. */
  log: Database = this;
  private readonly statements = new Map<string, Libsql.Statement<Parameter[]>>();
  private readonly beyondMending = new Set<string>();
  private lastSql = '';

  private constructor(
    private readonly connection: Libsql.Database,
    /** Told of damage that was got round. */
    readonly warn: (message: string) => void = () => {},
    readonly readOnly = false,
  ) {}

  /** Opens the files, or creates them. One that is damaged, foreign or newer is left untouched. */
  static open(folder: string, inService = false, warn?: Database['warn']): Database {
    const path = databasePath(folder);
    if (!existsSync(path)) {
      if (!existsSync(logPath(folder))) create(logPath(folder), makeLog);
      create(path, (connection) => migrate(connection, 0));
    }
    const database = new Database(connect(path), warn);
    return database.prepared(path, (version) => {
      if (inService && version < MIGRATIONS.length) {
        throw new InputError(
          `An older screwlife is running on ${folder}. Restart it with this version first.`,
        );
      }
      database.prepareToWrite(['hours', 'marks']);
      // A flush touches a page or two for each axis, which the default cache and journal cannot hold.
      database.connection.exec('PRAGMA cache_size = -8000; PRAGMA wal_autocheckpoint = 8000');
      if (version < LOG_APART_FROM) database.copyLogTo(folder, version);
      if (version < MIGRATIONS.length) migrate(database.connection, version);
      if (database.missesLog(folder)) create(logPath(folder), makeLog);
      database.log = Database.openLog(folder, warn);
    });
  }

  /** Opens the log alone, for another thread of a process that has the folder open. */
  static openLog(folder: string, warn?: Database['warn']): Database {
    const database = new Database(connect(logPath(folder)), warn);
    return database.prepared(logPath(folder), () => database.prepareToWrite(['log']));
  }

  /** Opens the files so that nothing can change them, in whichever format version they have. */
  static read(folder: string, inService: boolean, warn?: Database['warn']): Database {
    const read = (path: string, prepare: (database: Database, version: number) => void) =>
      readingOnly(path, inService, (connection) => {
        const database = new Database(connection, warn, true);
        return database.prepared(path, (version) => prepare(database, version));
      });
    return read(databasePath(folder), (database, version) => {
      for (const sql of STAND_INS.slice(version)) database.connection.exec(sql);
      if (version < LOG_APART_FROM || database.missesLog(folder)) return;
      database.log = read(logPath(folder), () => {});
    });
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

  private prepareToWrite(tables: readonly string[]): void {
    // Reading all of a large file would delay every start, so each table's ends stand for it.
    for (const table of tables) {
      this.value(`SELECT (SELECT min(rowid) FROM "${table}"), (SELECT max(rowid) FROM "${table}")`);
    }
    this.connection.exec(DURABLE);
  }

  private missesLog(folder: string): boolean {
    if (existsSync(logPath(folder))) return false;
    this.warn(
      `${logPath(folder)} is missing. It held the rejects, and any records that were not yet stored when the service stopped.`,
    );
    return true;
  }

  /** The rows stay here until the migration commits, so a copy from an earlier try is of no use. */
  private copyLogTo(folder: string, version: number): void {
    // Reading them here mends a damaged page, or says that it cannot be.
    for (const table of ['log', 'rejects']) this.value(`SELECT sum(length(body)) FROM ${table}`);
    remove(logPath(folder));
    // With no prepared statement, which would keep the file open while it is renamed.
    create(logPath(folder), (connection) => {
      makeLog(connection);
      connection.exec(`ATTACH '${databasePath(folder).replaceAll("'", "''")}' AS old; BEGIN;
        INSERT INTO main.log SELECT *${version < 2 ? ', NULL' : ''} FROM old.log;
        INSERT INTO main.rejects SELECT * FROM old.rejects; COMMIT; DETACH old`);
    });
  }

  /** Does `work`, and does it again if it met damage in a table that could be mended. */
  private mending<Result>(work: () => Result): Result {
    try {
      return work();
    } catch (error) {
      if (OF_THE_DISK.test(codeOf(error) ?? '')) throw new OutageError(messageOf(error));
      if (!isDamage(error) || error instanceof DamageError) throw error;
      if (this.connection.inTransaction && !this.readOnly) throw error;
      const table = TABLE_IN_SQL.exec(this.lastSql)?.[1];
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
    if (readOnly && table.startsWith('sample')) return false;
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
    if (this.log !== this) this.log.close();
    try {
      // The log gives back the pages that a backlog took. The driver's own close waits for garbage
      // collection, so the journal is folded in now.
      if (!this.readOnly) {
        const shrink = this.value('PRAGMA auto_vacuum') ? 'PRAGMA incremental_vacuum;' : '';
        this.connection.exec(`PRAGMA busy_timeout = 0; ${shrink} PRAGMA wal_checkpoint(TRUNCATE)`);
      }
    } catch {
      // The file is busy or the disk is full. What is in the journal is durable as it is.
    }
    this.statements.clear();
    this.connection.close();
  }
}

function migrate(connection: Libsql.Database, from: number): void {
  const steps = MIGRATIONS.slice(from).join('\n');
  connection.exec(`BEGIN IMMEDIATE; ${steps} PRAGMA user_version = ${MIGRATIONS.length}; COMMIT`);
}

function makeLog(connection: Libsql.Database): void {
  connection.exec(
    `PRAGMA auto_vacuum = INCREMENTAL; ${LOG_TABLES} PRAGMA user_version = ${LOG_APART_FROM}`,
  );
}
