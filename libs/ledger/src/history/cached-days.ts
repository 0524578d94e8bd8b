import { isoTime, type DailyHistory } from '#libs/duty';
import { messageOf, OutageError } from '#libs/errors';
import type { Store } from '#libs/store';
import { checksum, checksumOfNumbers } from './checksum.js';
import { packDay, unpackDay, type PackedDay } from './packed-day.js';

/** A stored day's `seal` covers its content and which day came before it, so a gap shows too. */
type SealedDay = PackedDay & { seal?: number };

function sealOf(packed: PackedDay, before: { day: number } | undefined): number {
  const { day, duty, rest, restOfSegments } = packed;
  const times = checksum(checksum(0, before?.day), day);
  return checksum(checksum(checksumOfNumbers(times, duty), rest), restOfSegments);
}

export const sealed = (days: DailyHistory[], before: DailyHistory | undefined): SealedDay[] =>
  days.map(packDay).map((day, index) => ({ ...day, seal: sealOf(day, days[index - 1] ?? before) }));

/** An axis's cached days before a time, as far as they are sound. Hours give the rest again. */
export async function soundDays(
  store: Store,
  axis: string,
  to: number,
): Promise<{ days: DailyHistory[]; damage?: string }> {
  const days: DailyHistory[] = [];
  try {
    const stored = to > 0 ? await store.days(axis, { from: 0, to }) : [];
    for (const day of stored as SealedDay[]) {
      // Earlier formats did not pack them.
      if (day.duty === undefined) break;
      if (day.seal !== sealOf(day, days.at(-1)))
        throw new Error(`${isoTime(day.day)} did not check.`);
      days.push(unpackDay(day));
    }
    return { days };
  } catch (error) {
    if (error instanceof OutageError) throw error;
    return { days, damage: messageOf(error) };
  }
}
