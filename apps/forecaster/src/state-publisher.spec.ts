import { expect, it, onTestFinished } from 'vitest';
import { parseFleet } from '#libs/fleet';
import { createLogger, CurrentFleet, Monitor } from '#libs/runtime';
import { fleetOfBallScrews } from '../../../test/support/plant.js';
import { standings } from '../../../test/support/standings.js';
import { StateFeed } from './state-feed.js';
import { StatePublisherService } from './state-publisher.service.js';

const { report } = standings(0).find(({ axis }) => axis.id === 'sound');
const after = (revolutions: number) => ({ ...report, duty: { ...report.duty, revolutions } });

it.for([
  [5, 6],
  [3000, 2],
])('sends the running totals of one of %i axes %i times a minute', ([fleetSize, times]) => {
  const feed = new StateFeed();
  const sent = Array.from({ length: 60 }, (_, s) => feed.next(after(s), fleetSize, 1000 * s));
  expect(sent.filter(Boolean)).toHaveLength(times);
});

it('sends the last totals in the end, and then nothing', () => {
  const feed = new StateFeed();
  feed.next(after(1), 1, 0);
  expect(feed.next(after(2), 1, 1000)).toBeNull();
  expect(JSON.parse(feed.next(after(2), 1, 10_000))).toEqual(after(2));
  expect(feed.next(after(2), 1, 1e6)).toBeNull();
});

it.for([
  { status: 'plan' },
  { basis: 'estimated' },
  { needs: ['reading'] },
  { stale: true },
  { overdue: true },
  { signal_faults: [{ kind: 'frozen', signal: 'rpm' }] },
])('sends %o at once', (change) => {
  const feed = new StateFeed();
  feed.next(report, 10_000, 0);
  expect(JSON.parse(feed.next({ ...report, ...change }, 10_000, 1))).toMatchObject(change);
});

it('says at once that an axis is set aside, though its status stands', () => {
  const [feed, due] = [new StateFeed(), { ...report, status: 'plan' }];
  feed.next(due, 1, 0);
  expect(feed.next({ ...due, set_aside: 'a damaged row' }, 1, 1)).toContain('a damaged row');
});

it('publishes and clears only the axes that its forecaster owns', async () => {
  const fleetOf = (ids) => parseFleet(fleetOfBallScrews(ids), 'f.yaml');
  const fleet = new CurrentFleet(fleetOf(['a', 'b', 'c']));
  let owned = ['a', 'c'];
  const sent = [];
  const publish = async (topic, payload) =>
    void sent.push(`${payload ? 'set' : 'clear'} ${topic.split('/')[1]}`);
  const publisher = new StatePublisherService(
    { publishState: true },
    { log: { checkpoints: async () => new Map() } },
    fleet,
    { publish },
    { owns: (id) => owned.includes(id) },
    new Monitor(createLogger('silent')),
  );
  onTestFinished(() => publisher.onModuleDestroy());
  publisher.onApplicationBootstrap();
  await expect.poll(() => sent).toEqual(['set a', 'set c']);

  [owned, fleet.value] = [['b', 'c'], fleetOf(['b'])];
  await expect.poll(() => sent.slice(2)).toEqual(['set b', 'clear c']);
});
