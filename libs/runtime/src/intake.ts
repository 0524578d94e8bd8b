import { setImmediate, setTimeout as sleep } from 'node:timers/promises';
import { messageOf, OutageError } from '#libs/errors';
import type { AxisLog } from '#libs/ledger';
import type { LogEntry } from '#libs/log';
import type { AxisRecords, Decoded, Reject } from '#libs/telemetry';
import { hostClock } from './host-clock.js';
import { within, type Monitor } from './monitor.js';
import { SparingLog } from './sparing-log.js';

type Entries = Map<string, LogEntry & AxisRecords>;

interface Batch {
  entries: Entries;
  unlisted: Entries;
  /** Each stays an entry of its own, for its fingerprint. */
  traces: LogEntry[];
  rejects: Reject[];
  records: number;
  rejectCount: number;
  /** Messages, records and rejects together: a measure of its memory. */
  size: number;
  waiting: Array<(error?: Error) => void>;
  waitingForRoom: Array<() => void>;
}

const emptyBatch = (): Batch => ({
  entries: new Map(),
  unlisted: new Map(),
  traces: [],
  rejects: [],
  records: 0,
  rejectCount: 0,
  size: 0,
  waiting: [],
  waitingForRoom: [],
});

const FULL_BATCH = 50_000;
/** A record that is stamped this near its arrival tells the forecaster when that was. */
const PROMPT_MS = 60_000;
const RETRY_MS = 500;
const COMMIT_PATIENCE_MS = 15_000;
const MOST_WARNINGS_LOGGED = 200;

function join(entries: Entries, { axis, records }: AxisRecords, now: number): void {
  const at = hostClock.arrivalOf(records.at(-1)?.ts ?? now, now);
  const receivedAt = records.some(({ ts }) => Math.abs(ts - at) > PROMPT_MS) ? at : undefined;
  const entry = entries.get(axis);
  if (!entry) entries.set(axis, { axis, records: [...records], receivedAt });
  else {
    for (const record of records) entry.records.push(record);
    entry.receivedAt = receivedAt ?? entry.receivedAt;
  }
}

/**
 * Group commit: what arrives while one append is under way goes into the next. There is no
 * timer, so a sender that waits for each acknowledgement is not slowed.
 */
export class Intake {
  private batch = emptyBatch();
  private writing: Promise<void> | null = null;
  private fault: string | null = null;
  private closing = false;
  private readonly sparingLog;
  private readonly warned = new Set<string>();
  private readonly accepted;
  private readonly rejected;

  constructor(
    private readonly log: Pick<AxisLog, 'append'>,
    private readonly monitor: Monitor,
    private readonly onAppended = () => {},
  ) {
    this.sparingLog = new SparingLog(monitor.logger);
    this.accepted = monitor.counter('records_accepted_total', 'Records written to the log.');
    this.rejected = monitor.counter('rejects_total', 'Messages and records that were refused.');
    monitor.gauge(
      'messages_waiting',
      'Messages queued for the log.',
      () => this.batch.waiting.length,
    );
    monitor.require('intake', () => {
      if (this.fault !== null) throw new Error(this.fault);
    });
  }

  /** Calls back, in the order of the calls, once the records and rejects are durable. */
  submit(decoded: Decoded, done: (error?: Error) => void): void {
    const { batch } = this;
    // Only a sender that does not wait for room gets here.
    if (batch.size >= 4 * FULL_BATCH) return done(new OutageError('The log is too far behind.'));
    batch.size += 1 + decoded.recordCount + decoded.rejects.length;
    const { fingerprint } = decoded;
    for (const sent of decoded.accepted) {
      if (fingerprint === undefined) join(batch.entries, sent, decoded.receivedAt);
      else batch.traces.push({ ...sent, fingerprint });
    }
    for (const sent of decoded.unlisted ?? []) {
      join(batch.unlisted, sent, decoded.receivedAt);
      batch.size += sent.records.length;
    }
    for (const reject of decoded.rejects) batch.rejects.push(reject);
    if (decoded.warnings) this.warnOnce(decoded.warnings);
    batch.records += decoded.recordCount;
    batch.rejectCount += decoded.rejectCount;
    batch.waiting.push(done);
    this.writing ??= this.write();
  }

  /** For a sender that waits: an outage is answered, not sat out. */
  async commit(decoded: Decoded): Promise<void> {
    try {
      if (this.fault !== null) throw new Error(this.fault);
      const durable = new Promise<void>((resolve, reject) => {
        this.submit(decoded, (error) => (error ? reject(error) : resolve()));
      });
      await within(COMMIT_PATIENCE_MS, durable);
    } catch (error) {
      throw new OutageError(`It may not be stored, so send it again (${messageOf(error)}).`);
    }
  }

  /** Calls `go` once there is room for more. */
  whenRoom(go: () => void): void {
    if (this.batch.size < FULL_BATCH) go();
    else this.batch.waitingForRoom.push(go);
  }

  /** Resolves once all that was submitted has been answered. Nothing is tried twice from now on. */
  async close(): Promise<void> {
    this.closing = true;
    await this.writing;
  }

  private warnOnce(warnings: Iterable<string>): void {
    for (const warning of warnings) {
      if (this.warned.has(warning) || this.warned.size >= MOST_WARNINGS_LOGGED) continue;
      this.warned.add(warning);
      this.monitor.logger.warn(warning);
    }
  }

  private async write(): Promise<void> {
    do {
      await setImmediate();
      const { batch } = this;
      this.batch = emptyBatch();
      for (const go of batch.waitingForRoom) go();
      const failure = await this.appendUntilDurable(batch);
      for (const done of batch.waiting) done(failure);
    } while (this.batch.waiting.length > 0);
    this.writing = null;
  }

  private async appendUntilDurable(batch: Batch): Promise<Error | undefined> {
    for (;;) {
      try {
        await this.append(batch);
        this.fault = null;
        return undefined;
      } catch (error) {
        const fault = messageOf(error);
        if (fault !== this.fault) this.monitor.logger.error({ fault }, 'The log will be retried');
        this.fault = fault;
        if (this.closing) return error as Error;
        await sleep(RETRY_MS);
      }
    }
  }

  private async append(batch: Batch): Promise<void> {
    const { entries, unlisted, traces, rejects, records, rejectCount } = batch;
    const unchecked = [...unlisted.values()].map((entry) => ({ ...entry, unchecked: true }));
    const all = [...unchecked, ...entries.values(), ...traces];
    if (all.length + rejects.length > 0) await this.log.append(all, rejects);
    if (all.length > 0) this.onAppended();
    this.accepted.inc(records);
    this.rejected.inc(rejectCount);
    for (const { source, reason } of rejects.slice(0, 1)) {
      this.sparingLog.warn({ source, reason }, 'Input was rejected; see /api/v1/rejects');
    }
  }
}
