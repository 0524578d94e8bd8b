// Pools the lessons of sibling axes into a prior for each of them (empirical Bayes).
import { CurveLearner } from './curve-learner.js';
import {
  FINISHED,
  isUsable,
  Likelihoods,
  type Clock,
  type DutyLesson,
  type Lesson,
  type WearLesson,
  type WearSignal,
} from './lesson.js';
import type { WearPrior } from '../../wear/fit/posterior.js';
import { addScaled, dot, median } from '../../statistics.js';

/** Chosen to bound the time that a forecast takes. */
const MOST_LIVES = 40;
/**
 * Lives that have not finished say little about how lives end, so this share of the general odds of
 * each curve is kept, and shrinks with each finished life. Tuned on the study fleets.
 */
const GENERAL_SHARE = 0.5;
/** Chosen: the general prior counts as this many lives. */
const PRIOR_LIVES = 1;
/** Tuned: how far siblings' ln rates are taken to scatter, and how many lives that counts as. */
const USUAL_SCATTER = { sd: 0.36, lives: 2 };

/** The mixture weights that best explain the lives' likelihoods, by expectation maximisation. */
function mixture(
  general: readonly number[],
  likelihoods: readonly Float64Array[],
  rounds: number,
): number[] {
  const odds = new Float64Array(general);
  const support = new Float64Array(general.length);
  for (let round = 0; round < rounds; round++) {
    support.fill(0);
    for (const likelihood of likelihoods) addScaled(support, likelihood, 1 / dot(odds, likelihood));
    let total = 0;
    for (let i = 0; i < odds.length; i++) {
      total += odds[i] = (general[i] ?? 0) * PRIOR_LIVES + (odds[i] ?? 0) * (support[i] ?? 0);
    }
    for (let i = 0; i < odds.length; i++) odds[i] = (odds[i] ?? 0) / total;
  }
  return [...odds];
}

/** The prior on a new life's rate, by a random-effects model of its siblings' uncertain rates. */
function siblingRate(
  general: WearPrior['rate'],
  lessons: readonly WearLesson[],
): WearPrior['rate'] {
  let variance = USUAL_SCATTER.sd ** 2;
  let [centre, centreVariance] = [general.centre, general.scale ** 2];
  for (let round = 0; round < 10; round++) {
    // The general prior is made twice as wide, so that it cannot hold a whole screw type back.
    const generalPrecision = (2 * general.scale) ** -2;
    let precisions = 0;
    let weighted = 0;
    for (const { lnSteadyRate, lnSteadyRateSd } of lessons) {
      const precision = 1 / (variance + lnSteadyRateSd * lnSteadyRateSd);
      precisions += precision;
      weighted += lnSteadyRate * precision;
    }
    centreVariance = 1 / (generalPrecision + precisions);
    centre = (general.centre * generalPrecision + weighted) * centreVariance;
    let squares = 0;
    for (const { lnSteadyRate, lnSteadyRateSd } of lessons) {
      const shrinkage = variance / (variance + lnSteadyRateSd * lnSteadyRateSd);
      const off = lnSteadyRate - centre;
      squares += shrinkage * shrinkage * (off * off + centreVariance) + variance * (1 - shrinkage);
    }
    const { sd, lives } = USUAL_SCATTER;
    variance = (lives * sd ** 2 + squares) / (lives + lessons.length);
  }
  return { centre, scale: Math.sqrt(variance + centreVariance), of: 'steady' };
}

export interface PooledPrior {
  prior: WearPrior;
  gaugeSd: number | null;
  newLevel: number | null;
  /** How many lives the rate rests on, and how many have shown the whole curve. */
  rateLives: number;
  curveLives: number;
}

/** What the lives of one kind of screw have shown, as a prior for each of its axes. */
export class FleetExperience {
  private readonly lives: Array<{ axis: string; lesson: WearLesson }>;
  readonly duties = new Map<string, DutyLesson>();
  private readonly likelihoods = new Likelihoods();
  private readonly learners = new Map<WearSignal, CurveLearner>();
  private readonly mixtures = new Map<string, Pick<WearPrior, 'curves' | 'wanders'>>();

