// A renamed axis goes on with its alerts, so that none is sent, acknowledged or cleared twice.
import { AxisAlerts, NO_ALERTS } from '#libs/alerts';
import type { MonitoredAxis } from '#libs/duty';
import type { AxisCheckpoint } from '../checkpoints/checkpoint.js';
import { newAlertId } from '../checkpoints/fleet-alerts.js';
import { digestOf } from './digest.js';

/** Names the state of an id's alerts, by what a restore leaves unchanged. */
function alertsDigest({ axis, alerts: { live, cleared, takenOver = [] } }: AxisCheckpoint): string {
  const known = [...live.map(({ alert }) => alert), ...cleared];
  const states = known.map((alert) => [alert.id, alert.acknowledged_at, alert.cleared_at]);
  return digestOf(JSON.stringify([axis, states, takenOver]));
}

const heardAt = ({ arrivals }: AxisCheckpoint) => arrivals?.heardAt ?? 0;

/**
 * `own` with the alerts of its former ids, or `own` itself if it has them all. An id's checkpoint
 * stays as it was at the rename, so its alerts count only until another id has taken them over.
 * After renaming back, that holds for `own` too.
 */
export function withFormerAlerts(
  axis: MonitoredAxis,
  own: AxisCheckpoint,
  formers: readonly AxisCheckpoint[],
  now: number,
): AxisCheckpoint {
  const all = [own, ...formers.toSorted((a, b) => (b.lastSeen ?? 0) - (a.lastSeen ?? 0))];
  const taken = new Set(all.flatMap(({ alerts }) => alerts.takenOver ?? []));
  const current = all.filter((one) => !taken.has(alertsDigest(one)));
  if (current.every((one) => one === own)) return own;

  const alerts = new AxisAlerts(axis, NO_ALERTS, newAlertId, true);
  for (const one of current) alerts.takeOver(one.alerts, now);
  const newest = current.reduce((a, b) => ((b.lastSeen ?? 0) > (a.lastSeen ?? 0) ? b : a));
  const { imported, streaming } = newest.alerts;
  const takenOver = [...new Set([...taken, ...formers.map(alertsDigest)])];
  const { arrivals, stampedTraces } = current.reduce(
    (a, b) => (heardAt(b) > heardAt(a) ? b : a),
    newest,
  );
  return {
    ...own,
    alerts: { ...alerts.state, imported, streaming, takenOver },
    arrivals,
    stampedTraces,
  };
}
