// Detects a 16-bit register that is read without its sign, or that wraps.
import type { HourlyDuty } from '../hours/hourly-duty.js';
import { dismiss, notice, watchOf, type Path, type Track } from './watch.js';

const STEPS = 2 ** 16;
/** The usual values of one step of a register. */
const SCALES = [1, 0.1, 0.01, 0.001];
/** Few screws reach these speeds, so a single jump to one is enough to report a fault. */
const RARELY_REACHED: Record<string, number> = { rpm: 4900, velocity_mm_s: 4900 };
/** A smaller span lies among a signal's everyday values, two of which may mirror by chance. */
const USUAL_UP_TO: Record<string, number> = { rpm: 1000, load_n: 10_000 };
/** A press may reach this, but passes through lesser loads on its way. */
const SUSPECT_LOAD_N = 60_000;

/** A healthy axis often moves this far between two records, so a lesser span must fit exactly. */
const SHORTEST_SPAN_MM = 100;

const isLike = (a: number, b: number) => Math.abs(a - b) < 0.2 * Math.abs(b);

const isSameStep = (a: number, b: number, span: number) => Math.abs(a - b) < span / STEPS / 2;

/** The span of the 16-bit register in whose top quarter `size` would lie, if there is one. */
function spanAbove(size: number): number | undefined {
  const scale = SCALES.find((step) => size > 0.75 * STEPS * step && size < STEPS * step);
  if (scale === undefined) return undefined;
  const steps = size / scale;
  // A round figure is a set point, and one with more digits never was in that register.
  const fits = Math.abs(steps - Math.round(steps)) < 1e-6 && Math.round(steps) % 10 !== 0;
  return fits ? STEPS * scale : undefined;
}

/** Whether a value is within `slack` steps of a multiple of `multiple` steps. */
function isRound(value: number, span: number, multiple: number, slack: number): boolean {
  const steps = (value * STEPS) / span;
  return Math.abs(steps - multiple * Math.round(steps / multiple)) < slack;
}

/** How surely a leap between two values is a change of sign in a register with this span. */
function signEvidence(signal: string, low: number, high: number, span: number): number {
  const mirror = span - high;
  if (isSameStep(mirror, low, span)) return 1;
  // A rapid move is measured close to its set point, such as 6,000 rpm.
  if (high < 0.95 * span && isRound(high, span, 5000, 300)) return 0;
  if (high >= (RARELY_REACHED[signal] ?? Infinity)) return 1;
  return isLike(mirror, low) || isRound(mirror, span, 500, 0.5) || high >= SUSPECT_LOAD_N ? 0.2 : 0;
}

/** The span that a set point and its negative add up to, wherever in the register they lie. */
function mirroredSpan(low: number, high: number): number | undefined {
  const span = low + high;
  const fits = SCALES.some((scale) => Math.abs(span / scale - STEPS) < 1e-6);
  return fits && isRound(low, span, 500, 0.5) ? span : undefined;
}

/** A small negative speed or load that is read without its sign lands just under the span. */
export function checkSign(hour: HourlyDuty, track: Track, value: number): void {
  const { signal, sound } = track;
  const low = Math.min(sound, value);
  const high = Math.max(sound, value);
  const top = low > 0 && high > 3 * low ? spanAbove(high) : undefined;
  const leapt = top !== undefined && low < top / 4 ? top : undefined;
  const span = leapt ?? (low > 0 && high > 1.05 * low ? mirroredSpan(low, high) : undefined);
  if (span !== undefined && span > (USUAL_UP_TO[signal] ?? 100)) {
    const weight = leapt ? signEvidence(signal, low, high, span) : 0.5;
    if (weight > 0) notice(hour, 'unsigned', signal, span, weight);
    track.sound = low;
    return;
  }
  if (value !== 0) track.sound = value;
  if (value === sound || watchOf(hour).symptoms.length === 0) return;
  // Such a register never shows a negative number, and seldom the middle of its span.
  dismiss(
    hour,
    (symptom) =>
      symptom.cause === 'unsigned' &&
      symptom.signal === signal &&
      (value < 0 || Math.abs(value / symptom.value - 0.5) < 0.2),
  );
}

/** A position that wraps jumps by its register's span, less a step like the last two. */
export function checkWrap(hour: HourlyDuty, move: number, [lastMove, , moveBefore]: Path['moves']) {
  if (Math.abs(move) < 6 * Math.abs(lastMove) || move * lastMove >= 0) return;
  if (moveBefore !== 0 && !isLike(moveBefore, lastMove)) return;
  const span = spanAbove(Math.abs(move));
  if (span === undefined) return;
  const step = span - Math.abs(move);
  const fits =
    span < SHORTEST_SPAN_MM
      ? isSameStep(step, Math.abs(lastMove), span)
      : isLike(step, Math.abs(lastMove));
  if (fits) notice(hour, 'position_wrapped', 'position_mm', span);
}
