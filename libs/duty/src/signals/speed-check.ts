// Compares the travel that the speed gives with the travel that positions or a counter show.
import type { Signal } from '../hours/held.js';
import type { HourlyDuty } from '../hours/hourly-duty.js';
import { distance } from '../hours/position.js';
import { addTravel } from '../hours/spectrum.js';
import type { Sample, SpeedSource } from '../record.js';
import { noComparison, speedRatio } from './comparison.js';
import { keepsPace, LEAST_MM_PER_MS, mmPerMsOf, SHARP_WITHIN_MS } from './positions.js';
import { dismiss, notice, watchOf, type Baseline, type Path, type Watch } from './watch.js';

/** A smaller move is noise or rounding, so it is left to add up before it is compared. */
const LEAST_MOVE_MM = 1;
/** A cycle nearly in step with the sampling seems steady too, but many times slower than it is. */
const MOST_RATIO_OF_STEADY = 5.5;
/** A counter may be brought up to date far less often than it is sent. */
const COUNTER_STUCK_MS = 20 * 60_000;
/** Ratios of travel by speed to travel shown, beyond which the speed is at fault. */
const [LOWEST_RATIO, HIGHEST_RATIO] = [0.9, 1.1];

/** Of positions and counters, the first that a sample has. */
function referenceOf({ position_mm, revolutions_total, travel_total_mm }: Sample) {
  if (position_mm != null) return { signal: 'position_mm', value: position_mm };
  if (revolutions_total != null) return { signal: 'revolutions_total', value: revolutions_total };
  return travel_total_mm == null ? null : { signal: 'travel_total_mm', value: travel_total_mm };
}

const baselineAt = (signal: string, value: number, direction = 0, excessMm = 0): Baseline => ({
  signal,
  value,
  revolutions: 0,
  mm: 0,
  direction,
  excessMm,
  stuckMs: 0,
});

/** Positions that zigzag or wrap prove nothing. */
const positionsMislead = ({ symptoms }: Watch) =>
  symptoms.some(({ cause }) => cause === 'two_positions' || cause === 'position_wrapped');

/** Reports a position or counter that stood for `ms`, or the speed if that did not vary either. */
export function noticeStuck(
  hour: HourlyDuty,
  speed: Signal<SpeedSource>,
  signal: string,
  value: number,
  ms: number,
): void {
  const { steadyMs = 0, quietMs = 0 } = watchOf(hour).motion ?? {};
  const speedStood = steadyMs + quietMs >= ms || hour.lastTs - speed.ts >= ms;
  if (speedStood) notice(hour, 'speed_frozen', speed.source, speed.value);
  else notice(hour, 'witness_frozen', signal, value);
}

/** Whether a move may hide a turn: it took long, and did not simply go on as the last one did. */
function isBlurred(path: Path | null, ts: number, mm: number, ratio: number): boolean {
  if (!path || ts - path.ts <= SHARP_WITHIN_MS) return false;
  const [lastMm, lastMs] = path.moves;
  return (
    ratio > MOST_RATIO_OF_STEADY || !keepsPace(mm - path.mm, ts - path.ts, lastMm, lastMs, 0.03)
  );
}

function checkRatio(hour: HourlyDuty, signal: string, ratio: number): void {
  if (ratio < LOWEST_RATIO) return notice(hour, 'speed_low', signal, ratio);
  if (ratio > HIGHEST_RATIO) return notice(hour, 'speed_high', signal, ratio);
  // The ratio covers the hour so far, so a fault that only its first moves showed is withdrawn.
  dismiss(
    hour,
    (symptom) =>
      (symptom.cause === 'speed_low' || symptom.cause === 'speed_high') &&
      symptom.ts >= hour.hour &&
      !hour.before.watch?.symptoms.some(({ cause }) => cause === symptom.cause),
  );
}

/** Compares the speed over the stretch that a sample ends with its position or counter. */
export function checkSpeed(
  hour: HourlyDuty,
  watch: Watch,
  sample: Sample,
  stretch: { speed: Signal<SpeedSource> | null; ms: number; leadMm: number },
): void {
  const { ms, leadMm } = stretch;
  const speed = ms > 0 ? stretch.speed : null;
  const { baseline } = watch;
  if (baseline && speed && mmPerMsOf(speed, leadMm) >= LEAST_MM_PER_MS) {
    baseline.stuckMs = Math.min(COUNTER_STUCK_MS, baseline.stuckMs + ms);
  }
  if (!speed) watch.baseline = null;
  else if (baseline && speed.source === 'rpm')
    baseline.revolutions += (Math.abs(speed.value) * ms) / 60_000;
  else if (baseline) baseline.mm += (Math.abs(speed.value) * ms) / 1000;

  const reference = referenceOf(sample);
  if (!reference || !hour.after.speed) return;
  const { signal, value } = reference;
  const part = hour.parts.at(-1);
  if (!speed || !baseline || !part) {
    watch.baseline = baselineAt(signal, value);
    return;
  }
  if (signal !== baseline.signal) return;
  const isPosition = signal === 'position_mm';
  const unit = signal === 'revolutions_total' ? 'revolutions' : 'mm';
  const shown = isPosition ? distance(baseline.value, sample) : value - baseline.value;
  const shownMm = unit === 'mm' ? shown : shown * leadMm;
  if (shown === 0 && !isPosition && baseline.stuckMs === COUNTER_STUCK_MS) {
    noticeStuck(hour, speed, signal, value, COUNTER_STUCK_MS);
  }
  if (Math.abs(shownMm) < LEAST_MOVE_MM) return;
  const direction = Math.sign(value - baseline.value);
  const bySpeedMm = baseline.revolutions * leadMm + baseline.mm;
  const turned = isPosition && direction === -baseline.direction;
  watch.baseline = baselineAt(signal, value, direction, turned ? 0 : bySpeedMm - shownMm);
  if (isPosition && positionsMislead(watch)) part.comparison = undefined;
  // A counter that fell says nothing of that move, nor does its way back up.
  if (isPosition ? positionsMislead(watch) : direction < 0 || baseline.direction < 0) return;

  const comparison = (part.comparison ??= noComparison());
  const blurred = isPosition && isBlurred(watch.path, sample.ts, value, bySpeedMm / shownMm);
  addTravel(comparison.shown, unit, shown, hour.after.load);
  comparison.revolutions += baseline.revolutions;
  comparison.mm += baseline.mm;
  comparison.squares += (shownMm - bySpeedMm) ** 2;
  comparison.moves += 1;
  if (turned || blurred) comparison.blindMoves += 1;
  if (turned)
    comparison.turningMm += Math.max(0, bySpeedMm - shownMm) + Math.max(0, baseline.excessMm);
  comparison.movingMs += ms;
  if (speed.value === 0)
    comparison.missedMs += sample.on_change ? Math.min(ms, SHARP_WITHIN_MS) : ms;
  checkRatio(hour, speed.source, speedRatio(comparison, leadMm));
}
