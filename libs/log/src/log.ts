import type { AlertResponse } from '#libs/alerts';
import type { TelemetryRecord, Void } from '#libs/duty';
import type { Reject } from '#libs/telemetry';

/** One thing that happened to one axis. Applying an entry twice is the same as applying it once. */
export interface LogEntry {
  axis: string;
  records?: TelemetryRecord[];
  /** The records are history from a file, not news. */
  imported?: boolean;
  /** Their axis was not in the fleet file when they came, so they are yet to be checked against it. */
  unchecked?: boolean;
  /** When they arrived. Absent where all are stamped within a minute of that. */
  receivedAt?: number;
  /** The records are of one trace that was stamped on receipt. Only its first copy counts. */
  fingerprint?: string;
  void?: Void;
  response?: AlertResponse;
}

export const MOST_REJECTS_KEPT = 10_000;

export interface Checkpoints<Checkpoint> {
  get(axis: string): Checkpoint | undefined;
}

/** A reader's share of the axes has changed. Nothing is wrong: it only has to join again. */
export class Reassigned extends Error {}

/** The durable queue between ingest and the forecasters, and the state that goes with it. */
export interface Log<Checkpoint extends { axis: string }> {
  /** Resolves once all of it is durable. */
  append(entries: readonly LogEntry[], rejects?: readonly Reject[]): Promise<void>;

  /** Says that another thread has appended, to a log that would otherwise find out by polling. */
  wake?(): void;

  /** Takes a share of the axes and reads it from the last commit. Ends any earlier reader. */
  join(): Promise<LogReader<Checkpoint>>;

  /** What no forecaster has committed, up to the present end. Reading it changes nothing. */
  uncommitted(): AsyncIterable<LogEntry[]>;

  /** Each axis's checkpoint, whoever wrote it. Kept current; `latest` also waits to be sure. */
  checkpoints(freshness?: 'latest'): Promise<Checkpoints<Checkpoint>>;

  /** The newest first, and how many there have been in all. */
  rejects(limit: number): Promise<{ total: number; rejects: Reject[] }>;

  /** Entries that no forecaster has committed yet. */
  lag(): Promise<number>;

  /** Notes the present end of the log. The result tells whether all up to there is committed. */
  bookmark(): Promise<() => Promise<boolean>>;

  close(): Promise<void>;
}

/** After any of these throws, the reader is spent: forget what was not committed and join again. */
export interface LogReader<Checkpoint> {
  owns(axis: string): boolean;

  /** The next entries, each axis's in order; none if nothing comes within `waitMs`. */
  read(waitMs: number): Promise<LogEntry[]>;

  /** Whether the log has more that `read` will give only after a commit. */
  behind(): boolean;

  /** Runs `work`, and hands no axis to another reader until it is over. */
  holding<Result>(work: () => Promise<Result>): Promise<Result>;

  /** Ends the wait of a `read` that is under way. */
  interrupt(): void;

  save(checkpoints: readonly Checkpoint[]): Promise<void>;

  /** Has `checkpoints` ask `freshen` first. Only a log that serves one process can. */
  showThrough?(freshen: (axis: string) => Checkpoint | undefined): void;

  /** Appends entries for axes that other readers own. Only a log that several share has it. */
  passOn?(entries: readonly LogEntry[]): Promise<void>;

  /** How far it has read. */
  position(): number;

  /** Marks what was read up to a position as done. */
  commit(position: number): Promise<void>;
}
