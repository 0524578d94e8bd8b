import { DUTY_FIELDS, WRAP_FIELDS, type Sample, type SampleField } from '../record.js';
import { HOUR_MS } from '../time.js';
import { CAUSES } from './causes.js';
import type { Sighting } from './symptoms.js';

/** A clock that is nearer than this to the service's is taken to be right. */
export const CLOCK_TOLERANCE_MS = 5 * 60_000;
/** A backlog shrinks or grows as it is sent. A wrong clock keeps its distance. */
const STEADY_LAG = { leastMs: 15 * 60_000, withinMs: 3000, forMs: 10_000, arrivals: 5 };

/** What the times of arrival have shown. Unlike the totals, it depends on when records came. */
export interface Arrivals {
  /** When motion or load last had a value, by the service's clock; null if none ever came. */
  heardAt: number | null;
  /** The last sign of a wrong clock, and when it arrived. */
  clock?: Sighting & { at: number };
  /** How far behind the latest records were, since when, and in how many arrivals. */
  lag?: { ms: number; since: number; arrivals: number };
}

const NOTES: readonly string[] = ['on_change', ...WRAP_FIELDS];
const SIGNALS = new Set<string>(DUTY_FIELDS.filter((field) => !NOTES.includes(field)));

/** A record that only says "unknown" is no sign of life, but one that says "unchanged" is. */
function lifeIn(record: Sample): 'alive' | 'unknown' | 'not telemetry' {
  let unknown = false;
  for (const key in record) {
    const value = SIGNALS.has(key) ? record[key as SampleField] : undefined;
    if (value === null) unknown = true;
    else if (value !== undefined) return 'alive';
  }
  return unknown ? 'unknown' : record.on_change ? 'alive' : 'not telemetry';
}

/** Holds an axis's stamps against their arrival, so that silence does not go by a sender's clock. */
export class ArrivalWatch {
  private readonly arrivals: Arrivals;

  constructor(known: Arrivals = { heardAt: null }) {
    this.arrivals = { ...known };
  }

  get state(): Arrivals {
    return { ...this.arrivals };
  }

  /** What to add to a stamp to get the service's time, for a clock that is known to be behind. */
  get lagMs(): number {
    const { clock, lag } = this.arrivals;
    return clock?.cause === 'clock_behind' ? (lag?.ms ?? 0) : 0;
  }

  /** Takes records that had arrived by `at`. Only if they are `live` did they arrive just then. */
  take(records: readonly Sample[], at: number, live: boolean): void {
    const { arrivals } = this;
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
    // A sender that has never had a value falls silent as from its first record.
    const heardAt = Math.max(arrivals.heardAt ?? first, alive + (live ? this.lagMs : 0));
    arrivals.heardAt = Math.min(heardAt, at);
  }

  private checkClock(ts: number, at: number, live: boolean): void {
    const { arrivals } = this;
    const { clock } = arrivals;
    const hours = Math.abs(ts - at) / HOUR_MS;
    if (ts - at > CLOCK_TOLERANCE_MS) {
      arrivals.clock = { cause: 'clock_ahead', signal: 'ts', ts, value: hours, at };
    } else if (at - ts <= CLOCK_TOLERANCE_MS) {
      arrivals.lag &&= undefined;
      if (clock && at - clock.at >= CAUSES[clock.cause].recovery.ms) arrivals.clock = undefined;
    } else if (live && this.lagIsSteady(at - ts, at)) {
      arrivals.clock = { cause: 'clock_behind', signal: 'ts', ts, value: hours, at };
    }
  }

  private lagIsSteady(ms: number, at: number): boolean {
    const { lag: known } = this.arrivals;
    // The longer a lag has held, the more a slow network may add to it.
    const slackMs = Math.min(CLOCK_TOLERANCE_MS, (at - (known?.since ?? at)) / 10);
    const holds = known && Math.abs(ms - known.ms) <= STEADY_LAG.withinMs + slackMs;
    const lag = holds ? { ...known, arrivals: known.arrivals + 1 } : { ms, since: at, arrivals: 1 };
    this.arrivals.lag = lag;
    return (
      ms >= STEADY_LAG.leastMs &&
      lag.arrivals >= STEADY_LAG.arrivals &&
      at - lag.since >= STEADY_LAG.forMs
    );
  }
}
