import { expect, it } from 'vitest';
import { parseFleet } from '#libs/fleet';
import { FLEET } from '../../../../test/support/plant.js';
import { dragByDay, dragRows, limitsOf } from './history-series.js';

const axis = parseFleet(FLEET, 'f.yaml').axes.get('x');
const readings = [0.3, 0.03, 0.32].map((torqueNm, n) => ({ ts: 1000 * n, torqueNm }));
const prognosis = { drag: { newNm: 0.4, suspects: [readings[1]] }, assumedLimitMm: 0.05 };

it('marks suspect drag readings, and keeps them out of the daily mean', () => {
  expect(dragRows(readings, prognosis).map(({ suspect }) => suspect)).toEqual([false, true, false]);
  expect(dragByDay(readings, 0, prognosis)).toEqual([
    { ts: 1000, drag_torque_nm: expect.closeTo(0.31, 9) },
  ]);
});

it('takes the drag limit and an assumed backlash limit from the forecast', () => {
  expect(limitsOf({ ...axis, preloadLimit: 0.25 }, prognosis)).toMatchObject({
    backlash_mm: null,
    assumed_backlash_mm: 0.05,
    drag_torque_nm: 0.1,
  });
  expect(limitsOf(axis, null)).toMatchObject({ assumed_backlash_mm: null, drag_torque_nm: null });
});
