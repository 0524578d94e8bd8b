import { clamp } from '../../statistics.js';

/** Chosen: trial levels are close enough to interpolate, and so far apart that two mostly do. */
const TRIAL_LEVELS = { firstSds: 1.5, mostOfLimit: 0.08, growth: 1.25 };

type Expected = Record<'level' | 'sd', number>;

/**
 * Remaining lives, in ascending order, that never grow with the latest reading.
 *
 * A model that allows for misreadings believes a reading less the worse it is, and would answer a
 * worse reading with a longer life. So the forecast is made for fixed trial levels, from the
 * expected one out to the real one, and each may only move it further the same way.
 */
export function monotonicLives(
  remainingAt: (level: number) => readonly number[],
  read: number,
  { expected, limit, age }: { expected: Expected; limit: number; age: number },
): number[] {
  const { firstSds, mostOfLimit, growth } = TRIAL_LEVELS;
  const highest = Math.max(limit, expected.level);
  const level = clamp(read, Math.min(-limit / 2, expected.level), highest);
  const [sign, further] = level > expected.level ? [1, Math.min] : [-1, Math.max];
  let stride = Math.min(firstSds * expected.sd, mostOfLimit * limit);
  let from = expected.level;
  let lives = remainingAt(from);
  while (sign * (level - from) > 0) {
    const to = Math.min(highest, from + sign * stride);
    const inner = lives;
    lives = remainingAt(to).map((life, index) => further(life, inner[index] ?? life));
    const share = (level - from) / (to - from);
    if (share < 1) {
      // The interpolation is linear for short lives, and geometric for long ones.
      const pivot = 0.1 * age + Number.MIN_VALUE;
      return lives.map((outer, index) => {
        const near = inner[index] ?? outer;
        if (near === outer) return near;
        const between =
          Math.exp((1 - share) * Math.log(near + pivot) + share * Math.log(outer + pivot)) - pivot;
        return Math.min(Math.max(between, Math.min(near, outer)), Math.max(near, outer));
      });
    }
    [from, stride] = [to, stride * growth];
  }
  return [...lives];
}
