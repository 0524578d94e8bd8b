import { randomBytes } from 'node:crypto';
import {
  AxisAlerts,
  OverloadWatch,
  type AlertState,
  type AxisDetails,
  type Notification,
} from '#libs/alerts';
import {
  carriesDuty,
  copyHeld,
  hold,
  nothingHeld,
  type Held,
  type MonitoredAxis,
} from '#libs/duty';
import type { LogEntry } from '#libs/log';
import type { AxisReport } from '#libs/prognosis';
import { lastDutyTsOf } from './axis-times.js';
import type { AxisCheckpoint, OpenDuty } from './checkpoint.js';

export const newAlertId = () => randomBytes(8).toString('hex');

/** The values that hold after an axis's newest sample. */
function heldAfter({ hour, tail }: OpenDuty, axis: MonitoredAxis): Held {
  const held = hour ? copyHeld(hour.after) : nothingHeld();
  for (const sample of tail) {
    if (carriesDuty(sample)) hold(held, sample, axis.maxGapMs);
  }
  return held;
}

interface AxisWatch {
  alerts: AxisAlerts;
  watch: OverloadWatch;
  saved: AlertState;
}

/** The alerts of the axes that one reader owns, and which of them are not yet saved. */
export class FleetAlerts {
  private readonly watches = new Map<string, AxisWatch>();
  private readonly touched = new Set<string>();
  private readonly withOutbox = new Map<string, AxisWatch>();

  constructor(private readonly now: () => number) {}

  add(axis: MonitoredAxis, checkpoint: AxisCheckpoint): void {
    // An import clears alerts too, and cannot know who wants word of that. The courier decides.
    const alerts = new AxisAlerts(axis, checkpoint.alerts, newAlertId, true);
    const watch = new OverloadWatch(
      axis,
      heldAfter(checkpoint.open, axis),
      (kind, value, ts, guessed) => {
        alerts.near(kind, value, ts, this.now(), guessed);
      },
    );
    this.watches.set(axis.id, { alerts, watch, saved: checkpoint.alerts });
    this.markSaved([checkpoint]);
  }

  private work(axis: string, work: (watched: AxisWatch) => void): void {
    const watched = this.watches.get(axis);
    if (!watched) return;
    work(watched);
    if (watched.alerts.state !== watched.saved) this.touched.add(axis);
  }

  /** `lagMs` is how far the sender's clock is known to be behind. */
  apply(entry: LogEntry, now: number, lagMs: number): void {
    const { axis, records, imported = false, void: voided, response } = entry;
    this.work(axis, ({ alerts, watch }) => {
      if (response) return alerts.respond(response);
      const mends = voided !== undefined || !!records?.some(({ event }) => event === 'adjusted');
      alerts.arrive({ imported, mends });
      const shiftMs = imported ? 0 : lagMs;
      for (const record of records ?? []) {
        watch.see(shiftMs ? { ...record, ts: record.ts + shiftMs } : record, now);
      }
    });
  }

  review(axis: MonitoredAxis, checkpoint: AxisCheckpoint, report: AxisReport): void {
    const { closed, prognosis } = checkpoint;
    const condition = {
      axis,
      report,
      prognosis,
      lastDutyTs: lastDutyTsOf(checkpoint),
      now: this.now(),
    };
    this.work(axis.id, ({ alerts }) => alerts.review(condition, closed?.start ?? null));
  }

  stateOf(axis: string): AlertState | undefined {
    return this.watches.get(axis)?.alerts.state;
  }

  /** Axes whose alerts have changed since they were saved. */
  get unsaved(): string[] {
    return [...this.touched];
  }

  markSaved(checkpoints: readonly AxisCheckpoint[]): void {
    for (const { axis, alerts } of checkpoints) {
      const watched = this.watches.get(axis);
      if (!watched) continue;
      watched.saved = alerts;
      if (watched.alerts.state === alerts) this.touched.delete(axis);
      if (alerts.outbox.length > 0) this.withOutbox.set(axis, watched);
      else this.withOutbox.delete(axis);
    }
  }

  /** Axes with a message that lacks its details. */
  get undescribed(): string[] {
    return [...new Set([...this.touched, ...this.withOutbox.keys()])].filter((axis) =>
      this.stateOf(axis)?.outbox.some(({ details }) => !details),
    );
  }

  describe(axis: string, details: AxisDetails): void {
    this.work(axis, ({ alerts }) => alerts.describe(details));
  }

  /** Only what is saved may be sent: after a crash it is then sent under the same id. */
  outbox(): Notification[] {
    const ofAxes = [...this.withOutbox.values()].map(({ alerts, saved }) =>
      alerts.state.outbox.filter(({ id }) => saved.outbox.some((other) => other.id === id)),
    );
    // An overload must not wait behind the thousands of warnings that a network's failure raises.
    const isCritical = (own: Notification[]) =>
      own.some(({ alert }) => alert.severity === 'critical');
    return [...ofAxes.filter(isCritical), ...ofAxes.filter((own) => !isCritical(own))].flat();
  }

  heard({ alert }: Notification, hearer: string): void {
    this.work(alert.axis, ({ alerts }) => alerts.heard(alert.id, hearer));
  }

  /** Notes a delivery to one channel, or with null that the notification is finished. */
  delivered({ id, alert }: Notification, channel: string | null): void {
    this.work(alert.axis, ({ alerts }) => alerts.delivered(id, channel));
  }
}
