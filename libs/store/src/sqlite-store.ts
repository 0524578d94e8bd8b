import {
  DAY_MS,
  HOUR_MS,
  isoTime,
  mergeSamples,
  type HourlyDuty,
  type Mark,
  type Sample,
} from '#libs/duty';
import { DamageError } from '#libs/errors';
import { checksum, isIntact, type Database } from '#libs/sqlite';
import { ageingClock } from './ageing-clock.js';
import { packHour, unpackHour } from './hours/hour-row.js';
import { checkedRows, inserter, type Row } from './many-rows.js';
import { convertSome, oldSamples } from './samples/old-table.js';
import { LIVE, SampleTables } from './samples/sample-tables.js';
import {
  holdOf,
  type AxisChanges,
  type HeldChunk,
  type Hold,
  type Retention,
  type Store,
  type StoredDay,
  type TimeRange,
} from './store.js';

type Table = 'hours' | 'marks';

const CHUNKS_AN_EXPIRY = 5000;

const REPLACING = 'ON CONFLICT DO UPDATE SET body = excluded.body';
const putHours = inserter('INSERT INTO hours', 4, `${REPLACING}, crc = excluded.crc`);
const putMarks = inserter('INSERT INTO marks', 4, `${REPLACING}, crc = excluded.crc`);
const putDays = inserter('INSERT INTO days', 3, REPLACING);

/** The embedded store. */
export class SqliteStore implements Store {
  readonly keepsCharts = false;
  private readonly raw: SampleTables;
  private clock?: () => number;

  constructor(
    private readonly database: Database,
    private readonly retention: Retention,
  ) {
    this.raw = new SampleTables(database);
  }

  /** The stamp of a row that is written now. */
  private age(): number {
    if (!this.clock) {
      const newest = ['samples', 'held'].flatMap((table) =>
        this.database.rows<[number, number | null]>(
          `SELECT expires_from, crc FROM ${table} ORDER BY rowid DESC LIMIT 1`,
        ),
      );
      const own = newest.filter(([, crc]) => crc !== null).map(([stamp]) => stamp);
      own.push(...this.raw.newestStamps());
      // A row without a checksum is of format version 1, and has whatever the wall clock then said.
      const first = Math.min(this.retention.now(), newest[0]?.[0] ?? Infinity);
      this.clock = ageingClock(own.length > 0 ? Math.max(...own) : first, this.retention);
    }
    return this.clock();
  }

  async write(changes: readonly AxisChanges[]): Promise<void> {
    if (changes.length === 0) return;
    const stamp = this.age();
    const samples = new Map<string, readonly Sample[]>();
    const [hours, marks, days]: [Row[], Row[], Row[]] = [[], [], []];
    for (const change of changes) {
      const { id } = change;
      const row = (ts: number, body: string | Buffer) => [id, ts, body, checksum(body)];
      if (change.samples?.length) {
        samples.set(id, samples.get(id)?.concat(change.samples) ?? change.samples);
      }
      for (const hour of change.hours ?? []) hours.push(row(hour.hour, packHour(hour)));
      for (const mark of change.marks ?? []) marks.push(row(mark.ts, JSON.stringify(mark)));
      for (const day of change.days ?? []) days.push([id, day.day, JSON.stringify(day)]);
    }
    this.database.transaction(() => {
      this.raw.append(samples, LIVE, stamp);
      putHours(this.database, hours);
      putMarks(this.database, marks);
      putDays(this.database, days);
      for (const change of changes) this.putHeld(change, stamp);
    });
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

  /** The body and time of each row that `clauses` select. Throws if one is damaged. */
  private checked(table: Table, axis: string, clauses: string, ...values: number[]) {
    const select = `SELECT ts, body, crc FROM ${table} WHERE axis = ? AND ${clauses}`;
    const rows = checkedRows<[number]>(this.database, 'ts', select, axis, ...values);
    const damaged = rows.find(([body]) => !body);
    if (!damaged) return rows as Array<[Buffer, number]>;
    const what = table === 'hours' ? 'hour' : 'reading or event';
    throw new DamageError(`The stored ${what} of ${isoTime(damaged[1])} is damaged.`);
  }

  async samples(axis: string, range: TimeRange): Promise<Sample[]> {
    // Old ones first: those that another connection converts meanwhile are then found among the new.
    const old = oldSamples(this.database, axis, range);
    return mergeSamples(old.concat(this.raw.read(axis, range)));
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
    return rows.map(([body]) => JSON.parse(body.toString()) as Mark);
  }

  async days(axis: string, { from, to }: TimeRange): Promise<StoredDay[]> {
    const sql = `SELECT group_concat(body) FROM
      (SELECT body FROM days WHERE axis = ? AND ts >= ? AND ts < ? ORDER BY ts)`;
    return JSON.parse(`[${this.database.value<string>(sql, axis, from, to) ?? ''}]`) as StoredDay[];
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
    const expired = expireIn('samples') + expireIn('held') + this.raw.expire(cutoff);
    return expired > 0 || convertSome(this.database, this.raw, age);
  }

  async note(): Promise<void> {}

  async ping(): Promise<void> {
    this.database.value('SELECT count(*) FROM sqlite_schema');
  }
}
