import { isoTime, type DailyHistory } from '#libs/duty';
import { messageOf, OutageError } from '#libs/errors';
import type { Store } from '#libs/store';
import { checksum } from './checksum.js';

/** A stored day's `seal` covers its content and which day came before it, so a gap shows too. */
type SealedDay = DailyHistory & { seal?: number };

const sealOf = (day: DailyHistory, before: DailyHistory | undefined): number =>
  checksum(checksum(0, before?.day), day);

export const sealed = (days: DailyHistory[], before: DailyHistory | undefined): SealedDay[] =>
  days.map((day, index) => ({ ...day, seal: sealOf(day, days[index - 1] ?? before) }));

/** An axis's cached days before a time, as far as they are sound. Hours give the rest again. */
export async function soundDays(
  store: Store,
  axis: string,
  to: number,
): Promise<{ days: DailyHistory[]; damage?: string }> {
  const days: DailyHistory[] = [];
  try {
    const stored: SealedDay[] = to > 0 ? await store.days(axis, { from: 0, to }) : [];
    for (const day of stored) {
      const { seal } = day;
      // Format version 1 sealed none.
      if (seal === undefined) break;
      day.seal = undefined;
      if (seal !== sealOf(day, days.at(-1))) throw new Error(`${isoTime(day.day)} did not check.`);
      days.push(day);
    }
    return { days };
  } catch (error) {
    if (error instanceof OutageError) throw error;
    return { days, damage: messageOf(error) };
  }
}
