import type { SampleField } from '../record.js';
import type { Comparison } from '../signals/comparison.js';
import type { Symptom } from '../signals/symptoms.js';
import { copyTally, type StrokeTally } from '../stroke/tally.js';
import { startOfHour } from '../time.js';
import { copyHeld, type Held } from './held.js';
import { copySpectrum, type Spectrum } from './spectrum.js';

/** A part of an hour's observed time that no replacement or void divides. */
export interface DutyPart {
  from: number;
  to: number;
  observedMs: number;
  operatingMs: number;
  spectrum: Spectrum;
  /** Present where positions or a counter came as well as the speed. */
  comparison?: Comparison;
  /** Where the nut moved. Null if the positions mislead; absent without any, and in older hours. */
  stroke?: StrokeTally | null;
}

export type Tally = [sum: number, count: number];

/**
 * What one hour's samples add up to: a pure function of them and of `before`. A stretch belongs
 * to the hour of the record that ends it, so an hour never waits for a later one.
 */
export interface HourlyDuty {
  hour: number;
  parts: DutyPart[];
  before: Held;
  after: Held;
  firstDutyTs: number | null;
  lastTs: number;
  /** How many field values went in. It tells whether the raw samples are all still there. */
  values: number;
  /** Largest magnitudes; for temperature the highest value. */
  peaks: { [Field in SampleField]?: number };
  temperature?: Tally;
  dragTorque?: Tally;
  /** Each drag torque by itself. Absent where it streams, and in hours stored as a tally only. */
  dragReadings?: Array<[ts: number, torqueNm: number]>;
  /** The faults that showed in this hour, whether or not they have cleared since. */
  faults?: readonly Symptom[];
}

/** More drag torques than this in an hour are a stream, of which only the mean is kept. */
export const MOST_DRAG_READINGS_AN_HOUR = 8;

/** Whether the hour's drag torques can no longer be told apart. */
export const hasDragMean = ({ dragTorque, dragReadings }: HourlyDuty): boolean =>
  dragTorque !== undefined && dragReadings === undefined;

export const emptyHour = (ts: number, before: Held): HourlyDuty => hourAfter(ts, copyHeld(before));

/** An empty hour that shares `before` with the closed hour that ended so. */
export function hourAfter(ts: number, before: Held): HourlyDuty {
  return {
    hour: startOfHour(ts),
    parts: [],
    before,
    after: copyHeld(before),
    firstDutyTs: null,
    lastTs: ts,
    values: 0,
    peaks: {},
  };
}

function copyPart(part: DutyPart): DutyPart {
  const { from, to, observedMs, operatingMs, spectrum, comparison, stroke } = part;
  const copy: DutyPart = { from, to, observedMs, operatingMs, spectrum: copySpectrum(spectrum) };
  if (comparison) copy.comparison = { ...comparison, shown: copySpectrum(comparison.shown) };
  if (stroke !== undefined) copy.stroke = stroke && copyTally(stroke);
  return copy;
}

export function copyHour(hour: HourlyDuty): HourlyDuty {
  return {
    ...hour,
    parts: hour.parts.map(copyPart),
    after: copyHeld(hour.after),
    peaks: { ...hour.peaks },
  };
}

export const meanOf = (tally: Tally | undefined): number | undefined =>
  tally && tally[0] / tally[1];
