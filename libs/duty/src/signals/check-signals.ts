// Runs every signal check on each sample. causes.ts lists what they can find.
import type { CounterAnomaly } from '../hours/counter.js';
import { keeps, type Held, type Signal } from '../hours/held.js';
import type { HourlyDuty } from '../hours/hourly-duty.js';
import { CONTESTED_FIELDS, type Sample, type SpeedSource } from '../record.js';
import { HOUR_MS } from '../time.js';
import { speedCovers } from './comparison.js';
import { checkFrozen, checkStopped, follow, isPolled, weighPolling } from './liveness.js';
import { checkMove, isStuck, mmPerMsOf, startPath } from './positions.js';
import { checkSign } from './registers.js';
import { checkSpeed, noticeStuck } from './speed-check.js';
import { aged, hasFault } from './symptoms.js';
import { dismiss, notice, watchOf, type Watch } from './watch.js';

/** The time between a sample and the one before it, as the duty rule took it. */
export interface Stretch {
  /** 0 for a gap, and before the first sample. */
  ms: number;
  gapMs: number;
  /** The speed that held through it, unless its travel came from another signal. */
  speed: Signal<SpeedSource> | null;
  movedMs: number;
  maxGapMs: number;
  leadMm: number;
  bySpeed: boolean;
}

/** No move lasts longer, so a longer gap is an outage whatever the sender's habits. */
const LONGEST_MOVE_MS = 12 * HOUR_MS;

export function noticeCounter(hour: HourlyDuty, unit: string, { cause, value }: CounterAnomaly) {
  const signal = unit === 'mm' ? 'travel_total_mm' : 'revolutions_total';
  if (cause === 'counter_fell' || cause === 'counter_jumped') {
    notice(hour, 'two_counters', signal, 0, 0.25);
  }
  const watch = watchOf(hour);
  // A second sender explains every step of the counter, and calls for a different remedy.
  if (!hasFault(watch.symptoms, 'two_counters')) notice(hour, cause, signal, value);
  else dismiss(hour, (s) => s.cause === 'counter_fell' || s.cause === 'counter_jumped');
}

/** Checks whether speeds or positions have already counted a summary's time, from `from` on. */
export function checkSummary(hour: HourlyDuty, from: number, bySpeed: boolean): void {
  const { ts, speed } = hour.after;
  const { motion, path } = watchOf(hour);
  if (!motion || motion.everyMs === 0 || (ts ?? from) <= from) return;
  const moved = speed && bySpeed ? motion.sound !== 0 : path !== null && path.moves[0] !== 0;
  if (moved) notice(hour, 'summary_and_stream', motion.signal, 0);
}

/** Whether the record repeats the last in speed, load and a position that is known to be stuck. */
export function isFrozenRecord({ speed, load, watch }: Held, sample: Sample): boolean {
  if (!watch?.symptoms.length || !speed || !hasFault(watch.symptoms, 'speed_frozen')) return false;
  const { path } = watch;
  if (!path || path.stuck[0] === 0 || (sample.position_mm ?? path.mm) !== path.mm) return false;
  return keeps(sample, speed) && keeps(sample, load);
}

/** The value in this sample of the signal that travel is taken from. */
function motionIn({ speed }: Held, sample: Sample, bySpeed: boolean): Signal<string> | null {
  const { ts } = sample;
  if (speed && bySpeed) return speed.ts === ts ? speed : null;
  for (const source of ['revolutions_total', 'travel_total_mm', 'position_mm'] as const) {
    const value = sample[source];
    if (value != null) return { source, value, ts };
  }
  return null;
}

