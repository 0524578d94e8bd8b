import { hoursOf } from '../hours/accumulate.js';
import { nothingHeld } from '../hours/held.js';
import { hasMark, mergeSamples, sampleOf } from '../hours/merge.js';
import type { MonitoredAxis } from '../monitored-axis.js';
import type { Periods } from '../periods.js';
import type { Sample, TelemetryRecord } from '../record.js';
import type { Arrivals } from '../signals/arrivals.js';
import type { Detection } from '../signals/symptoms.js';
import { rollUp, type DailyHistory } from './daily.js';
import type { AxisHistory, DutySegment } from './history.js';
import { dutyBetween } from './life.js';
import { markOf, mergeMarks, type Mark, type Void } from './mark.js';
import {
  dutyRuleOf,
  isVoided,
  NO_MILESTONES,
  standingReplacements,
  unvoided,
  voidedPeriods,
  voidsOf,
  withMarks,
} from './milestones.js';
import { asLogged } from './screw-changes.js';
import { thinTraces, unpackTraces } from './traces.js';

function segmentsOutside(segment: DutySegment, voided: Periods): DutySegment[] {
  return voided.outside(segment).map(({ from, to }) => ({
    ...dutyBetween([segment], from, to),
    from,
    to,
  }));
}

type Days = ReadonlyArray<Omit<DailyHistory, 'day'>>;

/** As `flatMap`, which is ten times slower over a year of mostly empty lists. */
function allOf<Item>(days: Days, listOf: (day: Days[number]) => readonly Item[] | undefined) {
  const all: Item[] = [];
  for (const day of days) {
    const items = listOf(day);
    if (items?.length) for (const item of items) all.push(item);
  }
  return all;
}

/** The duty alone of days in time order, without what has been voided. */
export function joinDuty(
  days: Days,
  voids: readonly Void[],
): Pick<AxisHistory, 'segments' | 'dutySpan'> {
  const voided = voidedPeriods(voids, 'duty');
  const hasVoids = voidsOf(voids, 'duty').length > 0;
  const segments = allOf(days, (day) => day.segments);
  const spansOf = (day?: Days[number]) => (day?.dutySpan ? voided.outside(day.dutySpan) : []);
  const hasDuty = (day: Days[number]) => spansOf(day).length > 0;
  const [first, last] = [spansOf(days.find(hasDuty))[0], spansOf(days.findLast(hasDuty)).at(-1)];
  return {
    segments: hasVoids ? segments.flatMap((s) => segmentsOutside(s, voided)) : segments,
    dutySpan: first && last ? { from: first.from, to: last.to } : null,
  };
}

/** Joins days, in time order, into one history, leaving out what has been voided. */
export function joinDays(days: Days, voids: readonly Void[]): AxisHistory {
  const { segments, dutySpan } = joinDuty(days, voids);
  const standing = <Item extends { ts: number }>(scope: Void['scope'], items: Item[]) =>
    items.filter(({ ts }) => !isVoided(voids, scope, ts));
  const faults = unvoided(days.findLast((day) => day.dutySpan)?.faults ?? [], voids);
  const events = allOf(days, (day) => day.events).filter((e) => !isVoided(voids, e.event, e.ts));
  const gauged = standing(
    'backlash',
    allOf(days, (day) => day.readings),
  );
  const traces = standing(
    'trace',
    allOf(days, (day) => day.traces),
  );
  const notes = allOf(days, (day) => day.notes);
  const repairs = events.filter(({ event }) => event !== 'lubricated').map(({ ts }) => ts);
  const { readings, frictionReadings } = unpackTraces(thinTraces(traces, repairs));
  return {
    segments,
    readings: readings.length > 0 ? gauged.concat(readings).sort((a, b) => a.ts - b.ts) : gauged,
    dragReadings: standing(
      'drag',
      allOf(days, (day) => day.dragReadings),
    ),
    ...(frictionReadings.length > 0 && { frictionReadings }),
    events,
    ...(notes.length > 0 && { notes }),
    dutySpan,
    ...(faults.length > 0 && { faults }),
  };
}

/** Adds any fault of the sender's clock, which shows in arrival times and not in the records. */
export function withClockFault(
  history: AxisHistory,
  arrivals: Arrivals | undefined,
  voids: readonly Void[] = [],
): AxisHistory {
  const clock = unvoided(arrivals?.clock ? [arrivals.clock] : [], voids);
  return clock.length > 0 ? { ...history, faults: [...(history.faults ?? []), ...clock] } : history;
}

/**
 * The history that a set of records makes, in any order and with any repeats. `onFault` hears of
 * each hour's faults in time order, also of those that clear later.
 */
export function historyFromRecords(
  axis: MonitoredAxis,
  records: Iterable<TelemetryRecord>,
  onFault?: (detection: Detection) => void,
): AxisHistory {
  const samples: Sample[] = [];
  const marks: Mark[] = [];
  for (const record of records) {
    const sample = sampleOf(record);
    if (sample) samples.push(sample);
    if (hasMark(record)) marks.push(markOf(record));
  }
  const milestones = withMarks(NO_MILESTONES, marks);
  const rule = dutyRuleOf(axis, milestones);
  const hours = hoursOf(mergeSamples(samples), rule, nothingHeld());
  if (onFault)
    for (const detection of hours.flatMap(({ faults = [] }) => faults)) onFault(detection);
  const logged = asLogged(axis, standingReplacements(milestones));
  return joinDays(rollUp(logged, hours, mergeMarks(marks), rule.cuts), []);
}
