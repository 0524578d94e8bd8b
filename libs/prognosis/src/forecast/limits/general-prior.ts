// The prior on the wear rate and curve, before the axis or its siblings have any readings.
import { lifeUsed } from '#libs/mechanics';
import { CURVE_ODDS, DIFFUSION_ODDS, type CurveFamily } from '../../wear/fit/curves.js';
import type { WearPrior } from '../../wear/fit/posterior.js';
import type { LifeClock } from '../age/life-clock.js';

/** The scale at which Student's t (4 degrees of freedom) has p10 and p90 a factor of ten out. */
const FACTOR_OF_TEN = Math.LN10 / 1.5332;
/** Where physics gives no rate: makers' usual design life for a machine tool, and four years. */
const USUAL_LIFE = { hours: 20_000, days: 1500 };
/** Half the preload lasts this share of L10. In Xi'an Jiaotong's test a third went in 11 %. */
const PRELOAD_LASTS = 0.17;
/** Chosen: how many factors of ten p10 and p90 lie from those centres. */
const TENS = { calendar: 1, preload: 1.3, other: 2 };

export function generalPrior(family: CurveFamily, rate: number, tens: number): WearPrior {
  return {
    curves: CURVE_ODDS[family],
    wanders: DIFFUSION_ODDS,
    rate: { centre: Math.log(rate), scale: tens * FACTOR_OF_TEN, of: 'life' },
  };
}

/** For a nut without a wear coefficient, which is taken to be spent by L10 at the latest. */
export function usualPrior(
  family: CurveFamily,
  limit: number,
  { kind, worked }: LifeClock,
): WearPrior {
  if (kind === 'calendar') return generalPrior(family, limit / USUAL_LIFE.days, TENS.calendar);
  if (kind === 'hours') return generalPrior(family, limit / USUAL_LIFE.hours, TENS.other);
  const used = lifeUsed(worked.positiveFlankDamage, worked.negativeFlankDamage);
  const life =
    worked.wearLoadN *
    Math.min(
      (family === 'fading' ? PRELOAD_LASTS : 1) / used,
      USUAL_LIFE.hours / worked.operatingHours,
    );
  return generalPrior(family, limit / life, family === 'fading' ? TENS.preload : TENS.other);
}
