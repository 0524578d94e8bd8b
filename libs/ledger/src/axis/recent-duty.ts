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
import {
  MOST_RECENT_SAMPLES,
  mergeLate,
  type RawHours,
  type Recomputed,
} from './recompute-hours.js';

/** The running hour is copied after this many samples, so that counting can resume from there. */
const SAMPLES_A_SPAN = 500;
/** What an hour takes in memory, in samples. */
const SIZE_OF_AN_HOUR = 30;
/** Samples are kept for twice the lateness seen and this much more, since lateness varies. */
const SPARE_MS = 5000;
/** This many are kept however old they are, because the fast path may still change its last few. */
const LEAST_SAMPLES = 8;

/** Samples in time order, and where the fold stood before them. */
interface Span {
  before: HourlyDuty;
  samples: Sample[];
}

/**
 * The newest samples of an axis that has shown lateness, so that a late one costs only those
 * after it. All of them are in the store too: without this, `recomputeHours` gives the same hours.
 */
export class RecentDuty implements Cache {
  private spans: Span[] = [];
  private rule?: DutyRule;
  /** How far back samples are kept, and the newest one's time when that was last needed. */
  private reach = { ms: 0, at: 0 };

  constructor(private readonly allowance = PROCESS_ALLOWANCE) {}

  clear(): void {
    this.spans = [];
    this.allowance.use(this, 0);
  }

  /** Starts again from the axis's newest hours, in which `late` have just been counted. */
  restart(raw: RawHours | undefined, late: readonly Sample[], rule: DutyRule): void {
    const first = raw?.samples[0];
    if (!first || late.length === 0) return this.clear();
    const before = emptyHour(first.ts, raw.before);
    before.lastTs = before.hour - 1;
    this.rule = rule;
    this.spans = [{ before, samples: raw.samples }];
    this.noteLateness(late);
    this.trim();
  }

  /** Takes what the fast path has folded. `trim` or `refold` must follow. */
  append(samples: readonly Sample[], rule: DutyRule): void {
    const [span, first] = [this.spans.at(-1), samples[0]];
    if (!span) return;
    if (rule !== this.rule) return this.clear();
    if (!first) return;
    // The fast path's last few samples may have been merged with new ones, or got others between them.
    const overlap = span.samples.splice(span.samples.findLastIndex(({ ts }) => ts < first.ts) + 1);
    for (const sample of mergeSamples([...overlap, ...samples])) span.samples.push(sample);
  }

  /** What `late` changes, up to the newest hour. Undefined if one of them is out of reach. */
  refold(late: readonly Sample[]): Recomputed | undefined {
    const { spans, rule } = this;
    const earliest = late.reduce((least, { ts }) => Math.min(least, ts), Infinity);
    const ends = spans.map(({ before }) => before.lastTs);
    const index = countUpTo(ends, earliest - 1) - 1;
    const start = spans[index];
    if (!start || !rule) return undefined;
    this.noteLateness(late);
    const kept = spans.splice(index).flatMap(({ samples }) => samples);
    const { samples, changed } = mergeLate(kept, late);
    const hours: HourlyDuty[] = [];
    let hour = copyHour(start.before);
    for (let first = 0; first < samples.length; first += SAMPLES_A_SPAN) {
      const span = {
        before: copyHour(hour),
        samples: samples.slice(first, first + SAMPLES_A_SPAN),
      };
      spans.push(span);
      for (const sample of span.samples) {
        hour = addSample(hour, sample, rule);
        if (hour !== hours.at(-1)) hours.push(hour);
      }
    }
    this.trim();
    return { samples: changed, hours: hours.filter((h) => h.hour >= startOfHour(earliest)) };
  }

  private get newestTs(): number {
    const span = this.spans.at(-1);
    return span?.samples.at(-1)?.ts ?? span?.before.lastTs ?? 0;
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
    const { spans, rule, reach, newestTs } = this;
    if (spans.length === 0 || !rule) return;
    if (newestTs - reach.at > HOUR_MS) return this.clear();
    let count = spans.reduce((sum, { samples }) => sum + samples.length, 0);
    for (let span = spans[0]; span; span = spans[0]) {
      const { samples } = span;
      const inReach = samples.findIndex(({ ts }) => ts >= newestTs - reach.ms);
      const outOfReach = Math.min(inReach < 0 ? samples.length : inReach, count - LEAST_SAMPLES);
      const spare = Math.max(0, outOfReach, count - MOST_RECENT_SAMPLES);
      if (spare >= samples.length && spans.length > 1) {
        count -= samples.length;
        spans.shift();
        continue;
      }
      for (let n = 0; n < spare; n++)
        span.before = addSample(span.before, samples[n] as Sample, rule);
      if (spare > 0) span.samples = samples.slice(spare);
      count -= spare;
      break;
    }
    this.allowance.use(this, count + spans.length * SIZE_OF_AN_HOUR);
  }
}
