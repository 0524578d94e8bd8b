import { randomBytes } from 'node:crypto';
import { HOUR_MS, mergeSamples, startOfHour, type Sample } from '#libs/duty';
import { quote } from '#libs/errors';
import type { AxisChanges, Retention, Store, TimeRange } from '../store.js';
import { RefusedAxis, writeAxes } from './axis-lines.js';
import { stateLines } from './chart-points.js';
import { during, literal, RAW_POLICY, type InfluxConnection } from './connection.js';
import { heldLines, releasedLines } from './held-points.js';
import { tag } from './line.js';
import type { RawPolicy } from './provision.js';
import { backfillLines, sampleLine, samplesOf } from './sample-points.js';

/** No version allows a policy under an hour. */
const LEAST_REACH_MS = HOUR_MS / 2;

/** Writes all that goes into the policy that expires, and reads its samples back. */
export class RawSamples {
  /** With a stamp that never repeats for an axis, this keeps backfill chunks apart. */
  private readonly writer = randomBytes(4).toString('hex');
  private readonly lastStamps = new Map<string, number>();

  constructor(
    private readonly influx: InfluxConnection,
    private readonly provisioned: () => Promise<RawPolicy>,
    private readonly retention: Retention,
    private readonly store: Pick<Store, 'hours'>,
  ) {}

  /**
   * Late records are counted by making their hour again from its samples, so none may be dropped.
   * While the server finds some too old, more of them go in as backfill, which is dated now.
   */
  async write(changes: readonly AxisChanges[], now: number): Promise<void> {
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

  async read(axis: string, range: TimeRange): Promise<Sample[]> {
    await this.provisioned();
    const ofAxis = `WHERE "axis" = ${literal(axis)}`;
    const [recent, backfill] = await Promise.all([
      this.influx.query(`SELECT * FROM "sample" ${ofAxis} AND ${during(range)}`, RAW_POLICY),
      this.influx.query(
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
    const hours = await this.store.hours(axis, { from, to }, Math.ceil((to - from) / HOUR_MS));
    const bare = hours.find(({ hour, values }) => values > 0 && !sampled.has(hour));
    if (!bare) return;
    this.influx.warn(
      `expired ${axis}`,
      `InfluxDB has expired the raw samples of axis ${quote(axis, 200)} at ${new Date(bare.hour).toISOString()} before --raw-retention, so a late record within that hour's counted span is not counted. ${mend}`,
    );
  }
}
