import { DAY_MS, HOUR_MS, isoTime, startOfHour, type Void } from '#libs/duty';
import { InputError } from '#libs/errors';
import type { Store } from '#libs/store';

const LONGEST_MS = 7 * DAY_MS;
const MOST_HOURS = LONGEST_MS / HOUR_MS + 2;

/**
 * A void that reaches beyond tomorrow is narrowed to the records that a wrong clock put there, since
 * it also takes whatever comes for its time later.
 */
export async function withinFutureRecords(store: Store, axis: string, stretch: Void, now: number) {
  if (stretch.to <= now + DAY_MS) return stretch;
  const range = { from: Math.max(stretch.from, now + DAY_MS), to: stretch.to + 1 };
  const hours = await store.hours(axis, { ...range, from: startOfHour(range.from) }, MOST_HOURS);
  const opening = hours[0]?.hour;
  const [first] = opening
    ? await store.samples(axis, { from: opening, to: opening + HOUR_MS })
    : [];
  const spans = [
    ...hours.map(
      ({ hour, lastTs }, index) => [(index === 0 && first?.ts) || hour, lastTs] as const,
    ),
    ...(await store.marks(axis, range)).map(({ ts }) => [ts, ts] as const),
  ];
  const from = Math.max(
    range.from,
    spans.reduce((t, [start]) => Math.min(t, start), Infinity),
  );
  const to = Math.min(
    stretch.to,
    spans.reduce((t, [, last]) => Math.max(t, last), 0),
  );
  if (from > to || stretch.from < now - HOUR_MS) {
    const mend =
      from > to ? '' : ` The records stamped ahead begin at ${isoTime(from)}: void them apart.`;
    throw new InputError(`"to" is in the future, and would void what is yet to come.${mend}`);
  }
  if (to - from > LONGEST_MS) {
    throw new InputError(
      `The records stamped ahead begin at ${isoTime(from)} and span over 7 days. Void each stretch of them apart.`,
    );
  }
  return { ...stretch, from, to };
}
