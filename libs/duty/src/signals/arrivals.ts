import { DUTY_FIELDS, WRAP_FIELDS, type Sample, type SampleField } from '../record.js';
import { HOUR_MS } from '../time.js';
import { recoveryOf } from './causes.js';
import type { Detection } from './symptoms.js';

/** A clock that is nearer than this to the service's is taken to be right. */
export const CLOCK_TOLERANCE_MS = 5 * 60_000;
/** A backlog shrinks or grows as it is sent. A wrong clock keeps its distance. */
const STEADY_LAG = { leastMs: 15 * 60_000, withinMs: 3000, forMs: 10_000, arrivals: 5 };

/** What the times of arrival have shown. Unlike the totals, it depends on when records came. */
export interface Arrivals {
  /** When motion or load last had a value, by the service's clock; null if none ever came. */
  heardAt: number | null;
  /** The last sign of a wrong clock, and when it arrived. */
  clock?: Detection & { at: number };
}

const NOTES: readonly string[] = ['on_change', ...WRAP_FIELDS];
const SIGNALS = new Set<string>(DUTY_FIELDS.filter((field) => !NOTES.includes(field)));

/** A record that only says "unknown" is no sign of life, but one that says "unchanged" is. */
function lifeIn(record: Sample): 'alive' | 'unknown' | 'not telemetry' {
  // Most records have one of these, which are far quicker to ask for than its keys.
  if (record.rpm != null || record.load_n != null) return 'alive';
  let unknown = false;
  for (const key in record) {
    const value = SIGNALS.has(key) ? record[key as SampleField] : undefined;
    if (value === null) unknown = true;
    else if (value !== undefined) return 'alive';
  }
  return unknown ? 'unknown' : record.on_change ? 'alive' : 'not telemetry';
}

/**
 * Compares an axis's timestamps with their arrival, so that silence is detected even if the
 * sender's clock is wrong. It sees every message, so it allocates nothing, and uses NaN for none.
 */
export class ArrivalWatch {
  private heardAt = NaN;
  private clock: Arrivals['clock'];
  /** How far behind the latest records were, since when, and in how many arrivals. */
  private behindMs = NaN;
  private behindSince = NaN;
  private behindArrivals = 0;

  constructor(known?: Arrivals) {
    this.heardAt = known?.heardAt ?? NaN;
    this.clock = known?.clock;
  }

  get state(): Arrivals {
    return { heardAt: Number.isNaN(this.heardAt) ? null : this.heardAt, clock: this.clock };
  }

  /** What to add to a stamp to get the service's time, for a clock that is known to be behind. */
  get lagMs(): number {
    const { clock } = this;
    return clock?.cause === 'clock_behind' ? clock.at - clock.ts : 0;
  }

  /** Takes records that had arrived by `at`. Only if they are `live` did they arrive just then. */
  take(records: readonly Sample[], at: number, live: boolean): void {
    let first = Infinity;
    let newest = -Infinity;
    let alive = -Infinity;
    for (const record of records) {
      const life = lifeIn(record);
      if (life === 'not telemetry') continue;
      first = Math.min(first, record.ts);
      newest = Math.max(newest, record.ts);
      if (life === 'alive') alive = Math.max(alive, record.ts);
    }
    if (first === Infinity) return;
    this.checkClock(newest, at, live);
    // A sender that has never sent a value counts as silent from its first record on.
    const before = Number.isNaN(this.heardAt) ? first : this.heardAt;
    this.heardAt = Math.min(at, Math.max(before, alive + (live ? this.lagMs : 0)));
  }

  private checkClock(ts: number, at: number, live: boolean): void {
    const { clock } = this;
    const hours = Math.abs(ts - at) / HOUR_MS;
    if (ts - at > CLOCK_TOLERANCE_MS) {
      this.clock = { cause: 'clock_ahead', signal: 'ts', ts, value: hours, at };
    } else if (at - ts <= CLOCK_TOLERANCE_MS) {
      this.behindArrivals = 0;
      // If it was seen at a later time than this, it is the host's clock that has been put right.
      const sinceMs = clock ? Math.abs(at - clock.at) : 0;
      if (clock && sinceMs >= recoveryOf(clock.cause).ms) this.clock = undefined;
    } else if (live && this.lagIsSteady(at - ts, at)) {
      this.clock = { cause: 'clock_behind', signal: 'ts', ts, value: hours, at };
    }
  }

  private lagIsSteady(ms: number, at: number): boolean {
    const heldMs = at - this.behindSince;
    // The longer a lag has held, the more a slow network may add to it.
    const slackMs = STEADY_LAG.withinMs + Math.min(CLOCK_TOLERANCE_MS, heldMs / 10);
    if (this.behindArrivals > 0 && Math.abs(ms - this.behindMs) <= slackMs) {
      const isOften = ++this.behindArrivals >= STEADY_LAG.arrivals;
      return isOften && ms >= STEADY_LAG.leastMs && heldMs >= STEADY_LAG.forMs;
    }
    this.behindMs = ms;
    this.behindSince = at;
    this.behindArrivals = 1;
    return false;
  }
}
