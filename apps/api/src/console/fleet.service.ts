import { Inject, Injectable } from '@nestjs/common';
import { DateTime } from 'luxon';
import { bySeverity } from '#libs/alerts';
import { isoTime, type MonitoredAxis } from '#libs/duty';
import { lastDutyTsOf, reportOf, type AxisCheckpoint } from '#libs/ledger';
import { byUrgency, dueAt, standingOf, type AxisReport } from '#libs/prognosis';
import { Backend, CurrentFleet } from '#libs/runtime';
import { inWalkingOrder } from '../round/walking-order.js';
import type { FleetPage, FleetQuery, FleetRow } from './fleet.schema.js';

function mentions(axis: MonitoredAxis, words: string[]): boolean {
  if (words.length === 0) return true;
  const names = [
    axis.id,
    ...(axis.formerIds ?? []),
    axis.plant,
    axis.machine,
    axis.screwName,
    axis.partNumber,
  ];
  const text = names.join(' ').toLowerCase();
  return words.every((word) => text.includes(word));
}

const isDue = (report: AxisReport, by: number): boolean => (dueAt({ report }, 0) ?? Infinity) <= by;

/** The counts that an axis is in, and the filters that it passes. */
function groupsOf(report: AxisReport): Array<keyof FleetPage['counts']> {
  if (report.retired) return [];
  const isUnknown = report.set_aside !== undefined && report.status === 'no_data';
  const groups: ReturnType<typeof groupsOf> = [isUnknown ? 'unproven' : report.status];
  if (report.status === 'ok')
    groups.push(standingOf(report).light === 'ok' ? 'proven' : 'unproven');
  if (report.stale) groups.push('silent');
  return groups;
}

function rowOf(axis: MonitoredAxis, report: AxisReport, checkpoint?: AxisCheckpoint): FleetRow {
  const alerts = checkpoint?.alerts.live.map(({ alert }) => alert) ?? [];
  const lastDutyTs = lastDutyTsOf(checkpoint);
  const { id, plant, machine, status, stale, last_seen, basis, needs, overdue, forecast, models } =
    report;
  return {
    ...{ id, plant, machine, status, stale, last_seen, basis, needs, overdue },
    signal_faults: report.signal_faults,
    standing: standingOf(report),
    last_telemetry: lastDutyTs === null ? null : isoTime(lastDutyTs),
    part: axis.partNumber ?? axis.screwName,
    forecast: forecast && { governed_by: forecast.governed_by, replace_at: forecast.replace_at },
    backlash_mm: models.backlash_trend?.backlash_mm ?? null,
    backlash_limit_mm: axis.backlashLimitMm ?? null,
    assumed_limit_mm: checkpoint?.prognosis?.assumedLimitMm ?? null,
    life_used: models.fatigue?.life_used ?? null,
    drag_torque_ratio: models.preload?.drag_torque_ratio ?? null,
    alerts: alerts.sort(bySeverity).map(({ title, severity, acknowledged_at, snoozed_until }) => ({
      title,
      severity,
      handled: acknowledged_at !== null || snoozed_until !== null,
    })),
  };
}

@Injectable()
export class FleetService {
  constructor(
    @Inject(Backend) private readonly backend: Backend,
    @Inject(CurrentFleet) private readonly fleet: CurrentFleet,
  ) {}

  async page(query: FleetQuery): Promise<FleetPage> {
    const { q = '', status, due_by, offset, limit } = query;
    const checkpoints = await this.backend.log.checkpoints();
    const { axes, timezone } = this.fleet.value;
    const now = Date.now();
    const words = q.toLowerCase().split(/\s+/).filter(Boolean);
    const dueBy = due_by && DateTime.fromISO(due_by, { zone: timezone }).endOf('day').toMillis();

    const { plants, machines, axes: ofPlace } = inWalkingOrder(axes, query);
    const found = ofPlace
      .filter((axis) => mentions(axis, words))
      .map((axis) => ({ axis, report: reportOf(axis, checkpoints.get(axis.id), now) }))
      .filter(({ report }) => !dueBy || isDue(report, dueBy));
    const counts = { replace: 0, plan: 0, ok: 0, no_data: 0, silent: 0, proven: 0, unproven: 0 };
    const measureFirst = { replace: 0, plan: 0 };
    for (const { report } of found) {
      for (const group of groupsOf(report)) counts[group] += 1;
      const { light, measure_first } = standingOf(report);
      if (measure_first && (light === 'replace' || light === 'plan')) measureFirst[light] += 1;
    }
    const chosen = found
      .filter(({ report }) => !status || groupsOf(report).includes(status))
      .sort((a, b) => byUrgency(a.report, b.report));
    return {
      now: isoTime(now),
      total: chosen.length,
      counts,
      measure_first: measureFirst,
      plants,
      machines,
      axes: chosen
        .slice(offset, offset + limit)
        .map(({ axis, report }) => rowOf(axis, report, checkpoints.get(axis.id))),
    };
  }
}
