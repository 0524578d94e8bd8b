import type { Retention } from './store.js';

/** Longer than any wait between two expiries, and too short to cost much if it is wrong. */
const LONGEST_STEP_MS = 3_600_000;

/**
 * The time by which stored rows age. It goes on from the newest row's stamp and runs only while
 * this process does, so no setting of the wall clock can make a row old.
 */
export function ageingClock(start: number, retention: Retention): () => number {
  const { elapsed = () => performance.now() } = retention;
  let time = start;
  let readAt = elapsed();
  return () => {
    const step = elapsed() - readAt;
    readAt += step;
    return Math.round((time += Math.min(step, LONGEST_STEP_MS)));
  };
}
