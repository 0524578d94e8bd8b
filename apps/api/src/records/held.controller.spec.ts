import { expect, it, onTestFinished, vi } from 'vitest';
import { HeldController } from './held.controller.js';

it("lists the store's axes again only for another fleet, or after a minute", async () => {
  vi.useFakeTimers({ toFake: ['performance'] });
  onTestFinished(() => void vi.useRealTimers());
  const stored = ['a', 'b'];
  const store = { axes: async () => stored, holds: async () => [] };
  const fleet = { value: { axes: new Map([['a', {}]]) } };
  const held = new HeldController({ store, log: { checkpoints: async () => new Map() } }, fleet);
  const unowned = async () => (await held.listHeld()).unowned.map(({ axis }) => axis);

  expect(await unowned()).toEqual(['b']);
  stored.push('c');
  expect(await unowned()).toEqual(['b']);
  vi.advanceTimersByTime(61_000);
  expect(await unowned()).toEqual(['b', 'c']);
  fleet.value = { axes: new Map() };
  expect(await unowned()).toEqual(['a', 'b', 'c']);
});
