import type { DutyPart, Held, HourlyDuty, Signal } from '#libs/prognosis';

// Hours are kept for good, so they are stored as lists, with times counted from the hour's start.
type SignalRow<Source> = [Source, value: number, ts: number] | null;
type HeldRow = [
  ts: number | null,
  speed: SignalRow<NonNullable<Held['speed']>['source']>,
  load: SignalRow<NonNullable<Held['load']>['source']>,
  rest: Partial<Held>,
];
type PartRow = [
  from: number,
  to: number,
  observed: number,
  operating: number,
  DutyPart['spectrum'],
];
type HourRow = [
  parts: PartRow[],
  before: HeldRow,
  after: HeldRow,
  firstDutyTs: number | null,
  lastTs: number,
  values: number,
  peaks: HourlyDuty['peaks'],
  rest: Pick<HourlyDuty, 'temperature' | 'dragTorque' | 'dragReadings'>,
];

const shifted = (ts: number | null, by: number) => (ts === null ? null : ts + by);

export function packHour(duty: HourlyDuty): string {
  const { hour, temperature, dragTorque, dragReadings } = duty;
  const signal = <Source>(held: Signal<Source> | null): SignalRow<Source> =>
    held && [held.source, held.value, held.ts - hour];
  const held = ({ ts, speed, load, position, counter, summedTo }: Held): HeldRow => [
    shifted(ts, -hour),
    signal(speed),
    signal(load),
    { position: position ?? undefined, counter, summedTo },
  ];
  return JSON.stringify([
    duty.parts.map((p): PartRow => [
      p.from - hour,
      p.to - hour,
      p.observedMs,
      p.operatingMs,
      p.spectrum,
    ]),
    held(duty.before),
    held(duty.after),
    shifted(duty.firstDutyTs, -hour),
    duty.lastTs - hour,
    duty.values,
    duty.peaks,
    { temperature, dragTorque, dragReadings },
  ] satisfies HourRow);
}

export function unpackHour([hour, text]: [number, string]): HourlyDuty {
  const [parts, before, after, firstDutyTs, lastTs, values, peaks, rest] = JSON.parse(
    text,
  ) as HourRow;
  const signal = <Source>(row: SignalRow<Source>): Signal<Source> | null =>
    row && { source: row[0], value: row[1], ts: row[2] + hour };
  const held = ([ts, speed, load, others]: HeldRow): Held => ({
    ts: shifted(ts, hour),
    speed: signal(speed),
    load: signal(load),
    position: null,
    ...others,
  });
  return {
    hour,
    parts: parts.map(([from, to, observedMs, operatingMs, spectrum]) => ({
      from: from + hour,
      to: to + hour,
      observedMs,
      operatingMs,
      spectrum,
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
