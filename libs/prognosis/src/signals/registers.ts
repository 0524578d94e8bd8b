import type { HourlyDuty } from '../duty/hourly-duty.js';
import { dismiss, notice, watchOf, type Path, type Track } from './watch.js';

const STEPS = 2 ** 16;
/** The usual worth of one step of a register. */
const SCALES = [1, 0.1, 0.01, 0.001];
/** Few screws reach these, so one jump to them is enough. */
const RARELY_REACHED: Record<string, number> = { rpm: 4900, velocity_mm_s: 4900 };
/** A press may reach this, but passes through lesser loads on its way. */
const SUSPECT_LOAD_N = 60_000;

/** No one keeps a position in a register that spans less. */
const SHORTEST_SPAN_MM = 100;

const isLike = (a: number, b: number) => Math.abs(a - b) < 0.2 * Math.abs(b);

/** The span of the 16-bit register in whose top quarter `size` would lie, if there is one. */
function spanAbove(size: number): number | undefined {
  const scale = SCALES.find((step) => size > 0.75 * STEPS * step && size < STEPS * step);
  if (scale === undefined) return undefined;
  const steps = size / scale;
  // A round figure is a set point, and one with more digits never was in that register.
  const fits = Math.abs(steps - Math.round(steps)) < 1e-6 && Math.round(steps) % 10 !== 0;
  return fits ? STEPS * scale : undefined;
}

/** A small negative speed or load that is read without its sign lands just under the span. */
export function checkSign(hour: HourlyDuty, track: Track, value: number): void {
  const { signal, sound } = track;
  const span = sound > 0 && value > 3 * sound ? spanAbove(value) : undefined;
  if (span !== undefined && sound < span / 4) {
    if (value >= (RARELY_REACHED[signal] ?? Infinity)) notice(hour, 'unsigned', signal, span);
    else if (isLike(span - value, sound) || value >= SUSPECT_LOAD_N)
      notice(hour, 'unsigned', signal, span, 0.2);
    return;
  }
  if (value !== 0) track.sound = value;
  if (watchOf(hour).symptoms.length === 0) return;
  // Such a register never shows a negative number, and seldom the middle of its span.
  dismiss(
    hour,
    (symptom) =>
      symptom.cause === 'unsigned' &&
      symptom.signal === signal &&
      (value < 0 || Math.abs(value / symptom.value - 0.5) < 0.2),
  );
}

/** A position that passes the end of its register jumps by the span, less a step like the last two. */
export function checkWrap(hour: HourlyDuty, move: number, [lastMove, , moveBefore]: Path['moves']) {
  if (Math.abs(move) < 6 * Math.abs(lastMove) || move * lastMove >= 0) return;
  if (moveBefore !== 0 && !isLike(moveBefore, lastMove)) return;
  const span = spanAbove(Math.abs(move));
  if (span === undefined || span < SHORTEST_SPAN_MM) return;
  if (isLike(span - Math.abs(move), Math.abs(lastMove)))
    notice(hour, 'position_wrapped', 'position_mm', span);
}
