import { groupBy, type TelemetryRecord } from '#libs/duty';
import { hasReading, withReadingBefore } from '../as-found.js';
import type { AxisRecords, Decoded } from '../decoded.js';

/** Times this close are one visit, whose readings have been put in order already. */
const SAME_VISIT_MS = 2;
/** A repair takes off at least this share of the backlash. */
const LEAST_REPAIR = 0.25;

const isRepair = ({ event }: TelemetryRecord) => event === 'replaced' || event === 'adjusted';
const isEntry = (record: TelemetryRecord) => hasReading(record) || isRepair(record);

function worst(records: TelemetryRecord[]): number | undefined {
  const values = records.flatMap(({ backlash_mm }) => backlash_mm ?? []);
  return values.length > 0 ? values.reduce((a, b) => Math.max(a, b)) : undefined;
}

/**
 * In a log that has the newest first, a day's rows run backwards if they were typed so, and
 * forwards if a spreadsheet sorted them. A repair lowers the backlash, which tells the two apart.
 */
function runsForwards(visit: TelemetryRecord[], entries: TelemetryRecord[]): boolean {
  const at = visit.findIndex(isRepair);
  const day = (visit[at]?.ts ?? 0) - SAME_VISIT_MS;
  const previous = entries.find(({ ts, backlash_mm }) => ts < day && backlash_mm != null);
  const between =
    (1 - LEAST_REPAIR) * (worst(entries.filter(({ ts }) => ts === previous?.ts)) ?? NaN);
  return (worst(visit.slice(0, at)) ?? between) > (worst(visit.slice(at + 1)) ?? between);
}

/** For records that share a time, what to store for each: shifted by a ms to keep their order. */
function* inOrder(visit: TelemetryRecord[]): Generator<[TelemetryRecord, TelemetryRecord[]]> {
  const repairs = [...new Set(visit.filter(isRepair).map(({ event }) => event))];
  // A replacement keeps its time, since it may be on record from elsewhere too.
  const anchor = Math.max(0, repairs.indexOf('replaced'));
  const firstSeen = new Map<string, TelemetryRecord[]>();
  const lastAt = new Map(visit.filter(hasReading).map((record) => [record.at_mm, record]));
  let done = -1;
  for (const record of visit) {
    const rank = isRepair(record) ? repairs.indexOf(record.event) : anchor;
    if (isRepair(record)) done = Math.max(done, rank);
    // A reading in an adjustment's own row is what was left, unless another one follows.
    const isFound =
      isRepair(record) && lastAt.get(record.at_mm)?.backlash_mm !== record.backlash_mm;
    const earlierMs = anchor - (isFound ? rank - 1 : done);
    const parts =
      hasReading(record) && (earlierMs !== 0 || rank !== anchor)
        ? withReadingBefore(record, earlierMs)
        : [record];
    const timed = parts.map((part) =>
      isRepair(part) ? { ...part, ts: part.ts + rank - anchor } : part,
    );
    // A row that is there twice is one row, on whichever side its copy lies.
    const text = JSON.stringify(record);
    if (!firstSeen.has(text)) firstSeen.set(text, timed);
    yield [record, firstSeen.get(text) ?? timed];
  }
}

/** Lets a file's rows say which readings came before a repair that has the same date or time. */
export class VisitOrder {
  /** Entries at the end of a batch, whose visit may go on in the next. */
  private unfinished: AxisRecords[] = [];
  private direction = 0;

  settle(decoded: Decoded, isLast: boolean): void {
    const all = [...this.unfinished.splice(0), ...decoded.accepted.splice(0)];
    const entriesOf = new Map<string, TelemetryRecord[]>();
    const lastTs = new Map<string, number | undefined>();
    for (const { axis, records } of all) {
      lastTs.set(axis, records.at(-1)?.ts);
      for (const record of records) {
        if (!isEntry(record)) continue;
        const entries = entriesOf.get(axis) ?? [];
        const step = record.ts - (entries.at(-1) ?? record).ts;
        if (Math.abs(step) > SAME_VISIT_MS) this.direction += Math.sign(step);
        if (entries.push(record) === 1) entriesOf.set(axis, entries);
      }
    }
    const changes = new Map<TelemetryRecord, TelemetryRecord[]>();
    for (const [axis, entries] of entriesOf) {
      for (const [ts, visit] of groupBy(entries, (record) => record.ts)) {
        if (!isLast && ts === lastTs.get(axis)) {
          this.unfinished.push({ axis, records: visit });
          for (const record of visit) changes.set(record, []);
        } else if (visit.length > 1 && visit.some(isRepair)) {
          const forwards = this.direction >= 0 || runsForwards(visit, entries);
          for (const change of inOrder(forwards ? visit : visit.toReversed()))
            changes.set(...change);
        }
      }
    }
    for (const entry of all) {
      if (changes.size > 0 && entry.records.some((record) => changes.has(record))) {
        entry.records = entry.records.flatMap((record) => changes.get(record) ?? record);
      }
      if (entry.records.length > 0) decoded.accepted.push(entry);
    }
  }
}
