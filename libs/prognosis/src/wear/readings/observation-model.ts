import type { Observation } from './gauge.js';

/**
 * The observation model. Wear has a level and a rate, followed by a Kalman filter, and each reading
 * has one of four causes. Levels here are shares of the limit. All constants are chosen by
 * judgement and checked on the study fleets, since no public log of gauge readings was found.
 */
export type Cause = 'wear' | 'changed_rate' | 'step' | 'misreading';

/** One reading in fifty is wrong, often by a third of the limit and sometimes by far more. */
const MISREADING = { odds: 0.02, size: 0.3 };
/** As many readings again are merely careless, with this many times the gauge's variance. */
const CARELESS = 16;
/** A step has these odds at each reading, and more for each span as long as the life so far. */
const STEP = { odds: 0.002, oddsPerAge: 0.03, size: 0.25, upwards: 0.7 };
/**
 * The new rate may differ by twice the old, or by half the limit in the life so far, and the change
 * may come with a burst of wear.
 */
const CHANGED_RATE = { odds: 0.01, oddsPerAge: 0.25, ofRate: 2, ofLimit: 0.5, burst: 0.04 };
/** Over a span as long as the life so far the rate drifts by half. Flaking adds roughness. */
const WEAR = { drift: 0.55, leastGrowth: 0.03, flake: 0.015 };
/** The first rate may be ten times the usual, but adds no more than this between readings. */
const FIRST_RATE = { ofUsual: 10, mostGrowth: 0.3 };
/** A multiple of the gauge's variance, so that a fall within its noise is not penalised twice. */
const FALL_SLACK = 6;
/** Between the first two readings, run-in may add about this much at once. */
const RUN_IN = { odds: 0.3, size: 0.22 };
/** A nut in service may be a little over its limit. One just fitted or adjusted is well under. */
const IN_SERVICE = { most: 1.2, fade: 0.2 };
const RENEWED = { most: 0.7, fade: 0.06 };
/** Another place may have less backlash by any amount, or more by about this. */
const OTHER_PLACE = 0.12;
/** An explanation that is this much less likely than the best, in ln, is dropped. */
const PRUNE_AT = 10;

interface State {
  level: number;
  rate: number;
  /** The covariance of level and rate. */
  ll: number;
  lr: number;
  rr: number;
}

/** One hypothesis about the causes of all readings so far, linked from the latest back. */
export interface Explanation {
  cause: Cause;
  /** The reading less the filter's prediction, and whether the level jumped by that much. */
  innovation: number;
  jumped: boolean;
  logOdds: number;
  /** Null while every reading has been taken for wrong. */
  state: State | null;
  /** A renewal or move before a misreading, which carries over to the next believed reading. */
  pending?: Observation['after'];
  before: Explanation | null;
}

export const NO_READINGS: readonly Explanation[] = [
  {
    cause: 'misreading',
    innovation: 0,
    jumped: false,
    logOdds: 0,
    state: null,
    pending: undefined,
    before: null,
  },
];

/** The age that has passed since the reading before, and what to measure it against. */
export interface Interval {
  aged: number;
  lifeSoFar: number;
  usualLife: number;
}

const normal = (x: number, variance: number) =>
  Math.exp((-x * x) / (2 * variance)) / Math.sqrt(2 * Math.PI * variance);
const cauchy = (x: number, size: number) => size / (Math.PI * (size * size + x * x));

/** Small steps cannot be told from wear, so they get no odds. */
const stepDensity = (x: number) =>
  ((x > 0 ? STEP.upwards : 1 - STEP.upwards) * STEP.size * Math.abs(x)) /
  (x * x + STEP.size ** 2) /
  Math.sqrt(x * x + STEP.size ** 2);

/** The density of a level with nothing to go by: even up to `most`, and fading beyond it. */
const anyLevel = (x: number, { most, fade }: typeof IN_SERVICE) =>
  0.7 * Math.exp(-Math.max(0, x - most, -x - 0.2) / fade) + 0.002 / (1 + x * x);

const blankState = (): State => ({ level: NaN, rate: NaN, ll: NaN, lr: NaN, rr: NaN });

export function predict(
  state: State,
  interval: Interval,
  changed = false,
  into = blankState(),
): State {
  const { aged, lifeSoFar, usualLife } = interval;
  let rate = state.rate;
  let rr = state.rr;
  if (rr === 0 && aged > 0) {
    const first = Math.min(FIRST_RATE.ofUsual / usualLife, FIRST_RATE.mostGrowth / aged);
    rate = first / 2;
    rr = first ** 2;
  }
  const pace = Math.abs(rate) + WEAR.leastGrowth / lifeSoFar;
  const change = changed
    ? (CHANGED_RATE.ofRate * pace + CHANGED_RATE.ofLimit / lifeSoFar) ** 2
    : ((WEAR.drift * pace) ** 2 * aged) / lifeSoFar;
  const rough = WEAR.flake * pace * aged + (changed ? CHANGED_RATE.burst ** 2 : 0);
  into.level = state.level + rate * aged;
  into.rate = rate;
  into.ll = state.ll + aged * (2 * state.lr + aged * (rr + change / 3)) + rough;
  into.lr = state.lr + aged * (rr + change / 2);
  into.rr = aged > 0 ? rr + change : rr;
  return into;
}

/** The Kalman update for a reading whose variance is `noise`. */
export function update({ level, rate, ll, lr, rr }: State, read: number, noise: number): State {
  const total = ll + noise;
  const innovation = read - level;
  return {
    level: level + (ll / total) * innovation,
    rate: rate + (lr / total) * innovation,
    ll: (ll * noise) / total,
    lr: (lr * noise) / total,
    rr: rr - (lr * lr) / total,
  };
}

