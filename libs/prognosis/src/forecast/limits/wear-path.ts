// Converts a screened series to the form that the curve fit takes: the margin left at each age.
import { residuals } from '../../wear/readings/gauge.js';
import { binned, type WearPath } from '../../wear/fit/path-likelihood.js';
import { sum } from '../../statistics.js';
import type { Scenario, LifeClock } from '../age/life-clock.js';
import { usualLife, type WearSeries } from './wear-series.js';

/** Chosen: neighbouring residuals share readings, so each has under one degree of freedom. */
const RESIDUAL_DOF = 0.6;
/** Chosen: a reading well within this share of a usual life shows where the nut began, not wear. */
const AS_GOOD_AS_NEW = 0.03;
/** In shares of the limit. The handbook puts a new nut under a third; drag loss starts at 0. */
const USUAL_START = { backlash: { level: 0.2, sd: 0.15 }, preload: { level: 0, sd: 0.3 } };

/** The gauge's scatter: the series' own, pulled towards its siblings' or the usual one. */
export function gaugeSdOf({ points, gaugeSd, limit }: WearSeries, siblingsSd: number | null) {
  const scatter = residuals(points, ({ level }) => level).filter(
    (_, index) => !points[index + 1]?.afterJump && !points[index + 2]?.afterJump,
  );
  const [sd, worth] = siblingsSd === null ? [gaugeSd, 2] : [siblingsSd, 3];
  const squares =
    worth * sd ** 2 + RESIDUAL_DOF * sum(scatter.map((residual) => residual * residual));
  return Math.max(limit / 1000, Math.sqrt(squares / (worth + RESIDUAL_DOF * scatter.length)));
}

/** A series as margin by age, under one scenario for the work that was not monitored. */
export function wearPath(
  series: WearSeries,
  clock: LifeClock,
  scenario: Scenario,
  gaugeSd: number,
) {
  const { whenNew, signal, oddsOfAnyStart, screening } = series;
  // Steps and adjustments move the limit instead. Its floor, chosen, keeps a margin to fit.
  const limit = Math.max(series.limit - series.offset, 0.1 * series.limit);
  const points = series.points.map(({ ts, level, afterJump }) => ({
    age: clock.ageAt(ts, scenario),
    margin: limit - level,
    variance: gaugeSd ** 2,
    afterJump,
  }));
  const usual = USUAL_START[signal];
  const allowance =
    whenNew.sd === undefined
      ? { mean: limit - usual.level * Math.min(limit, series.limit), sd: usual.sd * series.limit }
      : { mean: Math.max(limit - whenNew.level, 0.05 * limit), sd: whenNew.sd };
  const worn = (points[0]?.age ?? Infinity) / (AS_GOOD_AS_NEW * usualLife(series));
  const oddsOfAny = oddsOfAnyStart > 0 ? Math.max(oddsOfAnyStart, 1 / (1 + worn ** 2)) : 0;
  const most = signal === 'backlash' ? limit + 2 * gaugeSd : Infinity;
  // A coarse gauge errs the same way many times running, which averaging does not cure.
  return {
    points: binned(points, screening.gauge.resolution ** 2 / 24),
    allowance: { mean: allowance.mean, sd: allowance.sd, most, oddsOfAny },
  } satisfies WearPath;
}
