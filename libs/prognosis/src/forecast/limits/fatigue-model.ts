// Forecasts when a ball or roller screw will have used up its rated fatigue life.
import {
  chargeUnknownLoad,
  concentrationReason,
  equivalentLoadN,
  percent,
  signalFaultSd,
  type DutySums,
  type LifeDuty,
  type MonitoredAxis,
} from '#libs/duty';
import { fatigueProbability, lifeUsed, reliabilityFactor } from '#libs/mechanics';
import { NOISE, pick } from '../../draws.js';
import { sum } from '../../statistics.js';
import { wholeLifeFactor } from '../age/life-so-far.js';
import { hoursFor } from '../dates/future-duty.js';
import type { Inputs } from '../inputs.js';
import { hasLittleLoad } from '../trust/data-gaps.js';
import { ratingDoubt } from '../trust/estimated-figures.js';
import { hasUsualLoad, loadedOf, outlierLoad } from '../trust/outlier-load.js';
import type { LimitDraws } from './first-limit.js';

/** Chosen: how far the true load may lie from the recorded one, at p10 and p90. */
const LOAD_ERROR = { measured: 0.05, derived: 0.2, unknown: 0.3 };
const Z90 = 1.28155;
/** Chosen: between 3, the power of load in damage, and 1, that of speed. A job changes both. */
const SENSITIVITY = 2;
/** Chosen: a date is only an estimate if more than this share of the life so far is uncertain. */
const MOST_UNSURE = 0.1;

/** Chosen: less doubt of the rating than this is lost in that of the load. */
const LEAST_DOUBT = 0.03;

const usedBy = (duty: DutySums) => lifeUsed(duty.positiveFlankDamage, duty.negativeFlankDamage);

/** The share of L10 that a life has used, hours before monitoring included. */
export function fatigueLifeUsed(duty: LifeDuty, priorHours: number): number {
  return usedBy(duty) * wholeLifeFactor(duty, priorHours);
}

/** Only duty that was monitored, mostly with a known load and by a stated rating, can call for a replacement. */
export const isFatigued = (axis: MonitoredAxis, duty: LifeDuty): boolean =>
  usedBy(duty) >= reliabilityFactor(axis.reliability) &&
  !hasLittleLoad(duty) &&
  ratingDoubt(axis, duty) < LEAST_DOUBT;

function loadError(duty: DutySums): number {
  const unknown = duty.unknownLoadRevolutions / duty.revolutions;
  const derived = duty.derivedLoadRevolutions / duty.revolutions;
  const { measured } = LOAD_ERROR;
  return (
    (1 - unknown - derived) * measured + derived * LOAD_ERROR.derived + unknown * LOAD_ERROR.unknown
  );
}

export interface FatigueOutlook {
  draws: LimitDraws;
  reached: boolean;
  /** Whether the running totals alone may give `replace`, before the next forecast checks them. */
  byTotals: boolean;
  /** A sentence about a load that may be a wrong figure, if the date depends on one. */
  outlier: string | undefined;
  /** The chance that fatigue sets in within some more operating hours, given that it has not. */
  riskWithin(hours: number): number;
}

/** The load-life relation of a ball or roller screw, run on to the axis's reliability. */
export function fatigueOutlook(inputs: Inputs): FatigueOutlook | null {
  const { life, clock, days, stroke } = inputs;
  const { axis, duty, asOf } = life;
  const loadN = duty.equivalentLoadN ?? equivalentLoadN(clock.worked);
  if (axis.screw.kind === 'lead' || clock.kind === 'calendar') return null;
  if (loadN === null || days.length === 0) return null;
  const allowed = reliabilityFactor(axis.reliability);
  const doubt = ratingDoubt(axis, clock.worked);
  const sd = 3 * Math.hypot(Math.log(1 + loadError(clock.worked)) / Z90, doubt);
  const faultSd = signalFaultSd(life);
  const monitored = clock.monitoredAt(asOf);
  const known = fatigueLifeUsed(duty, clock.earlierHours);
  const loaded = loadedOf(life);
  const outlier = outlierLoad(life, loaded);
  const trusted = !outlier && faultSd <= MOST_UNSURE && doubt < LEAST_DOUBT;
  const fatigued = trusted && isFatigued(axis, duty);

  const odds = clock.scenarios.map((scenario) => scenario.odds);
  const guesses = clock.scenarios.map((scenario) =>
    monitored > 0 ? (usedBy(duty) * clock.ageAt(asOf, scenario)) / monitored : known,
  );
  const draws = NOISE.load.map((z, index) => {
    const used = guesses[pick(odds, NOISE.unseenRunning[index] ?? 0)] ?? known;
    // The error from a signal fault applies to past duty as well as to future duty.
    const miscount = Math.exp(faultSd * (NOISE.intensity[index] ?? 0));
    return { used: used * miscount, severity: Math.exp(sd * z) };
  });
  const hoursTo = (limit: number) =>
    hoursFor(
      inputs,
      (day) => usedBy(day.unknownLoadRevolutions ? chargeUnknownLoad(axis, day, loadN) : day),
      draws.map(({ used, severity }) => (fatigued ? 0 : limit / severity - used)),
      SENSITIVITY,
    );
  // Concentrated work moves the dates only. The risk and `reached` stay the catalogue's.
  const { hours: ratedHours, perHour } = hoursTo(allowed);
  const hours =
    stroke && stroke.lifeFactor < 1 ? hoursTo(allowed * stroke.lifeFactor).hours : ratedHours;
  const survives = (more: number) =>
    sum(draws.map(({ used, severity }) => 1 - fatigueProbability((used + more) * severity)));
  const unmonitored = known > 0 ? 1 - usedBy(duty) / known : 0;
  const seen =
    unmonitored > 0 ? `, or ${percent(usedBy(duty) / allowed)} by the monitored hours alone` : '';
  const reason = `Rolling fatigue has used ${percent(known / allowed)} of the life that ${percent(axis.reliability)} of such screws outlast${seen}. That life is a replacement point, not a failure date.`;
  const reasons = [reason, ...(stroke ? concentrationReason(stroke, known / allowed) : [])];
  const measured =
    fatigued ||
    (trusted && unmonitored <= MOST_UNSURE && !hasLittleLoad(duty) && duty.revolutions > 0);
  return {
    draws: { limit: 'fatigue', remaining: hours, measured, reasons },
    reached: fatigued,
    byTotals: trusted && (usedBy(duty) > allowed / 2 || !hasUsualLoad(loaded)),
    outlier,
    riskWithin: (more) => 1 - (survives(more * perHour()) / survives(0) || 0),
  };
}
