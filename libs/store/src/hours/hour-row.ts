// Hours are kept for good, so they are stored as lists, with times counted from the hour's start.
// Each `take` reads in the order in which its `put` writes.
import type { DutyPart, Held, HourlyDuty, Signal } from '#libs/duty';
import { Packer, Unpacker } from './packed-value.js';
import { packStroke, unpackStroke, type StrokeRow } from './stroke-row.js';
import { putWatch, takeWatch } from './watch-row.js';

const to = new Packer();

const shifted = (ts: number | null, by: number) => (ts === null ? null : ts + by);

function putSignal(signal: Signal<string> | null, hour: number): void {
  if (!signal) return to.any(null);
  to.list(3);
  to.text(signal.source);
  to.number(signal.value);
  to.number(signal.ts - hour);
}

const takeSignal = <Source>(from: Unpacker, hour: number): Signal<Source> | null =>
  from.list() === 0 ? null : { source: from.any(), value: from.any(), ts: from.any() + hour };

function putHeld(held: Held, hour: number): void {
  const { position, counter, summedTo, watch } = held;
  to.list(watch ? 5 : 4);
  to.any(shifted(held.ts, -hour));
  putSignal(held.speed, hour);
  putSignal(held.load, hour);
  const hasMore = position || counter || summedTo !== undefined;
  to.any(hasMore ? { position: position ?? undefined, counter, summedTo } : null);
  if (watch) putWatch(to, watch);
}

function takeHeld(from: Unpacker, hour: number): Held {
  const length = from.list();
  const held: Held = {
    ts: shifted(from.any(), hour),
    speed: takeSignal(from, hour),
    load: takeSignal(from, hour),
    position: null,
  };
  Object.assign(held, from.any<Partial<Held> | null>());
  if (length > 4) held.watch = takeWatch(from);
  return held;
}

function putPart(part: DutyPart, hour: number): void {
  const { comparison, stroke } = part;
  const length = stroke !== undefined ? 7 : comparison ? 6 : 5;
  to.list(length);
  to.number(part.from - hour);
  to.number(part.to - hour);
  to.number(part.observedMs);
  to.number(part.operatingMs);
  to.any(part.spectrum);
  if (length > 5) to.any(comparison);
  if (length > 6) to.any(stroke && packStroke(stroke));
}

function takePart(from: Unpacker, hour: number): DutyPart {
  const length = from.list();
  const part: DutyPart = {
    from: from.any() + hour,
    to: from.any() + hour,
    observedMs: from.any(),
    operatingMs: from.any(),
    spectrum: from.any(),
  };
  const comparison = length > 5 && from.any<DutyPart['comparison'] | null>();
  if (comparison) part.comparison = comparison;
  if (length > 6) {
    const stroke = from.any<StrokeRow | null>();
    part.stroke = stroke && unpackStroke(stroke);
  }
  return part;
}

export function packHour(duty: HourlyDuty): Buffer {
  const { hour, temperature, dragTorque, dragReadings, faults } = duty;
  return to.pack(() => {
    to.list(8);
    to.list(duty.parts.length);
    for (const part of duty.parts) putPart(part, hour);
    putHeld(duty.before, hour);
    putHeld(duty.after, hour);
    to.any(shifted(duty.firstDutyTs, -hour));
    to.number(duty.lastTs - hour);
    to.number(duty.values);
    to.any(duty.peaks);
    const hasMore = temperature || dragTorque || dragReadings || faults;
    to.any(hasMore ? { temperature, dragTorque, dragReadings, faults } : null);
  });
}

/** Format versions 1 and 2 stored the same lists as JSON. */
const JSON_LIST = '['.charCodeAt(0);
const packJson = (body: Buffer) => to.pack(() => to.any(JSON.parse(body.toString())));

export function unpackHour([body, hour]: [Buffer, number]): HourlyDuty {
  const from = new Unpacker(body[0] === JSON_LIST ? packJson(body) : body);
  from.list();
  const parts = new Array<DutyPart>(from.list());
  for (let index = 0; index < parts.length; index++) parts[index] = takePart(from, hour);
  const duty: HourlyDuty = {
    hour,
    parts,
    before: takeHeld(from, hour),
    after: takeHeld(from, hour),
    firstDutyTs: shifted(from.any(), hour),
    lastTs: from.any() + hour,
    values: from.any(),
    peaks: from.any(),
  };
  return Object.assign(duty, from.any<Partial<HourlyDuty> | null>());
}
