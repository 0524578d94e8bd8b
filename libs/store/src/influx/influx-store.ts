import {
  groupBy,
  standingVoids,
  startOfHour,
  voidKey,
  voidsOf,
  type HourlyDuty,
  type Mark,
  type Sample,
  type Void,
} from '#libs/duty';
import { OutageError, untilDone } from '#libs/errors';
import type { AxisChanges, Retention, Store, StoredDay, TimeRange } from '../store.js';
import { writeAxes, writeCharts, type AxisLines } from './axis-lines.js';
import { forecastLines, monthLines } from './chart-points.js';
import {
  during,
  InfluxConnection,
  literal,
  RAW_POLICY,
  type InfluxSettings,
} from './connection.js';
import { readHeld, readHolds } from './held-points.js';
import { hourFields, markFields, voidLine } from './history-points.js';
import { line, tag, type Fields } from './line.js';
import { identityOf, inspect, provision, type RawPolicy } from './provision.js';
import { RawSamples } from './raw-samples.js';

/** The store on InfluxDB. What is read back is each point's `body`; other fields are for charts. */
export class InfluxStore implements Store {
  readonly keepsCharts = true;
  private readonly influx: InfluxConnection;
  private readonly provisioned: () => Promise<RawPolicy>;
  private readonly raw: RawSamples;
  private identity?: string;

  constructor(
    settings: InfluxSettings,
    private readonly retention: Retention,
  ) {
    this.influx = new InfluxConnection(settings);
    this.provisioned = untilDone(() =>
      settings.readOnly ? inspect(this.influx) : provision(this.influx, retention.rawRetentionMs),
    );
    this.raw = new RawSamples(this.influx, this.provisioned, retention, this);
  }

  async write(changes: readonly AxisChanges[]): Promise<void> {
    if (changes.length === 0) return;
    const now = this.retention.now();
    await this.checkIdentity();
    await this.raw.write(changes, now);
    const stored = await this.voidsReaching(changes);
    const axes: AxisLines[] = [];
    for (const change of changes) {
      const fresh = change.marks?.flatMap((mark) => mark.voids) ?? [];
      const voids = standingVoids([...(stored.get(change.id) ?? []), ...fresh]);
      const voiding = fresh.length > 0 ? await this.voidingLines(change, fresh, voids) : [];
      const history = voiding.concat(this.lastingLines(change, voids));
      axes.push({ id: change.id, history, charts: forecastLines(change, now) });
    }
    if (changes.some(({ chart }) => chart)) axes[0]?.charts.push(...monthLines(now));
    await writeAxes(this.influx, axes);
  }

  /** A database that was dropped and made again must not be carried on as if it were the old one. */
  private async checkIdentity(): Promise<void> {
    await this.provisioned();
    const [before, id] = [this.identity, await identityOf(this.influx)];
    this.identity = id;
    if (before === undefined || before === id) return;
    throw new OutageError('The InfluxDB database was emptied or replaced while it was in use.');
  }

  private lastingLines(
    { id, axis, hours = [], marks = [], days = [] }: AxisChanges,
    voids: Void[],
  ) {
    const point = (measurement: string, ts: number, document: object, more = {}) =>
      line(`${measurement},axis=${tag(id)}`, { body: JSON.stringify(document), ...more }, ts);
    return [
      ...hours.map((hour) => point('hour', hour.hour, hour, axis && hourFields(axis, hour, voids))),
      ...marks.map((mark) => point('mark', mark.ts, mark, markFields(mark, voids))),
      ...days.map((day) => point('day', day.day, day)),
    ];
  }

  /** The stored voids that may cover an hour or mark of `changes`: one query for the whole fleet. */
  private async voidsReaching(changes: readonly AxisChanges[]): Promise<Map<string, Void[]>> {
    let from = Infinity;
    for (const { hours = [], marks = [] } of changes) {
      for (const { hour, parts } of hours) from = Math.min(from, parts[0]?.from ?? hour);
      for (const { ts } of marks) from = Math.min(from, ts);
    }
    if (from === Infinity) return new Map();
    // A new void has older hours charted again, and they may reach back into another.
    if (changes.some(({ marks }) => marks?.some(({ voids }) => voids.length > 0))) from = 0;
    const [series] = await this.query(
      `SELECT "axis", "body" FROM "void" WHERE time >= ${Math.floor(from)}ms`,
    );
    const byAxis = groupBy(series?.values ?? [], ([, id]) => id as string);
    const parse = ([, , body]: unknown[]) => JSON.parse(body as string) as Void;
    return new Map(changes.map(({ id }) => [id, byAxis.get(id)?.map(parse) ?? []]));
  }

