import type { AxisReport, HistoryDocument } from '#api';
import { day } from '../display/dates.js';
import { Notice } from '../display/notice.js';
import { useUnits } from '../display/use-units.js';
import type { Content } from './entries.js';
import { EVENT_NOUNS } from './names.js';

export interface Sent {
  content: Content;
  /** The axis as it stood, which tells the new entry from the old ones. */
  before: HistoryDocument;
}

function change(before: AxisReport, after: AxisReport): string {
  if (after.status === 'replace') return 'The axis is at its limit.';
  if (after.overdue) return 'The axis is still overdue.';
  const [from, to] = [before, after]
    .map(({ forecast }) => forecast?.replace_at.p50)
    .map((date) => date && day(date));
  if (!to) return '';
  if (before.overdue) return `The likely date is now ${to}.`;
  if (from === to) return `The likely date stays ${to}.`;
  return from && before.status !== 'replace'
    ? `The likely date moved from ${from} to ${to}.`
    : `The likely date is now ${to}.`;
}

/** What became of an entry, which shows only once the forecaster has counted it. */
export function Receipt({
  sent: { content, before },
  history,
}: {
  sent: Sent;
  history: HistoryDocument;
}) {
  const { length, torque } = useUnits();
  if (content.event) {
    const next = content.event === 'lubricated' ? '' : ' Measure the backlash next, as a baseline.';
    return (
      <Notice tone="good">
        {EVENT_NOUNS[content.event]} logged.{next}
      </Notice>
    );
  }
  const nm = content.drag_torque_nm ?? undefined;
  const known = new Set(
    (nm === undefined ? before.readings : before.drag_readings).map(({ ts }) => ts),
  );
  // Where drag torque streams, a reading goes into its hour's mean and has no value of its own.
  const reading =
    nm === undefined
      ? history.readings.findLast((r) => r.backlash_mm === content.backlash_mm && !known.has(r.ts))
      : (history.drag_readings.findLast((r) => r.drag_torque_nm === nm && !known.has(r.ts)) ??
        history.drag_readings.findLast((r) => !known.has(r.ts)));
  const value = nm === undefined ? length(content.backlash_mm ?? 0) : torque(nm);
  if (!reading) {
    // Either it is yet to be counted, or it has since been corrected or removed.
    const amended = history.voids.length > before.voids.length;
    return amended ? null : <Notice tone="info">Saved {value}. Updating the forecast…</Notice>;
  }
  return reading.suspect ? (
    <Notice tone="warning">
      <strong>Logged {value}, but it is suspect.</strong> Wear does not explain such a jump, so the
      forecast does not trust it yet. Measure again to confirm it, or correct it in the log.
    </Notice>
  ) : (
    <Notice tone="good">
      <strong>Logged {value}.</strong> {change(before.axis, history.axis)}
    </Notice>
  );
}
