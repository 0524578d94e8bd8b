import {
  DAY_MS,
  groupBy,
  HOUR_MS,
  isoTime,
  mergeSamples,
  startOfHour,
  type DailyHistory,
  type HourlyDuty,
  type Mark,
  type Sample,
} from '#libs/duty';
import { DamageError, quote } from '#libs/errors';
import { checksum, isIntact, type Database } from '#libs/sqlite';
import { ageingClock } from './ageing-clock.js';
import { packHour, unpackHour } from './hour-row.js';
import { packSamples, unpackSamples } from './sample-chunk.js';
import {
  holdOf,
  type AxisChanges,
  type HeldChunk,
  type Hold,
  type Retention,
  type Store,
  type TimeRange,
} from './store.js';

type Table = 'hours' | 'marks';

const CHUNKS_AN_EXPIRY = 5000;

/**
 * The embedded store. Raw samples are appended in chunks and merged when read, which is rare:
 * a row for each sample would touch a page for each axis on every commit.
 */
export class SqliteStore implements Store {
  readonly keepsCharts = false;
  private clock?: () => number;

  constructor(
    private readonly database: Database,
    private readonly retention: Retention,
  ) {}

  /** The stamp of a row that is written now. */
  private age(): number {
    if (!this.clock) {
      const newest = ['samples', 'held'].flatMap((table) =>
        this.database.rows<[number, number | null]>(
          `SELECT expires_from, crc FROM ${table} ORDER BY rowid DESC LIMIT 1`,
        ),
      );
      const own = newest.filter(([, crc]) => crc !== null).map(([stamp]) => stamp);
      // A row without a checksum is of format version 1, and has whatever the wall clock then said.
      const first = Math.min(this.retention.now(), newest[0]?.[0] ?? Infinity);
      this.clock = ageingClock(own.length > 0 ? Math.max(...own) : first, this.retention);
    }
    return this.clock();
  }

  async write(changes: readonly AxisChanges[]): Promise<void> {
    if (changes.length === 0) return;
    const stamp = this.age();
    this.database.transaction(() => {
      for (const change of changes) {
        const { id, samples = [], hours = [], marks = [], days = [] } = change;
        this.appendSamples(id, samples, stamp);
        for (const hour of hours) this.put('hours', id, hour.hour, packHour(hour));
        for (const mark of marks) this.put('marks', id, mark.ts, JSON.stringify(mark));
        for (const day of days) {
          const sql = 'INSERT OR REPLACE INTO days VALUES (?, ?, ?)';
          this.database.run(sql, id, day.day, JSON.stringify(day));
        }
        this.putHeld(change, stamp);
      }
    });
  }

  private appendSamples(axis: string, samples: readonly Sample[], stamp: number): void {
    for (const [hour, chunk] of groupBy(samples, ({ ts }) => startOfHour(ts))) {
      const body = packSamples(chunk, hour);
      this.database.run(
        'INSERT INTO samples (axis, hour, expires_from, body, crc) VALUES (?, ?, ?, ?, ?)',
        ...[axis, hour, stamp, body, checksum(body)],
      );
    }
  }

  private put(table: Table, axis: string, ts: number, body: string): void {
    this.database.run(
      `INSERT INTO ${table} VALUES (?, ?, ?, ?) ON CONFLICT DO UPDATE SET body = excluded.body, crc = excluded.crc`,
      ...[axis, ts, body, checksum(body)],
    );
  }

  private putHeld({ id, held = [], released = [] }: AxisChanges, stamp: number): void {
    for (const { ts, earlier, records, body } of held) {
      const sql = 'INSERT OR REPLACE INTO held VALUES (?, ?, ?, ?, ?, ?, ?)';
      this.database.run(sql, id, ts, stamp, earlier, records, body, checksum(body));
    }
    for (const ts of released) {
      this.database.run('DELETE FROM held WHERE axis = ? AND ts = ?', id, ts);
    }
  }

  /** The time and body of each row that `clauses` select. Throws if one is damaged. */
  private checked(table: Table, axis: string, clauses: string, ...values: number[]) {
    const sql = `SELECT ts, body, crc FROM ${table} WHERE axis = ? AND ${clauses}`;
    // As one JSON array, since the driver's cost is by the row.
    const all = `SELECT json_group_array(json_array(ts, body, crc)) FROM (${sql})`;
    const text = this.database.value<string>(all, axis, ...values) ?? '[]';
    return (JSON.parse(text) as Array<[number, string, number | null]>).map(
      ([ts, body, crc]): [number, string] => {
        if (isIntact(body, crc)) return [ts, body];
        const what = table === 'hours' ? 'hour' : 'reading or event';
        throw new DamageError(`The stored ${what} of ${isoTime(ts)} is damaged.`);
      },
    );
  }

