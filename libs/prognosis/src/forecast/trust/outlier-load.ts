// Finds a single extreme load that may be a wrong figure and accounts for much of the fatigue.
import { dayOf, equivalentLoadN, figure, type DutySegment } from '#libs/duty';
import { reliabilityFactor } from '#libs/mechanics';
import { median } from '../../statistics.js';
import type { LifeSoFar } from '../age/life-so-far.js';

/**
 * Chosen: among this many stretches of work, one stands out if it has this many times the usual
 * load and uses this share of the fatigue life by itself.
 */
const OUTLIER = { among: 5, timesUsual: 3, ofLife: 0.1 };

const damageOf = (one: DutySegment) => Math.max(one.positiveFlankDamage, one.negativeFlankDamage);

/** The stretches of a life's work that had a known load. */
export const loadedOf = ({ history, start }: LifeSoFar) =>
  history.segments.filter((segment) => segment.to > start && equivalentLoadN(segment));

/** Whether there is enough of a record for a wrong load to stand out in it. */
export const hasUsualLoad = (loaded: readonly DutySegment[]): boolean =>
  loaded.length >= OUTLIER.among;

/** Damage goes with the cube of the load, so a single wrong figure can use a whole life. */
export function outlierLoad(life: LifeSoFar, loaded: readonly DutySegment[]): string | undefined {
  if (!hasUsualLoad(loaded)) return undefined;
  const worst = loaded.reduce((a, b) => (damageOf(b) > damageOf(a) ? b : a));
  if (damageOf(worst) < OUTLIER.ofLife * reliabilityFactor(life.axis.reliability)) return undefined;
  const loadN = equivalentLoadN(worst) ?? 0;
  const othersN = loaded
    .filter((other) => other !== worst)
    .map((other) => equivalentLoadN(other) ?? 0);
  // A heavy load that has come up on several days is a real job, and no error.
  const alone = othersN.filter((otherN) => otherN > loadN / 2).length < 2;
  return alone && loadN > OUTLIER.timesUsual * median(othersN)
    ? `Much of the fatigue comes from a load of ${figure(loadN)} N around ${dayOf(worst.to - 1)}, where ${figure(median(othersN))} N is usual. Void that duty if it is wrong. If it is true, inspect the screw and measure it.`
    : undefined;
}
