import type { TelemetryRecord } from '#libs/duty';
import type { AxisRecords } from '../decoded.js';
import { FedAxes, type Fed } from './fed-axes.js';
import type { Frame } from './frame.js';
import { numberOf, sent, valueOf, whole, type Metric, type Payload } from './sparkplug-payload.js';

const MOST_METRICS = 100_000;
const MOST_TEMPLATE_DEPTH = 8;
/** Only a node whose messages arrive about when they are stamped can be timed by our clock. */
const MOST_SKEW_MS = 60_000;

/** What one edge node's births have said, from its NBIRTH until its death. */
export class SparkplugNode {
  /** No message has been missed since the birth, so silence means that nothing changed. */
  unbroken = true;
  readonly bdSeq: number | undefined;
  private seq: number | undefined;
  private skewMs = Infinity;
  private readonly names = new Map<string, string>();
  private readonly types = new Map<string, number>();
  private readonly fed = new FedAxes();

  constructor(birth: Payload) {
    this.bdSeq = bdSeqOf(birth);
  }

  /** Follows the sequence numbers, which wrap at 255. A repeat of the last one is harmless. */
  hear(payload: Payload, now: number): void {
    const seq = numberOf(sent(payload, 'seq'));
    const known = seq !== undefined && this.seq !== undefined;
    if (known && seq !== this.seq && seq !== ((this.seq ?? 0) + 1) % 256) this.unbroken = false;
    this.seq = seq;
    this.skewMs = (numberOf(sent(payload, 'timestamp')) ?? now) - now;
  }

  /** A message's values by time, and how many of its metrics no birth has named. */
  read(payload: Payload, labels: Frame['labels'], isBirth: boolean, now: number) {
    const device = labels.device ?? '';
    const sentAt = numberOf(sent(payload, 'timestamp')) ?? now;
    const frames = new Map<number, Frame>();
    let unnamed = 0;
    const take = (metric: Metric, prefix: string, time: number, depth: number) => {
      const alias = sent(metric, 'alias') === undefined ? '' : `${device} ${whole(metric.alias)}`;
      const name = metric.name ? prefix + metric.name : this.names.get(alias);
      if (name === undefined) return void (unnamed += 1);
      if (isBirth && this.types.size < MOST_METRICS) {
        if (alias) this.names.set(alias, name);
        this.types.set(`${device} ${name}`, metric.datatype ?? 0);
      }
      // A birth gives the values that hold now, however long ago they last changed.
      const own = isBirth && !metric.isHistorical ? undefined : numberOf(sent(metric, 'timestamp'));
      const ts = own ?? time;
      const members = depth < MOST_TEMPLATE_DEPTH ? metric.templateValue?.metrics : undefined;
      for (const member of members ?? []) take(member, `${name}/`, ts, depth + 1);
      const value = valueOf(metric, metric.datatype || (this.types.get(`${device} ${name}`) ?? 0));
      if (value === undefined) return;
      const frame = frames.get(ts) ?? { ts, labels, values: new Map<string, unknown>() };
      frames.set(ts, frame).get(ts)?.values.set(name, value);
    };
    for (const metric of payload.metrics) take(metric, '', sentAt, 0);
    return { frames: [...frames.values()], unnamed };
  }

  feeds(axis: string): boolean {
    return this.fed.has(axis);
  }

  noteFed(device: string, accepted: readonly AxisRecords[], now: number): void {
    for (const { axis, records } of accepted) this.fed.note(device, axis, records, now);
  }

  private clock(now: number): number | null {
    return this.unbroken && Math.abs(this.skewMs) < MOST_SKEW_MS
      ? Math.round(now + this.skewMs)
      : null;
  }

  /** For each axis, a record that says its values still hold. */
  stillAlive(now: number): Array<[string, TelemetryRecord]> {
    const ts = this.clock(now);
    return ts === null ? [] : [...this.fed.keys()].map((axis) => [axis, { ts, on_change: 1 }]);
  }

  /** Makes the signals of a device, or with null of all, unknown from the time of death. */
  die(device: string | null, payload: Payload, now: number, onChange: boolean) {
    const stamped = numberOf(sent(payload, 'timestamp')) ?? 0;
    // A node's death is its will, which is stamped when it connects, if at all.
    const timeOf = ({ lastTs }: Fed) =>
      stamped > lastTs && stamped < now + MOST_SKEW_MS ? stamped : (this.clock(now) ?? 0);
    return this.fed.end(
      (of) => device === null || of === device,
      timeOf,
      onChange && this.unbroken,
    );
  }
}

export function bdSeqOf({ metrics }: Payload): number | undefined {
  const metric = metrics.find(({ name }) => name === 'bdSeq');
  const value = metric && valueOf(metric, 0);
  return typeof value === 'number' ? value : undefined;
}