type Reading = Pick<Observation, 'level' | 'after'> & { noise: number };

/**
 * The explanations of a series so far, the likeliest first. Of those that agree on the last two
 * causes only the best is kept, so the cost is linear in the number of readings.
 */
class Shortlist {
  private readonly kept: Explanation[] = [];

  constructor(private readonly reading: Reading) {}

  /** The new explanation, if it is worth keeping. Most are not, so the caller gives it a state only then. */
  offer(before: Explanation, cause: Cause, odds: number, innovation: number): Explanation | null {
    const { kept } = this;
    const logOdds = before.logOdds + Math.log(odds);
    if (!(logOdds > (kept[0]?.logOdds ?? -Infinity) - PRUNE_AT)) return null;
    let place = 0;
    for (; place < kept.length; place++) {
      const rival = kept[place] as Explanation;
      if (rival.cause !== cause || rival.before?.cause !== before.cause) continue;
      if (rival.logOdds >= logOdds) return null;
      break;
    }
    for (; place > 0 && (kept[place - 1] as Explanation).logOdds < logOdds; place--) {
      kept[place] = kept[place - 1] as Explanation;
    }
    const pending = cause === 'misreading' ? (this.reading.after ?? before.pending) : undefined;
    return (kept[place] = {
      cause,
      innovation,
      jumped: false,
      logOdds,
      state: null,
      pending,
      before,
    });
  }

  get best(): Explanation[] {
    const least = (this.kept[0]?.logOdds ?? 0) - PRUNE_AT;
    return this.kept.filter(({ logOdds }) => logOdds > least);
  }
}

/** Starts again from the level that was read, at the rate that was expected. */
function restart(
  branch: Explanation | null,
  { rate, rr }: State,
  reading: Reading,
  jumped: boolean,
) {
  if (!branch) return;
  branch.state = { level: reading.level, rate, ll: reading.noise, lr: 0, rr };
  branch.jumped = jumped;
}

/** Reused, since few predictions are kept. */
const PREDICTED = blankState();
const UNKNOWN: State = { level: 0, rate: 0, ll: 0, lr: 0, rr: 0 };

function offerContinuations(
  list: Shortlist,
  before: Explanation,
  reading: Reading,
  interval: Interval,
): void {
  const { level, noise } = reading;
  // An adjustment or a move still counts if the reading that followed it was wrong.
  const after = reading.after ?? before.pending;
  const bounds = after === 'renewal' ? RENEWED : IN_SERVICE;
  if (!before.state) {
    restart(list.offer(before, 'wear', anyLevel(level, bounds), 0), UNKNOWN, reading, false);
    list.offer(before, 'misreading', MISREADING.odds * cauchy(level - 0.5, 0.5), 0);
    return;
  }
  const expected = predict(before.state, interval, false, PREDICTED);
  const innovation = level - expected.level;
  const share = interval.aged / interval.lifeSoFar;
  const wrong =
    cauchy(innovation, MISREADING.size) + normal(innovation, expected.ll + CARELESS * noise);
  const misread = list.offer(before, 'misreading', MISREADING.odds * wrong, innovation);
  if (misread) misread.state = predict(before.state, interval);
  const stepOdds = (STEP.odds + STEP.oddsPerAge * share) * stepDensity(innovation);
  restart(list.offer(before, 'step', stepOdds, innovation), expected, reading, true);
  if (after) {
    const variance = expected.ll + noise + (after === 'move' ? OTHER_PLACE ** 2 : 0);
    const noMore =
      anyLevel(level, bounds) * Math.exp(-(Math.max(0, innovation) ** 2) / (2 * variance));
    const odds = noMore + normal(innovation, variance) / 2;
    return restart(list.offer(before, 'wear', odds, innovation), expected, reading, true);
  }
  // Before there is a trend, a sudden rise may be run-in: wear, though it does not set the rate.
  if (before.state.rr === 0 && innovation > 0 && interval.aged > 0) {
    const odds = RUN_IN.odds * normal(innovation, RUN_IN.size ** 2 + noise);
    restart(list.offer(before, 'wear', odds, innovation), expected, reading, false);
  }
  const changedOdds = CHANGED_RATE.odds + CHANGED_RATE.oddsPerAge * share;
  // Wear may slow down, but it does not go back: only the gauge's noise can explain a fall.
  const fall = Math.max(0, before.state.level - level);
  const forward = Math.exp((-fall * fall) / (2 * (before.state.ll + FALL_SLACK * noise)));
  const wearOdds = (1 - changedOdds) * forward * normal(innovation, expected.ll + noise);
  const worn = list.offer(before, 'wear', wearOdds, innovation);
  if (worn) worn.state = update(expected, level, noise);
  if (level > before.state.level) {
    const changed = predict(before.state, interval, true, PREDICTED);
    const odds = changedOdds * normal(innovation, changed.ll + noise);
    const faster = list.offer(before, 'changed_rate', odds, innovation);
    if (faster) faster.state = update(changed, level, noise);
  }
}

/** The explanations that remain after one more reading, the likeliest first. */
export function explain(
  earlier: readonly Explanation[],
  reading: Reading,
  interval: Interval,
): Explanation[] {
  const list = new Shortlist(reading);
  for (const before of earlier) offerContinuations(list, before, reading, interval);
  return list.best;
}
