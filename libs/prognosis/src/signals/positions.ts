import type { Signal } from '../duty/held.js';
import type { HourlyDuty } from '../duty/hourly-duty.js';
import type { SpeedSource } from '../record.js';
import { checkWrap } from './registers.js';
import { notice, type Path } from './watch.js';

/** Smaller moves are an encoder's noise. */
const LEAST_MOVE_MM = 0.1;
const ZIGZAGS_TO_TELL = 12;
/** A position is stuck once this many records, this time and this travel by speed have passed. */
const STUCK: Path['stuck'] = [5, 30_000, 20];
const NOT_STUCK: Path['stuck'] = [0, 0, 0];
/** A slower speed may be the noise of a drive at rest. */
export const LEAST_MM_PER_MS = 0.0005;

export const mmPerMsOf = ({ source, value }: Signal<SpeedSource>, leadMm: number): number =>
  Math.abs(value) * (source === 'rpm' ? leadMm / 60_000 : 1 / 1000);

export const startPath = (mm: number, ts: number): Path => ({
  mm,
  ts,
  moves: [0, 0, 0, 0],
  zigzags: 0,
  stuck: NOT_STUCK,
});

/**
 * Two senders' positions make a zigzag, in which every second value belongs to one moving path.
 * An axis that is sampled at the ends of its stroke zigzags too, but its two ends stay put.
 */
function zigzagEvidence(
  [lastMm, lastMs, mmBefore, msBefore]: Path['moves'],
  mm: number,
  ms: number,
) {
  if (mm * lastMm >= 0) return -0.5;
  const progress = Math.abs(mm + lastMm);
  if (progress < 0.02 * Math.abs(mm)) return 0;
  const pathsAlike = Math.abs(mm - mmBefore) < progress / 2;
  const takeTurns =
    Math.abs(ms - msBefore) < ms / 10 && Math.max(ms, lastMs) > 1.4 * Math.min(ms, lastMs);
  if (pathsAlike || takeTurns) return 1;
  // While one path stands or turns, a wide zigzag says nothing either way.
  return progress < Math.abs(mm) / 3 ? 0 : -0.5;
}

/** Takes the next position. If the speed accounts for the positions' travel, odd ones do no harm. */
export function checkMove(
  hour: HourlyDuty,
  path: Path,
  moveMm: number,
  { wraps, matters }: { wraps: boolean; matters: boolean },
): void {
  const ms = hour.lastTs - path.ts;
  path.stuck = NOT_STUCK;
  if (Math.abs(moveMm) < LEAST_MOVE_MM) return;
  const [lastMm, lastMs] = path.moves;
  if (matters && !wraps) checkWrap(hour, moveMm, path.moves);
  const zigzags = path.zigzags + zigzagEvidence(path.moves, moveMm, ms);
  path.zigzags = Math.max(0, Math.min(ZIGZAGS_TO_TELL, zigzags));
  path.moves = [moveMm, ms, lastMm, lastMs];
  if (matters && path.zigzags === ZIGZAGS_TO_TELL) notice(hour, 'two_positions', 'position_mm', 0);
}

/** Takes a position that has not changed. True if the speed has long said that it should have. */
export function isStuck(path: Path, ts: number, mmPerMs: number): boolean {
  if (mmPerMs < LEAST_MM_PER_MS) {
    path.stuck = NOT_STUCK;
    return false;
  }
  const ms = ts - path.ts;
  const [records, totalMs, totalMm] = path.stuck;
  path.stuck = [
    Math.min(STUCK[0], records + 1),
    Math.min(STUCK[1], totalMs + ms),
    Math.min(STUCK[2], totalMm + mmPerMs * ms),
  ];
  return path.stuck.every((value, index) => value === STUCK[index]);
}
