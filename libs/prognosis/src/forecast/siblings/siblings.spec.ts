import { describe, expect, it } from 'vitest';
import {
  ball,
  day,
  expectNear,
  lead,
  readingsOf,
  report,
  run,
  width,
} from '../../../../../test/support/forecast-rig.js';
import { learnLessons } from './learn-lessons.js';
import { Siblings } from './siblings.js';

const lateRise = (lifeDays: number) => (d) =>
  0.03 + 0.06 * (d / lifeDays) + 0.06 * (d / lifeDays) ** 6;
const lifeOf = (lifeDays: number, days = lifeDays) =>
  run(lead, [{ days }], { readings: readingsOf(days, 5, lateRise(lifeDays), 0.002) });

const siblings = new Siblings();
for (const days of [160, 180, 200, 220, 240, 190]) {
  const axis = { ...lead, id: `old${days}` };
  siblings.take(axis, learnLessons(axis, lifeOf(days), { asOf: day(days) }));
}
const experience = siblings.experienceFor(lead);

describe('fleet learning', () => {
  it('gives an unmeasured axis the life of its siblings', () => {
    const { hours, reasons } = report(lead, run(lead, [{ days: 10 }]), { experience });
    expectNear(hours.p50, 1900, 0.15);
    expect(width(hours)).toBeLessThan(4);
    expect(reasons).toContain('6 other lives');
  });

  it('foresees a late rise that the axis has not shown yet', () => {
    const young = lifeOf(200, 80);
    expect(report(lead, young).hours.p50).toBeGreaterThan(1.6 * 1200);
    expectNear(report(lead, young, { experience }).hours.p50, 1200, 0.2);
  });

  it('lets an axis that wears ten times as fast speak for itself', () => {
    const readings = readingsOf(12, 1, (d) => 0.03 + 0.003 * d, 0.002);
    const { hours } = report(lead, run(lead, [{ days: 12 }], { readings }), { experience });
    expect(hours.p90).toBeLessThan(400);
  });

  it("does not count an axis's running life twice, nor another screw's at all", () => {
    const young = lifeOf(200, 80);
    const own = new Siblings();
    own.take(lead, learnLessons(lead, young, { asOf: day(80) }));
    const alone = report(lead, young).hours;
    expect(report(lead, young, { experience: own.experienceFor(lead) }).hours).toEqual(alone);
    const other = siblings.experienceFor({ ...lead, screwName: 'other' });
    expect(report(lead, young, { experience: other }).hours).toEqual(alone);
  });
});

describe('changes of job', () => {
  it('widen the forecast of an axis whose own job has not changed yet', () => {
    const widthBeside = (loadsN: number[]) => {
      const fleet = new Siblings();
      for (const id of ['a', 'b', 'c', 'd']) {
        const history = run(
          ball,
          loadsN.map((loadN) => ({ days: 140, loadN })),
        );
        fleet.take({ ...ball, id }, learnLessons(ball, history, { asOf: day(700) }));
      }
      return width(
        report(ball, run(ball, [{ days: 100 }]), { experience: fleet.experienceFor(ball) }).hours,
      );
    };
    expect(widthBeside([500, 800, 1200, 700, 1000])).toBeGreaterThan(
      2 * widthBeside(Array(5).fill(800)),
    );
  });
});
