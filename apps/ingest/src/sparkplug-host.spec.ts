import { expect, it, onTestFinished, vi } from 'vitest';
import { SparkplugHost } from './sparkplug-host.js';

const stampOf = ({ payload }) => JSON.parse(String(payload)).timestamp;

it('stamps no STATE with a clock that has just jumped, since nodes would ignore the next', () => {
  const [host, now] = [new SparkplugHost('h'), Date.now()];
  vi.useFakeTimers({ toFake: ['Date'], now: now + 365 * 86_400_000 });
  onTestFinished(() => void vi.useRealTimers());
  const stamps = [host.begin(), host.birth(), host.death()].map(stampOf);
  expect(stamps.map((stamp) => Math.round(Math.abs(stamp - now) / 3_600_000))).toEqual([0, 0, 0]);
});
