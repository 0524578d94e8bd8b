import {
  addLoad,
  DAY_MS,
  dutyBetween,
  HOUR_MS,
  isFromDrive,
  noDuty,
  standInLoadN,
  type DutySegment,
  type DutySums,
  type Period,
} from '#libs/duty';
import type { Clock } from '../siblings/lesson.js';
import { clamp, sum } from '../../statistics.js';
import { WEEK_MS } from '../dates/working-weeks.js';
import type { LifeSoFar } from './life-so-far.js';

/** Chosen: a shorter gap may be a long weekend, for which many gateways are switched off. */
export const LEAST_OUTAGE_MS = 4 * DAY_MS;
/** Chosen: an outage is this many times as long as a gap that is part of the schedule. */
const HABIT = 1.5;
/** Chosen: stands in for the share of time that an axis runs, until a week is on record. */
const USUAL_UTILISATION = 0.3;

/** One assumption about the work that was not monitored, in multiples of the usual work. */
export interface Scenario {
  inOutages: number;
  beforeMonitoring: number;
  odds: number;
}

type Odds = Array<[multiple: number, odds: number]>;
/** These three tables are chosen. A gap that has ended mostly means the machine was off. */
const IN_OUTAGES: Odds = [
  [0, 0.56],
  [0.5, 0.14],
  [1, 0.3],
];
const STATED_SERVICE: Odds = [
  [0.65, 0.25],
  [1, 0.5],
  [1.5, 0.25],
];
const LIKELY_SERVICE = 0.7;
const UNKNOWN_SERVICE: Odds = [
  [0.1, 0.3],
  [LIKELY_SERVICE, 0.4],
  [1.3, 0.3],
];

export const AS_MONITORED: Scenario = { inOutages: 0, beforeMonitoring: 1, odds: 1 };

/** The share of a period that has passed at `ts`. */
const passed = ({ from, to }: Period, ts: number): number =>
  to > from ? clamp((ts - from) / (to - from), 0, 1) : 1;

/** The long gaps between `from`, some segments in time order, and `to`. */
function outagesOf(segments: readonly Period[], from: number, to: number): Period[] {
  const gaps: Period[] = [];
  for (let index = 0; index <= segments.length; index++) {
    const begins = index > 0 ? (segments[index - 1]?.to ?? from) : from;
    const ends = index < segments.length ? (segments[index]?.from ?? to) : to;
    if (HABIT * (ends - begins) > LEAST_OUTAGE_MS) gaps.push({ from: begins, to: ends });
  }
  // A length of gap that has come four times is part of the schedule, and is no outage.
  const habitual = gaps.map((gap) => gap.to - gap.from).sort((a, b) => b - a)[3] ?? 0;
  return gaps.filter((gap) => gap.to - gap.from > Math.max(LEAST_OUTAGE_MS, HABIT * habitual));
}

/** Gives a life's age at any time: in work if its load is known, else in hours or days. */
export class LifeClock {
  readonly kind: Clock;
  /** The duty that shows what the axis's work is like. */
  readonly worked: DutySums;
  readonly outages: Period[] = [];
  /** From the life's start, or its first reading, until monitoring began. */
  readonly unmonitored: Period;
  /** The age that the outages and the earlier service would add at the usual pace. */
  readonly outageAge: number = 0;
  readonly earlierAge: number = 0;
  /** The operating hours before monitoring: as stated, or else the middle guess. */
  readonly earlierHours: number;
  readonly scenarios: Scenario[] = [AS_MONITORED];
  /** This life's segments, and its age at the start of each. */
  private readonly segments: DutySegment[] = [];
  private readonly ages: number[] = [];
  private readonly perMs: number = 0;
  private readonly unknownLoadWorkN: number;

