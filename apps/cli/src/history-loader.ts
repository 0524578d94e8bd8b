import { startOfHour, type TelemetryRecord } from '#libs/duty';
import type { AxisLog } from '#libs/ledger';
import type { LogEntry } from '#libs/log';
import type { AxisRecords, Decoded } from '#libs/telemetry';
import type { Counting } from './counting.js';

/** A service's acknowledgements wait while an append has the log, so each takes only a few ms. */
const SHORT_APPEND = { records: 1000, rejects: 100 };
const WHOLE_APPEND = { records: Infinity, rejects: Infinity };

const MOST_RECORDS_A_STEP = 50_000;
/** An hour takes the memory of 20 records, and is cheap only if it is stored before it grows old. */
const HOURS_A_STEP = 4000;
/** Each axis costs a checkpoint in every step, which fewer hours would not repay. */
const HOURS_AN_AXIS = 50;

/** What is appended between two times that the counting catches up. */
class Step {
  private readonly lastHours = new Map<string, number>();
  private records = 0;
  private hours = 0;

  add({ axis, records = [] }: LogEntry): void {
    let last = this.lastHours.get(axis) ?? 0;
    for (const { ts } of records) {
      if (startOfHour(ts) !== last) this.hours += 1;
      last = startOfHour(ts);
    }
    this.lastHours.set(axis, last);
    this.records += records.length;
  }

  /** A service commits only every few seconds, so its steps are always long. */
  isFull(isForService: boolean): boolean {
    const mostHours = Math.max(HOURS_A_STEP, HOURS_AN_AXIS * this.lastHours.size);
    return this.records >= MOST_RECORDS_A_STEP || (!isForService && this.hours >= mostHours);
  }
}

/** One entry for each axis, in lots of at most so many records. */
function* lotsOf(accepted: readonly AxisRecords[], most: number): Generator<LogEntry[]> {
  const byAxis = new Map<string, TelemetryRecord[]>();
  for (const { axis, records } of accepted) {
    const known = byAxis.get(axis);
    if (known) for (const record of records) known.push(record);
    else byAxis.set(axis, [...records]);
  }
  let [lot, room] = [[] as LogEntry[], most];
  for (const [axis, all] of byAxis) {
    while (all.length > 0) {
      const records = all.splice(0, room);
      lot.push({ axis, records, imported: true });
      if ((room -= records.length) > 0) continue;
      yield lot;
      [lot, room] = [[], most];
    }
  }
  if (lot.length > 0) yield lot;
}

/**
 * Appends history to the log. Resolves to whether it has been counted too; if not, it is durable
 * and will be when a forecaster runs.
 */
export async function loadHistory(
  log: Pick<AxisLog, 'append'>,
  batches: AsyncIterable<Decoded> | Iterable<Decoded>,
  counting: Counting,
): Promise<boolean> {
  const most = counting.sharesLog ? SHORT_APPEND : WHOLE_APPEND;
  let step = new Step();
  for await (const { accepted, rejects } of batches) {
    await counting.opened;
    for (const lot of lotsOf(accepted, most.records)) {
      await log.append(lot);
      for (const entry of lot) step.add(entry);
    }
    for (let first = 0; first < rejects.length; first += most.rejects) {
      await log.append([], rejects.slice(first, first + most.rejects));
    }
    if (!step.isFull(counting.byService ?? false)) continue;
    step = new Step();
    await counting.keepUp();
  }
  return counting.finish();
}
