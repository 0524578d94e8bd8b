import { DUTY_FIELDS, type Sample, type SampleField } from '../record.js';
import { DAY_MS, HOUR_MS } from '../time.js';
import { counterMotion, FASTEST_PER_MS, summaryMotion } from './counted-travel.js';
import { hold, loadOf, nothingHeld, type Held } from './held.js';
import {
  emptyHour,
  hasDragMean,
  MOST_DRAG_READINGS_AN_HOUR,
  type HourlyDuty,
  type Tally,
} from './hourly-duty.js';
import { addSpectrum, addTravel } from './spectrum.js';
import { countSteady } from './steady-motion.js';

export interface DutyRule {
  maxGapMs: number;
  travelFrom: 'speed' | 'position';
  /** Ascending times at which duty is divided exactly: replacements and the edges of voids. */
  cuts: readonly number[];
}

/** Even a sender of changes alone is not believed to have held still for longer. */
const LONGEST_HOLD_MS = 7 * DAY_MS;

/** A position that wraps is taken to have gone the shorter way round. */
function distance(fromMm: number, { position_mm, position_wrap_mm: span }: Sample): number {
  const direct = Math.abs((position_mm ?? fromMm) - fromMm);
  return span ? Math.min(direct % span, span - (direct % span)) : direct;
}

function countByPosition(hour: HourlyDuty, from: number, sample: Sample, rule: DutyRule): void {
  const { position, load } = hour.after;
  if (position === null || sample.position_mm === null) return;
  const stretchMs = sample.ts - from;
  if (position.waitedMs + stretchMs > rule.maxGapMs) {
    // A position that is sent on change has been standing still.
    position.waitedMs = 0;
    position.waited = [];
  }
  const moved = distance(position.mm, sample);
  const movingMs = position.waitedMs + Math.min(stretchMs, rule.maxGapMs);
  if (moved > FASTEST_PER_MS.mm * movingMs) return;
  const travelPerMs = moved / (position.waitedMs + stretchMs);
  const operatingShare = Math.min(1, rule.maxGapMs / stretchMs);
  const motion = { from, to: sample.ts, unit: 'mm', travelPerMs, load, operatingShare } as const;
  const part = countSteady(hour, motion, rule.cuts);
  if (sample.position_mm === undefined) {
    position.waitedMs += stretchMs;
    addTravel(position.waited, 'mm', stretchMs, load);
  } else if (moved > 0) {
    part.operatingMs += position.waitedMs;
    addSpectrum(part.spectrum, position.waited, travelPerMs);
  }
}

function countBySpeed(hour: HourlyDuty, from: number, to: number, cuts: readonly number[]): void {
  const held = hour.after;
  const inTurns = held.speed?.source === 'rpm';
  const travelPerMs = Math.abs(held.speed?.value ?? 0) / (inTurns ? 60_000 : 1000);
  countSteady(
    hour,
    { from, to, unit: inTurns ? 'revolutions' : 'mm', travelPerMs, load: held.load },
    cuts,
  );
  // That travel is counted, so it must not be counted again from an older position or count.
  if (travelPerMs > 0) held.position = null;
  if (held.counter) held.counter = undefined;
}

/** Counts what a summary or a counter reports. False if that is nothing. */
function countReported(hour: HourlyDuty, sample: Sample, rule: DutyRule, inGap: boolean): boolean {
  const held = hour.after;
  const load = loadOf(sample) ?? (inGap && sample.interval_s == null ? null : held.load);
  const summary = summaryMotion(sample, held.summedTo ?? 0, load);
  const counted = summary ? null : counterMotion(held.counter, sample, load, rule.maxGapMs);
  const motion = summary ?? counted?.motion;
  if (motion) countSteady(hour, motion, rule.cuts);
  if (counted) held.counter = counted.counter;
  if (summary) {
    hour.firstDutyTs = Math.min(hour.firstDutyTs ?? summary.from, summary.from);
    held.summedTo = sample.ts;
  }
  return motion !== undefined;
}

