// Combines the limits as competing risks: in each outcome, the first to be reached ends the life.
import type { LifeLimit, Quantiles } from '../../report.js';
import { DRAWS } from '../../draws.js';
import { ascending } from '../../ordering.js';
import { quantile } from '../../statistics.js';

/** One limit's outcomes. A new model joins the forecast by giving one of these. */
export interface LimitDraws {
  limit: LifeLimit;
  /** Operating hours, or days on a calendar clock. 0 once reached, Infinity if out of reach. */
  remaining: number[];
  /** True if this life's own readings or monitored duty decide it, with nothing assumed. */
  measured: boolean;
  reasons: string[];
}

export function quantilesOf(values: readonly number[]): Quantiles<number> {
  const sorted = ascending(values);
  return { p10: quantile(sorted, 0.1), p50: quantile(sorted, 0.5), p90: quantile(sorted, 0.9) };
}

export function mapQuantiles<From, To>(
  { p10, p50, p90 }: Quantiles<From>,
  map: (value: From) => To,
): Quantiles<To> {
  return { p10: map(p10), p50: map(p50), p90: map(p90) };
}

/** Takes the earliest limit in each outcome, and names the limit with the shortest median. */
export function firstLimit(limits: readonly LimitDraws[]): LimitDraws | null {
  if (limits.length < 2) return limits[0] ?? null;
  const ordered = limits
    .map((draws) => ({ ...draws, ...quantilesOf(draws.remaining) }))
    .sort(
      (a, b) =>
        Number(a.p50 > b.p50) - Number(a.p50 < b.p50) || Number(b.measured) - Number(a.measured),
    );
  if (!ordered[0]) return null;
  // Each limit's outcomes are taken in another order, since the limits are independent.
  const strides = [1, 163, 91];
  const remaining = new Array<number>(DRAWS).fill(Infinity);
  ordered.forEach((own, n) => {
    for (let index = 0; index < DRAWS; index++) {
      const hours = own.remaining[(index * (strides[n] ?? 1)) % DRAWS] ?? Infinity;
      remaining[index] = Math.min(remaining[index] ?? Infinity, hours);
    }
  });
  // Parts are ordered by the p10 date, so it is not "measured" if an estimate sets that date.
  const { limit, p10 } = ordered[0];
  const measured = ordered[0].measured && ordered.every((l) => l.measured || l.p10 >= p10);
  return { limit, remaining, measured, reasons: ordered.flatMap(({ reasons }) => reasons) };
}
