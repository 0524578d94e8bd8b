import { expect, it } from 'vitest';
import { HostClock } from './host-clock.js';

const NOW = Date.UTC(2026, 2, 2);
const YEAR_MS = 365 * 86_400_000;

function host() {
  const state = { elapsed: 0, setMs: 0 };
  const clock = new HostClock(
    () => NOW + state.elapsed + state.setMs,
    () => state.elapsed,
  );
  const at = (seconds: number, setMs: number) => {
    Object.assign(state, { elapsed: 1000 * seconds, setMs });
    return clock.now() - NOW - state.elapsed;
  };
  return { clock, at };
}

it.for([YEAR_MS, -YEAR_MS])('passes over a step of %i ms that is taken back', (stepMs) => {
  const { at } = host();
  expect([at(1, stepMs), at(7, stepMs), at(8, 0), at(60, stepMs), at(66, 0)]).toEqual([
    0, 0, 0, 0, 0,
  ]);
});

it('follows a small step at once, and a large one once it has lasted', () => {
  const { at } = host();
  expect([at(1, 2000), at(2, YEAR_MS), at(31, YEAR_MS), at(32, YEAR_MS)]).toEqual([
    2000,
    2000,
    2000,
    YEAR_MS,
  ]);
});

it('dates an arrival by the time that its stamp bears out', () => {
  const { clock, at } = host();
  at(0, YEAR_MS);
  expect(clock.arrivalOf(NOW - 500, NOW)).toBe(NOW);
  expect(clock.arrivalOf(NOW + YEAR_MS - 500, NOW)).toBe(NOW + YEAR_MS);
});
