import { randomBytes } from 'node:crypto';
import {
  groupBy,
  HOUR_MS,
  mergeSamples,
  startOfHour,
  voidsOf,
  type DailyHistory,
  type HourlyDuty,
  type Mark,
  type Sample,
  type Void,
} from '#libs/duty';
import { OutageError, quote, untilDone } from '#libs/errors';
import type { AxisChanges, Retention, Store, TimeRange } from '../store.js';
import { RefusedAxis, writeAxes, writeCharts, type AxisLines } from './axis-lines.js';
import { forecastLines, monthLines, stateLines } from './chart-points.js';
import { InfluxConnection, literal, RAW_POLICY, type InfluxSettings } from './connection.js';
import { heldLines, readHeld, readHolds, releasedLines } from './held-points.js';
import { hourFields, markFields, voidLine } from './history-points.js';
import { line, tag, type Fields } from './line.js';
import { identityOf, inspect, provision, type RawPolicy } from './provision.js';
import { backfillLines, sampleLine, samplesOf } from './sample-points.js';

/** No version allows a policy under an hour. */
const LEAST_REACH_MS = HOUR_MS / 2;

const during = ({ from, to }: TimeRange) => `time >= ${from}ms AND time < ${to}ms`;

/** The store on InfluxDB. What is read back is each point's `body`; other fields are for charts. */
export class InfluxStore implements Store {
  readonly keepsCharts = true;
  private readonly influx: InfluxConnection;
  private readonly provisioned: () => Promise<RawPolicy>;
  /** With a stamp that never repeats for an axis, this keeps backfill chunks apart. */
  private readonly writer = randomBytes(4).toString('hex');
  private readonly lastStamps = new Map<string, number>();
  private identity?: string;

  constructor(
    settings: InfluxSettings,
    private readonly retention: Retention,
  ) {
    this.influx = new InfluxConnection(settings);
    this.provisioned = untilDone(() =>
      settings.readOnly ? inspect(this.influx) : provision(this.influx, retention.rawRetentionMs),
    );
  }

  async write(changes: readonly AxisChanges[]): Promise<void> {
    if (changes.length === 0) return;
    const now = this.retention.now();
    await this.checkIdentity();
    await this.writeRaw(changes, now);
    const stored = await this.voidsReaching(changes);
    const axes: AxisLines[] = [];
    for (const change of changes) {
      const fresh = change.marks?.flatMap((mark) => mark.voids) ?? [];
      const voids = [...(stored.get(change.id) ?? []), ...fresh];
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

  /**
   * Late records are counted by making their hour again from its samples, so none may be dropped.
   * While the server finds some too old, more of them go in as backfill, which is dated now.
   */
  private async writeRaw(changes: readonly AxisChanges[], now: number): Promise<void> {
    const policy = await this.provisioned();
    let { reachMs } = policy;
    let reason: string | undefined;
    let conflict: string | undefined;
    for (;;) {
      const axes = changes.map((change) => ({
        id: change.id,
        history: this.rawLines(change, now, now - reachMs).concat(heldLines(change)),
        // One that is too old to be released expires anyway, and counts once if it is given again.
        charts: stateLines(change, now).concat(releasedLines(change)),
      }));
      try {
        await writeAxes(this.influx, axes, RAW_POLICY);
        break;
      } catch (error) {
        if (!(error instanceof RefusedAxis)) throw error;
        const { refusal } = error;
        if (reachMs <= (refusal.beyondPolicy ? LEAST_REACH_MS : -Infinity)) throw error;
        if (refusal.beyondPolicy) reason = refusal.reason;
        else conflict = refusal.reason;
        // Backfill has one field of text, so another writer's field types cannot clash with it.
        reachMs = refusal.beyondPolicy ? Math.max(reachMs / 2, LEAST_REACH_MS) : -Infinity;
      }
    }
    if (conflict !== undefined) {
      return this.influx.warn(
        'conflict',
        `InfluxDB refuses raw samples (${conflict}). They are kept as backfill, so totals are whole. Let nothing else write to the measurement "sample".`,
      );
    }
    if (reason === undefined) return;
    policy.reachMs = Math.min(policy.reachMs, reachMs);
    this.influx.warn(
      'too old',
      `InfluxDB refuses raw samples that are within --raw-retention (${reason}). They are kept as backfill, which the dashboards do not show. ${policy.mend}`,
    );
  }

  private rawLines({ id, samples = [] }: AxisChanges, now: number, oldest: number): string[] {
    const stamp = () => {
      const ts = Math.max(now, (this.lastStamps.get(id) ?? 0) + 1);
      this.lastStamps.set(id, ts);
      return ts;
    };
    const series = `sample,axis=${tag(id)}`;
    const lines = samples.filter(({ ts }) => ts >= oldest).map((s) => sampleLine(series, s));
    if (lines.length === samples.length) return lines;
    const old = samples.filter(({ ts }) => ts < oldest);
    return lines.concat(
      backfillLines(`backfill,axis=${tag(id)},writer=${this.writer}`, old, stamp),
    );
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
    return [
      ...fresh.map((stretch) => voidLine(id, stretch)),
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

  async samples(axis: string, range: TimeRange): Promise<Sample[]> {
    const ofAxis = `WHERE "axis" = ${literal(axis)}`;
    const [recent, backfill] = await Promise.all([
      this.query(`SELECT * FROM "sample" ${ofAxis} AND ${during(range)}`, RAW_POLICY),
      this.query(
        `SELECT "body" FROM "backfill" ${ofAxis} AND "hour" >= ${range.from} AND "hour" < ${range.to}`,
        RAW_POLICY,
      ),
    ]);
    const chunks = backfill.flatMap(({ values }) => values);
    const samples = mergeSamples([
      ...recent.flatMap(samplesOf),
      ...chunks.flatMap(([, body]) => JSON.parse(body as string) as Sample[]),
    ]);
    await this.warnOfEarlyExpiry(axis, range, samples);
    return samples;
  }

  /** Intake accepts records as late as the raw retention, which a shorter policy cannot honour. */
  private async warnOfEarlyExpiry(axis: string, range: TimeRange, samples: Sample[]) {
    const { reachMs, mend } = await this.provisioned();
    const now = this.retention.now();
    const from = Math.max(range.from, now - this.retention.rawRetentionMs);
    const to = Math.min(range.to, Math.floor(now - reachMs));
    if (from >= to) return;
    const sampled = new Set(samples.map(({ ts }) => startOfHour(ts)));
    const hours = await this.documents<HourlyDuty>('hour', axis, during({ from, to }));
    const bare = hours.find(({ hour, values }) => values > 0 && !sampled.has(hour));
    if (!bare) return;
    this.influx.warn(
      `expired ${axis}`,
      `InfluxDB has expired the raw samples of axis ${quote(axis, 200)} at ${new Date(bare.hour).toISOString()} before --raw-retention, so a late record within that hour's counted span is not counted. ${mend}`,
    );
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

  days(axis: string, range: TimeRange): Promise<DailyHistory[]> {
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
