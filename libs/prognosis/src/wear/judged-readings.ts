import {
  explain,
  NO_READINGS,
  predict,
  type Cause,
  type Explanation,
  type Interval,
} from './explanations.js';
import type { Gauge, Observation } from './gauge.js';
import { normalised, sum } from './statistics.js';

export interface Step {
  /** Of the first reading at the new level. */
  ts: number;
  size: number;
}

/** A believed reading, with steps and adjustments taken out so that only wear is left. */
export interface WearPoint extends Observation {
  /** As it was read. */
  measured: number;
  /** The level was moved just before it, by an amount that is only estimated. */
  afterJump: boolean;
}

/** What is left of a series under one explanation. */
export interface Believed {
  points: WearPoint[];
  /** What the steps and adjustments add up to. */
  offset: number;
  steps: Step[];
  /** Readings that are taken for wrong. */
  suspects: Observation[];
}

export interface JudgedReadings extends Believed {
  /** The latest reading, if only the next one can tell whether it is true. It is left out. */
  unconfirmed: Observation | null;
  /** What the latest reading may have been, for the forecast to weigh. */
  accounts: Array<{ believed: Believed; odds: number }>;
}

/** Chosen: a latest reading is believed if wear explains it with these odds. */
const BELIEVED = 0.8;
/** Chosen for speed: an account with smaller odds is not forecast. */
const NEGLIGIBLE = 0.04;
/** Chosen: readings minutes into a life are judged as if this share of a usual one had passed. */
const YOUNGEST = 0.01;

function oddsOf(ways: readonly Explanation[], cause: Cause): number {
  const odds = normalised(ways.map(({ logOdds }) => Math.exp(logOdds - (ways[0]?.logOdds ?? 0))));
  return sum(odds.filter((_, index) => ways[index]?.cause === cause));
}

const isBelieved = (ways: readonly Explanation[]) =>
  oddsOf(ways, 'wear') + oddsOf(ways, 'changed_rate') >= BELIEVED;

/** Weighs a series once, so that its latest reading can then be tried at any level. */
export class ReadingJudge {
  private readonly earlier: readonly Explanation[];

  constructor(
    readonly readings: readonly Observation[],
    readonly gauge: Gauge,
    private readonly scale: { limit: number; usualLife: number },
  ) {
    this.earlier = readings
      .slice(0, -1)
      .reduce((ways, reading, index) => this.after(ways, reading, index), NO_READINGS);
  }

  private intervalTo(index: number): Interval {
    const { usualLife } = this.scale;
    const age = this.readings[index]?.age ?? 0;
    const aged = age - (this.readings[index - 1]?.age ?? age);
    return { aged, lifeSoFar: Math.max(age, YOUNGEST * usualLife), usualLife };
  }

  private after(ways: readonly Explanation[], reading: Observation, index: number) {
    const { gauge, scale } = this;
    const [level, noise] = [gauge.levelOf(reading) / scale.limit, (gauge.sd / scale.limit) ** 2];
    return explain(ways, { level, noise, after: reading.after }, this.intervalTo(index));
  }

  /** What the earlier readings expect of the latest; null if they say nothing of it. */
  get expected(): { level: number; sd: number } | null {
    // A step that nothing has confirmed is no guide.
    const state = this.earlier.find(({ cause }) => cause !== 'step')?.state;
    const latest = this.readings.at(-1);
    if (!state || !latest || latest.after) return null;
    const { level, ll } = predict(state, this.intervalTo(this.readings.length - 1));
    const { limit } = this.scale;
    return { level: level * limit, sd: Math.hypot(Math.sqrt(ll) * limit, this.gauge.sd) };
  }

  /** The level of the reading before the latest, if it was believed and still stands. */
  get previousLevel(): number | null {
    const believed = isBelieved(this.earlier) && !this.readings.at(-1)?.after;
    return (believed ? this.readings.at(-2)?.level : null) ?? null;
  }

  judge(latestLevel?: number): JudgedReadings {
    const last = this.readings.at(-1);
    const none = this.believedBy(null, []);
    if (!last) return { ...none, unconfirmed: null, accounts: [{ believed: none, odds: 1 }] };
    const latest = { ...last, level: latestLevel ?? last.level };
    const readings = this.readings.with(-1, latest);
    const ways = this.after(this.earlier, latest, readings.length - 1);
    const best = (...causes: Cause[]) => ways.find(({ cause }) => causes.includes(cause));

    const worn = best('wear', 'changed_rate');
    const asWear = worn && this.believedBy(worn, readings);
    const leftOut = best('misreading')?.before ?? this.earlier[0] ?? null;
    const without = this.believedBy(leftOut, readings.slice(0, -1));
    const believed = isBelieved(ways) ? asWear : undefined;
    const rose = latest.level > (without.points.at(-1)?.measured ?? 0);
    const sudden = best('step', 'changed_rate');
    // One reading cannot tell a new rate from a single burst of wear, so each gets half.
    const half = oddsOf(ways, 'changed_rate') / 2;
    const candidates = rose
      ? [
          { believed: asWear, odds: oddsOf(ways, 'wear') + half },
          {
            believed: sudden && this.believedBy({ ...sudden, jumped: true }, readings),
            odds: oddsOf(ways, 'step') + half,
          },
          { believed: without, odds: oddsOf(ways, 'misreading') },
        ]
      : [{ believed: believed ?? without, odds: 1 }];
    const accounts = candidates.flatMap(({ believed, odds }) =>
      believed && odds > NEGLIGIBLE ? { believed, odds } : [],
    );
    return { ...(believed ?? without), unconfirmed: believed ? null : latest, accounts };
  }

  private believedBy(latest: Explanation | null, readings: readonly Observation[]): Believed {
    const ways: Explanation[] = [];
    for (let way = latest; way?.before; way = way.before) ways.push(way);
    const believed: Believed = { points: [], offset: 0, steps: [], suspects: [] };
    for (const reading of readings) {
      const way = ways.pop();
      if (!way || way.cause === 'misreading') {
        believed.suspects.push(reading);
        continue;
      }
      const size = way.jumped ? way.surprise * this.scale.limit : 0;
      believed.offset += size;
      if (way.cause === 'step' && reading.after !== 'move')
        believed.steps.push({ ts: reading.ts, size });
      believed.points.push({
        ts: reading.ts,
        age: reading.age,
        level: this.gauge.levelOf(reading) - believed.offset,
        measured: reading.level,
        afterJump: way.jumped,
      });
    }
    return believed;
  }
}
