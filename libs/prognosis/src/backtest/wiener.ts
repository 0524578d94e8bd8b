// The backtest's second baseline: a linear Wiener process, the textbook degradation model.
import { DAY_MS, HOUR_MS } from '#libs/duty';
import { LifeClock } from '../forecast/age/life-clock.js';
import { lifeSoFar } from '../forecast/age/life-so-far.js';
import { backlashSeries } from '../forecast/limits/backlash-series.js';
import { greatestAge, type WearSeries } from '../forecast/limits/wear-series.js';
import type { FleetExperience } from '../forecast/siblings/fleet-experience.js';
import { update } from '../wear/readings/observation-model.js';
import { sum } from '../statistics.js';
import type { AxisRecord } from './known-history.js';

/** Chosen, from smooth to rough wear: how far a path strays in its span, in shares of the limit. */
const DIFFUSIONS = [0.005, 0.015, 0.04, 0.1];
/** Chosen: a sibling's drift counts once it has used this share of its allowance. */
const LEAST_COVERED = 0.15;

interface Drift {
  mean: number;
  variance: number;
}

/** The normal prior on the drift that siblings give; null from fewer than three. */
function fleetDrift(rates: readonly number[]): Drift | null {
  if (rates.length < 3) return null;
  const mean = sum(rates) / rates.length;
  const variance = sum(rates.map((rate) => (rate - mean) ** 2)) / (rates.length - 1);
  return { mean, variance: variance * (1 + 1 / rates.length) };
}

/** A Kalman filter of level and drift, for level = drift · age + Brownian motion + gauge noise. */
function filtered(series: WearSeries, { mean, variance }: Drift, perAge: number) {
  const { points, screening, limit } = series;
  const noise = screening.gauge.sd ** 2;
  let state = { level: points[0]?.level ?? 0, rate: mean, ll: noise, lr: 0, rr: variance };
  let deviance = 0;
  for (const [index, { age, level, afterJump }] of points.slice(1).entries()) {
    const aged = age - (points[index]?.age ?? 0);
    state.level += state.rate * aged;
    state.ll += aged * (2 * state.lr + aged * state.rr + perAge) + (afterJump ? limit ** 2 : 0);
    state.lr += aged * state.rr;
    deviance += Math.log(state.ll + noise) + (level - state.level) ** 2 / (state.ll + noise);
    state = update(state, level, noise);
  }
  return { level: state.level, drift: state.rate, deviance };
}

/** The age at which the mean path meets the limit, with the diffusion that fits best. */
function ageAtLimit(series: WearSeries, fleet: Drift | null): number {
  const { points, limit, offset } = series;
  const [first, last] = [points[0]?.age ?? 0, points.at(-1)?.age ?? 0];
  if (points.length === 0 || (last === first && !fleet)) return Infinity;
  const span = last - first || 1;
  const prior = fleet ?? { mean: 0, variance: ((10 * limit) / span) ** 2 };
  const { level, drift } = DIFFUSIONS.map((share) =>
    filtered(series, prior, (share * limit) ** 2 / span),
  ).reduce((a, b) => (b.deviance < a.deviance ? b : a));
  return drift > 0 ? last + (limit - offset - level) / drift : Infinity;
}

/**
 * The remaining hours, with age in Archard work and a drift that is learnt from siblings. It gets
 * the same screened readings as the model, so that misreadings do not bias the comparison.
 */
export function wienerHours(
  { axis, history }: AxisRecord,
  at: { asOf: number; basis: 'operating' | 'calendar'; experience?: FleetExperience },
): number {
  const life = lifeSoFar(axis, history, at.asOf);
  const clock = new LifeClock(life);
  const siblings = at.experience?.livesLike(axis.id, 'backlash', clock.kind) ?? [];
  const fleet = fleetDrift(
    siblings.filter(({ covered }) => covered >= LEAST_COVERED).map(({ meanRate }) => meanRate),
  );
  const end = Math.min(...backlashSeries(life, clock).map((series) => ageAtLimit(series, fleet)));
  const left = Math.max(0, end - greatestAge(clock, at.asOf));
  if (clock.kind !== 'calendar')
    return (left * clock.worked.operatingHours) / clock.amountOf(clock.worked);
  const days = clock.monitoredAt(at.asOf);
  return left * (at.basis === 'calendar' ? DAY_MS / HOUR_MS : life.duty.operatingHours / days);
}
