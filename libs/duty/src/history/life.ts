import { wearLoadN, flankDamagePerRevolution } from '#libs/mechanics';
import type { MonitoredAxis } from '../monitored-axis.js';
import { joinStrokes } from '../stroke/stroke-work.js';
import { HOUR_MS } from '../time.js';
import type { AxisHistory, DutySegment, DutySums, Maintenance } from './history.js';
import { axisAt, lifeStarts } from './screw-changes.js';

export function noDuty(): DutySums {
  return {
    observedHours: 0,
    operatingHours: 0,
    revolutions: 0,
    unknownLoadRevolutions: 0,
    derivedLoadRevolutions: 0,
    suspectRevolutions: 0,
    loadCubedN3: 0,
    wearLoadN: 0,
    positiveFlankDamage: 0,
    negativeFlankDamage: 0,
  };
}

export function addDuty(sums: DutySums, more: DutySums, share = 1): void {
  if ((more.stroke ?? sums.stroke) && 'from' in sums) sums.stroke = joinStrokes(sums, more, share);
  sums.observedHours += more.observedHours * share;
  sums.operatingHours += more.operatingHours * share;
  sums.revolutions += more.revolutions * share;
  sums.unknownLoadRevolutions += more.unknownLoadRevolutions * share;
  sums.derivedLoadRevolutions += more.derivedLoadRevolutions * share;
  if (more.guessedLoadRevolutions) {
    sums.guessedLoadRevolutions =
      (sums.guessedLoadRevolutions ?? 0) + more.guessedLoadRevolutions * share;
  }
  sums.suspectRevolutions = (sums.suspectRevolutions ?? 0) + (more.suspectRevolutions ?? 0) * share;
  sums.loadCubedN3 += more.loadCubedN3 * share;
  sums.wearLoadN += more.wearLoadN * share;
  sums.positiveFlankDamage += more.positiveFlankDamage * share;
  sums.negativeFlankDamage += more.negativeFlankDamage * share;
}

/** Adds revolutions made under one known, signed load. */
export function addLoad(sums: DutySums, axis: MonitoredAxis, loadN: number, turns: number): void {
  sums.loadCubedN3 += turns * Math.abs(loadN) ** 3;
  if (axis.screw.kind === 'lead') {
    sums.wearLoadN += turns * wearLoadN(axis.screw, loadN);
  } else {
    const [positive, negative] = flankDamagePerRevolution(axis.screw, loadN * axis.loadFactor);
    sums.wearLoadN += turns * (Math.abs(loadN) + axis.screw.preloadN);
    sums.positiveFlankDamage += turns * positive;
    sums.negativeFlankDamage += turns * negative;
  }
}

/** The duty between two times. A segment that lies across either end counts in proportion. */
export function dutyBetween(segments: readonly DutySegment[], from: number, to: number): DutySums {
  const sums = noDuty();
  for (const segment of segments) {
    const overlap = Math.min(to, segment.to) - Math.max(from, segment.from);
    if (overlap > 0) addDuty(sums, segment, overlap / (segment.to - segment.from));
  }
  const stroke = segments.length === 1 && segments[0]?.stroke;
  if (stroke) sums.stroke = stroke;
  return sums;
}

/** When the life that is running at `asOf` began; null if before anything on record. */
export function lifeStart(
  axis: MonitoredAxis,
  events: readonly Maintenance[],
  asOf: number,
): number | null {
  return lifeStarts(axis, events).findLast((ts) => ts <= asOf) ?? null;
}

/** Cube mean of |load| by revolutions; null if no revolution had a known load. */
export function equivalentLoadN(sums: DutySums): number | null {
  const loaded = sums.revolutions - sums.unknownLoadRevolutions;
  return loaded > sums.revolutions * 1e-12 ? Math.cbrt(sums.loadCubedN3 / loaded) : null;
}

/** `sums` with its revolutions of unknown load charged at `loadN`, on the more worn flank. */
export function chargeUnknownLoad(
  axis: MonitoredAxis,
  sums: DutySums,
  loadN: number | null,
): DutySums {
  const charged = noDuty();
  addDuty(charged, sums);
  if (loadN === null || sums.unknownLoadRevolutions === 0) return charged;
  const sign = sums.negativeFlankDamage > sums.positiveFlankDamage ? -1 : 1;
  addLoad(charged, axis, sign * loadN, sums.unknownLoadRevolutions);
  return charged;
}

/** The duty of one life, with motion of unknown load charged. */
export interface LifeDuty extends DutySums {
  /** This life's own load, or else the stand-in. If null, unknown load adds no wear. */
  equivalentLoadN: number | null;
  unobservedHours: number;
}

export function lifeDuty(
  axis: MonitoredAxis,
  sums: DutySums,
  life: { start: number | null; dutySpan: AxisHistory['dutySpan']; standInLoadN: number | null },
): LifeDuty {
  const loadN = equivalentLoadN(sums) ?? (sums.revolutions > 0 ? life.standInLoadN : null);
  const span = life.dutySpan;
  const spanHours = span ? (span.to - Math.max(span.from, life.start ?? -Infinity)) / HOUR_MS : 0;
  // This is a difference, so that history which is filled in later needs no other correction.
  const unobservedMs = Math.round((spanHours - sums.observedHours) * HOUR_MS);
  const duty = chargeUnknownLoad(axis, sums, loadN) as LifeDuty;
  duty.equivalentLoadN = loadN;
  duty.unobservedHours = Math.max(0, unobservedMs) / HOUR_MS;
  return duty;
}

/** The load to assume for a life that has shown none: earlier lives', else the fleet file's. */
export function standInLoadN(axis: MonitoredAxis, history: AxisHistory): number | null {
  const allLives = dutyBetween(history.segments, -Infinity, Infinity);
  return equivalentLoadN(allLives) ?? axis.nominalLoadN ?? null;
}

export function currentLifeDuty(axis: MonitoredAxis, history: AxisHistory, asOf: number): LifeDuty {
  const start = lifeStart(axis, history.events, asOf);
  const sums = dutyBetween(history.segments, start ?? -Infinity, Infinity);
  return lifeDuty(axisAt(axis, asOf, history.events), sums, {
    start,
    dutySpan: history.dutySpan,
    standInLoadN: equivalentLoadN(sums) ?? standInLoadN(axis, history),
  });
}
