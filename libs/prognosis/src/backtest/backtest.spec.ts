import { describe, expect, it } from 'vitest';
import { DAY_MS, historyFromRecords, HOUR_MS, type TelemetryRecord } from '#libs/duty';
import { parseFleet } from '#libs/fleet';
import { backtest } from './backtest.js';

const FLEET = parseFleet(
  `
screws:
  tr30: { kind: lead, designation: Tr30x6, nut_length: 60 mm, nut: { material: bronze } }
defaults: { screw: tr30, backlash_limit: 0.15 mm, max_gap: 15 h }
axes: [{ id: a }, { id: b }, { id: c }]
`,
  'fleet.yaml',
);

const day = (days: number) => Date.UTC(2024, 0, 1) + days * DAY_MS;
const steadyMm = (days: number) => 0.05 + days / 1000;

/** Ten hours a day, read every `everyDays`. At the steady rate the limit is 100 days away. */
function life({ from = 0, days = 112, everyDays = 4, mmAt = steadyMm }): TelemetryRecord[] {
  return Array.from({ length: days + 1 }, (_, n) => [
    ...(n % everyDays === 0 ? [{ ts: day(from + n), backlash_mm: mmAt(n) }] : []),
    { ts: day(from + n) + 6 * HOUR_MS, rpm: 150, load_n: 500 },
    { ts: day(from + n) + 16 * HOUR_MS, rpm: 0 },
  ]).flat();
}

const fleetOf = (records: Record<string, TelemetryRecord[]>) =>
  [...FLEET.axes.values()]
    .filter(({ id }) => id in records)
    .map((axis) => ({ axis, history: historyFromRecords(axis, records[axis.id] ?? []) }));

const truth = new Map([['a', [day(100)]]]);
const linesOf = (records: TelemetryRecord[]) =>
  backtest(fleetOf({ a: records }), { truth }).trials.map(({ line_hours }) => line_hours);
const closeTo = (hours: number[]) => hours.map((value) => expect.closeTo(value, 3));
const TRUE_HOURS = [800, 650, 500, 350, 150];

describe('a backtest', () => {
  it('finds the line exact on steady wear, and the model near it', () => {
    const { trials, line, model } = backtest(fleetOf({ a: life({}) }), { truth });
    expect(trials.map(({ true_hours }) => true_hours)).toEqual(closeTo(TRUE_HOURS));
    expect(line?.error).toBeCloseTo(0, 9);
    expect(line?.prognostic_horizon).toBeCloseTo(0.8, 9);
    expect(model?.error).toBeLessThan(0.35);
  });

  it('takes the truth from the readings, and counts the lives that have none', () => {
    const early: TelemetryRecord[] = [...life({ days: 50 }), { ts: day(30.9), event: 'replaced' }];
    const { lives, trials, by_screw } = backtest(fleetOf({ a: life({}), b: early }));
    expect(lives).toEqual({ reached_limit: 1, replaced_early: 1, still_running: 1 });
    expect(Math.abs((trials[0]?.life_hours ?? NaN) - 1000)).toBeLessThan(20);
    expect(by_screw).toMatchObject([{ screw: 'tr30', lives: 1 }]);
  });

  it('goes by the calendar where there is no telemetry', () => {
    const readings = life({}).filter((record) => 'backlash_mm' in record);
    const { trials, line, model } = backtest(fleetOf({ a: readings }), { truth });
    expect(trials[2]).toMatchObject({ basis: 'calendar', true_hours: 50 * 24 });
    expect(line?.error).toBeCloseTo(0, 9);
    expect(model).toMatchObject({ missing: 0, beyond_horizon: 0 });
  });

  it('gives the line the compensation and the worst place', () => {
    const records = life({}).flatMap(({ backlash_mm: mm, ...record }): TelemetryRecord[] => {
      if (mm == null) return [record];
      const compensation_mm = mm > 0.08 ? 0.04 : 0;
      return [
        { ...record, at_mm: 10, backlash_mm: mm / 2, compensation_mm: 0 },
        { ...record, at_mm: 300, backlash_mm: mm - compensation_mm, compensation_mm },
      ];
    });
    expect(linesOf(records)).toEqual(closeTo(TRUE_HOURS));
  });

  it('starts the line again at an adjustment', () => {
    const records = life({ mmAt: (days) => steadyMm(days) + (days < 30 ? 0.03 : 0) });
    const lines = linesOf([...records, { ts: day(30), event: 'adjusted' }]);
    expect(lines).toEqual([...closeTo([500]), null, ...closeTo([500, 350, 150])]);
  });

  it('puts a level line at the horizon: thirty years of ten hours a day', () => {
    expect(linesOf(life({ mmAt: () => 0.05 }))).toEqual(closeTo(Array(5).fill(109_575)));
  });

  describe('with siblings', () => {
    const plant = {
      a: life({}),
      b: [...life({ from: -150 }), { ts: day(-37), event: 'replaced' as const }],
      c: life({ from: -20, days: 200, mmAt: (days) => steadyMm(days / 1.5) }),
    };
    const forecastsOf = (records: Record<string, TelemetryRecord[]>, fleetLearning = true) =>
      backtest(fleetOf(records), { truth, fleetLearning }).trials;
    const changedAfter = (records: TelemetryRecord[], ts: number): TelemetryRecord[] => [
      ...records.map((record) => {
        if (record.ts <= ts) return record;
        if (record.backlash_mm) return { ...record, backlash_mm: record.backlash_mm * 1.4 };
        return record.load_n ? { ...record, load_n: 900 } : record;
      }),
      { ts: ts + 1, event: 'adjusted' },
      { ts: day(105), event: 'replaced' },
    ];

    it.for([0, 1, 2, 3])('sees nothing after forecast %i, of its own or of a sibling', (index) => {
      const before = forecastsOf(plant);
      const asOf = Date.parse(before[index]?.as_of ?? '');
      for (const id of ['a', 'c'] as const) {
        const after = forecastsOf({ ...plant, [id]: changedAfter(plant[id], asOf) });
        expect(after.slice(0, index + 1)).toEqual(before.slice(0, index + 1));
        // The change matters once it is in the past.
        if (index === 0) expect(after.at(-1)).not.toEqual(before.at(-1));
      }
    });

    it('learns from them unless told not to', () => {
      expect(forecastsOf(plant, false)).toEqual(forecastsOf({ a: plant.a }, false));
      expect(forecastsOf(plant)).not.toEqual(forecastsOf(plant, false));
    });
  });
});
