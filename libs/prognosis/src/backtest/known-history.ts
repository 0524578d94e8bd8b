// Cuts a history off at a past time, so that a backtest sees nothing of what came later.
import type { AxisHistory, MonitoredAxis } from '#libs/duty';
import { historyUntil } from '../forecast/age/life-so-far.js';

export interface AxisRecord {
  axis: MonitoredAxis;
  history: AxisHistory;
}

/** A segment that runs past `asOf` is left out whole: any share of it would tell of later duty. */
export function historyKnownAt(history: AxisHistory, asOf: number): AxisHistory {
  const segments = history.segments.filter(({ to }) => to <= asOf);
  const [span, last] = [history.dutySpan, segments.at(-1)];
  const dutySpan = span && last ? { from: span.from, to: last.to } : null;
  return { ...historyUntil(history, asOf), segments, dutySpan, faults: undefined };
}
