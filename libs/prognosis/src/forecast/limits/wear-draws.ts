import { DAY_MS } from '#libs/duty';
import { WANDERS } from '../../wear/curves.js';
import { DRAWS, NOISE, resample } from '../../wear/draws.js';
import type { Advice } from '../../wear/experience.js';
import { posterior, priorHypotheses, weighed, type Hypothesis } from '../../wear/posterior.js';
import { clamp } from '../../wear/statistics.js';
import type { Guess, LifeClock } from '../age/life-clock.js';
import { gaugeSdOf, wearPath } from './wear-path.js';
import type { WearSeries } from './wear-series.js';

/** The doubt in ln that is left however well a curve fits. Tuned on the study fleets. */
const MODEL_DOUBT = 0.11;
/** Surprises mostly shorten a life, so that doubt is scaled by these on either side. Tuned. */
const SURPRISE = { shorter: 1.2, longer: 0.45 };
/**
 * A quiet record vouches for about its own length, because wear may set in at any time. It does so
 * with these odds each time that the age doubles, and then uses a whole limit in `ages` times the age
 * so far. Finished siblings lower the odds, and no life counts as younger than `leastMs`. Tuned.
 */
const ONSET = { odds: 0.14, ages: 1.15, leastMs: 90 * DAY_MS };

/**
 * Where readings leave it open, a life is more likely well under way than barely begun: outcomes are
 * weighed by a power of the share of life gone, between `least` and `most`. Tuned.
 */
const MID_LIFE = { power: 0.9, least: 0.03, most: 0.25 };

/** For the arithmetic alone: a weight in ln that rules out unless all are, and one too small to keep. */
const RULED_OUT = 10;
const NEGLIGIBLE = 2e-5;

/** One outcome for a series. */
export interface WearDraw {
  /** On the life's clock, until the limit. */
  remainingAge: number;
  /** Level gained for each unit of age so far. */
  rate: number;
  /** The level when a share of the remaining age has gone by. */
  levelAt(share: number): number;
}

interface Candidate {
  hypothesis: Hypothesis;
  guess: Guess;
  logWeight: number;
}

function candidates(series: WearSeries, clock: LifeClock, advice: Advice): Candidate[] {
  const gaugeSd = gaugeSdOf(series, advice.gaugeSd);
  const fits = new Map<number, Hypothesis[]>();
  const all: Candidate[] = [];
  for (const guess of clock.guesses) {
    const path = wearPath(series, clock, guess, gaugeSd);
    const last = path.points.at(-1);
    const age = last?.age ?? 0;
    // Guesses that differ only in what came after the last reading share one fit.
    let hypotheses = fits.get(age);
    if (!hypotheses) {
      const room = Math.max(last?.room ?? series.limit - series.whenNew.level, 1e-9);
      hypotheses = age > 0 ? posterior(path, advice.prior) : priorHypotheses(room, advice.prior);
      fits.set(age, hypotheses);
    }
    // It was still in service when monitoring began, so its life is longer than that.
    const survived = last || series.adjustedAt ? 0 : clock.earlierAge * guess.beforeMonitoring;
    const logOdds = Math.log(guess.odds);
    for (const hypothesis of hypotheses) {
      const midLife =
        MID_LIFE.power * Math.log(Math.min(MID_LIFE.most, age / hypothesis.life) + MID_LIFE.least);
      const logWeight =
        hypothesis.logWeight + logOdds + midLife - (hypothesis.life < survived ? RULED_OUT : 0);
      all.push({ hypothesis, guess, logWeight });
    }
  }
  return all;
}

/** Where each likely candidate stands now, and the share of its life at which it meets the limit. */
function courses(series: WearSeries, clock: LifeClock, advice: Advice, odds: number) {
  const ages = new Map(clock.guesses.map((guess) => [guess, clock.ageAt(clock.asOf, guess)]));
  return weighed(candidates(series, clock, advice))
    .filter(({ weight }) => weight > NEGLIGIBLE)
    .map(({ item: { hypothesis, guess }, weight }) => {
      const { curve, life, allowance, deviation } = hypothesis;
      // An adjustment that has not been measured is taken to give the whole allowance back.
      const target =
        series.adjustedAt === null
          ? 1 + deviation / allowance
          : curve.at(clock.ageAt(series.adjustedAt, guess) / life) +
            Math.min(1, (allowance + series.offset) / allowance);
      const now = (ages.get(guess) ?? 0) / life;
      const remaining = (curve.ageAt(target) - now) * life;
      return { hypothesis, now, target, remaining, weight: weight * odds };
    });
}

type Course = ReturnType<typeof courses>[number];

function drawOf({ limit, judge }: WearSeries, course: Course, index: number): WearDraw {
  const { hypothesis, now } = course;
  const { curve, life, allowance, deviationSd, cell, wanderIndex } = hypothesis;
  const target = course.target + ((NOISE.level[index] ?? 0) * deviationSd) / allowance;
  const left = Math.max(0, curve.ageAt(target) - now);
  const wander = (WANDERS[wanderIndex] ?? 0) / Math.sqrt(clamp(left, 0.05, 1));
  // Until a curve has been fitted, the doubt of the prior is the whole of it.
  const z = judge.readings.length > 1 ? (NOISE.path[index] ?? 0) : 0;
  const spread = Math.hypot(wander, MODEL_DOUBT) * z * (z < 0 ? SURPRISE.shorter : SURPRISE.longer);
  const withinCell = cell * ((NOISE.gridCell[index] ?? 0) - 0.5);
  const roomAt = (share: number) => allowance * (target - curve.at(now + left * share));
  const sofar = Math.max(now, 0.01);
  return {
    remainingAge: left * life * Math.exp(spread + withinCell),
    rate: (allowance * curve.at(sofar)) / (sofar * life),
    levelAt: (share) => limit - roomAt(share),
  };
}

/** The most remaining age that a record can vouch for, in the outcome of each rank. */
function vouchedFor({ points, limit }: WearSeries, clock: LifeClock, { curveLives }: Advice) {
  const last = points.at(-1);
  if (!last || !(last.age > 0)) return () => Infinity;
  const age = last.age * Math.max(1, ONSET.leastMs / (last.ts - clock.unmonitored.from));
  const odds = ONSET.odds / (1 + curveLives) ** 2;
  const room = Math.max(0, 1 - last.measured / limit);
  return (rank: number) => {
    const doublings = Math.log(1 - (rank + 0.5) / DRAWS) / Math.log(1 - odds);
    return age * (2 ** doublings - 1 + ONSET.ages * room);
  };
}

/** A series' outcomes, the shortest first. Each account of the latest reading has its share. */
export function wearDraws(series: WearSeries, clock: LifeClock, advice: Advice): WearDraw[] {
  const all = series.accounts.flatMap(({ believed, odds }) =>
    courses({ ...series, ...believed }, clock, advice, odds),
  );
  const most = vouchedFor(series, clock, advice);
  return resample(all.sort((a, b) => a.remaining - b.remaining))
    .map((course, index) => drawOf(series, course, index))
    .sort((a, b) => a.remainingAge - b.remainingAge)
    .map((draw, rank) => ({ ...draw, remainingAge: Math.min(draw.remainingAge, most(rank)) }));
}
