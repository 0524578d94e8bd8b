import { groupBy } from '../group-by.js';
import { mergeValue } from '../hours/merge.js';
import { MAINTENANCE_EVENTS, type MaintenanceEvent, type TelemetryRecord } from '../record.js';
import type { BacklashReading } from './history.js';

export const VOID_SCOPES = ['all', 'duty', 'backlash', ...MAINTENANCE_EVENTS, 'drag'] as const;

/** A period of history that is declared wrong, both ends included. It is kept but not counted. */
export interface Void {
  from: number;
  to: number;
  scope: (typeof VOID_SCOPES)[number];
  reason?: string;
}

interface Gauging {
  at_mm?: number;
  backlash_mm?: number;
  compensation_mm?: number;
  temperature_c?: number;
}

/** The readings, maintenance events and voids of one axis at one time. A mark never expires. */
export interface Mark {
  ts: number;
  /** The gauge readings, one for each place on the stroke, since several often share a time. */
  gaugings: Gauging[];
  events: MaintenanceEvent[];
  /** The voids that begin at this time. */
  voids: Void[];
}

export function markOf(record: TelemetryRecord): Mark {
  const gauging: Gauging = {
    at_mm: record.at_mm ?? undefined,
    backlash_mm: record.backlash_mm ?? undefined,
    compensation_mm: record.compensation_mm ?? undefined,
    temperature_c: record.backlash_mm == null ? undefined : (record.temperature_c ?? undefined),
  };
  return {
    ts: record.ts,
    gaugings: Object.values(gauging).some((value) => value !== undefined) ? [gauging] : [],
    events: record.event ? [record.event] : [],
    voids: [],
  };
}

export function markOfVoid(stretch: Void): Mark {
  return { ts: stretch.from, gaugings: [], events: [], voids: [stretch] };
}

function mergeGauging(a: Gauging, b: Gauging): Gauging {
  return {
    at_mm: a.at_mm ?? b.at_mm,
    backlash_mm: mergeValue(a.backlash_mm, b.backlash_mm) ?? undefined,
    compensation_mm: mergeValue(a.compensation_mm, b.compensation_mm) ?? undefined,
    temperature_c: mergeValue(a.temperature_c, b.temperature_c) ?? undefined,
  };
}

export function distinctVoids(voids: readonly Void[]): Void[] {
  const byText = new Map(voids.map((v) => [`${v.from} ${v.to} ${v.scope} ${v.reason}`, v]));
  return [...byText].sort(([a], [b]) => (a < b ? -1 : 1)).map(([, stretch]) => stretch);
}

function mergeTwins(ts: number, twins: readonly Mark[]): Mark {
  const byPlace = new Map<number | undefined, Gauging>();
  for (const gauging of twins.flatMap(({ gaugings }) => gaugings)) {
    byPlace.set(gauging.at_mm, mergeGauging(byPlace.get(gauging.at_mm) ?? {}, gauging));
  }
  const place = (gauging: Gauging) => gauging.at_mm ?? -Number.MAX_VALUE;
  return {
    ts,
    gaugings: [...byPlace.values()].sort((x, y) => place(x) - place(y)),
    events: MAINTENANCE_EVENTS.filter((e) => twins.some(({ events }) => events.includes(e))),
    voids: distinctVoids(twins.flatMap(({ voids }) => voids)),
  };
}

/** In time order, one mark for each time, whatever order they came in. */
export function mergeMarks(marks: readonly Mark[]): Mark[] {
  return [...groupBy(marks, ({ ts }) => ts)]
    .flatMap(([ts, twins]) => (twins.length === 1 ? twins : mergeTwins(ts, twins)))
    .sort((a, b) => a.ts - b.ts);
}

/** A mark's readings. What was said without a place applies to each place. */
export function readingsOf(mark: Mark): BacklashReading[] {
  const unplaced = mark.gaugings.find((gauging) => gauging.at_mm === undefined) ?? {};
  const placed = mark.gaugings.filter((gauging) => gauging.at_mm !== undefined);
  return (placed.length > 0 ? placed : [unplaced]).flatMap((own) => {
    const { backlash_mm, compensation_mm, at_mm, temperature_c } = mergeGauging(own, unplaced);
    if (backlash_mm === undefined) return [];
    return {
      ts: mark.ts,
      backlashMm: backlash_mm,
      compensationMm: compensation_mm ?? 0,
      atMm: at_mm,
      temperatureC: temperature_c,
    };
  });
}