  constructor(private readonly life: LifeSoFar) {
    const { axis, history, duty, start, asOf, priorHours } = life;
    this.earlierHours = priorHours;
    const charged = noDuty();
    addLoad(charged, axis, duty.equivalentLoadN ?? standInLoadN(axis, history) ?? 0, 1);
    this.unknownLoadWorkN = charged.wearLoadN;

    // The places of one trace are one reading.
    const traced = [history.readings.filter(isFromDrive), history.frictionReadings ?? []].flat();
    const traces = [...new Set(traced.map(({ ts }) => ts))].sort((a, b) => a - b);
    const gauged = history.readings.filter((reading) => !isFromDrive(reading));
    const readings = [gauged, history.dragReadings, traces.map((ts) => ({ ts }))]
      .flatMap((all) => all.filter(({ ts }) => ts >= start).slice(0, 2))
      .sort((a, b) => a.ts - b.ts);
    const from = Math.max(start, history.dutySpan?.from ?? asOf);
    const origin = start > -Infinity ? start : Math.min(from, readings[0]?.ts ?? from);
    const monitoredMs = (history.dutySpan?.to ?? from) - from;
    this.unmonitored = { from: origin, to: from };
    const readBefore = (readings[1]?.ts ?? Infinity) < from - LEAST_OUTAGE_MS;
    // A life with no motion yet borrows the axis's earlier work, unless it is only read by hand.
    const worked = duty.revolutions > 0 ? duty : dutyBetween(history.segments, -Infinity, asOf);
    const byHand = duty.observedHours < 24 && (readings.length > 1 || worked.revolutions === 0);
    const barelyMonitored = duty.revolutions > 0 ? readBefore && monitoredMs < WEEK_MS : byHand;
    if (barelyMonitored) this.kind = 'calendar';
    else this.kind = worked.wearLoadN > 0 ? 'work' : 'hours';
    this.worked = worked;
    if (this.kind === 'calendar') return;

    let age = 0;
    this.segments = history.segments.filter(({ to }) => to > start);
    for (const segment of this.segments) {
      this.ages.push(age);
      age += this.amountInLife(segment);
    }
    if (age === 0) return;
    this.outages = outagesOf(this.segments, from, asOf);
    const outageMs = sum(this.outages.map((outage) => outage.to - outage.from));
    const watchedMs = asOf - from - outageMs;
    const perHour = age / duty.operatingHours;
    const mostPerMs = watchedMs < WEEK_MS ? (perHour * USUAL_UTILISATION) / HOUR_MS : Infinity;
    this.perMs = Math.min(age / Math.max(watchedMs, 1), mostPerMs);
    this.outageAge = outageMs * this.perMs;
    if (priorHours > 0) this.earlierAge = priorHours * perHour;
    else if (from - origin > LEAST_OUTAGE_MS && !(axis.priorHours === 0)) {
      this.earlierAge = (from - origin) * this.perMs;
      this.earlierHours = (LIKELY_SERVICE * this.earlierAge) / perHour;
    }
    const service = priorHours > 0 ? STATED_SERVICE : UNKNOWN_SERVICE;
    const sure: Odds = [[1, 1]];
    this.scenarios = (this.earlierAge > 0 ? service : sure).flatMap(([beforeMonitoring, a]) =>
      (this.outageAge > 0 ? IN_OUTAGES : sure).map(([inOutages, b]) => ({
        inOutages,
        beforeMonitoring,
        odds: a * b,
      })),
    );
  }

  get asOf(): number {
    return this.life.asOf;
  }

  /** Whether a good part of the life's age is a guess from its installation date. */
  get ageIsGuessed(): boolean {
    const monitored = this.monitoredAt(this.life.asOf);
    return this.life.priorHours === 0 && this.earlierAge > 0.1 * monitored;
  }

  /** The age that some duty adds, with motion of unknown load charged. */
  amountOf(duty: DutySums): number {
    if (this.kind !== 'work') return duty.operatingHours;
    return duty.wearLoadN + duty.unknownLoadRevolutions * this.unknownLoadWorkN;
  }

  private amountInLife(segment: DutySegment): number {
    return this.amountOf(segment) * (1 - passed(segment, this.life.start));
  }

  monitoredAt(ts: number): number {
    if (this.kind === 'calendar') return Math.max(0, ts - this.unmonitored.from) / DAY_MS;
    const { start } = this.life;
    let low = 0;
    for (let high = this.segments.length; low < high;) {
      const middle = (low + high) >> 1;
      if ((this.segments[middle]?.from ?? 0) < ts) low = middle + 1;
      else high = middle;
    }
    const segment = low > 0 && ts > start && this.segments[low - 1];
    if (!segment) return 0;
    const span = { from: Math.max(start, segment.from), to: segment.to };
    return (this.ages[low - 1] ?? 0) + this.amountInLife(segment) * passed(span, ts);
  }

  ageAt(ts: number, scenario: Scenario): number {
    let missedMs = 0;
    for (const gap of this.outages) missedMs += (gap.to - gap.from) * passed(gap, ts);
    return (
      this.monitoredAt(ts) +
      scenario.inOutages * missedMs * this.perMs +
      scenario.beforeMonitoring * this.earlierAge * passed(this.unmonitored, ts)
    );
  }
}
