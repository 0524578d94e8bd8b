import {
  addDrag,
  addSample,
  copyHour,
  countUpTo,
  firstAbove,
  groupBy,
  hasDragMean,
  HOUR_MS,
  hoursOf,
  mergeSamples,
  nothingHeld,
  Periods,
  sameHeld,
  sameSample,
  startOfHour,
  type DutyRule,
  type Held,
  type HourlyDuty,
  type Period,
  type Sample,
} from '#libs/duty';
import { ALL_TIME, type Store } from '#libs/store';

export interface Recomputed {
  samples: Sample[];
  hours: HourlyDuty[];
}

/** All the samples of some hours in a row, and what was held when those began. */
export interface RawHours {
  before: Held;
  samples: Sample[];
}

/** The most samples of one axis that are kept in memory for late ones. */
export const MOST_RECENT_SAMPLES = 100_000;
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
  parts.some(({ from, to }) => firstAbove(cuts, from) < to);

/** `kept` with `late` merged in, and those of them that are new or have changed. */
export function mergeLate(kept: readonly Sample[], late: readonly Sample[]) {
  const samples = mergeSamples([...kept, ...late]);
  let next = 0;
  const changed = samples.filter((sample) => {
    const duplicate = kept[next]?.ts === sample.ts ? kept[next++] : undefined;
    return !duplicate || (duplicate !== sample && !sameSample(duplicate, sample));
  });
  return { samples, changed };
}

/** The hour, and whether `samples` alone make it. */
function remakeHour(
  stored: HourlyDuty | undefined,
  samples: Sample[],
  before: Held,
  rule: DutyRule,
): { duty: HourlyDuty | undefined; isWhole: boolean } {
  // Drag readings outlive their raw samples.
  const drag = (stored?.dragReadings ?? []).map(([ts, nm]) => ({ ts, drag_torque_nm: nm }));
  const [remade] = hoursOf(
    drag.length > 0 ? mergeSamples([...samples, ...drag]) : samples,
    rule,
    before,
  );
  if (!stored || (remade && covers(remade, stored, rule))) {
    const sampled = new Set(samples.filter((s) => s.drag_torque_nm != null).map(({ ts }) => ts));
    return { duty: remade, isWhole: drag.every(({ ts }) => sampled.has(ts)) };
  }
  // Without its raw samples an hour can only be continued, or given a drag reading that it lacks.
  const hour = copyHour(stored);
  for (const sample of samples) {
    const { ts, drag_torque_nm: nm } = sample;
    if (ts > stored.lastTs) addSample(hour, sample, rule);
    else if (nm != null && !hasDragMean(hour) && !drag.some((known) => known.ts === ts)) {
      addDrag(hour, ts, nm);
    }
  }
  return { duty: hour, isWhole: false };
}

/**
 * The slow path: makes hours again from their raw samples, after late samples or a new cut.
 * It follows a changed held value into later hours, and mends any break that it finds in that
 * chain, such as a crash in the middle of a write leaves. Hours that begin within a `stale` period
 * are made again too. `newest` is given if the axis's last hours were made wholly from samples.
 */
export async function recomputeHours(
  store: Store,
  axis: string,
  rule: DutyRule,
  late: readonly Sample[],
  stale: readonly Period[],
): Promise<Recomputed & { newest?: RawHours }> {
  const lateByHour = groupBy(late, ({ ts }) => startOfHour(ts));
  const lateHours = [...lateByHour.keys()].sort((a, b) => a - b);
  const dirty = new Periods([...stale, ...lateHours.map((hour) => ({ from: hour, to: hour }))]);
  const nextDirty = (hour: number) => Math.max(hour, dirty.reaching(hour)?.from ?? Infinity);
  const result: Recomputed = { samples: [], hours: [] };
  const newest = new NewestHours();
  let from = Math.min(nextDirty(-Infinity), ALL_TIME.to);
  let before = (await store.hourBefore(axis, from))?.after ?? nothingHeld();

  for (;;) {
    const page = await store.hours(axis, { from, to: ALL_TIME.to }, HOURS_A_PAGE);
    const end = (page[HOURS_A_PAGE - 1]?.hour ?? Infinity) + HOUR_MS;
    const stored = new Map(page.map((hour) => [hour.hour, hour]));
    const inPage = lateHours.slice(countUpTo(lateHours, from - 1), countUpTo(lateHours, end - 1));
    const hours = [...new Set([...stored.keys(), ...inPage])].sort((a, b) => a - b);
    let raw = { to: 0, byHour: new Map<number, Sample[]>() };
    let changed = false;

    for (const [index, hour] of hours.entries()) {
      let duty = stored.get(hour);
      changed = !!dirty.at(hour) || !duty || !sameHeld(duty.before, before) || isUncut(duty, rule);
      if (changed) {
        if (hour >= raw.to) {
          const to = endOfRun(hours, index, dirty, stored);
          const samples = await store.samples(axis, { from: hour, to });
          raw = { to, byHour: groupBy(samples, ({ ts }) => startOfHour(ts)) };
        }
        const merged = mergeLate(raw.byHour.get(hour) ?? [], lateByHour.get(hour) ?? []);
        for (const sample of merged.changed) result.samples.push(sample);
        const remade = remakeHour(duty, merged.samples, before, rule);
        duty = remade.duty;
        if (duty) result.hours.push(duty);
        if (remade.isWhole) newest.add({ before, samples: merged.samples });
        else newest.clear();
      } else newest.clear();
      before = duty?.after ?? before;
    }
    if (end === Infinity) return { ...result, newest: newest.joined() };
    from = changed ? end : nextDirty(end);
    if (from === Infinity) return result;
    if (from > end) before = (await store.hourBefore(axis, from))?.after ?? before;
  }
}

/** The last hours of a run, as many as `MOST_RECENT_SAMPLES` reaches into. */
class NewestHours {
  private hours: RawHours[] = [];
  private count = 0;

  add(hour: RawHours): void {
    this.hours.push(hour);
    this.count += hour.samples.length;
    while (this.count - (this.hours[0]?.samples.length ?? 0) >= MOST_RECENT_SAMPLES) {
      this.count -= this.hours.shift()?.samples.length ?? 0;
    }
  }

  clear(): void {
    [this.hours, this.count] = [[], 0];
  }

  joined(): RawHours | undefined {
    const [first] = this.hours;
    return first && { before: first.before, samples: this.hours.flatMap((hour) => hour.samples) };
  }
}

/** Neighbouring dirty hours are read together, as far as memory allows. */
function endOfRun(hours: number[], first: number, dirty: Periods, stored: Map<number, HourlyDuty>) {
  let [end, values] = [0, 0];
  for (let index = first; index < hours.length; index++) {
    const hour = hours[index] ?? 0;
    values += stored.get(hour)?.values ?? 0;
    if (index > first && (!dirty.at(hour) || values > VALUES_A_READ)) break;
    end = hour + HOUR_MS;
  }
  return end;
}