function countStretch(hour: HourlyDuty, sample: Sample, rule: DutyRule): void {
  const held = hour.after;
  const longestMs = sample.on_change ? Math.max(LONGEST_HOLD_MS, rule.maxGapMs) : rule.maxGapMs;
  const from = held.ts !== null && sample.ts - held.ts <= longestMs ? held.ts : null;
  // Summaries cover all the time while they come, so nothing else may count it too.
  const summed = sample.interval_s != null || (from !== null && from === held.summedTo);
  const bySpeed = from !== null && !summed && held.speed !== null && rule.travelFrom === 'speed';
  if (bySpeed) countBySpeed(hour, from, sample.ts, rule.cuts);
  const reports = (sample.interval_s ?? sample.revolutions_total ?? sample.travel_total_mm) != null;
  const reported = reports && countReported(hour, sample, rule, from === null);
  if (from === null || reported || summed) held.position = null;
  else if (!bySpeed && !held.counter) countByPosition(hour, from, sample, rule);
}

const IS_DUTY = new Set<string>(DUTY_FIELDS);

const tally = (before: Tally | undefined, value: number): Tally => [
  (before?.[0] ?? 0) + value,
  (before?.[1] ?? 0) + 1,
];

/** Adds a drag torque of any time within the hour, since it owes nothing to held values. */
export function addDrag(hour: HourlyDuty, ts: number, signedNm: number): void {
  const torqueNm = Math.abs(signedNm);
  const known = hour.dragReadings ?? [];
  if (hasDragMean(hour) || known.length === MOST_DRAG_READINGS_AN_HOUR) delete hour.dragReadings;
  else hour.dragReadings = known.concat([[ts, torqueNm]]).sort(([a], [b]) => a - b);
  hour.dragTorque = tally(hour.dragTorque, torqueNm);
  hour.values += 1;
}

function noteConditions(hour: HourlyDuty, { ts, temperature_c, drag_torque_nm }: Sample): void {
  if (temperature_c !== undefined) hour.values += 1;
  if (drag_torque_nm === null) hour.values += 1;
  if (temperature_c != null) {
    hour.temperature = tally(hour.temperature, temperature_c);
    hour.peaks.temperature_c = Math.max(hour.peaks.temperature_c ?? -Infinity, temperature_c);
  }
  if (drag_torque_nm != null) addDrag(hour, ts, drag_torque_nm);
}

/**
 * Applies the duty rule to one sample, which must be later than all before it. Changes `hour` in
 * place and returns it, or returns the new hour that the sample opens.
 */
export function addSample(last: HourlyDuty | null, sample: Sample, rule: DutyRule): HourlyDuty {
  const hour =
    last && sample.ts < last.hour + HOUR_MS
      ? last
      : emptyHour(sample.ts, last?.after ?? nothingHeld());
  hour.lastTs = sample.ts;
  noteConditions(hour, sample);
  const valuesBefore = hour.values;
  // A sample has two or three of the many fields, so its own keys are the short way round.
  for (const key in sample) {
    const field = key as SampleField;
    const value = sample[field];
    if (value === undefined || !IS_DUTY.has(field)) continue;
    hour.values += 1;
    if (value !== null && Math.abs(value) > (hour.peaks[field] ?? -1)) {
      hour.peaks[field] = Math.abs(value);
    }
  }
  if (hour.values > valuesBefore) {
    hour.firstDutyTs ??= sample.ts;
    countStretch(hour, sample, rule);
    hold(hour.after, sample, rule.maxGapMs);
  }
  return hour;
}

/** The hours that merged, ordered samples make. */
export function hoursOf(samples: readonly Sample[], rule: DutyRule, before: Held): HourlyDuty[] {
  const hours: HourlyDuty[] = [];
  let last = samples[0] ? emptyHour(samples[0].ts, before) : null;
  for (const sample of samples) {
    last = addSample(last, sample, rule);
    if (last !== hours[hours.length - 1]) hours.push(last);
  }
  return hours;
}
