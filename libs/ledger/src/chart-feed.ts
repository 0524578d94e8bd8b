import {
  startOfDay,
  type AlertState,
  type AxisReport,
  type BandPoint,
  type MonitoredAxis,
} from '#libs/prognosis';
import type { AxisChanges } from '#libs/store';

/** Collects what dashboards must be told: a new forecast, a new state, and each axis once a day. */
export class ChartFeed {
  private readonly bands = new Map<string, BandPoint[]>();
  private readonly shown = new Map<string, string>();
  private changes: AxisChanges[] = [];

  forecast(axis: string, band: BandPoint[]): void {
    this.bands.set(axis, band);
  }

  offer(axis: MonitoredAxis, report: AxisReport, { live }: AlertState, now: number): void {
    const band = this.bands.get(axis.id);
    const told = live.map(({ alert }) => alert.id + (alert.acknowledged_at ?? '')).join();
    const { status, stale, basis, overdue, needs } = report;
    const state = [startOfDay(now), status, stale, basis, overdue, ...needs, told].join(' ');
    if (!band && state === this.shown.get(axis.id)) return;
    this.bands.delete(axis.id);
    this.shown.set(axis.id, state);
    const alerts = live.map(({ alert }) => alert);
    this.changes.push({ id: axis.id, axis, chart: { report, band, alerts } });
  }

  drain(): AxisChanges[] {
    return this.changes.splice(0);
  }
}
