import { describe, expect, it } from 'vitest';
import { compare, type Comparison } from '#libs/prognosis';
import { publicData } from '../support/public-data.js';
import { alloyPaths, laserPaths, metalWearPaths } from './degradation-paths.js';
import { dragScore, dragSets } from './drag-torque.js';
import { standInTrials } from './stand-ins.js';
import { HELD_OUT_SEEDS, studyTrials } from './study.js';

function expectAccuracy({ model, line }: Comparison, ofLineError: number, coverage: number[]) {
  const [least = NaN, most = NaN] = coverage;
  expect(model?.error).toBeLessThanOrEqual(ofLineError * (line?.error ?? NaN));
  expect(model?.coverage).toBeGreaterThanOrEqual(least);
  expect(model?.coverage).toBeLessThanOrEqual(most);
}

describe('a held-out study fleet', () => {
  // One seed has few kinds of screw, so its band is wider than that of the three together.
  it.for(['mixed', 'first-lives', 'first-knees'] as const)('is forecast honestly: %s', (kind) => {
    const result = compare(studyTrials(kind, HELD_OUT_SEEDS[0]));
    expect(result.model.forecasts).toBeGreaterThan(300);
    expectAccuracy(result, 0.82, [0.72, 0.92]);
    expect(result.model.error).toBeLessThan(1.1 * result.wiener.error);
    expect(result.model.below_p10).toBeLessThan(0.18);
  });
});

describe('real degradation paths', () => {
  it("halves the line's error where wear accelerates", (context) => {
    const paths = alloyPaths(publicData(context, 'degradation'));
    expectAccuracy(compare(standInTrials(paths)), 0.5, [0.65, 0.95]);
  });

  it.for([10, 6])('matches the line on straight paths, to limit %i', (limit, context) => {
    const paths = laserPaths(publicData(context, 'degradation'), limit);
    expectAccuracy(compare(standInTrials(paths)), 1.05, [0.65, 0.95]);
  });

  it('does not take run-in for the lasting rate', (context) => {
    const result = compare(standInTrials(metalWearPaths(publicData(context, 'degradation'))));
    expectAccuracy(result, 1, [0.5, 1]);
    expect(result.model).toMatchObject({ beyond_horizon: 0, missing: 0 });
  });

  it('dates a loss of preload about as well as the line, and long before fatigue', (context) => {
    const sets = dragSets(publicData(context, 'degradation'));
    for (const [name, trials] of Object.entries(sets)) {
      const { error, line } = dragScore(trials);
      expect(error, name).toBeLessThan(1.2 * line);
    }
    const limits = sets['real ball screw'].map(({ forecast }) => forecast.governed_by);
    expect(new Set(limits)).toEqual(new Set(['preload']));
  });
});
