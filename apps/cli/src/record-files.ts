import { stat } from 'node:fs/promises';
import type { TelemetryRecord } from '#libs/duty';
import { InputError, messageOf } from '#libs/errors';
import { loadFleet, type Fleet } from '#libs/fleet';
import { recordedAxis } from '#libs/prognosis';
import { checkRecordFile, readRecordFile, type Decoded, type FileHints } from '#libs/telemetry';
import { count, tell } from './output/print.js';
import { Progress } from './output/progress.js';
import { clearedFaultLines } from './signal-survey.js';

export interface FileFlags extends FileHints {
  fleet: string;
}

const MOST_REJECTS_TOLD = 10;

const hasValue = (record: TelemetryRecord) =>
  Object.entries(record).some(
    ([key, value]) => value !== null && key !== 'ts' && key !== 'on_change',
  );

export async function fleetOf(flags: { fleet: string }): Promise<Fleet> {
  const fleet = await loadFleet(flags.fleet);
  for (const warning of fleet.warnings) tell(`Warning: ${warning}`);
  return fleet;
}

/** The files that a command was given, read in turn with progress and rejects on the terminal. */
export class RecordFiles {
  accepted = 0;
  rejected = 0;
  private hasValue = false;

  private constructor(
    private readonly sizes: Map<string, number>,
    private readonly fleet: Fleet,
    private readonly flags: FileFlags,
  ) {}

  /** Finds every file before any is read. */
  static async open(paths: string[], fleet: Fleet, flags: FileFlags): Promise<RecordFiles> {
    const sizes = new Map<string, number>();
    for (const path of paths) {
      const { size } = await stat(path).catch((error: unknown) => {
        throw new InputError(`${path} cannot be read: ${messageOf(error)}`);
      });
      sizes.set(path, size);
    }
    return new RecordFiles(sizes, fleet, flags);
  }

  /** Of all files together. A pipe has none. */
  get bytes(): number {
    return [...this.sizes.values()].reduce((sum, size) => sum + size, 0);
  }

  /** A time over a day after `now` is refused as a wrong clock. */
  async *read(now: number): AsyncGenerator<Decoded> {
    const progress = new Progress();
    const told = new Set<string>();
    const notice = (message: string) => {
      if (told.has(message)) return;
      told.add(message);
      progress.clear();
      tell(message);
    };
    const options = { ...this.flags, now, notice };
    // An ambiguous last file must stop the first one too, which checks itself.
    for (const path of [...this.sizes.keys()].slice(1)) {
      await checkRecordFile(path, this.fleet, options);
    }
    for (const [path, size] of this.sizes) {
      for await (const { decoded, bytesRead } of readRecordFile(path, this.fleet, options)) {
        this.accepted += decoded.recordCount;
        this.hasValue ||= decoded.accepted.some(({ records }) => records.some(hasValue));
        for (const { source, reason } of decoded.rejects) {
          if (++this.rejected <= MOST_REJECTS_TOLD) notice(`${source}: rejected. ${reason}`);
        }
        decoded.warnings?.forEach(notice);
        yield decoded;
        const share = size > 0 ? `${Math.floor((100 * bytesRead) / size)} %, ` : '';
        progress.show(`${path}: ${share}${count(this.accepted)} records`);
      }
    }
    progress.clear();
    if (this.rejected > MOST_REJECTS_TOLD)
      tell(`${count(this.rejected)} rows were rejected in all.`);
  }

  /** Each axis's history up to `until`, read into memory. */
  async histories(until = Infinity) {
    const axes = [...this.fleet.axes.values()];
    const byAxis = new Map(axes.map(({ id }) => [id, [] as TelemetryRecord[]]));
    const now = until === Infinity ? Date.now() : Math.max(Date.now(), until);
    for await (const { accepted } of this.read(now)) {
      for (const { axis, records } of accepted) {
        byAxis.get(axis)?.push(...records.filter(({ ts }) => ts <= until));
      }
    }
    this.failIfAllRejected();
    return axes.map((axis) => {
      const recorded = recordedAxis(axis, byAxis.get(axis.id) ?? [], now);
      byAxis.delete(axis.id);
      for (const line of clearedFaultLines(axis.id, recorded.seen, recorded.history.faults))
        tell(line);
      return recorded;
    });
  }

  /** Some bad rows cost only themselves; nothing but bad rows is bad input. */
  failIfAllRejected(): void {
    // A bad cell leaves a record that only makes its signal unknown.
    if (!this.hasValue && this.rejected > 0 && this.rejected >= this.accepted)
      throw new InputError('Every row was rejected.');
  }
}
