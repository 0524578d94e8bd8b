import { hasDragMean, HOUR_MS, startOfHour, type Void } from '#libs/duty';
import type { Store } from '#libs/store';

/**
 * Widens a void of drag torque readings to whole hours where only the hourly mean is stored. No part
 * can be taken out of a mean, and a correction within its hour would only be added to it.
 */
export async function overDragMeans(store: Store, axis: string, stretch: Void): Promise<Void> {
  if (stretch.scope !== 'drag') return stretch;
  const isMean = async (hour: number) =>
    (await store.hours(axis, { from: hour, to: hour + HOUR_MS }, 1)).some(hasDragMean);
  const [first, last] = [startOfHour(stretch.from), startOfHour(stretch.to)];
  return {
    ...stretch,
    from: (await isMean(first)) ? first : stretch.from,
    to: (await isMean(last)) ? last + HOUR_MS - 1 : stretch.to,
  };
}
