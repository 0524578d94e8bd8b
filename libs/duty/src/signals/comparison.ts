import { travelMm, type Spectrum } from '../hours/spectrum.js';

/** The travel in part of an hour by the speed, beside that shown by positions or a counter. */
export interface Comparison {
  shown: Spectrum;
  /** By speed, in the units that were sent. */
  revolutions: number;
  mm: number;
  /** Σ (shown − by speed)² of each move, in mm²: what chance alone would make of the difference. */
  squares: number;
  moves: number;
  /** Moves in which the axis may have turned round unseen, and so gone further than is shown. */
  blindMoves: number;
  /** What the speed gave beyond the travel shown, in the moves on either side of a turn. */
  turningMm: number;
  movingMs: number;
  /** Of `movingMs`: the time in which the speed said that the axis stood still. */
  missedMs: number;
}

export const noComparison = (): Comparison => ({
  shown: [],
  revolutions: 0,
  mm: 0,
  squares: 0,
  moves: 0,
  blindMoves: 0,
  turningMm: 0,
  movingMs: 0,
  missedMs: 0,
});

/** A speed that lags its position by a moment disagrees with it over less than this. */
const LEAST_MOVING_MS = 5000;
const STANDARD_ERRORS = 3;
const MOST_BLIND_SHARE = 1 / 3;

/** Travel by speed over travel shown; 1 where chance or unseen turns may explain the difference. */
export function speedRatio(comparison: Comparison, leadMm: number): number {
  const { shown, revolutions, mm, squares, moves, blindMoves, turningMm, movingMs } = comparison;
  const [bySpeedMm, shownMm] = [revolutions * leadMm + mm, travelMm(shown, leadMm)];
  const isClear = (bySpeedMm - shownMm) ** 2 > STANDARD_ERRORS ** 2 * squares;
  if (!isClear || movingMs < LEAST_MOVING_MS) return 1;
  if (bySpeedMm < shownMm) return bySpeedMm / shownMm;
  const isBlind = blindMoves > MOST_BLIND_SHARE * moves;
  return isBlind ? 1 : Math.max(1, (bySpeedMm - turningMm) / shownMm);
}

/** Whether the speed gave nearly all of the travel shown, or more. */
export const speedCovers = ({ shown, revolutions, mm }: Comparison, leadMm: number): boolean =>
  revolutions * leadMm + mm > 0.9 * travelMm(shown, leadMm);

/** The share of the travel shown that the speed missed, where that is worth counting. */
export function missedShare(comparison: Comparison, leadMm: number): number {
  const missed = 1 - speedRatio(comparison, leadMm);
  return missed > 0.05 ? missed : 0;
}
