import { mergeMarks, MINUTE_MS, type Mark } from '#libs/duty';
import type { Store } from '#libs/store';

const MOST_READS = 16;
/** A mark is written whole each time, and InfluxDB takes 1 MiB in a field. */
const MOST_PLACES = 5000;

function withWorstPlaces(mark: Mark): Mark {
  if (mark.gaugings.length <= MOST_PLACES) return mark;
  const levels = mark.gaugings.map(({ at_mm, backlash_mm = 0, compensation_mm = 0 }, index) => ({
    index,
    // What has no place applies to every place.
    level: at_mm === undefined ? Number.MAX_VALUE : backlash_mm + compensation_mm,
  }));
  const worst = levels.sort((a, b) => b.level - a.level).slice(0, MOST_PLACES);
  const kept = new Set(worst.map(({ index }) => index));
  return { ...mark, gaugings: mark.gaugings.filter((_, index) => kept.has(index)) };
}

/** The stored marks at these ascending times. The longest gaps between them are not read. */
async function marksAt(store: Store, axis: string, times: readonly number[]): Promise<Mark[]> {
  const ends = times
    .map((ts, index) => ({ index, gapMs: (times[index + 1] ?? Infinity) - ts }))
    .filter(({ gapMs }) => gapMs > MINUTE_MS)
    .sort((a, b) => b.gapMs - a.gapMs)
    .slice(0, MOST_READS)
    .map(({ index }) => index)
    .sort((a, b) => a - b);
  const runs: Mark[][] = [];
  for (const [run, end] of ends.entries()) {
    const from = times[(ends[run - 1] ?? -1) + 1] ?? 0;
    runs.push(await store.marks(axis, { from, to: (times[end] ?? 0) + 1 }));
  }
  const wanted = new Set(times);
  return runs.flat().filter(({ ts }) => wanted.has(ts));
}

/** New marks in time order, each merged with any stored for its time. */
export async function mergedWithStored(
  store: Store,
  axis: string,
  marks: readonly Mark[],
  lastStoredTs: number | null,
): Promise<Mark[]> {
  const fresh = mergeMarks(marks);
  const times = fresh.map(({ ts }) => ts).filter((ts) => ts <= (lastStoredTs ?? -Infinity));
  const stored = times.length > 0 ? await marksAt(store, axis, times) : [];
  return (stored.length > 0 ? mergeMarks([...stored, ...fresh]) : fresh).map(withWorstPlaces);
}
