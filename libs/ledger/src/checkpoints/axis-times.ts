import { carriesDuty, startOfHour } from '#libs/duty';
import type { AxisCheckpoint } from './checkpoint.js';

/** When a forecast made now starts. It moves by whole hours, so that every process agrees on it. */
export const forecastTime = (lastSeen: number | null, now: number): number =>
  Math.max(lastSeen ?? 0, startOfHour(now));

/** The time that a checkpoint stands for. Its totals may be newer than its forecast. */
export const checkpointTime = ({ lastSeen, forecastAt }: AxisCheckpoint): number =>
  Math.max(lastSeen ?? 0, forecastAt ?? 0);

/** When motion or load was last heard of; null if none ever came. */
export function lastDutyTsOf(checkpoint: AxisCheckpoint | undefined): number | null {
  if (checkpoint?.arrivals) return checkpoint.arrivals.heardAt;
  const open = checkpoint?.open;
  return open?.tail.findLast(carriesDuty)?.ts ?? open?.hour?.after.ts ?? null;
}
