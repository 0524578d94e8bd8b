import { MINUTE_MS } from '#libs/duty';

/** This many records in a row are forecast at once, and after that one in each period. */
const BURST = 20;
const PERIOD_MS = MINUTE_MS;

/** Counted apart, so that a stream of one kind does not hold up a lone record of another. */
export type News = 'reading' | 'event' | 'drag' | 'late';

/** Limits how often an axis's records force a forecast. The rest wait for the routine one. */
export class ForecastThrottle {
  /** When each kind will have its whole burst back. */
  private readonly restedAt: Partial<Record<News, number>> = {};

  allows(kind: News, now = performance.now()): boolean {
    const restedAt = Math.max(now, this.restedAt[kind] ?? now) + PERIOD_MS;
    if (restedAt > now + BURST * PERIOD_MS) return false;
    this.restedAt[kind] = restedAt;
    return true;
  }
}
