import { condenseMarks, HOUR_MS, MINUTE_MS, startOfHour, type Mark } from '#libs/duty';
import { ALL_TIME, type Store } from '#libs/store';
import { PROCESS_ALLOWANCE, type Cache } from '../axis/memory-allowance.js';

/** Fewer readings than this are simply read again. */
const WORTH_KEEPING = 500;
/** What a reading takes in memory, in samples. */
const SIZE_OF_A_READING = 3;

const startOfMinute = (ts: number) => Math.floor(ts / MINUTE_MS) * MINUTE_MS;

const sizeOf = (marks: readonly Mark[]) =>
  marks.reduce((sum, { gaugings }) => sum + Math.max(1, gaugings.length), 0);

/** Caches recent marks, thinned to medians, so that each forecast need not read them all again. */
export class CondensedMarks implements Cache {
  /** From `from` up to `to`, condensed by the hour before `hoursTo` and by the minute after. */
  private known?: {
    marks: readonly Mark[];
    from: number;
    hoursTo: number;
    to: number;
    cuts: readonly number[];
  };

  constructor(
    private readonly store: Store,
    private readonly axis: string,
  ) {}

  clear(): void {
    this.known = undefined;
    PROCESS_ALLOWANCE.use(this, 0);
  }

  /** Stored marks have changed at `ts`, and perhaps after it. */
  forgetFrom(ts: number): void {
    const { known } = this;
    if (!known) return;
    const to = ts < known.hoursTo ? startOfHour(ts) : startOfMinute(ts);
    known.to = Math.min(known.to, to);
    known.hoursTo = Math.min(known.hoursTo, known.to);
  }

  /** Marks that make the same days as those stored from the day `from` on. */
  async since(from: number, cuts: readonly number[]): Promise<readonly Mark[]> {
    const { known } = this;
    const fits =
      known && known.from <= from && from <= known.to && known.cuts.join() === cuts.join();
    const kept = fits ? known.marks.filter(({ ts }) => ts >= from && ts < known.to) : [];
    const read = await this.store.marks(this.axis, {
      from: fits ? known.to : from,
      to: ALL_TIME.to,
    });
    if (!fits && sizeOf(read) < WORTH_KEEPING) {
      this.clear();
      return read;
    }
    const minutes = kept.concat(condenseMarks(read, MINUTE_MS, cuts));
    const to = startOfMinute(minutes.at(-1)?.ts ?? from) + MINUTE_MS;
    // The hour before the latest change may still get late readings.
    const changedAt = fits ? Math.min(to, known.to) : to;
    const hoursTo = Math.max(fits ? known.hoursTo : 0, startOfHour(changedAt) - HOUR_MS);
    const hours = minutes.filter(({ ts }) => ts < hoursTo);
    const marks = condenseMarks(hours, HOUR_MS, cuts).concat(minutes.slice(hours.length));
    this.known = { marks, from, hoursTo, to: Math.max(to, hoursTo), cuts: [...cuts] };
    PROCESS_ALLOWANCE.use(this, SIZE_OF_A_READING * sizeOf(marks));
    return marks;
  }
}
