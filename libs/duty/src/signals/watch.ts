// The state that the signal checks keep between records. It is stored with each hour.
import type { HourlyDuty } from '../hours/hourly-duty.js';
import type { Cause } from './causes.js';
import { hasFault, withDetection, type Symptom } from './symptoms.js';

/** What is remembered of the motion signal, or of the load. */
export interface Track {
  signal: string;
  value: number;
  /** Observed time since it last came, and between its last two values. */
  quietMs: number;
  everyMs: number;
  /** Time in motion for which it has kept its value. */
  steadyMs: number;
  /** How often it has lately turned from rising to falling or back. Below zero while it falls. */
  turns: number;
  /** Its last value, other than zero, that did not look like a misread register. */
  sound: number;
}

/** The last few positions. */
export interface Path {
  mm: number;
  ts: number;
  /** The last two moves and their durations, the newer first. */
  moves: [mm: number, ms: number, mmBefore: number, msBefore: number];
  /** How many recent moves have gone back and forth between two paths. */
  zigzags: number;
  /** Recent positions that lay off the path, and their false travel, which later moves discount. */
  strays?: [count: number, mm: number];
  /** By how many the recent moves that turned outnumber those that went on. */
  turns?: number;
  /** What has passed while the speed showed motion and the position stayed. */
  stuck: [records: number, ms: number, mm: number];
}

/** The position or count when it was last compared with the speed, and the speed's travel since. */
export interface Baseline {
  signal: string;
  value: number;
  revolutions: number;
  mm: number;
  /** The sign of the move that ended there, and how much more travel the speed gave for it. */
  direction: number;
  excessMm: number;
  /** The time since then in which the speed showed motion. */
  stuckMs: number;
}

/**
 * What the checks carry from one record to the next. Every count in it is capped or forgotten, so
 * that a late record changes the next hour or two, and not all that follow.
 */
export interface Watch {
  motion: Track | null;
  load: Track | null;
  /** Evidence that the sender repeats values that have not changed. */
  polled: number;
  path: Path | null;
  baseline: Baseline | null;
  symptoms: readonly Symptom[];
}

export const newWatch = (): Watch => ({
  motion: null,
  load: null,
  polled: 0,
  path: null,
  baseline: null,
  symptoms: [],
});

/** Every field is named, because a spread of numbers with fractions is many times slower. */
function copyTrack({ signal, value, quietMs, everyMs, steadyMs, turns, sound }: Track): Track {
  return { signal, value, quietMs, everyMs, steadyMs, turns, sound };
}

/** The lists inside a path are replaced, never changed, so they can be shared. */
export function copyWatch({ motion, load, polled, path, baseline, symptoms }: Watch): Watch {
  return {
    motion: motion && copyTrack(motion),
    load: load && copyTrack(load),
    polled,
    path: path && { ...path },
    baseline: baseline && { ...baseline },
    symptoms,
  };
}

export const watchOf = ({ after }: HourlyDuty): Watch => (after.watch ??= newWatch());

/** Notes what the hour's latest sample shows. A `weight` under 1 needs to be seen again soon. */
export function notice(hour: HourlyDuty, cause: Cause, signal: string, value: number, weight = 1) {
  const watch = watchOf(hour);
  const seen = { cause, signal, ts: hour.lastTs, value };
  watch.symptoms = withDetection(watch.symptoms, seen, weight);
  if (hasFault(watch.symptoms, cause)) hour.faults = withDetection(hour.faults ?? [], seen, 1);
}

/** Drops what later evidence has explained. */
export function dismiss(hour: HourlyDuty, explained: (symptom: Symptom) => boolean): void {
  const watch = watchOf(hour);
  if (!watch.symptoms.some(explained)) return;
  watch.symptoms = watch.symptoms.filter((symptom) => !explained(symptom));
  const faults = hour.faults?.filter((symptom) => !explained(symptom));
  hour.faults = faults?.length ? faults : undefined;
}
