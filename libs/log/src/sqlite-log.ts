import { setImmediate } from 'node:timers/promises';
import { DamageError, quote } from '#libs/errors';
import { checksum, isIntact, type Database } from '#libs/sqlite';
import type { Reject } from '#libs/telemetry';
import { parsed } from '#libs/text';
import {
  MOST_REJECTS_KEPT,
  type Checkpoints,
  type Log,
  type LogEntry,
  type LogReader,
} from './log.js';
import { Wakeup } from './wakeup.js';

const MOST_CHARACTERS_A_READ = 2_000_000;

/** The embedded log: a row for each append, deleted once its effects are in the store. */
export class SqliteLog<Checkpoint extends { axis: string }> implements Log<Checkpoint> {
  private readonly appended = new Wakeup();
  private freshen?: (axis: string) => Checkpoint | undefined;
  private saved?: Map<string, Checkpoint>;

  private readonly file: Database;

  /** Checkpoints go with the store, in `database`, and the rest in its log file. */
  constructor(private readonly database: Database) {
    this.file = database.log;
  }

  async append(entries: readonly LogEntry[], rejects: readonly Reject[] = []): Promise<void> {
    const { file } = this;
    const body = JSON.stringify(entries);
    const crc = checksum(body);
    file.transaction(() => {
      if (entries.length > 0) {
        file.run(
          'INSERT INTO log (entries, body, crc) VALUES (?, ?, ?)',
          entries.length,
          body,
          crc,
        );
      }
      if (rejects.length === 0) return;
      for (const reject of rejects) {
        file.run('INSERT INTO rejects (body) VALUES (?)', JSON.stringify(reject));
      }
      file.run(
        'DELETE FROM rejects WHERE id <= (SELECT max(id) FROM rejects) - ?',
        MOST_REJECTS_KEPT,
      );
    });
    this.appended.wake();
  }

  wake(): void {
    this.appended.wake();
  }

  private takeRow(id: number): { entries: readonly LogEntry[]; characters: number } {
    const row = this.storedRow(id);
    if (!row) this.database.warn('A row of the log is damaged, and its records are lost.');
    return row ?? { entries: [], characters: 0 };
  }

  /** Undefined if it is damaged. One that has been committed meanwhile is empty. */
  private storedRow(id: number) {
    const sql = 'SELECT body, crc FROM log WHERE id = ?';
    const [[body, crc] = ['[]', null]] = this.file.rows<[string, number | null]>(sql, id);
    const entries = isIntact(body, crc) ? parsed<LogEntry[]>(body) : undefined;
    return entries && { entries, characters: body.length };
  }

  async *uncommitted(): AsyncGenerator<LogEntry[]> {
    let damaged = 0;
    for (const id of this.file.column<number>('SELECT id FROM log ORDER BY id')) {
      const row = this.storedRow(id);
      if (row) yield row.entries;
      else damaged += 1;
    }
    if (damaged === 0) return;
    throw new DamageError(
      `The log has damaged rows (${damaged}). The service skips them when it starts.`,
    );
  }

  async join(): Promise<LogReader<Checkpoint>> {
    const saved = this.loaded();
    this.freshen = undefined;
    let readTo = 0;
    let committedTo = 0;
    const readRows = (): LogEntry[] => {
      const read: LogEntry[] = [];
      let characters = 0;
      const sql = 'SELECT id FROM log WHERE id > ? ORDER BY id LIMIT 1000';
      for (const id of this.file.column<number>(sql, readTo)) {
        const row = this.takeRow(id);
        for (const entry of row.entries) read.push(entry);
        readTo = id;
        if ((characters += row.characters) >= MOST_CHARACTERS_A_READ) break;
      }
      return read;
    };
    return {
      owns: () => true,
      behind: () => false,
      holding: (work) => work(),
      read: async (waitMs) => {
        // The driver never yields, so a backlog would otherwise starve the sockets.
        await setImmediate();
        const entries = readRows();
        if (entries.length > 0 || waitMs === 0) return entries;
        await this.appended.wait(waitMs);
        return readRows();
      },
      showThrough: (freshen) => void (this.freshen = freshen),
      interrupt: () => this.appended.wake(),
      save: async (checkpoints) => {
        this.database.transaction(() => {
          for (const checkpoint of checkpoints) this.saveCheckpoint(checkpoint);
        });
        for (const checkpoint of checkpoints) saved.set(checkpoint.axis, checkpoint);
      },
      position: () => readTo,
      commit: async (position) => {
        if (position > committedTo) this.file.run('DELETE FROM log WHERE id <= ?', position);
        committedTo = position;
      },
    };
  }

  private saveCheckpoint(checkpoint: Checkpoint): void {
    const body = JSON.stringify(checkpoint);
    this.database.run(
      'INSERT INTO checkpoints VALUES (?, ?, ?) ON CONFLICT DO UPDATE SET body = excluded.body, crc = excluded.crc',
      checkpoint.axis,
      body,
      checksum(body),
    );
  }

  async checkpoints(): Promise<Checkpoints<Checkpoint>> {
    const saved = this.loaded();
    return { get: (axis) => this.freshen?.(axis) ?? saved.get(axis) };
  }

  private loaded(): Map<string, Checkpoint> {
    if (this.saved) return this.saved;
    const saved = new Map<string, Checkpoint>();
    const sql = 'SELECT axis, body, crc FROM checkpoints';
    for (const [axis, body, crc] of this.database.rows<[string, string, number | null]>(sql)) {
      const checkpoint = isIntact(body, crc) ? parsed<Checkpoint>(body) : undefined;
      if (checkpoint?.axis === axis) saved.set(axis, checkpoint);
      else {
        this.database.warn(
          `The checkpoint of axis ${quote(axis)} is damaged. Its totals come from its history, and its alerts start over.`,
        );
      }
    }
    return (this.saved = saved);
  }

  async rejects(limit: number): Promise<{ total: number; rejects: Reject[] }> {
    const sql = 'SELECT body FROM rejects ORDER BY id DESC LIMIT ?';
    return {
      total: this.file.value<number>('SELECT max(id) FROM rejects') ?? 0,
      rejects: this.file.column<string>(sql, limit).flatMap((b) => parsed<Reject>(b) ?? []),
    };
  }

  async lag(): Promise<number> {
    return this.file.value<number>('SELECT sum(entries) FROM log') ?? 0;
  }

  async bookmark(): Promise<() => Promise<boolean>> {
    const end = this.file.value<number>('SELECT max(id) FROM log') ?? 0;
    return async () => (this.file.value<number>('SELECT min(id) FROM log') ?? Infinity) > end;
  }

  async close(): Promise<void> {
    this.appended.wake();
  }
}
