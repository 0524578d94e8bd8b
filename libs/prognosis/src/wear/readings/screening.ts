// Screens a series of readings: which are believed, which are misreadings, and where it steps.
import {
  explain,
  NO_READINGS,
  predict,
  type Cause,
  type Explanation,
  type Interval,
} from './observation-model.js';
import type { Gauge, Observation } from './gauge.js';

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

/** The readings that one explanation believes, and those that it rejects. */
export interface Believed {
  points: WearPoint[];
  /** What the steps and adjustments add up to. */
  offset: number;
  steps: Step[];
  /** Readings that are taken for wrong. */
  suspects: Observation[];
}

export interface ScreenedReadings extends Believed {
  /** The latest reading, if only the next one can tell whether it is true. It is left out. */
  unconfirmed: Observation | null;
  /** The ways to interpret the latest reading, which the forecast weighs by their odds. */
  alternatives: Array<{ believed: Believed; odds: number }>;
}

/** Chosen: a latest reading is believed if wear explains it with these odds. */
const BELIEVED = 0.8;
/** Chosen to save time: an alternative with smaller odds is not forecast. */
const NEGLIGIBLE = 0.04;
/** Chosen: readings minutes into a life are judged as if this share of a usual one had passed. */
const YOUNGEST = 0.01;

function oddsOf(branches: readonly Explanation[], cause: Cause): number {
  let own = 0;
  let all = 0;
  for (const branch of branches) {
    const odds = Math.exp(branch.logOdds - (branches[0]?.logOdds ?? 0));
    all += odds;
    if (branch.cause === cause) own += odds;
  }
  return own && own / all;
}

function once<Value>(make: () => Value): () => Value {
  let made: Value | undefined;
  return () => (made ??= make());
}

const isBelieved = (branches: readonly Explanation[]) =>
  oddsOf(branches, 'wear') + oddsOf(branches, 'changed_rate') >= BELIEVED;

/** Filters the earlier readings once, so that the latest can then be tried at any level. */
export class Screening {
  private readonly earlier: readonly Explanation[];

  constructor(
    readonly readings: readonly Observation[],
    readonly gauge: Gauge,
    private readonly scale: { limit: number; usualLife: number },
  ) {
    this.earlier = readings
      .slice(0, -1)
      .reduce((branches, reading, index) => this.after(branches, reading, index), NO_READINGS);
  }

  private intervalTo(index: number): Interval {
    const { usualLife } = this.scale;
    const age = this.readings[index]?.age ?? 0;
    const aged = age - (this.readings[index - 1]?.age ?? age);
    return { aged, lifeSoFar: Math.max(age, YOUNGEST * usualLife), usualLife };
  }

  private after(branches: readonly Explanation[], reading: Observation, index: number) {
    const { gauge, scale } = this;
    const level = gauge.levelOf(reading) / scale.limit;
    const noise = (gauge.sd / scale.limit) ** 2;
    return explain(branches, { level, noise, after: reading.after }, this.intervalTo(index));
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

  screen(latestLevel?: number): ScreenedReadings {
    const last = this.readings.at(-1);
    if (!last) {
      const none = this.believedBy(null, []);
      return { ...none, unconfirmed: null, alternatives: [{ believed: none, odds: 1 }] };
    }
    const latest = { ...last, level: latestLevel ?? last.level };
    const readings = this.readings.with(-1, latest);
    const branches = this.after(this.earlier, latest, readings.length - 1);
    const best = (...causes: Cause[]) => branches.find(({ cause }) => causes.includes(cause));

    const worn = best('wear', 'changed_rate');
    const sudden = best('step', 'changed_rate');
    const leftOut = best('misreading')?.before ?? this.earlier[0] ?? null;
    // Most of these are too unlikely to be needed.
    const asWear = once(() => worn && this.believedBy(worn, readings));
    const asStep = () => sudden && this.believedBy({ ...sudden, jumped: true }, readings);
    const without = once(() => this.believedBy(leftOut, readings.slice(0, -1)));
    const believed = isBelieved(branches) ? asWear() : undefined;
    // One reading cannot tell a new rate from a single burst of wear, so each gets half.
    const half = oddsOf(branches, 'changed_rate') / 2;
    const candidates =
      latest.level > this.lastBelievedLevel(leftOut)
        ? [
            { make: asWear, odds: oddsOf(branches, 'wear') + half },
            { make: asStep, odds: oddsOf(branches, 'step') + half },
            { make: without, odds: oddsOf(branches, 'misreading') },
          ]
        : [{ make: () => believed ?? without(), odds: 1 }];
    const alternatives = candidates.flatMap(({ make, odds }) => {
      const believed = odds > NEGLIGIBLE && make();
      return believed ? { believed, odds } : [];
    });
    return { ...(believed ?? without()), unconfirmed: believed ? null : latest, alternatives };
  }

  /** The last level that an explanation of the earlier readings believes, or 0. */
  private lastBelievedLevel(explanation: Explanation | null): number {
    let index = this.readings.length - 2;
    for (let branch = explanation; branch?.before; branch = branch.before, index--) {
      if (branch.cause !== 'misreading') return this.readings[index]?.level ?? 0;
    }
    return 0;
  }

  private believedBy(latest: Explanation | null, readings: readonly Observation[]): Believed {
    const branches: Explanation[] = [];
    for (let branch = latest; branch?.before; branch = branch.before) branches.push(branch);
    const believed: Believed = { points: [], offset: 0, steps: [], suspects: [] };
    for (const reading of readings) {
      const branch = branches.pop();
      if (!branch || branch.cause === 'misreading') {
        believed.suspects.push(reading);
        continue;
      }
      const size = branch.jumped ? branch.innovation * this.scale.limit : 0;
      believed.offset += size;
      if (branch.cause === 'step' && reading.after !== 'move')
        believed.steps.push({ ts: reading.ts, size });
      believed.points.push({
        ts: reading.ts,
        age: reading.age,
        level: this.gauge.levelOf(reading) - believed.offset,
        measured: reading.level,
        afterJump: branch.jumped,
      });
    }
    return believed;
  }
}
