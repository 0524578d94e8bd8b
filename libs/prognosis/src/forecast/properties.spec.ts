import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { CONDITION_RULES } from '#libs/alerts';
import { ball, day, lead, reading, report, run } from '../../../../test/support/forecast-rig.js';
import { standingOf } from '../standing.js';
import { learnLessons } from './siblings/learn-lessons.js';
import { Siblings } from './siblings/siblings.js';

const RUNS = {
  seed: Number(process.env.SEED ?? 20261220),
  numRuns: Number(process.env.RUNS ?? 40),
};
const share = (min: number, max: number) =>
  fc.integer({ min: 1000 * min, max: 1000 * max }).map((n) => n / 1000);

/** Levels are shares of the limit. */
const lives = (fewest: number, most: number) =>
  fc.record({
    signal: fc.constantFrom('lead', 'ball', 'drag'),
    count: fc.oneof(fc.integer({ min: fewest, max: 6 }), fc.integer({ min: fewest, max: 40 })),
    everyDays: fc.constantFrom(2, 7, 30, 120, 365),
    from: share(0.05, 0.3),
    to: share(0.3, most),
    bend: fc.constantFrom(0.5, 1, 1, 3),
    scatter: fc.constantFrom(0, 0.01, 0.03),
    division: fc.constantFrom(0.001, 0.02, 1 / 15),
    telemetry: fc.boolean(),
    installed: fc.boolean(),
    sibling: fc.boolean(),
    placed: fc.boolean(),
    silentDays: fc.constantFrom(0, 0, 2, 60),
  });

type Change = (level: number, index: number, last: boolean) => number;

/** The verdict on a life, with some of its levels changed. */
function verdict(life, changed: Change = (level) => level) {
  const drag = life.signal === 'drag';
  const count = drag ? Math.max(2, life.count) : life.count;
  const everyDays = Math.min(life.everyDays, Math.floor(2200 / count));
  const base = life.signal === 'lead' ? lead : ball;
  const screw = drag ? { ...ball.screw, preloadN: 50 } : base.screw;
  const limitMm = drag ? undefined : base.backlashLimitMm;
  const axis = {
    ...base,
    screw,
    backlashLimitMm: limitMm,
    installedAt: life.installed ? day(0) : undefined,
  };
  const days = count * everyDays;
  const historyOf = (change) => {
    const readings = Array.from({ length: count }, (_, n) => {
      const worn = life.from + (life.to - life.from) * ((n + 1) / count) ** life.bend;
      const read = worn + life.scatter * Math.sin(2.4 * n * n) - (drag ? life.from : 0);
      const level = change(Math.round(read / life.division) * life.division, n, n === count - 1);
      const place = life.placed && n > count / 2 ? { atMm: 300 } : {};
      return {
        ...reading((n + 1) * everyDays, level * limitMm, place),
        torqueNm: 0.4 * (1 - level / 2),
      };
    });
    const stints = life.telemetry ? [{ days, hoursPerDay: 1, loadN: 300 }] : [];
    return run(axis, stints, drag ? { dragReadings: readings } : { readings });
  };
  const siblings = new Siblings();
  if (life.sibling) {
    const other = { ...axis, id: 'other' };
    siblings.take(
      other,
      learnLessons(
        other,
        historyOf((level) => level * 1.3),
        { asOf: day(days) },
      ),
    );
  }
  const state = { asOf: day(days + life.silentDays), experience: siblings.experienceFor(axis) };
  const result = report(axis, historyOf(changed), state);
  const condition = {
    axis,
    report: result,
    prognosis: result.prognosis,
    lastDutyTs: null,
    now: state.asOf,
  };
  const actions = [CONDITION_RULES.limit_reached, CONDITION_RULES.replacement_due].map(
    (rule) => rule(condition)?.action ?? '',
  );
  return { ...result, axis, orders: actions.some((action) => /^(Order|Fit)/.test(action)) };
}

const withLatest = (life, latest: number) =>
  verdict(life, (level, _, last) => (last ? latest : level));
const timeOf = (time?: string | null) => (time ? Date.parse(time) : Infinity);

