import { mergeSamples, type HourlyDuty, type Mark } from '#libs/duty';
import { Database } from '#libs/sqlite';
import { SqliteStore } from './sqlite-store.js';
import type { AxisChanges, Store, StoredDay, TimeRange } from './store.js';

/** A store that reads another, and keeps what is written to itself. */
export class DraftStore implements Store {
  readonly keepsCharts = false;
  private readonly own = new SqliteStore(Database.scratch(), { rawRetentionMs: 0, now: Date.now });

  constructor(private readonly base: Store) {}

  private async both<Row>(read: (store: Store) => Promise<Row[]>, timeOf: (row: Row) => number) {
    const rows = [...(await read(this.base)), ...(await read(this.own))];
    const byTime = new Map(rows.map((row) => [timeOf(row), row]));
    return [...byTime.values()].sort((a, b) => timeOf(a) - timeOf(b));
  }

  write(changes: readonly AxisChanges[]): Promise<void> {
    return this.own.write(changes);
  }

  async samples(axis: string, range: TimeRange) {
    const stored = await this.base.samples(axis, range);
    return mergeSamples([...stored, ...(await this.own.samples(axis, range))]);
  }

  async hours(axis: string, range: TimeRange, limit: number): Promise<HourlyDuty[]> {
    const read = (store: Store) => store.hours(axis, range, limit);
    return (await this.both(read, ({ hour }) => hour)).slice(0, limit);
  }

  async hourBefore(axis: string, ts: number): Promise<HourlyDuty | undefined> {
    const [base, own] = [await this.base.hourBefore(axis, ts), await this.own.hourBefore(axis, ts)];
    return own && own.hour >= (base?.hour ?? 0) ? own : base;
  }

  marks(axis: string, range: TimeRange): Promise<Mark[]> {
    const read = (store: Store) => store.marks(axis, range);
    return this.both(read, ({ ts }) => ts);
  }

  days(axis: string, range: TimeRange): Promise<StoredDay[]> {
    const read = (store: Store) => store.days(axis, range);
    return this.both(read, ({ day }) => day);
  }

  async axes(): Promise<string[]> {
    return [...new Set([...(await this.base.axes()), ...(await this.own.axes())])].sort();
  }

  held(axis: string, after: number, limit: number) {
    return this.base.held(axis, after, limit);
  }

  holds() {
    return this.base.holds();
  }

  async expire(): Promise<boolean> {
    return false;
  }

  async note(): Promise<void> {}

  ping(): Promise<void> {
    return this.base.ping();
  }
}
