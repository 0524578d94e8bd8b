/** The clocks that a ledger reads, and whom it tells of trouble. */
export interface LedgerContext {
  /** The time of forecasts and alerts. */
  now: () => number;
  /** The latest that the time may be, where the host's clock has just been set. */
  latest: () => number;
  /** For timers: milliseconds on a clock that cannot be set. */
  elapsed: () => number;
  warn: (axis: string, message: string) => void;
}

export function contextOf(now: () => number, given: Partial<LedgerContext>): LedgerContext {
  return { now, latest: now, elapsed: () => performance.now(), warn: () => {}, ...given };
}
