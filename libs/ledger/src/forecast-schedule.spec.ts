import { describe, expect, it } from 'vitest';
import { parseFleet } from '#libs/fleet';
import { fleetOfBallScrews } from '../../../test/support/plant.js';
import { ForecastSchedule } from './forecast-schedule.js';

const IDS = Array.from({ length: 200 }, (_, n) => `a${n}`);

function agedFleet() {
  const schedule = new ForecastSchedule(parseFleet(fleetOfBallScrews(IDS), 'f.yaml'));
  for (const id of IDS) schedule.addAged(id);
  return schedule;
}

describe('forecasts from an earlier hour', () => {
  it('wait for those with news, and for a backlog', () => {
    const schedule = agedFleet();
    expect(schedule.take(0, 'urgent', 20)).toEqual([]);
    schedule.add('a150', false);
    schedule.add('a199', true);
    expect(schedule.take(0, 'due', 3)).toEqual(['a199', 'a150', 'a0']);
  });

  it('are spread out however often they are asked for, and each is made once', () => {
    const schedule = agedFleet();
    const taken = [];
    const until = (from, to) => {
      for (let now = from; now < to; now++) taken.push(...schedule.take(now, 'due', 20));
    };
    until(0, 3000);
    expect(taken).toHaveLength(120);
    schedule.add('a199', true);
    until(3000, 9000);
    expect(taken.toSorted()).toEqual(IDS.toSorted());
  });

  it('are all made at once for a command that needs them', () => {
    expect(agedFleet().take(0, 'all', 500)).toEqual(IDS);
  });
});
