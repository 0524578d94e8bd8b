// Turns remaining work or damage into operating hours, from the duty that the axis is likely to do.
import { addDuty, addLoad, noDuty, signalFaultSd, startOfDay, type DutySums } from '#libs/duty';
import { NOISE } from '../../draws.js';
import { inQuadrature, median, sum } from '../../statistics.js';
import type { LifeSoFar } from '../age/life-so-far.js';
import type { Inputs } from '../inputs.js';
import { ratioOutlook } from './ratio-outlook.js';

/** A future that differs from the past. What is left out goes on as it has. */
export interface WhatIf {
  loadN?: number;
  rpm?: number;
  hoursPerWeek?: number;
}

/** Chosen to bound the time that a forecast takes. */
const MOST_DAYS = 365;
/** Chosen: the sd in ln that always remains, and the sd when only one day is on record. */
const LEAST_SD = 0.04;
const SD_AFTER_A_DAY = 0.25;
/** Chosen: the sd in ln that unobserved time would add if all of the time were unobserved. */
const SD_OF_GAPS = 0.08;

/** The axis's working days, across replacements: the job is the machine's, not the screw's. */
export function workingDays({ history }: LifeSoFar): DutySums[] {
  const days: DutySums[] = [];
  let lastDay = NaN;
  for (const segment of history.segments) {
    if (!(segment.operatingHours > 0)) continue;
    const day = startOfDay(segment.to - 1);
    if (day === lastDay) {
      const sums = noDuty();
      addDuty(sums, days.pop() ?? sums);
      addDuty(sums, segment);
      days.push(sums);
    } else days.push(segment);
    lastDay = day;
  }
  return days.slice(-MOST_DAYS);
}

function asIf({ axis }: LifeSoFar, day: DutySums, { loadN, rpm }: WhatIf): DutySums {
  const revolutions = rpm === undefined ? day.revolutions : rpm * 60 * day.operatingHours;
  const changed = noDuty();
  if (loadN === undefined) addDuty(changed, day, revolutions / day.revolutions);
  else addLoad(changed, axis, loadN, revolutions);
  return { ...changed, revolutions, operatingHours: day.operatingHours };
}

export interface FutureHours {
  hours: number[];
  /** The amount that an operating hour is expected to add. */
  perHour: () => number;
}

/**
 * The operating hours that each draw needs for its remaining work or damage. `sensitivity` says how
 * many times more strongly than work that amount responds to a change of job.
 */
export function hoursFor(
  { life, days, whatIf, changes, pace }: Inputs,
  amountOf: (duty: DutySums) => number,
  remaining: readonly number[],
  sensitivity = 1,
): FutureHours {
  const changed = whatIf.loadN !== undefined || whatIf.rpm !== undefined;
  const blocks = days.map((day) => ({
    amount: amountOf(changed ? asIf(life, day, whatIf) : day),
    per: day.operatingHours,
  }));
  const perDay = sum(blocks.map(({ amount }) => amount)) / blocks.length;
  const weeksADay = sum(blocks.map(({ per }) => per)) / blocks.length / pace.usualHoursPerWeek;
  const { observedHours, unobservedHours } = life.duty;
  const gaps = (SD_OF_GAPS * unobservedHours) / (observedHours + unobservedHours || 1);
  const baseSd = Math.hypot(
    LEAST_SD,
    SD_AFTER_A_DAY / Math.sqrt(blocks.length || 1),
    gaps,
    signalFaultSd(life),
  );
  const outlook = ratioOutlook(blocks, 2);
  const hours = NOISE.intensity.map((z, index) => {
    const amount = remaining[index] ?? 0;
    if (!(amount > 0)) return 0;
    const { mean, sd } = outlook(amount / perDay);
    const lasting = sensitivity * changes.workPerHour((amount / perDay) * weeksADay);
    const totalSd = inQuadrature(Math.max(sd, lasting || 0), baseSd);
    return amount / (mean * Math.exp(totalSd * z));
  });
  return { hours, perHour: () => outlook(median(remaining) / perDay).mean };
}
