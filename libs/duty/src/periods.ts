import { countUpTo } from './binary-search.js';

/** Both ends are included. */
export interface Period {
  from: number;
  to: number;
}

/** Finds, by binary search, which of some possibly overlapping periods holds a time. */
export class Periods {
  /** Each begins no earlier and ends later than the one before. */
  private readonly periods: Period[] = [];
  private readonly ends: number[] = [];

  constructor(periods: readonly Period[]) {
    for (const period of periods.toSorted((a, b) => a.from - b.from || a.to - b.to)) {
      if (period.to <= (this.ends.at(-1) ?? -Infinity)) continue;
      this.periods.push(period);
      this.ends.push(period.to);
    }
  }

  private indexReaching(ts: number): number {
    const index = countUpTo(this.ends, ts);
    return this.ends[index - 1] === ts ? index - 1 : index;
  }

  /** The earliest one that has not ended before `ts`. */
  reaching(ts: number): Period | undefined {
    return this.periods[this.indexReaching(ts)];
  }

  /** The earliest one that holds `ts`. */
  at(ts: number): Period | undefined {
    const period = this.reaching(ts);
    return period && period.from <= ts ? period : undefined;
  }

  /** What is left of a span outside them. */
  outside(span: Period): Period[] {
    let index = this.indexReaching(span.from);
    if ((this.periods[index]?.from ?? Infinity) > span.to) return [span];
    const rest: Period[] = [];
    for (let { from } = span; from < span.to; index++) {
      const period = this.periods[index];
      const to = Math.min(span.to, period?.from ?? Infinity);
      if (from < to) rest.push({ from, to });
      from = period?.to ?? Infinity;
    }
    return rest;
  }
}

const indexed = new WeakMap<readonly Period[], Periods>();

/** For a list that is asked about at every sample, and never changed. */
export function periodsOf(list: readonly Period[]): Periods {
  let periods = indexed.get(list);
  if (!periods) indexed.set(list, (periods = new Periods(list)));
  return periods;
}
