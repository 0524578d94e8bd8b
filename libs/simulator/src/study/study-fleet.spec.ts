import { describe, expect, it } from 'vitest';
import { currentLifeDuty, DAY_MS, dutyBetween, historyFromRecords } from '#libs/duty';
import { parseFleet } from '#libs/fleet';
import { studyFleet } from './study-fleet.js';

const quantile = (values: number[], share: number) =>
  values.toSorted((a, b) => a - b)[Math.floor(share * values.length)];

describe('a study fleet', () => {
  const study = studyFleet({ axes: 150, seed: 1 });
  const fleet = parseFleet(study.fleetYaml, 'fleet.yaml');
  const axes = study.axes.map((simulated) => {
    const axis = fleet.axes.get(simulated.id);
    if (!axis) throw new Error(`${simulated.id} is not in the fleet file`);
    const [limitAt = NaN] = simulated.limitsReachedAt;
    return { ...simulated, axis, limitAt, history: historyFromRecords(axis, simulated.records) };
  });

  it('depends on its options alone', () => {
    expect(studyFleet({ axes: 3, seed: 7 })).toEqual(studyFleet({ axes: 3, seed: 7 }));
    expect(studyFleet({ axes: 3, seed: 7 })).not.toEqual(studyFleet({ axes: 3, seed: 8 }));
    expect(() => studyFleet({ axes: 0, seed: 7 })).toThrow('whole number of axes');
  });

  it('replaces every nut after its limit, in about 2 to 18 months', () => {
    for (const { history, limitsReachedAt } of axes) {
      expect(history.events).toHaveLength(limitsReachedAt.length);
      expect(history.events.every(({ ts }, n) => ts > (limitsReachedAt[n] ?? NaN))).toBe(true);
    }
    const days = axes.map(({ axis, limitAt }) => (limitAt - (axis.installedAt ?? NaN)) / DAY_MS);
    expect(Math.min(...days)).toBeGreaterThan(30);
    expect(quantile(days, 0.03)).toBeGreaterThan(60);
    expect(quantile(days, 0.97)).toBeLessThan(550);
  });

  it('reads near the limit when the truth says that it was reached', () => {
    const shares = axes.map(({ axis, history, limitAt }) => {
      const worked = history.readings.filter(({ atMm }) => (atMm ?? 300) === 300);
      const last = worked.findLast(({ ts }) => ts <= limitAt + DAY_MS);
      return last ? (last.backlashMm + last.compensationMm) / (axis.backlashLimitMm ?? NaN) : NaN;
    });
    expect(quantile(shares, 0.1)).toBeGreaterThan(0.88);
    expect(quantile(shares, 0.9)).toBeLessThan(1.06);
  });

  it('keeps the fatigue of its ball screws far off', () => {
    const damage = axes
      .filter(({ axis }) => axis.screw.kind === 'ball')
      .map(({ history, limitAt }) => dutyBetween(history.segments, 0, limitAt).positiveFlankDamage);
    expect(damage.length).toBeGreaterThan(5);
    expect(Math.max(...damage)).toBeLessThan(0.1);
  });

  it('runs every life to its end where jobs drift', () => {
    const { axes: drifting } = studyFleet({ axes: 150, seed: 202, kind: 'job-changes' });
    expect(drifting.filter(({ limitsReachedAt }) => limitsReachedAt.length === 0)).toEqual([]);
  });

  it('has the variety of a real plant', () => {
    const having = (test: (axis: (typeof axes)[number]) => boolean) => axes.filter(test).length;
    expect(new Set(study.mechanisms.values()).size).toBe(8);
    expect(having((a) => a.history.readings.some((r) => r.compensationMm > 0))).toBeGreaterThan(10);
    expect(having((a) => a.history.readings.some((r) => r.atMm === 50))).toBeGreaterThan(10);
    expect(having((a) => a.history.segments.length === 0)).toBeGreaterThan(0);
    const unobserved = having(
      ({ axis, history, limitAt }) => currentLifeDuty(axis, history, limitAt).unobservedHours > 0,
    );
    expect(unobserved).toBeGreaterThan(40);
    expect(unobserved).toBeLessThan(120);
  });
});
