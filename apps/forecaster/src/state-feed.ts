import { standingOf, type AxisReport } from '#libs/prognosis';

const LEAST_FIGURES_PERIOD_MS = 10_000;
/** In a large fleet, changed figures make at most a hundred messages a second. */
const FIGURES_PERIOD_MS_AN_AXIS = 10;

export const stateTopic = (axis: string): string => `screwlife/${axis}/state`;

/** What a screen must hear of at once. */
function verdictOf(report: AxisReport): string {
  const { status, basis, needs, overdue, stale, signal_faults, forecast } = report;
  const faults = signal_faults.map(({ kind, signal }) => `${kind} ${signal}`);
  const standing = standingOf(report);
  return JSON.stringify([
    status,
    standing,
    basis,
    needs,
    overdue,
    stale,
    faults,
    forecast?.governed_by,
  ]);
}

/** What one broker has been told of each axis, and so what it is to be told next. */
export class StateFeed {
  private readonly told = new Map<string, { verdict: string; payload: string; lookedAt: number }>();

  /** The payload to publish, if one is due. It counts as sent. `now` is monotonic. */
  next(report: AxisReport, fleetSize: number, now: number): string | null {
    const before = this.told.get(report.id);
    const verdict = verdictOf(report);
    const period = Math.max(LEAST_FIGURES_PERIOD_MS, FIGURES_PERIOD_MS_AN_AXIS * fleetSize);
    if (verdict === before?.verdict && now - before.lookedAt < period) return null;
    const payload = JSON.stringify(report);
    this.told.set(report.id, { verdict, payload, lookedAt: now });
    return payload === before?.payload ? null : payload;
  }

  forget(axis: string): void {
    this.told.delete(axis);
  }
}
