import type { DutyPart, Held, HourlyDuty, Signal } from '#libs/duty';
import { packValue, unpackValue } from './packed-value.js';
import { packStroke, unpackStroke, type StrokeRow } from './stroke-row.js';
import { packWatch, unpackWatch, type WatchRow } from './watch-row.js';

// Hours are kept for good, so they are stored as lists, with times counted from the hour's start.
type SignalRow<Source> = [Source, value: number, ts: number] | null;
type HeldRow = [
  ts: number | null,
  speed: SignalRow<NonNullable<Held['speed']>['source']>,
  load: SignalRow<NonNullable<Held['load']>['source']>,
  rest: Partial<Held>,
  watch?: WatchRow,
];
type PartRow = [
  from: number,
  to: number,
  observed: number,
  operating: number,
  DutyPart['spectrum'],
  (DutyPart['comparison'] | null)?,
  (StrokeRow | null)?,
];
type HourRow = [
  parts: PartRow[],
  before: HeldRow,
  after: HeldRow,
  firstDutyTs: number | null,
  lastTs: number,
  values: number,
  peaks: HourlyDuty['peaks'],
  rest: Pick<HourlyDuty, 'temperature' | 'dragTorque' | 'dragReadings' | 'faults'>,
];

const shifted = (ts: number | null, by: number) => (ts === null ? null : ts + by);

export function packHour(duty: HourlyDuty): Buffer {
  const { hour, temperature, dragTorque, dragReadings, faults } = duty;
  const signal = <Source>(held: Signal<Source> | null): SignalRow<Source> =>
    held && [held.source, held.value, held.ts - hour];
  const held = ({ ts, speed, load, position, counter, summedTo, watch }: Held): HeldRow => {
    const rest = { position: position ?? undefined, counter, summedTo };
    const row: HeldRow = [shifted(ts, -hour), signal(speed), signal(load), rest];
    if (watch) row[4] = packWatch(watch);
    return row;
  };
  const part = (one: DutyPart): PartRow => {
    const { from, to, observedMs, operatingMs, spectrum, comparison, stroke } = one;
    const row: PartRow = [from - hour, to - hour, observedMs, operatingMs, spectrum];
    if (comparison) row[5] = comparison;
    if (stroke !== undefined) row[6] = stroke && packStroke(stroke);
    return row;
  };
  return packValue([
    duty.parts.map(part),
    held(duty.before),
    held(duty.after),
    shifted(duty.firstDutyTs, -hour),
    duty.lastTs - hour,
    duty.values,
    duty.peaks,
    { temperature, dragTorque, dragReadings, faults },
  ] satisfies HourRow);
}

/** Format versions 1 and 2 stored the same lists as JSON. */
const isJson = (body: Buffer) => body[0] === '['.charCodeAt(0);

export function unpackHour([body, hour]: [Buffer, number]): HourlyDuty {
  const row: unknown = isJson(body) ? JSON.parse(body.toString()) : unpackValue(body);
  const [parts, before, after, firstDutyTs, lastTs, values, peaks, rest] = row as HourRow;
  const signal = <Source>(row: SignalRow<Source>): Signal<Source> | null =>
    row && { source: row[0], value: row[1], ts: row[2] + hour };
  const held = ([ts, speed, load, others, watch]: HeldRow): Held => ({
    ts: shifted(ts, hour),
    speed: signal(speed),
    load: signal(load),
    position: null,
    ...others,
    ...(watch && { watch: unpackWatch(watch) }),
  });
  return {
    hour,
    parts: parts.map(([from, to, observedMs, operatingMs, spectrum, comparison, stroke]) => ({
      from: from + hour,
      to: to + hour,
      observedMs,
      operatingMs,
      spectrum,
      ...(comparison && { comparison }),
      ...(stroke !== undefined && { stroke: stroke && unpackStroke(stroke) }),
    })),
    before: held(before),
    after: held(after),
    firstDutyTs: shifted(firstDutyTs, hour),
    lastTs: lastTs + hour,
    values,
    peaks,
    ...rest,
  };
}
