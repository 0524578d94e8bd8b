// Detects positions that come from two senders, come too seldom, or are stuck.
import type { Signal } from '../hours/held.js';
import type { HourlyDuty } from '../hours/hourly-duty.js';
import type { SpeedSource } from '../record.js';
import { checkWrap } from './registers.js';
import { notice, type Path } from './watch.js';

/** Smaller moves are an encoder's noise. */
const LEAST_MOVE_MM = 0.1;
const ZIGZAGS_TO_TELL = 12;
const STRAYS_TO_TELL = 3;
const TURNS_TO_TELL = 24;
/** Positions further apart in time than this may hide whole strokes. */
export const SHARP_WITHIN_MS = 2500;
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
  strays: undefined,
  turns: 0,
});

/** Whether a move has the pace and direction of an earlier one, within a share of it. */
export const keepsPace = (mm: number, ms: number, lastMm: number, lastMs: number, share: number) =>
  Math.abs(mm * lastMs - lastMm * ms) < share * Math.abs(lastMm * ms);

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
  // A drill that pecks comes back to the very same height each time.
  if (progress === 0 && Math.abs(ms - msBefore) > ms / 200) return -1;
  if (progress < 0.02 * Math.abs(mm)) return 0;
  const pathsAlike = Math.abs(mm - mmBefore) < progress / 2;
  const takeTurns =
    Math.abs(ms - msBefore) < ms / 10 && Math.max(ms, lastMs) > 1.4 * Math.min(ms, lastMs);
  if (pathsAlike || takeTurns) return 1;
  // While one path stands or turns, a wide zigzag says nothing either way.
  return progress < Math.abs(mm) / 3 ? 0 : -0.5;
}

/**
 * A failed read, or a second sender that sends less often, leaves the path for one record. The
 * next is just where the axis would be without it, which a real detour takes too long to be.
 */
function isStraying(path: Path, mm: number, ms: number): boolean {
  const [lastMm, lastMs, mmBefore, msBefore] = path.moves;
  const progress = Math.abs(mm + lastMm);
  const falseMm = Math.abs(mm) + Math.abs(lastMm) - progress;
  if (falseMm > progress && keepsPace(mm + lastMm, ms + lastMs, mmBefore, msBefore, 0.1)) {
    const [count, knownMm] = path.strays ?? [0, 0];
    path.strays = [Math.min(STRAYS_TO_TELL, count + 1), Math.max(knownMm, falseMm)];
    return count + 1 >= STRAYS_TO_TELL;
  }
  if (path.strays) {
    // A stray is forgotten once it is under a tenth of the travel since.
    const leftMm = path.strays[1] - Math.abs(mm) / 10;
    path.strays = leftMm > 0 ? [path.strays[0], leftMm] : undefined;
  }
  return false;
}

/**
 * Positions that are polled too seldom fall anywhere on the stroke, so most moves between them
 * seem to turn. A log of each move's end has uneven times, or comes back to the same places.
 */
function isTooSparse(path: Path, mm: number, ms: number): boolean {
  const [lastMm, lastMs] = path.moves;
  const isPolled = ms > SHARP_WITHIN_MS && Math.abs(ms - lastMs) < ms / 10;
  const turned = isPolled && mm * lastMm < 0 && Math.abs(mm + lastMm) >= LEAST_MOVE_MM;
  const turns = (path.turns ?? 0) + (turned && path.zigzags < ZIGZAGS_TO_TELL ? 1 : -1);
  path.turns = Math.max(0, Math.min(TURNS_TO_TELL, turns));
  return path.turns === TURNS_TO_TELL;
}

/** Checks one move. Odd positions do no harm if the speed accounts for their travel. */
export function checkMove(
  hour: HourlyDuty,
  path: Path,
  moveMm: number,
  { wraps, matters, alone }: { wraps: boolean; matters: boolean; alone: boolean },
): void {
  const ms = hour.lastTs - path.ts;
  path.stuck = NOT_STUCK;
  if (Math.abs(moveMm) < LEAST_MOVE_MM) return;
  const [lastMm, lastMs] = path.moves;
  if (matters && !wraps) checkWrap(hour, moveMm, path.moves);
  const zigzags = path.zigzags + zigzagEvidence(path.moves, moveMm, ms);
  path.zigzags = Math.max(0, Math.min(ZIGZAGS_TO_TELL, zigzags));
  const hasTwoPaths = isStraying(path, moveMm, ms) || path.zigzags === ZIGZAGS_TO_TELL;
  if (matters && hasTwoPaths) notice(hour, 'two_positions', 'position_mm', 0);
  if (alone && isTooSparse(path, moveMm, ms)) {
    notice(hour, 'sparse_positions', 'position_mm', ms / 1000);
  }
  path.moves = [moveMm, ms, lastMm, lastMs];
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
