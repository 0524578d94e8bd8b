import type { AxisHistory, MonitoredAxis } from '#libs/duty';

export interface AxisRecord {
  axis: MonitoredAxis;
  history: AxisHistory;
}

/** A segment that runs past `asOf` is left out whole: any share of it would tell of later duty. */
export function historyKnownAt(history: AxisHistory, asOf: number): AxisHistory {
  const past = ({ ts }: { ts: number }) => ts <= asOf;
  const segments = history.segments.filter(({ to }) => to <= asOf);
  const [span, last] = [history.dutySpan, segments.at(-1)];
  return {
    segments,
    readings: history.readings.filter(past),
    dragReadings: history.dragReadings.filter(past),
    events: history.events.filter(past),
    dutySpan: span && last ? { from: span.from, to: last.to } : null,
  };
}
