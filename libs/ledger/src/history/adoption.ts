// Copies the history that is stored under an axis's former ids into its own. The original stays.
import {
  combineHours,
  dutyRuleOf,
  HOUR_MS,
  mergeMarks,
  NO_MILESTONES,
  Periods,
  withMarks,
  type HourlyDuty,
  type MonitoredAxis,
  type Period,
} from '#libs/duty';
import type { Checkpoints } from '#libs/log';
import { ALL_TIME, type Store } from '#libs/store';
import { mergeLate, recomputeHours } from '../axis/recompute-hours.js';
import type { AxisCheckpoint } from '../checkpoints/checkpoint.js';
import { digestOf } from './digest.js';

const HOURS_A_PAGE = 500;
const VALUES_A_WRITE = 100_000;
const MARKS_A_WRITE = 5000;

/** Names the state of a former id's history. Its checkpoint changes whenever that does. */
export function stampOf(id: string, checkpoints: Checkpoints<AxisCheckpoint>): string {
  return `${id} ${digestOf(JSON.stringify(checkpoints.get(id) ?? null))}`;
}

/** An axis's hours, in runs whose raw samples fit in memory. */
async function* runsOf(store: Store, id: string): AsyncGenerator<HourlyDuty[]> {
  for (let from = 0; ;) {
    const page = await store.hours(id, { from, to: ALL_TIME.to }, HOURS_A_PAGE);
    let [run, values]: [HourlyDuty[], number] = [[], 0];
    for (const hour of page) {
      run.push(hour);
      from = hour.hour + HOUR_MS;
      if ((values += hour.values) < VALUES_A_WRITE && hour !== page.at(-1)) continue;
      yield run;
      [run, values] = [[], 0];
    }
    if (page.length < HOURS_A_PAGE) return;
  }
}

async function copyMarks(store: Store, axis: MonitoredAxis, formerId: string) {
  const former = await store.marks(formerId, ALL_TIME);
  const all = mergeMarks([...(await store.marks(axis.id, ALL_TIME)), ...former]);
  const times = new Set(former.map(({ ts }) => ts));
  const changed = all.filter(({ ts }) => times.has(ts));
  for (let first = 0; first < changed.length; first += MARKS_A_WRITE) {
    await store.write([{ id: axis.id, axis, marks: changed.slice(first, first + MARKS_A_WRITE) }]);
  }
  return { milestones: withMarks(NO_MILESTONES, all), hadOwn: all.length > former.length };
}

/** Returns whether the axis had hours of its own. */
async function copyHours(store: Store, axis: MonitoredAxis, formerId: string): Promise<boolean> {
  const { id } = axis;
  const spans: Period[] = [];
  let hadOwn = false;
  for await (const run of runsOf(store, id)) {
    hadOwn = true;
    for (const { from, to } of run.flatMap(({ parts }) => parts)) spans.push({ from, to });
  }
  // A counter's or a summary's stretch may reach back over hours that the other id has counted.
  const counted = new Periods(spans);
  const uncounted = (hour: HourlyDuty): HourlyDuty => ({
    ...hour,
    parts: hour.parts.filter(({ from, to }) => !counted.at((from + to) / 2)),
  });
  for await (const run of runsOf(store, formerId)) {
    const range = { from: run[0]?.hour ?? 0, to: (run.at(-1)?.hour ?? 0) + HOUR_MS };
    const stored = hadOwn ? await store.hours(id, range, (range.to - range.from) / HOUR_MS) : [];
    const own = new Map(stored.map((hour) => [hour.hour, hour]));
    const hours = run.map((hour) => {
      const twin = own.get(hour.hour);
      return twin ? combineHours(twin, hour) : uncounted(hour);
    });
    const kept = stored.length > 0 ? await store.samples(id, range) : [];
    const { changed } = mergeLate(kept, await store.samples(formerId, range));
    await store.write([{ id, axis, samples: changed, hours }]);
  }
  return hadOwn;
}

/** It may be cut short and run again, and changes nothing the second time. */
export async function adoptHistory(
  store: Store,
  axis: MonitoredAxis,
  formerId: string,
): Promise<void> {
  const { milestones, hadOwn } = await copyMarks(store, axis, formerId);
  if (!(await copyHours(store, axis, formerId)) && !hadOwn) return;
  // Where raw samples remain, the hours become what they would be had all come under one id.
  const { hours } = await recomputeHours(
    store,
    axis.id,
    dutyRuleOf(axis, milestones),
    [],
    [ALL_TIME],
  );
  for (let first = 0; first < hours.length; first += HOURS_A_PAGE) {
    await store.write([{ id: axis.id, axis, hours: hours.slice(first, first + HOURS_A_PAGE) }]);
  }
}
