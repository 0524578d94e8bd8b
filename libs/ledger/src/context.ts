import type { ForecastHelper } from './axis/stored-forecast.js';

/** The clocks that a ledger reads, whom it tells of trouble, and who may help it. */
export interface LedgerContext {
  /** The time of forecasts and alerts. */
  now: () => number;
  /** The latest that the time may be, where the host's clock has just been set. */
  latest: () => number;
  /** For timers: milliseconds on a clock that cannot be set. */
  elapsed: () => number;
  warn: (axis: string, message: string) => void;
  helper?: ForecastHelper;
}

export function contextOf(now: () => number, given: Partial<LedgerContext>): LedgerContext {
  return { now, latest: now, elapsed: () => performance.now(), warn: () => {}, ...given };
}