  async samples(axis: string, { from, to }: TimeRange): Promise<Sample[]> {
    const chunks: Sample[][] = [];
    const next = 'SELECT min(hour) FROM samples WHERE hour >= ? AND hour < ?';
    // The index leads with the hour, which keeps writes together, so it is probed hour by hour.
    let hour = this.database.value<number | null>(next, from, to);
    while (hour != null) {
      const sql = 'SELECT body, crc FROM samples WHERE hour = ? AND axis = ?';
      for (const [body, crc] of this.database.rows<[ArrayBuffer, number | null]>(sql, hour, axis)) {
        const bytes = Buffer.from(body);
        try {
          if (!isIntact(bytes, crc)) throw new DamageError();
          chunks.push(unpackSamples(bytes, hour));
        } catch {
          this.database.warn(
            `Some raw records of axis ${quote(axis)} in the hour of ${isoTime(hour)} are damaged, and are taken as expired. Totals are whole.`,
          );
        }
      }
      hour = this.database.value<number | null>(next, hour + HOUR_MS, to);
    }
    return mergeSamples(chunks.flat());
  }

  async hours(axis: string, { from, to }: TimeRange, limit: number): Promise<HourlyDuty[]> {
    const clauses = 'ts >= ? AND ts < ? ORDER BY ts LIMIT ?';
    return this.checked('hours', axis, clauses, from, to, limit).map(unpackHour);
  }

  async hourBefore(axis: string, ts: number): Promise<HourlyDuty | undefined> {
    return this.checked('hours', axis, 'ts < ? ORDER BY ts DESC LIMIT 1', ts).map(unpackHour)[0];
  }

  async marks(axis: string, { from, to }: TimeRange): Promise<Mark[]> {
    const rows = this.checked('marks', axis, 'ts >= ? AND ts < ? ORDER BY ts', from, to);
    return rows.map(([, body]) => JSON.parse(body) as Mark);
  }

  async days(axis: string, { from, to }: TimeRange): Promise<DailyHistory[]> {
    const sql =
      'SELECT group_concat(body ORDER BY ts) FROM days WHERE axis = ? AND ts >= ? AND ts < ?';
    return JSON.parse(
      `[${this.database.value<string>(sql, axis, from, to) ?? ''}]`,
    ) as DailyHistory[];
  }

  /** Steps from one axis to the next in the index instead of reading all of it. */
  private axesIn(table: Table | 'held'): string[] {
    return this.database.column<string>(
      `WITH RECURSIVE found(id) AS (
         SELECT min(axis) FROM ${table} UNION ALL
         SELECT (SELECT min(axis) FROM ${table} WHERE axis > id) FROM found WHERE id IS NOT NULL)
       SELECT id FROM found WHERE id IS NOT NULL`,
    );
  }

  async axes(): Promise<string[]> {
    return [...new Set([...this.axesIn('hours'), ...this.axesIn('marks')])].sort();
  }

  async held(axis: string, after: number, limit: number): Promise<HeldChunk[]> {
    const sql =
      'SELECT ts, earlier, records, body, crc FROM held WHERE axis = ? AND ts > ? ORDER BY ts LIMIT ?';
    return this.database
      .rows<[number, number, number, string, number]>(sql, axis, after, limit)
      .map(([ts, earlier, records, body, crc]) => ({
        ts,
        earlier,
        records,
        body: isIntact(body, crc) ? body : '',
      }));
  }

  async holds(): Promise<Hold[]> {
    return this.axesIn('held').flatMap((axis) => {
      const [first, last] = ['ASC', 'DESC'].flatMap((order) => {
        const sql = `SELECT ts, earlier, records FROM held WHERE axis = ? ORDER BY ts ${order} LIMIT 1`;
        const rows = this.database.rows<[number, number, number]>(sql, axis);
        return rows.map(([ts, earlier, records]) => ({ ts, earlier, records }));
      });
      return first && last ? holdOf(axis, first, last) : [];
    });
  }

  async expire(): Promise<boolean> {
    const age = this.age();
    // A sender's clock may be a day ahead, and its late records must still find their hour whole.
    const cutoff = age - this.retention.rawRetentionMs - DAY_MS - HOUR_MS;
    // Rows go in the order of writing, so one that was stamped ahead goes with those after it.
    const expireIn = (table: string) =>
      this.database.run(
        `DELETE FROM ${table} WHERE rowid <= (SELECT max(id) FROM
           (SELECT rowid AS id, expires_from FROM ${table} WHERE expires_from <= ? ORDER BY rowid LIMIT ?)
         WHERE expires_from < ?)`,
        ...[age, CHUNKS_AN_EXPIRY, cutoff],
      ).changes;
    return expireIn('samples') + expireIn('held') > 0;
  }

  async note(): Promise<void> {}

  async ping(): Promise<void> {
    this.database.value('SELECT count(*) FROM sqlite_schema');
  }
}
