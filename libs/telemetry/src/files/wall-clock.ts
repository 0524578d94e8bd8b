import { Info, type Zone } from 'luxon';
import { DAY_MS } from '#libs/duty';

const MOST_DAYS_KEPT = 20_000;

/** A zone's offsets around one day, and when the one gives way to the other. */
interface Offsets {
  before: number;
  after: number;
  change: number;
}

/** Turns wall-clock times into instants. The zone's rules are slow, so it asks them once a day. */
export class WallClock {
  private readonly zone: Zone;
  private readonly days = new Map<number, Offsets>();

  constructor(readonly timezone: string) {
    this.zone = Info.normalizeZone(timezone);
  }

  get changes(): boolean {
    return !this.zone.isUniversal;
  }

  private offsetsOn(day: number): Offsets {
    const offsetAt = (ms: number) => Math.round(60_000 * this.zone.offset(ms));
    let [early, change] = [(day - 1) * DAY_MS, (day + 2) * DAY_MS];
    const [before, after] = [offsetAt(early), offsetAt(change)];
    while (before !== after && change - early > 1) {
      const middle = Math.floor((early + change) / 2);
      if (offsetAt(middle) === before) early = middle;
      else change = middle;
    }
    if (this.days.size >= MOST_DAYS_KEPT) this.days.clear();
    const offsets = { before, after, change };
    this.days.set(day, offsets);
    return offsets;
  }

  /** None in the hour that spring skips, and two in the one that autumn repeats. */
  instants(wall: number): number[] {
    const day = Math.floor(wall / DAY_MS);
    const { before, after, change } = this.days.get(day) ?? this.offsetsOn(day);
    const instants = wall - before < change ? [wall - before] : [];
    if (wall - after >= change) instants.push(wall - after);
    return instants;
  }
}
