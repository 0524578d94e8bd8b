// Weighs each hypothesis under each scenario, and finds where it stands now and where it ends.
import { noHypotheses, weighInPlace } from '../../wear/fit/hypotheses.js';
import { addPosterior, addPrior } from '../../wear/fit/posterior.js';
import type { LifeClock } from '../age/life-clock.js';
import type { PooledPrior } from '../siblings/fleet-experience.js';
import { gaugeSdOf, wearPath } from './wear-path.js';
import type { WearSeries } from './wear-series.js';

/**
 * Tuned. Where readings leave it open, a life is more likely well under way than barely begun. So
 * outcomes are weighted by a power of the share of life gone, between `least` and `most`.
 */
const MID_LIFE = { power: 0.9, least: 0.03, most: 0.25 };

/** Numerical guards: the penalty in ln for an impossible life, and the least weight kept. */
const RULED_OUT = 10;
const NEGLIGIBLE = 2e-5;

/** Reused columns, as in `Hypotheses`. Each entry is one of those under one scenario. */
export class Trajectories {
  count = 0;
  hypotheses = noHypotheses();
  readonly row: number[] = [];
  readonly scenario: number[] = [];
  readonly weight: number[] = [];
  /** The share of its life that has gone, and the share of its allowance at which it ends. */
  readonly now: number[] = [];
  readonly target: number[] = [];
  readonly remaining: number[] = [];

  /** Adds the hypotheses of a range of rows, with ln weights. Their lives should exceed `survived`. */
  addCandidates({ from, to, age }: Fit, scenario: number, logOdds: number, survived: number): void {
    const { life: lives, logWeight } = this.hypotheses;
    for (let row = from; row < to; row++) {
      const life = lives[row] ?? NaN;
      const midLife =
        MID_LIFE.power * Math.log(Math.min(MID_LIFE.most, age / life) + MID_LIFE.least);
      const entry = this.count++;
      this.row[entry] = row;
      this.scenario[entry] = scenario;
      this.weight[entry] =
        (logWeight[row] ?? NaN) + logOdds + midLife - (life < survived ? RULED_OUT : 0);
    }
  }

  /** Keeps the likely candidates from `first` on, and makes their weights add up to about `odds`. */
  settle(first: number, odds: number, { adjustedAt, offset }: WearSeries, clock: LifeClock): void {
    const { hypotheses, count } = this;
    const agesAt = (ts: number) => clock.scenarios.map((scenario) => clock.ageAt(ts, scenario));
    const ages = agesAt(clock.asOf);
    const adjusted = adjustedAt === null ? null : agesAt(adjustedAt);
    weighInPlace(this.weight, first, count);
    this.count = first;
    for (let candidate = first; candidate < count; candidate++) {
      const weight = this.weight[candidate] ?? 0;
      if (!(weight > NEGLIGIBLE)) continue;
      const row = this.row[candidate] ?? 0;
      const scenario = this.scenario[candidate] ?? 0;
      const curve = hypotheses.curveOf(row);
      const life = hypotheses.life[row] ?? NaN;
      const allowance = hypotheses.allowance[row] ?? NaN;
      // An adjustment that has not been measured is taken to give the whole allowance back.
      const target = adjusted
        ? curve.at((adjusted[scenario] ?? 0) / life) + Math.min(1, (allowance + offset) / allowance)
        : 1 + (hypotheses.deviation[row] ?? NaN) / allowance;
      const now = (ages[scenario] ?? 0) / life;
      const entry = this.count++;
      this.row[entry] = row;
      this.weight[entry] = weight * odds;
      this.now[entry] = now;
      this.target[entry] = target;
      this.remaining[entry] = (curve.ageAt(target) - now) * life;
    }
  }
}

/** The rows that one fit has added, and the age at its last reading. */
interface Fit {
  from: number;
  to: number;
  age: number;
}

function addFits(all: Trajectories, series: WearSeries, clock: LifeClock, pooled: PooledPrior) {
  const { hypotheses } = all;
  const gaugeSd = gaugeSdOf(series, pooled.gaugeSd);
  const fits: Fit[] = [];
  clock.scenarios.forEach((scenario, index) => {
    const path = wearPath(series, clock, scenario, gaugeSd);
    const last = path.points.at(-1);
    const age = last?.age ?? 0;
    // Scenarios that differ only after the last reading share one fit.
    let fit = fits.find((other) => other.age === age);
    if (!fit) {
      const from = hypotheses.count;
      const margin = Math.max(last?.margin ?? series.limit - series.whenNew.level, 1e-9);
      if (age > 0) addPosterior(hypotheses, path, pooled.prior);
      else addPrior(hypotheses, margin, pooled.prior);
      fits.push((fit = { from, to: hypotheses.count, age }));
    }
    // It was still in service when monitoring began, so its life is longer than that.
    const survived = last || series.adjustedAt ? 0 : clock.earlierAge * scenario.beforeMonitoring;
    all.addCandidates(fit, index, Math.log(scenario.odds), survived);
  });
}

const SHARED = new Trajectories();

/** Each interpretation of the latest reading has its share. The next call overwrites the result. */
export function trajectoriesOf(series: WearSeries, clock: LifeClock, pooled: PooledPrior) {
  SHARED.count = 0;
  SHARED.hypotheses = noHypotheses();
  for (const { believed, odds } of series.alternatives) {
    const interpreted = { ...series, ...believed };
    const first = SHARED.count;
    addFits(SHARED, interpreted, clock, pooled);
    SHARED.settle(first, odds, interpreted, clock);
  }
  return SHARED;
}
