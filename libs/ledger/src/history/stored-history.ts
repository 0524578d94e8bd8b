import {
  asLogged,
  DAY_MS,
  dutyRuleOf,
  joinDays,
  joinDuty,
  ratingOf,
  rollUp,
  standingReplacements,
  startOfDay,
  withClockFault,
  type AxisHistory,
  type DailyHistory,
  type HourlyDuty,
  type MonitoredAxis,
} from '#libs/duty';
import { ALL_TIME, type Store, type StoredDay } from '#libs/store';
import { sealed, soundDays } from './cached-days.js';
import type { AxisCheckpoint } from '../checkpoints/checkpoint.js';
import type { CondensedMarks } from './condensed-marks.js';
import { digestOf } from './digest.js';

const HOURS_A_PAGE = 2000;

export const ratingDigest = (axis: MonitoredAxis): string => digestOf(ratingOf(axis));

export interface StoredHistory {
  history: AxisHistory;
  /** The same duty without the checkpoint's open hour and any after it. */
  closedHistory: Pick<AxisHistory, 'segments' | 'dutySpan'>;
  /** Days that had to be made from hours, and are finished. */
  newDays: StoredDay[];
  rolledUpTo: number;
  /** The digest of the rating that the days have. */
  rating: string;
  /** What was wrong with the cached days. */
  damage?: string;
}

/** Reads an axis's history: stored days where they are still good, and hours for the rest. */
export async function readHistory(
  store: Store,
  listed: MonitoredAxis,
  checkpoint: AxisCheckpoint,
  condensed?: CondensedMarks,
): Promise<StoredHistory> {
  const { milestones, open, lastSeen } = checkpoint;
  const { cuts } = dutyRuleOf(listed, milestones);
  const axis = asLogged(listed, standingReplacements(milestones));
  const rating = ratingDigest(axis);
  const cachedTo = checkpoint.rating === rating ? checkpoint.rolledUpTo : 0;
  const openFrom = open.hour?.hour ?? open.tail[0]?.ts ?? Infinity;
  const openDay = startOfDay(Math.min(openFrom, ALL_TIME.to));
  const { days: goodDays, damage } = await soundDays(store, axis.id, cachedTo);
  const lastGood = goodDays.at(-1);
  const goodTo = lastGood ? lastGood.day + DAY_MS : 0;
  const marks = await (condensed?.since(goodTo, cuts) ??
    store.marks(axis.id, { from: goodTo, to: ALL_TIME.to }));

  const days: DailyHistory[] = [];
  let closedOfOpenDay: HourlyDuty[] = [];
  for (let from = goodTo; from < ALL_TIME.to;) {
    const page = await store.hours(axis.id, { from, to: ALL_TIME.to }, HOURS_A_PAGE);
    const to = startOfDay(page[HOURS_A_PAGE - 1]?.hour ?? ALL_TIME.to);
    const hours = page.filter(({ hour }) => hour < to);
    const marksOfPage = marks.filter(({ ts }) => ts >= from && ts < to);
    for (const day of rollUp(axis, hours, marksOfPage, cuts)) days.push(day);
    if (openDay >= from && openDay < to) {
      closedOfOpenDay = hours.filter((h) => h.hour >= openDay && h.lastTs < openFrom);
    }
    from = to;
  }

  const allDays = goodDays.concat(days);
  const closedDays = allDays.filter(({ day }) => day < openDay);
  const rolledUpTo = Math.min(openDay, startOfDay(lastSeen ?? 0));
  const history = joinDays(allDays, milestones.voids);
  return {
    history: withClockFault(history, checkpoint.arrivals, milestones.voids),
    closedHistory: joinDuty(
      closedDays.concat(rollUp(axis, closedOfOpenDay, [], cuts)),
      milestones.voids,
    ),
    newDays: sealed(
      days.filter(({ day }) => day + DAY_MS <= rolledUpTo),
      lastGood,
    ),
    rolledUpTo,
    rating,
    damage,
  };
}
