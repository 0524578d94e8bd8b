import {
  addSample,
  copyHour,
  countUpTo,
  emptyHour,
  HOUR_MS,
  mergeSamples,
  startOfHour,
  type DutyRule,
  type HourlyDuty,
  type Sample,
} from '#libs/duty';
import { PROCESS_ALLOWANCE, type Cache } from './memory-allowance.js';
import { MOST_RECENT_SAMPLES, mergeLate, type RawHours, type Reworked } from './rework.js';

/** A fold can be taken up again this often. */
const SAMPLES_A_LEG = 500;
/** What an hour takes in memory, in samples. */
const SIZE_OF_AN_HOUR = 30;
/** Beyond twice the lateness seen, for one that varies. */
const SPARE_MS = 5000;
/** Kept however old they are: more than the fast path may still change. */
const LEAST_SAMPLES = 8;

/** Samples in time order, and where the fold stood before them. */
interface Leg {
  before: HourlyDuty;
  samples: Sample[];
}

/**
 * The newest samples of an axis that has shown lateness, so that a late one costs only those
 * after it. All of them are in the store too: without this, `rework` gives the same hours.
 */
export class RecentDuty implements Cache {
  private legs: Leg[] = [];
  private rule?: DutyRule;
  /** How far back samples are kept, and the newest one's time when that was last needed. */
  private reach = { ms: 0, at: 0 };

  constructor(private readonly allowance = PROCESS_ALLOWANCE) {}

  clear(): void {
    this.legs = [];
    this.allowance.use(this, 0);
  }

  /** Starts again from the axis's newest hours, in which `late` have just been counted. */
  restart(raw: RawHours | undefined, late: readonly Sample[], rule: DutyRule): void {
    const first = raw?.samples[0];
    if (!first || late.length === 0) return this.clear();
    const before = emptyHour(first.ts, raw.before);
    before.lastTs = before.hour - 1;
    this.rule = rule;
    this.legs = [{ before, samples: raw.samples }];
    this.noteLateness(late);
    this.trim();
  }

  /** Takes what the fast path has folded. `trim` or `refold` must follow. */
  append(samples: readonly Sample[], rule: DutyRule): void {
    const [leg, first] = [this.legs.at(-1), samples[0]];
    if (!leg) return;
    if (rule !== this.rule) return this.clear();
    if (!first) return;
    // The fast path's last few samples may have gained twins, or others between them.
    const overlap = leg.samples.splice(leg.samples.findLastIndex(({ ts }) => ts < first.ts) + 1);
    for (const sample of mergeSamples([...overlap, ...samples])) leg.samples.push(sample);
  }

  /** What `late` changes, up to the newest hour. Undefined if one of them is out of reach. */
  refold(late: readonly Sample[]): Reworked | undefined {
    const { legs, rule } = this;
    const earliest = late.reduce((least, { ts }) => Math.min(least, ts), Infinity);
    const ends = legs.map(({ before }) => before.lastTs);
    const index = countUpTo(ends, earliest - 1) - 1;
    const start = legs[index];
    if (!start || !rule) return undefined;
    this.noteLateness(late);
    const kept = legs.splice(index).flatMap(({ samples }) => samples);
    const { samples, changed } = mergeLate(kept, late);
    const hours: HourlyDuty[] = [];
    let hour = copyHour(start.before);
    for (let first = 0; first < samples.length; first += SAMPLES_A_LEG) {
      const leg = { before: copyHour(hour), samples: samples.slice(first, first + SAMPLES_A_LEG) };
      legs.push(leg);
      for (const sample of leg.samples) {
        hour = addSample(hour, sample, rule);
        if (hour !== hours.at(-1)) hours.push(hour);
      }
    }
    this.trim();
    return { samples: changed, hours: hours.filter((h) => h.hour >= startOfHour(earliest)) };
  }

  private get newestTs(): number {
    const leg = this.legs.at(-1);
    return leg?.samples.at(-1)?.ts ?? leg?.before.lastTs ?? 0;
  }

  private noteLateness(late: readonly Sample[]): void {
    const at = this.newestTs;
    const lateMs = late.reduce((most, { ts }) => Math.max(most, at - ts), 0);
    const ms = 2 * lateMs + SPARE_MS;
    const isOld = at - this.reach.at > HOUR_MS / 2;
    if (ms >= this.reach.ms || isOld) this.reach = { ms, at };
  }

  /** Lets go of samples that are out of reach, and of all after an hour without a late one. */
  trim(): void {
    const { legs, rule, reach, newestTs } = this;
    if (legs.length === 0 || !rule) return;
    if (newestTs - reach.at > HOUR_MS) return this.clear();
    let count = legs.reduce((sum, { samples }) => sum + samples.length, 0);
    for (let leg = legs[0]; leg; leg = legs[0]) {
      const { samples } = leg;
      const inReach = samples.findIndex(({ ts }) => ts >= newestTs - reach.ms);
      const outOfReach = Math.min(inReach < 0 ? samples.length : inReach, count - LEAST_SAMPLES);
      const spare = Math.max(0, outOfReach, count - MOST_RECENT_SAMPLES);
      if (spare >= samples.length && legs.length > 1) {
        count -= samples.length;
        legs.shift();
        continue;
      }
      for (let n = 0; n < spare; n++)
        leg.before = addSample(leg.before, samples[n] as Sample, rule);
      if (spare > 0) leg.samples = samples.slice(spare);
      count -= spare;
      break;
    }
    this.allowance.use(this, count + legs.length * SIZE_OF_AN_HOUR);
  }
}