  constructor(readonly lessonsByAxis: ReadonlyMap<string, readonly Lesson[]>) {
    for (const [axis, lessons] of [...lessonsByAxis].sort(([a], [b]) => (a < b ? -1 : 1))) {
      const duty = lessons.find((lesson) => lesson.signal === 'duty');
      if (duty && this.duties.size < MOST_LIVES) this.duties.set(axis, duty);
    }
    this.lives = [...lessonsByAxis]
      .flatMap(([axis, lessons]) => lessons.filter(isUsable).map((lesson) => ({ axis, lesson })))
      // Finished lives come first, and among them the latest.
      .sort(
        (a, b) =>
          Math.min(b.lesson.covered, FINISHED) - Math.min(a.lesson.covered, FINISHED) ||
          b.lesson.start - a.lesson.start ||
          (a.axis < b.axis ? -1 : 1),
      );
  }

  private best(wanted: (lesson: WearLesson) => boolean, axis: string) {
    const lessons: WearLesson[] = [];
    let without = '';
    for (const life of this.lives) {
      if (lessons.length === MOST_LIVES) break;
      if (!wanted(life.lesson)) continue;
      // The running life's own readings count in its fit, and must not count twice.
      if (life.axis === axis && life.lesson.running) without = axis;
      else lessons.push(life.lesson);
    }
    return { lessons, without };
  }

  /** The other lives whose age is counted on the same kind of clock. */
  livesLike(axis: string, signal: WearSignal, clock: Clock): WearLesson[] {
    return this.best((lesson) => lesson.signal === signal && lesson.clock === clock, axis).lessons;
  }

  advise(axis: string, signal: WearSignal, clock: Clock, general: WearPrior): PooledPrior {
    const { lessons, without } = this.best((lesson) => lesson.signal === signal, axis);
    const alike = this.livesLike(axis, signal, clock);
    // A life that has hardly worn may be slow or may not have begun, so worn ones are preferred.
    const enough = Math.min(0.25, (alike[0]?.covered ?? 0) / 2);
    const rated = alike.filter(({ covered }, index) => index === 0 || covered >= enough);
    const usual = (key: 'gaugeSd' | 'newLevel') => {
      const values = lessons.map((lesson) => lesson[key]).filter((value) => value != null);
      return values.length > 0 ? median(values) : null;
    };
    const curveLives = lessons.filter((life) => life.curves && life.covered >= FINISHED).length;
    const key = `${signal} ${without}`;
    let learnt = this.mixtures.get(key);
    if (!learnt) {
      const learner =
        this.learners.get(signal) ?? new CurveLearner(general.curves, this.likelihoods);
      this.learners.set(signal, learner);
      const kept = GENERAL_SHARE / (1 + curveLives) ** 2;
      const shapes = lessons.flatMap(({ curves }) =>
        curves === null ? [] : [this.likelihoods.of(curves)],
      );
      // One iteration averages the lives' posteriors, which stay general where a life has no data.
      const observed = mixture(general.curves, shapes, 1);
      const diffusions = lessons.map(({ wanders }) => this.likelihoods.of(wanders));
      learnt = {
        curves: learner
          .oddsAfter(lessons)
          .map((odds, index) => (1 - kept) * odds + kept * (observed[index] ?? 0)),
        wanders: mixture(general.wanders, diffusions, 30),
      };
      this.mixtures.set(key, learnt);
    }
    const rate = rated.length > 0 ? siblingRate(general.rate, rated) : general.rate;
    return {
      prior: { curves: learnt.curves, wanders: learnt.wanders, rate },
      gaugeSd: usual('gaugeSd'),
      newLevel: usual('newLevel'),
      rateLives: rated.length,
      curveLives,
    };
  }
}
