import {
  asLogged,
  standingReplacements,
  DAY_MS,
  HOUR_MS,
  lifeDuty,
  noDuty,
  startOfHour,
  type MonitoredAxis,
} from '#libs/duty';
import { axisReport, type AxisReport } from '#libs/prognosis';
import { checkpointTime, lastDutyTsOf } from './axis-times.js';
import type { AxisCheckpoint } from './checkpoint.js';

/** The public view of an axis from its checkpoint. */
export function reportOf(
  axis: MonitoredAxis,
  checkpoint: AxisCheckpoint | undefined,
  now: number,
): AxisReport {
  const lastSeen = checkpoint?.duty ? checkpoint.lastSeen : null;
  const logged = checkpoint ? asLogged(axis, standingReplacements(checkpoint.milestones)) : axis;
  const report = axisReport(logged, {
    duty:
      checkpoint?.duty ??
      lifeDuty(axis, noDuty(), { start: null, dutySpan: null, standInLoadN: null }),
    prognosis: checkpoint?.prognosis ?? null,
    asOf: checkpoint && lastSeen !== null ? checkpointTime(checkpoint) : startOfHour(now),
    lastSeen,
    lastDutyTs: lastSeen === null ? null : lastDutyTsOf(checkpoint),
    faults: faultsOf(checkpoint, now),
    now,
  });
  return checkpoint?.setAside && !report.retired ? setAside(report, checkpoint.setAside) : report;
}

/** A record from beyond what ingest takes was stamped while the host's own clock was ahead. */
export function faultsOf(checkpoint: AxisCheckpoint | undefined, now: number) {
  const { faults = [], lastSeen } = checkpoint ?? {};
  if (!lastSeen || lastSeen <= now + DAY_MS) return faults;
  const value = (lastSeen - now) / HOUR_MS;
  const ahead = { cause: 'clock_ahead', signal: 'ts', ts: lastSeen, value } as const;
  return [...faults.filter(({ cause }) => cause !== ahead.cause), ahead];
}

/** A status of `plan` or `replace` stays. `ok` needs current evidence, so it is withdrawn. */
function setAside(report: AxisReport, cause: string): AxisReport {
  const gap = `It is set aside, so its figures stand still and its new records are held: ${cause}`;
  const shown = { ...report, set_aside: cause, needs: [], data_gaps: [gap] };
  if (report.status === 'plan' || report.status === 'replace') return shown;
  return { ...shown, status: 'no_data', basis: 'none', overdue: false, forecast: null };
}
