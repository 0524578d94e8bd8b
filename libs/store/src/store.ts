import type { HourlyDuty, Mark, MonitoredAxis, Sample } from '#libs/duty';
import type { Chart } from './chart.js';

/** A day's cached totals. The store reads only when it begins. */
export interface StoredDay {
  day: number;
}

/** Log entries that wait until their axis can be counted. */
export interface HeldChunk {
  /** When it was held; later than the axis's chunk before. */
  ts: number;
  /** How many records the chunks before it had, so that the two at the ends give the count. */
  earlier: number;
  records: number;
  /** The entries, as JSON. Empty if they are damaged. */
  body: string;
}

/** All that is held for one axis. */
export interface Hold {
  axis: string;
  records: number;
  first: Omit<HeldChunk, 'body'>;
  last: Omit<HeldChunk, 'body'>;
}

export const holdOf = (axis: string, first: Hold['first'], last: Hold['last']): Hold => ({
  axis,
  records: last.earlier + last.records - first.earlier,
  first,
  last,
});

/** What to write for one axis. An hour, mark or day replaces the one stored for its time. */
export interface AxisChanges {
  id: string;
  /** For a store that also keeps figures for dashboards. */
  axis?: MonitoredAxis;
  chart?: Chart;
  /** It is not in the fleet file, so dashboards must stop showing it. */
  unlisted?: boolean;
  /** In time order, each already merged with any stored for its time. */
  samples?: readonly Sample[];
  hours?: readonly HourlyDuty[];
  marks?: readonly Mark[];
  days?: readonly StoredDay[];
  held?: readonly HeldChunk[];
  /** The times of held chunks that have been counted, and can go. */
  released?: readonly number[];
}

/** From `from` up to but not including `to`. */
export interface TimeRange {
  from: number;
  to: number;
}

export const ALL_TIME: TimeRange = { from: 0, to: Date.UTC(2200, 0, 1) };

/** Each axis's history. Every list comes in time order. */
export interface Store {
  /** Whether dashboards read it, and so whether `chart` and `note` are of any use. */
  readonly keepsCharts: boolean;

  /** Durable when it resolves. Not atomic, so callers write only what they can write again. */
  write(changes: readonly AxisChanges[]): Promise<void>;

  /** The raw samples of whole hours. One imported past its time is kept from the day of import. */
  samples(axis: string, range: TimeRange): Promise<Sample[]>;

  hours(axis: string, range: TimeRange, limit: number): Promise<HourlyDuty[]>;
  hourBefore(axis: string, ts: number): Promise<HourlyDuty | undefined>;
  marks(axis: string, range: TimeRange): Promise<Mark[]>;
  days(axis: string, range: TimeRange): Promise<StoredDay[]>;

  /** The axes that have any hour or mark. */
  axes(): Promise<string[]>;

  /** The axes that dashboards have been told of, with or without a history. */
  chartedAxes?(): Promise<string[]>;

  /** The first chunks that were held after a time. They are kept as long as raw samples. */
  held(axis: string, after: number, limit: number): Promise<HeldChunk[]>;
  holds(): Promise<Hold[]>;

  /**
   * Drops some of the raw samples that have outlived the retention, or converts some of an older
   * format. True if more may be due.
   */
  expire(): Promise<boolean>;

  /** Keeps one process's health figures for dashboards. */
  note(
    process: { instance: string; roles: string },
    figures: Record<string, number>,
  ): Promise<void>;

  /** Rejects if the store cannot be reached. */
  ping(): Promise<void>;
}

export interface Retention {
  rawRetentionMs: number;
  now: () => number;
  /** Milliseconds on a clock that cannot be set. Default: this process's. */
  elapsed?: () => number;
}
