import {
  axisReport,
  lifeDuty,
  noDuty,
  startOfHour,
  type AxisReport,
  type MonitoredAxis,
} from '#libs/prognosis';
import { checkpointTime, lastDutyTsOf } from './axis-times.js';
import type { AxisCheckpoint } from './checkpoint.js';

/** The public view of an axis from its checkpoint. */
export function reportOf(
  axis: MonitoredAxis,
  checkpoint: AxisCheckpoint | undefined,
  now: number,
): AxisReport {
  const lastSeen = checkpoint?.duty ? checkpoint.lastSeen : null;
  return axisReport(axis, {
    duty:
      checkpoint?.duty ??
      lifeDuty(axis, noDuty(), { start: null, dutySpan: null, standInLoadN: null }),
    prognosis: checkpoint?.prognosis ?? null,
    asOf: checkpoint && lastSeen !== null ? checkpointTime(checkpoint) : startOfHour(now),
    lastSeen,
    lastDutyTs: lastSeen === null ? null : lastDutyTsOf(checkpoint),
    faults: checkpoint?.faults,
    now,
  });
}