describe('for any life', () => {
  it('raising the latest reading never makes p10 later', () => {
    fc.assert(
      fc.property(lives(1, 1.05), share(-0.1, 0.1), (life, near) => {
        const levels = [
          0,
          0.2,
          0.6,
          0.95,
          1,
          1.15,
          1.9,
          ...[0, 0.01, 0.05].map((more) => life.to + near + more),
        ];
        const early = levels
          .sort((a, b) => a - b)
          .map((level) => timeOf(withLatest(life, level).dates?.p10));
        expect(early).toEqual(early.toSorted((a, b) => Number(a < b) - Number(a > b)));
      }),
      RUNS,
    );
  });

  it('a latest reading at the limit is never ok', () => {
    fc.assert(
      fc.property(lives(1, 1), fc.constantFrom(1, 1.01, 1.3, 2, 5, 100), (life, level) => {
        const { status } = withLatest(
          life,
          life.signal === 'drag' ? Math.min(1.95, level + 0.3) : level,
        );
        expect(['plan', 'replace']).toContain(status);
      }),
      RUNS,
    );
  });

  it('one wild value never sends an order', () => {
    const slips = fc.constantFrom(0, 0.1, 2, 10, 25.4, 1000);
    fc.assert(
      fc.property(lives(2, 0.6), fc.nat(), fc.boolean(), slips, (life, where, latest, slip) => {
        fc.pre(
          !verdict(life).orders &&
            timeOf(verdict(life).dates?.p10) > day(life.count * life.everyDays + 120),
        );
        const wild = (level: number) =>
          life.signal === 'drag' ? 2 - (2 - level) * slip : level * slip;
        const { status, orders } = verdict(life, (level, index, last) =>
          (latest ? last : index === where % life.count) ? wild(level) : level,
        );
        expect({ status, orders }).toEqual({
          status: expect.not.stringMatching('replace'),
          orders: false,
        });
      }),
      RUNS,
    );
  });

  it('the figures and reasons of one answer agree', () => {
    fc.assert(
      fc.property(lives(1, 1.3), fc.constantFrom(1, 1, 1, 0.1, 1.5, 10), (life, slip) => {
        const answer = verdict(life, (level, _, last) =>
          last ? Math.min(level * slip, life.signal === 'drag' ? 1.9 : 20) : level,
        );
        const { axis, status, basis, needs, overdue, dates, hours, reasons, models } = answer;
        expect(basis === 'none').toBe(answer.forecast === null);
        expect(answer.data_gaps.length).toBeGreaterThanOrEqual(needs.length);
        if (!dates) {
          expect(standingOf(answer).light).toBe('unproven');
          return;
        }

        const now = Date.parse(answer.as_of);
        const times = [now, ...Object.values(dates).map(timeOf)];
        expect(times).toEqual(times.toSorted((a, b) => Number(a > b) - Number(a < b)));
        expect(status === 'ok').toBe(timeOf(dates.p10) - now > axis.leadTimeMs);
        if (status === 'replace') expect(dates.p90).toBe(answer.as_of);
        if (overdue)
          expect([dates.p50, needs]).toEqual([answer.as_of, expect.arrayContaining(['reading'])]);
        for (const quantile of ['p10', 'p50', 'p90']) {
          if (dates[quantile] === null) expect(hours[quantile]).toBeNull();
          if (hours[quantile] === 0) expect(dates[quantile]).toBe(answer.as_of);
        }
        if (answer.orders)
          expect([basis, standingOf(answer).measure_first]).toEqual(['measured', false]);
        if (status !== 'replace' && /latest reading.* is suspect/.test(reasons))
          expect(needs).toContain('confirmation');
        const used = /fatigue has used ([\d.,]+) %/.exec(reasons)?.[1];
        if (used) expect(Number(used) / (100 * models.fatigue.life_used)).toBeCloseTo(1, 1);
        expect(`${reasons} ${answer.data_gaps.join()}`).not.toMatch(/NaN|undefined|∞|Infinity/);
      }),
      RUNS,
    );
  });
});
