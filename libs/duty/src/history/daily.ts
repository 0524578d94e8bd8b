import { firstAbove } from '../binary-search.js';
import { groupBy } from '../group-by.js';
import { meanOf, type HourlyDuty } from '../hours/hourly-duty.js';
import type { MonitoredAxis } from '../monitored-axis.js';
import { isFault, type Symptom } from '../signals/symptoms.js';
import { DAY_MS, startOfDay, startOfHour } from '../time.js';
import type { AxisHistory, DragReading, DutySegment } from './history.js';
import { addDuty } from './life.js';
import { readingsOf, type Mark } from './mark.js';
import { MOST_NOTES_A_DAY, remarkOn } from './notes.js';
import { ratePart } from './rate-duty.js';
import { thinDay } from './thinning.js';
import { keptTraces, packTrace, type PackedTrace } from './traces.js';

/** One UTC day of duty, rated by the fleet file. It can always be rebuilt from hours and marks. */
export interface DailyHistory extends AxisHistory {
  day: number;
  /** What the drive showed. `joinDays` makes readings of them. */
  traces?: PackedTrace[];
}

/** Joins neighbouring segments, except across a time at which the running total is needed. */
function join(
  segments: DutySegment[],
  cuts: readonly number[],
  times: readonly number[],
): DutySegment[] {
  const joined: DutySegment[] = [];
  for (const segment of segments) {
    const last = joined[joined.length - 1];
    if (last && Math.min(firstAbove(cuts, last.from), firstAbove(times, last.from)) >= segment.to) {
      addDuty(last, segment);
      last.to = segment.to;
    } else {
      joined.push(segment);
    }
  }
  return joined;
}

/** The rated duty of hours that are in time order. */
export function dutyOfHours(axis: MonitoredAxis, hours: readonly HourlyDuty[]) {
  const segments: DutySegment[] = [];
  for (const { parts, faults } of hours) {
    for (const part of parts) {
      const segment = ratePart(axis, part);
      if (faults) segment.suspectRevolutions = segment.revolutions;
      segments.push(segment);
    }
  }
  const from = hours.find((hour) => hour.firstDutyTs !== null)?.firstDutyTs;
  const to = hours[hours.length - 1]?.after.ts;
  return { segments, dutySpan: from == null || to == null ? null : { from, to } };
}

/** The faults that the signals have at the end of an hour. */
export const faultsAfter = (hour: HourlyDuty | null | undefined): Symptom[] =>
  hour?.after.watch?.symptoms.filter(isFault) ?? [];

const hasDrag = ({ dragTorque, dragReadings }: HourlyDuty) =>
  (dragTorque ?? dragReadings) !== undefined;

function dragOf({ lastTs, dragTorque, dragReadings }: HourlyDuty): DragReading[] {
  if (dragReadings) return dragReadings.map(([ts, torqueNm]) => ({ ts, torqueNm }));
  const torqueNm = meanOf(dragTorque);
  return torqueNm === undefined ? [] : [{ ts: lastTs, torqueNm }];
}

function rollUpDay(
  axis: MonitoredAxis,
  hours: readonly HourlyDuty[],
  marks: readonly Mark[],
  cuts: readonly number[],
): Omit<DailyHistory, 'day'> {
  const temperatureAt = (ts: number) =>
    meanOf(hours.find(({ hour }) => hour === startOfHour(ts))?.temperature);
  const readings = thinDay(marks.flatMap(readingsOf), cuts).map((reading) => ({
    ...reading,
    temperatureC: reading.temperatureC ?? temperatureAt(reading.ts),
  }));
  const traces = keptTraces(marks, DAY_MS, cuts)
    .map(packTrace)
    .map((trace) => ({ ...trace, temperatureC: trace.temperatureC ?? temperatureAt(trace.ts) }));
  const events = marks.flatMap(({ ts, events, notes }) =>
    events.map((event) => {
      const { reason } = remarkOn(notes, event);
      return { ts, event, ...(reason && { reason }) };
    }),
  );
  const dragReadings = hours.filter(hasDrag).flatMap(dragOf);
  const { segments, dutySpan } = dutyOfHours(axis, hours);
  const faults = faultsAfter(hours.at(-1));
  const times = [...readings, ...traces, ...events].map(({ ts }) => ts).sort((a, b) => a - b);
  const entered = new Set([...times, ...dragReadings.map(({ ts }) => ts)]);
  const notes = marks
    .flatMap(({ ts, notes = [] }) =>
      entered.has(ts) ? notes.map((note) => ({ ts, ...note })) : [],
    )
    .slice(-MOST_NOTES_A_DAY);
  return {
    segments: join(segments, cuts, times),
    readings,
    dragReadings,
    events,
    ...(notes.length > 0 && { notes }),
    dutySpan,
    ...(traces.length > 0 && { traces }),
    ...(faults.length > 0 && { faults }),
  };
}

/** Rates hours and marks, both in time order, into days. */
export function rollUp(
  axis: MonitoredAxis,
  hours: readonly HourlyDuty[],
  marks: readonly Mark[],
  cuts: readonly number[],
): DailyHistory[] {
  const hoursByDay = groupBy(hours, ({ hour }) => startOfDay(hour));
  const marksByDay = groupBy(marks, ({ ts }) => startOfDay(ts));
  return [...new Set([...hoursByDay.keys(), ...marksByDay.keys()])]
    .sort((a, b) => a - b)
    .map((day) => ({
      day,
      ...rollUpDay(axis, hoursByDay.get(day) ?? [], marksByDay.get(day) ?? [], cuts),
    }));
}
