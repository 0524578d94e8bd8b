// The duty rule: folds samples, in time order, into hourly totals of travel and load.
import { firstAbove } from '../binary-search.js';
import { periodsOf } from '../periods.js';
import { DUTY_FIELDS, type Sample, type SampleField } from '../record.js';
import {
  checkSignals,
  checkSummary,
  isFrozenRecord,
  noticeCounter,
} from '../signals/check-signals.js';
import { hasFault } from '../signals/symptoms.js';
import { notice, watchOf } from '../signals/watch.js';
import { followNut, moveStart } from '../stroke/follow-nut.js';
import { DAY_MS, HOUR_MS } from '../time.js';
import { readCounter } from './counter.js';
import { hold, keeps, loadOf, nothingHeld, type Held } from './held.js';
import {
  emptyHour,
  hasDragMean,
  hourAfter,
  MOST_DRAG_READINGS_AN_HOUR,
  type HourlyDuty,
  type Tally,
} from './hourly-duty.js';
import { countByPosition } from './position.js';
import type { MeasuredLoad } from './spectrum.js';
import { countSteady } from './steady-motion.js';
import { overlapOf, summaryMotion } from './summary.js';

export interface DutyRule {
  maxGapMs: number;
  travelFrom: 'speed' | 'position';
  /** Ascending times at which duty is divided exactly: replacements and the edges of voids. */
  cuts: readonly number[];
  /** Samples in these, both ends included, say nothing of motion or load. */
  voids?: ReadonlyArray<{ from: number; to: number }>;
  /** The lead, which is needed to compare a speed in rpm with positions. */
  leadMm?: number;
}

/** Even a sender that reports only changes is not believed to have stayed the same for longer. */
const LONGEST_HOLD_MS = 7 * DAY_MS;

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

function countSummary(hour: HourlyDuty, sample: Sample, rule: DutyRule, load: MeasuredLoad | null) {
  const held = hour.after;
  const summedTo = held.summedTo ?? 0;
  // With two senders, every second summary overlaps by half or more. Jitter overlaps by less.
  const overlaps = overlapOf(sample, summedTo) >= 0.49;
  const repeats = overlaps || hasFault(watchOf(hour).symptoms, 'two_summaries');
  const motion = summaryMotion(sample, summedTo, load, repeats);
  if (!motion) return false;
  if (overlaps)
    notice(hour, 'two_summaries', motion.unit === 'mm' ? 'travel_mm' : 'revolutions', 0, 0.6);
  if (motion.travelPerMs > 0) checkSummary(hour, motion.from, rule.travelFrom === 'speed');
  countSteady(hour, motion, rule.cuts);
  hour.firstDutyTs = Math.min(hour.firstDutyTs ?? motion.from, motion.from);
  held.summedTo = sample.ts;
  return true;
}

function countCounter(hour: HourlyDuty, sample: Sample, rule: DutyRule, load: MeasuredLoad | null) {
  const before = hour.after.counter;
  const reading = readCounter(before, sample, load, rule.maxGapMs);
  if (!reading || !before) {
    hour.after.counter = reading?.counter ?? before;
    return false;
  }
  const { counter, motion, anomaly } = reading;
  hour.after.counter = counter;
  // What a counter did within a void must not be spread over the time on either side of it.
  const spansVoid =
    firstAbove(rule.cuts, before.ts) < sample.ts &&
    rule.voids?.some(
      ({ from, to }) => from > before.ts && to < sample.ts && to - from >= (before.stepMs ?? 1),
    );
  if (spansVoid) {
    const { value, ts, operatingS } = counter;
    hour.after.counter = { ...before, value, ts, operatingS };
    const pace = (before.step ?? 0) / (before.stepMs ?? 1);
    if (motion) motion.travelPerMs = Math.min(motion.travelPerMs, pace);
  } else if (anomaly) noticeCounter(hour, counter.unit, anomaly);
  if (motion) countSteady(hour, motion, rule.cuts);
  return motion !== undefined;
}

/** Counts what a summary or a counter reports. False if that is nothing. */
function countReported(hour: HourlyDuty, sample: Sample, rule: DutyRule, inGap: boolean): boolean {
  const load = loadOf(sample) ?? (inGap && sample.interval_s == null ? null : hour.after.load);
  return countSummary(hour, sample, rule, load) || countCounter(hour, sample, rule, load);
}