function checkMotion(hour: HourlyDuty, watch: Watch, sample: Sample, stretch: Stretch): void {
  const { speed, load } = hour.after;
  const { ms, gapMs, maxGapMs } = stretch;
  const motion = motionIn(hour.after, sample, stretch.bySpeed);
  const track = watch.motion;
  const isSpeed = track?.signal === 'rpm' || track?.signal === 'velocity_mm_s';
  const wasMoving = isSpeed && track.value !== 0;
  if (motion) {
    const repeated = motion.value === track?.value;
    weighPolling(watch, repeated, load?.ts === sample.ts);
    watch.motion = follow(track, motion.source, motion.value, ms);
    if (motion === speed) checkSign(hour, watch.motion, motion.value);
    if (repeated) watch.motion.steadyMs = Math.min(watch.motion.steadyMs + ms, HOUR_MS);
  } else if (track && load?.ts === sample.ts && !sample.on_change) {
    // While positions keep coming, comparing them with the speed is the better check.
    if (isSpeed && sample.position_mm != null) track.quietMs = 0;
    const matters = wasMoving || isPolled(watch);
    checkStopped(hour, track, 'motion', { stretchMs: ms, maxGapMs, matters });
  }
  if (gapMs === 0) return;
  // For a sender that polls, a gap is an outage. It counts as unobserved, and is no fault.
  if (wasMoving && stretch.speed && gapMs <= LONGEST_MOVE_MS && !isPolled(watch)) {
    notice(hour, 'quiet_in_motion', track.signal, gapMs / 1000);
  }
  watch.polled = Math.min(watch.polled, 0);
}

function checkLoad(hour: HourlyDuty, watch: Watch, sample: Sample, stretch: Stretch): void {
  const { load } = hour.after;
  const { ms, gapMs, maxGapMs } = stretch;
  const moved = stretch.movedMs > 0;
  if (load?.ts === sample.ts) {
    const repeated = load.value === watch.load?.value;
    // A summary or a counter can show motion across a gap.
    watch.load = follow(watch.load, load.source, load.value, moved ? ms + gapMs : ms);
    checkSign(hour, watch.load, load.value);
    // A position's noise at rest looks like motion, so positions alone do not prove that it moved.
    const isSure = stretch.speed !== null || watch.motion?.signal !== 'position_mm';
    if (repeated && moved && isSure && !sample.on_change) checkFrozen(hour, watch.load);
  } else if (!load) watch.load = null;
  else if (watch.load && moved && !sample.on_change) {
    checkStopped(hour, watch.load, 'load', { stretchMs: ms, maxGapMs, matters: true });
  }
}

function checkPosition(hour: HourlyDuty, watch: Watch, sample: Sample, stretch: Stretch): void {
  const { position_mm: mm, ts } = sample;
  const { path } = watch;
  if (mm === null || stretch.gapMs > 0) watch.path = null;
  if (mm == null) return;
  if (!path || !watch.path) {
    watch.path = startPath(mm, ts);
    return;
  }
  const { speed } = stretch;
  if (mm !== path.mm) {
    const comparison = hour.parts.at(-1)?.comparison;
    const matters = !comparison || !speedCovers(comparison, stretch.leadMm);
    const wraps = sample.position_wrap_mm != null;
    const alone = !speed && !hour.after.counter && !sample.on_change;
    checkMove(hour, path, mm - path.mm, { wraps, matters, alone });
  } else if (isStuck(path, ts, speed ? mmPerMsOf(speed, stretch.leadMm) : 0) && speed) {
    noticeStuck(hour, speed, 'position_mm', mm, path.stuck[1]);
  }
  path.mm = mm;
  path.ts = ts;
}

function checkContest(hour: HourlyDuty, sample: Sample): void {
  const signal = CONTESTED_FIELDS.find((_, bit) => (sample.contested ?? 0) & (1 << bit));
  const cause = sample.ts % 1000 === 0 ? 'shared_second' : 'shared_instant';
  const known = watchOf(hour).symptoms.find((symptom) => symptom.cause === cause);
  // One fault of the clock is enough, however many signals it touches.
  if (signal) notice(hour, cause, known?.signal ?? signal, 0, 0.35);
}

/** Compares a sample's signals with each other and with time, after its duty is counted. */
export function checkSignals(hour: HourlyDuty, sample: Sample, stretch: Stretch): void {
  const watch = watchOf(hour);
  if (sample.interval_s == null) {
    checkMotion(hour, watch, sample, stretch);
    if (stretch.bySpeed) checkSpeed(hour, watch, sample, stretch);
    checkPosition(hour, watch, sample, stretch);
  } else watch.motion = watch.path = watch.baseline = null;
  checkLoad(hour, watch, sample, stretch);
  if (sample.contested) checkContest(hour, sample);
  if (watch.symptoms.length === 0) return;
  if (sample.counter_wrap) dismiss(hour, ({ cause }) => cause === 'counter_wrapped');
  watch.symptoms = aged(watch.symptoms, sample.ts, stretch.ms, stretch.movedMs);
}
