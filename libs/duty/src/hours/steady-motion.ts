import { firstAbove } from '../binary-search.js';
import type { DutyPart, HourlyDuty } from './hourly-duty.js';
import { addTravel, type MeasuredLoad, type TravelUnit } from './spectrum.js';

/** Travel spread evenly over a stretch of time. */
export interface SteadyMotion {
  from: number;
  to: number;
  unit: TravelUnit;
  travelPerMs: number;
  load: MeasuredLoad | null;
  /** The share of the time in which it moved; all of it by default. */
  operatingShare?: number;
}

function partFrom(hour: HourlyDuty, from: number, cuts: readonly number[]): DutyPart {
  const last = hour.parts[hour.parts.length - 1];
  if (last && firstAbove(cuts, last.from) > from) return last;
  const part: DutyPart = { from, to: from, observedMs: 0, operatingMs: 0, spectrum: [] };
  // A push would make room for 17, and most hours have one.
  hour.parts = last ? [...hour.parts, part] : [part];
  return part;
}

function countUncut(hour: HourlyDuty, motion: SteadyMotion, from: number, cuts: readonly number[]) {
  const { travelPerMs } = motion;
  const end = Math.min(motion.to, firstAbove(cuts, from));
  const part = partFrom(hour, from, cuts);
  part.to = end;
  part.observedMs += end - from;
  if (travelPerMs > 0) {
    part.operatingMs += (end - from) * (motion.operatingShare ?? 1);
    addTravel(part.spectrum, motion.unit, travelPerMs * (end - from), motion.load);
  }
  return part;
}

/** Adds motion to an hour, divided at any cut. Returns the part in which it began. */
export function countSteady(
  hour: HourlyDuty,
  motion: SteadyMotion,
  cuts: readonly number[],
): DutyPart {
  const first = countUncut(hour, motion, motion.from, cuts);
  for (let part = first; part.to < motion.to;) part = countUncut(hour, motion, part.to, cuts);
  return first;
}