/** The start of the stretch that a sample ends; null if that is a gap. */
function stretchStart({ ts }: Held, sample: Sample, { maxGapMs }: DutyRule): number | null {
  const longestMs = sample.on_change ? Math.max(LONGEST_HOLD_MS, maxGapMs) : maxGapMs;
  return ts !== null && sample.ts - ts <= longestMs ? ts : null;
}

/** Whether the held speed gives the travel. Summaries cover all the time while they come. */
const goesBySpeed = (held: Held, sample: Sample, rule: DutyRule): boolean =>
  held.speed !== null &&
  rule.travelFrom === 'speed' &&
  sample.interval_s == null &&
  held.ts !== held.summedTo;

function countStretch(hour: HourlyDuty, from: number | null, sample: Sample, rule: DutyRule): void {
  const held = hour.after;
  const summed = sample.interval_s != null || (from !== null && from === held.summedTo);
  const bySpeed = from !== null && goesBySpeed(held, sample, rule);
  if (bySpeed && !isFrozenRecord(held, sample)) countBySpeed(hour, from, sample.ts, rule.cuts);
  const reports = (sample.interval_s ?? sample.revolutions_total ?? sample.travel_total_mm) != null;
  const reported = reports && countReported(hour, sample, rule, from === null);
  if (from === null || reported || summed) held.position = null;
  else if (!bySpeed && !held.counter) countByPosition(hour, from, sample, rule);
}

function operatingMsOf({ parts }: HourlyDuty, firstPart: number): number {
  let ms = 0;
  for (let index = firstPart; index < parts.length; index++) ms += parts[index]?.operatingMs ?? 0;
  return ms;
}

function takeDuty(hour: HourlyDuty, sample: Sample, rule: DutyRule): void {
  const held = hour.after;
  const from = stretchStart(held, sample, rule);
  const sinceMs = sample.ts - (held.ts ?? sample.ts);
  const speed = goesBySpeed(held, sample, rule) ? held.speed : null;
  const openPart = Math.max(0, hour.parts.length - 1);
  const operatedMs = operatingMsOf(hour, openPart);
  const move = sample.position_mm == null ? null : moveStart(held, from === null);
  hour.firstDutyTs ??= sample.ts;
  countStretch(hour, from, sample, rule);
  hold(held, sample, rule.maxGapMs);
  checkSignals(hour, sample, {
    ms: from === null ? 0 : sinceMs,
    gapMs: from === null ? sinceMs : 0,
    speed,
    movedMs: operatingMsOf(hour, openPart) - operatedMs,
    maxGapMs: rule.maxGapMs,
    leadMm: rule.leadMm ?? NaN,
    bySpeed: rule.travelFrom === 'speed',
  });
  if (move) followNut(hour, move, sample, rule);
}

const voidAt = (ts: number, { voids }: DutyRule) =>
  voids?.length ? periodsOf(voids).at(ts) : undefined;

/** A voided sample's values are not held, but it still ends the stretch that came before it. */
function passOver(hour: HourlyDuty, sample: Sample, rule: DutyRule, isAlone: boolean): void {
  const held = hour.after;
  const blank = { ts: sample.ts, on_change: sample.on_change };
  const from = stretchStart(held, blank, rule);
  if (from !== null && (goesBySpeed(held, blank, rule) || (held.position && !held.counter))) {
    countStretch(hour, from, blank, rule);
    held.ts = sample.ts;
  }
  if (held.watch) held.watch.baseline = null;
  if (isAlone) return;
  // What changed within a voided period is unknown when that ends.
  if (!keeps(sample, held.speed)) held.speed = null;
  if (!keeps(sample, held.load)) held.load = null;
  held.position = null;
}

const IS_DUTY = new Set<string>(DUTY_FIELDS);

const tally = (before: Tally | undefined, value: number): Tally => [
  (before?.[0] ?? 0) + value,
  (before?.[1] ?? 0) + 1,
];

/** Adds a drag torque. It does not depend on held values, so it may come in any order. */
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
      : hourAfter(sample.ts, last?.after ?? nothingHeld());
  hour.lastTs = sample.ts;
  noteConditions(hour, sample);
  const valuesBefore = hour.values;
  // A sample has only two or three of the many fields, so it is quicker to loop over its keys.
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
    const voided = voidAt(sample.ts, rule);
    if (voided) passOver(hour, sample, rule, voided.from === voided.to);
    else takeDuty(hour, sample, rule);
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
