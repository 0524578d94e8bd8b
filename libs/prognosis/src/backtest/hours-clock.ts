import { dutyBetween, HOUR_MS, type DutySegment } from '#libs/duty';

/** The age of one life: in operating hours, or in calendar hours where it has no telemetry. */
export interface HoursClock {
  basis: 'operating' | 'calendar';
  hoursAt(ts: number): number;
  /** A time at which the life had run as near this share of its hours as the history resolves. */
  timeAt(share: number): number;
}

export function hoursClock(all: readonly DutySegment[], start: number, end: number): HoursClock {
  const segments = all.filter(({ from, to }) => to > start && from < end);
  const hoursAt = (ts: number) => dutyBetween(segments, start, ts).operatingHours;
  const byCalendar = (share: number) => Math.round(start + share * (end - start));
  const lifeHours = hoursAt(end);
  if (lifeHours === 0) {
    return { basis: 'calendar', hoursAt: (ts) => (ts - start) / HOUR_MS, timeAt: byCalendar };
  }
  // Only at the end of a segment is it known exactly what duty lay in the past.
  let hours = 0;
  const stops = segments
    .filter(({ to, operatingHours }) => to < end && operatingHours > 0)
    .map((segment) => {
      hours += dutyBetween([segment], start, end).operatingHours;
      return { ts: segment.to, share: hours / lifeHours };
    });
  const timeAt = (share: number) =>
    stops.toSorted((a, b) => Math.abs(a.share - share) - Math.abs(b.share - share))[0]?.ts ??
    byCalendar(share);
  return { basis: 'operating', hoursAt, timeAt };
}
