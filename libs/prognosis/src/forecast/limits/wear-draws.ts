// Draws equally likely remaining lives from the posterior, and adds the model's own uncertainty.
import { DAY_MS } from '#libs/duty';
import { DIFFUSIONS } from '../../wear/fit/curves.js';
import { DRAWS, NOISE, resample } from '../../draws.js';
import type { PooledPrior } from '../siblings/fleet-experience.js';
import { posterior, priorHypotheses, weighed, type Hypothesis } from '../../wear/fit/posterior.js';
import { clamp } from '../../statistics.js';
import type { Scenario, LifeClock } from '../age/life-clock.js';
import { gaugeSdOf, wearPath } from './wear-path.js';
import type { WearSeries } from './wear-series.js';

/** Tuned on the study fleets: the sd in ln that remains however well a curve fits. */
const MODEL_SD = 0.11;
/** Tuned: the unforeseen mostly shortens a life, so that sd is scaled differently on each side. */
const SKEW = { shorter: 1.2, longer: 0.45 };
/**
 * Tuned. Fast wear may set in at any time, so a record of little wear is evidence for only about
 * its own length. Onset has these odds each time the age doubles, and then uses the whole limit in
 * `ages` times the age so far (at least `leastMs`). Finished siblings lower the odds.
 */
const ONSET = { odds: 0.14, ages: 1.15, leastMs: 90 * DAY_MS };

/**
 * Tuned. Where readings leave it open, a life is more likely well under way than barely begun. So
 * outcomes are weighted by a power of the share of life gone, between `least` and `most`.
 */
const MID_LIFE = { power: 0.9, least: 0.03, most: 0.25 };

/** Numerical guards: the penalty in ln for an impossible life, and the least weight kept. */
const RULED_OUT = 10;
const NEGLIGIBLE = 2e-5;

/** One outcome for a series. */
export interface WearDraw {
  /** The age left until the limit, in the units of the life's clock. */
  remainingAge: number;
  /** Level gained for each unit of age so far. */
  rate: number;
  /** The level when a share of the remaining age has gone by. */
  levelAt(share: number): number;
}

interface Candidate {
  hypothesis: Hypothesis;
  scenario: Scenario;
  logWeight: number;
}

function candidates(series: WearSeries, clock: LifeClock, pooled: PooledPrior): Candidate[] {
  const gaugeSd = gaugeSdOf(series, pooled.gaugeSd);
  const fits = new Map<number, Hypothesis[]>();
  const all: Candidate[] = [];
  for (const scenario of clock.scenarios) {
    const path = wearPath(series, clock, scenario, gaugeSd);
    const last = path.points.at(-1);
    const age = last?.age ?? 0;
    // Scenarios that differ only after the last reading share one fit.
    let hypotheses = fits.get(age);
    if (!hypotheses) {
      const margin = Math.max(last?.margin ?? series.limit - series.whenNew.level, 1e-9);
      hypotheses = age > 0 ? posterior(path, pooled.prior) : priorHypotheses(margin, pooled.prior);
      fits.set(age, hypotheses);
    }
    // It was still in service when monitoring began, so its life is longer than that.
    const survived = last || series.adjustedAt ? 0 : clock.earlierAge * scenario.beforeMonitoring;
    const logOdds = Math.log(scenario.odds);
    for (const hypothesis of hypotheses) {
      const midLife =
        MID_LIFE.power * Math.log(Math.min(MID_LIFE.most, age / hypothesis.life) + MID_LIFE.least);
      const logWeight =
        hypothesis.logWeight + logOdds + midLife - (hypothesis.life < survived ? RULED_OUT : 0);
      all.push({ hypothesis, scenario, logWeight });
    }
  }
  return all;
}

/** Where each likely candidate stands now, and the share of its life at which it ends. */
function trajectories(series: WearSeries, clock: LifeClock, pooled: PooledPrior, odds: number) {
  const ages = new Map(
    clock.scenarios.map((scenario) => [scenario, clock.ageAt(clock.asOf, scenario)]),
  );
  return weighed(candidates(series, clock, pooled))
    .filter(({ weight }) => weight > NEGLIGIBLE)
    .map(({ item: { hypothesis, scenario }, weight }) => {
      const { curve, life, allowance, deviation } = hypothesis;
      // An adjustment that has not been measured is taken to give the whole allowance back.
      const target =
        series.adjustedAt === null
          ? 1 + deviation / allowance
          : curve.at(clock.ageAt(series.adjustedAt, scenario) / life) +
            Math.min(1, (allowance + series.offset) / allowance);
      const now = (ages.get(scenario) ?? 0) / life;
      const remaining = (curve.ageAt(target) - now) * life;
      return { hypothesis, now, target, remaining, weight: weight * odds };
    });
}

type Trajectory = ReturnType<typeof trajectories>[number];

function drawOf({ limit, screening }: WearSeries, trajectory: Trajectory, index: number): WearDraw {
  const { hypothesis, now } = trajectory;
  const { curve, life, allowance, deviationSd, cell, diffusionIndex } = hypothesis;
  const target = trajectory.target + ((NOISE.level[index] ?? 0) * deviationSd) / allowance;
  const left = Math.max(0, curve.ageAt(target) - now);
  // Chosen: over a short remainder the walk counts for more, but no more than over 5 % of a life.
  const diffusion = (DIFFUSIONS[diffusionIndex] ?? 0) / Math.sqrt(clamp(left, 0.05, 1));
  // Until two readings allow a fit, the spread of the prior already holds all the uncertainty.
  const z = screening.readings.length > 1 ? (NOISE.path[index] ?? 0) : 0;
  const spread = Math.hypot(diffusion, MODEL_SD) * z * (z < 0 ? SKEW.shorter : SKEW.longer);
  const withinCell = cell * ((NOISE.gridCell[index] ?? 0) - 0.5);
  const marginAt = (share: number) => allowance * (target - curve.at(now + left * share));
  const sofar = Math.max(now, 0.01);
  return {
    remainingAge: left * life * Math.exp(spread + withinCell),
    rate: (allowance * curve.at(sofar)) / (sofar * life),
    levelAt: (share) => limit - marginAt(share),
  };
}

/** Caps the remaining age in the outcome of each rank, to allow for the onset of fast wear. */
function onsetCap({ points, limit }: WearSeries, clock: LifeClock, { curveLives }: PooledPrior) {
  const last = points.at(-1);
  if (!last || !(last.age > 0)) return () => Infinity;
  const age = last.age * Math.max(1, ONSET.leastMs / (last.ts - clock.unmonitored.from));
  const odds = ONSET.odds / (1 + curveLives) ** 2;
  const margin = Math.max(0, 1 - last.measured / limit);
  return (rank: number) => {
    const doublings = Math.log(1 - (rank + 0.5) / DRAWS) / Math.log(1 - odds);
    return age * (2 ** doublings - 1 + ONSET.ages * margin);
  };
}

/** A series' outcomes, shortest first. Each interpretation of the latest reading has its share. */
export function wearDraws(series: WearSeries, clock: LifeClock, pooled: PooledPrior): WearDraw[] {
  const all = series.alternatives.flatMap(({ believed, odds }) =>
    trajectories({ ...series, ...believed }, clock, pooled, odds),
  );
  const most = onsetCap(series, clock, pooled);
  return resample(all.sort((a, b) => a.remaining - b.remaining))
    .map((trajectory, index) => drawOf(series, trajectory, index))
    .sort((a, b) => a.remainingAge - b.remainingAge)
    .map((draw, rank) => ({ ...draw, remainingAge: Math.min(draw.remainingAge, most(rank)) }));
}
