import { describe, expect, it } from 'vitest';
import { ball, day, lead, reading, report, run } from '../../../../test/support/forecast-rig.js';
import { standingOf } from '../standing.js';

/** What is shown for a hand-kept log, on the day of its last reading or `later`. */
function shown(axis, readings, { later = 0, ...rest } = {}) {
  const asOf = [...readings, ...(rest.dragReadings ?? [])].at(-1).ts + day(later) - day(0);
  const result = report(axis, run(axis, [], { readings, ...rest }), { asOf });
  return { ...result, label: standingOf(result).label };
}
const every = (days: number, levels: number[]) => levels.map((mm, n) => reading(days * n, mm));

describe('a few backlash readings', () => {
  it.for([
    [[0.02, 0.21], 'Measure, then plan'],
    [[0.06, 0.07, 0.16], 'Measure, then plan'],
    [[0.05, 0.55], 'Measure, then plan'],
    [[0.06, 0.07, 0.16, 0.16], 'Replace'],
    [[0.05, 0.1, 0.16], 'Replace'],
    [[0.13, 0.155], 'Replace'],
    [[0.16], 'Replace'],
    [[0.08, 0.11, 0.0055], 'Needs confirming'],
    [[0.13, 0.014], 'Needs confirming'],
    [[0.06, 0.08, 0.1, 0.12, 0.0055, 0.0061], 'Needs confirming'],
    [[0.04, 0.05, 0.06], 'OK'],
    [[0.1, 0.05, 0.06], 'OK'],
  ])('a year apart, %j, give %s', ([levels, label]) => {
    expect(shown(lead, every(365, levels))).toMatchObject({ label, overdue: false });
  });

  it('do not condemn a nut that was fitted or adjusted days ago', () => {
    const events = (event, days) => ({ events: [{ ts: day(days), event }] });
    const fitted = shown(lead, [reading(10, 0.17)], events('replaced', 0));
    const adjusted = shown(lead, every(90, [0.08, 0.11, 0.14, 0.15]), events('adjusted', 269));
    for (const axis of [fitted, adjusted]) {
      expect(axis).toMatchObject({ status: 'plan', needs: ['confirmation'] });
    }
    const corrected = [reading(10, 0.17), reading(10.01, 0.017)];
    expect(shown(lead, corrected, events('replaced', 0)).models.backlash_trend.backlash_mm).toBe(
      0.017,
    );
  });

  it('order no part on a first reading that is a tenth of the next', () => {
    expect(shown(lead, every(91, [0.012, 0.122, 0.124]), { later: 5 }).label).toBe(
      'Measure, then plan',
    );
  });

  it('at ever new places do not hide the worn one', () => {
    const places = [100, 400, 700, 430, 60];
    const readings = every(182, [0.05, 0.09, 0.06, 0.14, 0.06]).map((one, n) => ({
      ...one,
      atMm: places[n],
    }));
    const axis = shown(lead, readings);
    expect(axis.label).toBe('Measure, then plan');
    expect(axis.models.backlash_trend.backlash_mm).toBe(0.14);
  });

  it('hold for two years at most, and take more than a fortnight to make', () => {
    expect(shown(lead, every(365, Array(10).fill(0.05)), { later: 740 }).needs).toEqual([
      'reading',
    ]);
    expect(shown(lead, every(7, [0.05, 0.05])).needs).toEqual(['reading']);
  });
});

describe('a few drag readings', () => {
  const axis = { ...ball, backlashLimitMm: undefined, screw: { ...ball.screw, preloadN: 100 } };
  const drag = (torques: number[], later = 0) =>
    shown(axis, [], {
      later,
      dragReadings: torques.map((torqueNm, n) => ({ ts: day(91 * n), torqueNm })),
    });

  it.for([
    [[0.3, 0.15, 0.05], 'Measure, then plan'],
    [[0.6, 0.29, 0.28], 'Measure, then plan'],
    [[0.6, 0.29, 0.28, 0.29, 0.28], 'Needs confirming'],
    [[0.3, 0.2, 0.13, 0.1], 'Replace'],
    [[0.3, 0.27, 0.23, 0.19, 0.145, 0.12], 'Replace'],
    [[0.3, 0.3, 0.29, 0.3, 0.29, 0.29], 'OK'],
  ])('a quarter apart, %j, give %s', ([torques, label]) => {
    expect(drag(torques).label).toBe(label);
  });

  it.for([[[0.3, 0.15, 0.05]], [[0.6, 0.29, 0.28, 0.29, 0.28]]])(
    'ask for more drag torque and not for backlash, with %j',
    ([torques]) => {
      const { needs } = drag(torques).prognosis.evidence;
      expect(new Set(needs.flatMap(({ remedy }) => remedy ?? []))).toEqual(new Set(['drag']));
    },
  );

  it('go out of date like backlash', () => {
    expect(drag([0.3, 0.3, 0.29, 0.29, 0.28, 0.28], 800).needs).toEqual(['reading']);
  });
});