  /** Keeps new voids, and charts again what they cover. No `body` is touched. */
  private async voidingLines(change: AxisChanges, fresh: Void[], voids: Void[]) {
    const { id, axis } = change;
    const marks = new Map<number, Fields>();
    const hours = new Map<number, Fields>();
    for (const { from, to } of fresh) {
      for (const mark of await this.marks(id, { from, to: to + 1 })) {
        marks.set(mark.ts, markFields(mark, voids));
      }
    }
    for (const { from, to } of new Set([...voidsOf(fresh, 'duty'), ...voidsOf(fresh, 'drag')])) {
      if (!axis) break;
      const range = during({ from: startOfHour(from), to: Math.ceil(to + axis.maxGapMs) + 1 });
      for (const hour of await this.documents<HourlyDuty>('hour', id, range)) {
        hours.set(hour.hour, hourFields(axis, hour, voids));
      }
    }
    for (const { ts } of change.marks ?? []) marks.delete(ts);
    for (const { hour } of change.hours ?? []) hours.delete(hour);
    // A period and scope has one point, which holds the last word on it.
    const latest = [...groupBy(fresh, voidKey).values()].map((same) =>
      same.reduce((a, b) => ((b.at ?? 0) > (a.at ?? 0) ? b : a)),
    );
    return [
      ...latest.map((stretch) => voidLine(id, stretch)),
      ...[...marks].map(([ts, fields]) => line(`mark,axis=${tag(id)}`, fields, ts)),
      ...[...hours].map(([ts, fields]) => line(`hour,axis=${tag(id)}`, fields, ts)),
    ];
  }

  private async query(statement: string, policy?: string) {
    await this.provisioned();
    return this.influx.query(statement, policy);
  }

  private async documents<Document>(measurement: string, axis: string, clauses: string) {
    const [series] = await this.query(
      `SELECT "body" FROM "${measurement}" WHERE "axis" = ${literal(axis)} AND ${clauses}`,
    );
    return (series?.values ?? []).map(([, body]) => JSON.parse(body as string) as Document);
  }

  samples(axis: string, range: TimeRange): Promise<Sample[]> {
    return this.raw.read(axis, range);
  }

  hours(axis: string, range: TimeRange, limit: number): Promise<HourlyDuty[]> {
    return this.documents('hour', axis, `${during(range)} LIMIT ${limit}`);
  }

  async hourBefore(axis: string, ts: number): Promise<HourlyDuty | undefined> {
    const clauses = `${during({ from: 0, to: ts })} ORDER BY time DESC LIMIT 1`;
    return (await this.documents<HourlyDuty>('hour', axis, clauses))[0];
  }

  marks(axis: string, range: TimeRange): Promise<Mark[]> {
    return this.documents('mark', axis, during(range));
  }

  days(axis: string, range: TimeRange): Promise<StoredDay[]> {
    return this.documents('day', axis, during(range));
  }

  axes(): Promise<string[]> {
    return this.axesIn('"hour", "mark"');
  }

  chartedAxes(): Promise<string[]> {
    return this.axesIn('"standing"');
  }

  private async axesIn(measurements: string): Promise<string[]> {
    const series = await this.query(
      `SHOW TAG VALUES FROM ${measurements} WITH KEY = "axis" WHERE time >= 0`,
    );
    return [...new Set(series.flatMap(({ values }) => values.map(([, id]) => String(id))))].sort();
  }

  held(axis: string, after: number, limit: number) {
    return readHeld((statement) => this.query(statement, RAW_POLICY), axis, after, limit);
  }

  holds() {
    return readHolds((statement) => this.query(statement, RAW_POLICY));
  }

  /** The server expires raw samples by itself. */
  async expire(): Promise<boolean> {
    return false;
  }

  async note({ instance, roles }: { instance: string; roles: string }, figures: Fields) {
    await this.provisioned();
    const series = `pipeline,instance=${tag(instance)},roles=${tag(roles)}`;
    const now = this.retention.now();
    await writeCharts(this.influx, [line(series, figures, now)], RAW_POLICY);
    // Outside the raw policy, which Grafana cannot reach on InfluxDB 3.
    const beat = { up: figures.part_up ?? 1, written_at: now };
    await writeCharts(this.influx, [line(`heartbeat,roles=${tag(roles)}`, beat, now)]);
  }

  async ping(): Promise<void> {
    await this.query('SELECT "version" FROM "format" WHERE time = 0');
  }
}
