import {
  addDrag,
  addSample,
  copyHour,
  groupBy,
  hasDragMean,
  HOUR_MS,
  hoursOf,
  mergeSamples,
  nothingHeld,
  sameHeld,
  sameSample,
  startOfHour,
  type DutyRule,
  type Held,
  type HourlyDuty,
  type Sample,
} from '#libs/prognosis';
import { ALL_TIME, type Store } from '#libs/store';

export interface Reworked {
  samples: Sample[];
  hours: HourlyDuty[];
}

const HOURS_A_PAGE = 200;
const VALUES_A_READ = 200_000;

/** Whether `remade` holds all that went into `stored`, whose raw samples may have expired. */
const covers = (remade: HourlyDuty, stored: HourlyDuty, { voids = [] }: DutyRule): boolean =>
  remade.values >= stored.values &&
  remade.lastTs >= stored.lastTs &&
  ((remade.firstDutyTs ?? Infinity) <= (stored.firstDutyTs ?? Infinity) ||
    // A void may have taken out the record with which its duty began.
    voids.some(({ from, to }) => from <= stored.lastTs && to >= stored.hour));

const isUncut = ({ parts }: HourlyDuty, { cuts }: DutyRule): boolean =>
  parts.some(({ from, to }) => cuts.some((cut) => cut > from && cut < to));

function remakeHour(
  stored: HourlyDuty | undefined,
  samples: Sample[],
  before: Held,
  rule: DutyRule,
): HourlyDuty | undefined {
  // Drag readings outlive their raw samples.
  const drag = (stored?.dragReadings ?? []).map(([ts, nm]) => ({ ts, drag_torque_nm: nm }));
  const [remade] = hoursOf(
    drag.length > 0 ? mergeSamples([...samples, ...drag]) : samples,
    rule,
    before,
  );
  if (!stored || (remade && covers(remade, stored, rule))) return remade;
  // Without its raw samples an hour can only be continued, or given a drag reading that it lacks.
  const hour = copyHour(stored);
  for (const sample of samples) {
    const { ts, drag_torque_nm: nm } = sample;
    if (ts > stored.lastTs) addSample(hour, sample, rule);
    else if (nm != null && !hasDragMean(hour) && !drag.some((known) => known.ts === ts)) {
      addDrag(hour, ts, nm);
    }
  }
  return hour;
}

/**
 * The slow path: makes hours again from their raw samples, after late samples or a new cut.
 * It follows a changed held value into later hours, and mends any break that it finds in that
 * chain, such as a crash in the middle of a write leaves.
 */
export async function rework(
  store: Store,
  axis: string,
  rule: DutyRule,
  late: readonly Sample[],
  staleHours: readonly number[],
): Promise<Reworked> {
  const lateByHour = groupBy(late, ({ ts }) => startOfHour(ts));
  const dirty = new Set([...lateByHour.keys(), ...staleHours]);
  const dirtyHours = [...dirty].sort((a, b) => a - b);
  const result: Reworked = { samples: [], hours: [] };
  let from = dirtyHours[0] ?? ALL_TIME.to;
  let before = (await store.hourBefore(axis, from))?.after ?? nothingHeld();

  for (;;) {
    const page = await store.hours(axis, { from, to: ALL_TIME.to }, HOURS_A_PAGE);
    const end = (page[HOURS_A_PAGE - 1]?.hour ?? Infinity) + HOUR_MS;
    const stored = new Map(page.map((hour) => [hour.hour, hour]));
    const inPage = dirtyHours.filter((hour) => hour >= from && hour < end);
    const hours = [...new Set([...stored.keys(), ...inPage])].sort((a, b) => a - b);
    let raw = { to: 0, byHour: new Map<number, Sample[]>() };
    let changed = false;

    for (const [index, hour] of hours.entries()) {
      let duty = stored.get(hour);
      changed = dirty.has(hour) || !duty || !sameHeld(duty.before, before) || isUncut(duty, rule);
      if (changed) {
        if (hour >= raw.to) {
          const to = endOfRun(hours.slice(index), dirty, stored);
          const samples = await store.samples(axis, { from: hour, to });
          raw = { to, byHour: groupBy(samples, ({ ts }) => startOfHour(ts)) };
        }
        const kept = raw.byHour.get(hour) ?? [];
        const samples = mergeSamples([...kept, ...(lateByHour.get(hour) ?? [])]);
        const keptByTime = new Map(kept.map((sample) => [sample.ts, sample]));
        for (const sample of samples) {
          const twin = keptByTime.get(sample.ts);
          if (!twin || !sameSample(twin, sample)) result.samples.push(sample);
        }
        duty = remakeHour(duty, samples, before, rule);
        if (duty) result.hours.push(duty);
      }
      before = duty?.after ?? before;
    }
    const more = changed || dirtyHours.some((hour) => hour >= end);
    if (end === Infinity || !more) return result;
    from = end;
  }
}

/** Neighbouring dirty hours are read together, as far as memory allows. */
function endOfRun(hours: number[], dirty: Set<number>, stored: Map<number, HourlyDuty>): number {
  let values = 0;
  const stop = hours.findIndex((hour, index) => {
    values += stored.get(hour)?.values ?? 0;
    return index > 0 && (!dirty.has(hour) || values > VALUES_A_READ);
  });
  return (hours.at(stop === -1 ? -1 : stop - 1) ?? 0) + HOUR_MS;
}
