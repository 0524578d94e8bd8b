import type { LifeLimit, Quantiles } from '../../report.js';
import { DRAWS } from '../../draws.js';
import { quantile } from '../../statistics.js';

/** One limit's outcomes. A new model joins the forecast by giving one of these. */
export interface LimitDraws {
  limit: LifeLimit;
  /** Operating hours, or days on a calendar clock. 0 once reached, Infinity if out of reach. */
  remaining: number[];
  /** This life's readings or monitored duty decide it, and no guess or assumed figure does. */
  measured: boolean;
  reasons: string[];
}

export function quantilesOf(values: readonly number[]): Quantiles<number> {
  const sorted = Float64Array.from(values).sort();
  return { p10: quantile(sorted, 0.1), p50: quantile(sorted, 0.5), p90: quantile(sorted, 0.9) };
}

export function mapQuantiles<From, To>(
  { p10, p50, p90 }: Quantiles<From>,
  map: (value: From) => To,
): Quantiles<To> {
  return { p10: map(p10), p50: map(p50), p90: map(p90) };
}

/** In each outcome the first limit counts. It is named after the one with the shortest median. */
export function firstLimit(limits: readonly LimitDraws[]): LimitDraws | null {
  const ordered = limits
    .map((draws) => ({ ...draws, ...quantilesOf(draws.remaining) }))
    .sort(
      (a, b) =>
        Number(a.p50 > b.p50) - Number(a.p50 < b.p50) || Number(b.measured) - Number(a.measured),
    );
  if (!ordered[0]) return null;
  // Each limit's outcomes are taken in another order, since the limits are independent.
  const strides = [1, 163, 91];
  const remaining = Array.from({ length: DRAWS }, (_, index) =>
    Math.min(
      ...ordered.map((l, n) => l.remaining[(index * (strides[n] ?? 1)) % DRAWS] ?? Infinity),
    ),
  );
  // Parts are ordered by the early date, so a guess must not be what sets that either.
  const { limit, p10 } = ordered[0];
  const measured = ordered[0].measured && ordered.every((l) => l.measured || l.p10 >= p10);
  return { limit, remaining, measured, reasons: ordered.flatMap(({ reasons }) => reasons) };
}
