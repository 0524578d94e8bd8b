import { describe, expect, it } from 'vitest';
import { historyFromRecords, HOUR_MS } from '#libs/duty';
import {
  ball,
  day,
  dayOf,
  expectNear,
  lead,
  reading,
  readingsOf,
  report,
  run,
} from '../../../../test/support/forecast-rig.js';

const withReadings = (axis, days: number, readings) =>
  report(axis, run(axis, [{ days }], { readings }));

describe('backlash readings', () => {
  it('are ordered by their time, not their arrival', () => {
    const records = [
      { ts: day(0) + 12 * HOUR_MS, backlash_mm: 0.03 },
      { ts: day(0) + 11 * HOUR_MS, backlash_mm: 0.01 },
    ];
    const { models } = report(lead, historyFromRecords(lead, records), { asOf: day(1) });
    expect(models.backlash_trend.backlash_mm).toBe(0.03);
  });

  it('have compensation added back', () => {
    const readings = [0, 1, 2].map((n) => reading(10 * n, 0.005, { compensationMm: 0.02 * n }));
    for (const [index, level] of [0.005, 0.025, 0.045].entries()) {
      expectNear(withReadings(lead, 10 * index, readings).models.backlash_trend.backlash_mm, level);
    }
  });

  it('are governed by the worst place, even when they share a time', () => {
    const records = [0.01, 0.045, 0.01].map((mm, n) => ({
      ts: day(0),
      backlash_mm: mm,
      at_mm: 300 * n,
    }));
    const { status, reasons } = report(ball, historyFromRecords(ball, records));
    expect(status).toBe('replace');
    expect(reasons).toContain('position 300 mm is 0.045 mm');
  });

  it.for([lead, ball])('that swing with temperature are not wear, on $id', (axis) => {
    const readings = Array.from({ length: 41 }, (_, n) => {
      const warmth = Math.sin(n);
      return reading(n, 0.02 + 0.005 * warmth, { temperatureC: 30 + 10 * warmth });
    });
    const { status, prognosis } = withReadings(axis, 40, readings);
    expect(status).toBe('ok');
    expect(prognosis.trend).toMatchObject({ step: null, suspects: [] });
    expect(Math.abs(prognosis.trend.mmPer1000h)).toBeLessThan(0.002);
  });

  it('that jump overnight and stay move the level and not the slope', () => {
    const readings = readingsOf(100, 2, (d) => 0.03 + 0.0005 * d + (d >= 80 ? 0.03 : 0), 0.001);
    const { models, hours, reasons, prognosis } = withReadings(lead, 100, readings);
    expect(prognosis.trend.step).toEqual({ ts: day(80), sizeMm: expect.closeTo(0.03, 2) });
    expectNear(models.backlash_trend.backlash_mm, 0.11, 0.02);
    expectNear(models.backlash_trend.mm_per_1000h, 0.05, 0.05);
    expectNear(hours.p50, 800, 0.12);
    expect(reasons).toContain('thrust bearing and the coupling');
  });

  it.for([0, 1, 5, 9, 10])('ignore one of 0.8 among 0.08, as number %i of 11', (wrong) => {
    const readings = readingsOf(100, 10, (d) => (d === 10 * wrong ? 0.8 : 0.078 + 0.00004 * d));
    const { status, models, reasons } = withReadings(lead, 100, readings);
    // The latest has had nothing to contradict it yet.
    expect(status).toBe(wrong === 10 ? 'plan' : 'ok');
    expect(models.backlash_trend).toMatchObject({
      suspect_readings: 1,
      backlash_mm: expect.closeTo(0.08, 2),
    });
    expect(reasons).toMatch(/0\.8 mm on [\d-]+,? is suspect/);
  });

  it('call for planning when one jumps past the limit, and for replacing when the next agrees', () => {
    const readings = readingsOf(110, 10, (d) => (d >= 100 ? 0.17 : 0.05));
    expect(withReadings(lead, 100, readings).status).toBe('plan');
    expect(withReadings(lead, 110, readings).status).toBe('replace');
  });

  it('govern on day 40 when fatigue is beyond the horizon', () => {
    const readings = readingsOf(30, 2, (d) => 0.001 * d);
    const { forecast } = report(ball, run(ball, [{ days: 30, loadN: 50 }], { readings }));
    expect(forecast.governed_by).toBe('backlash');
    expectNear(dayOf(forecast.replace_at.p50), 40, 0.025);
  });

  it('no longer count as at the limit after an adjustment', () => {
    const readings = readingsOf(60, 10, (d) => 0.03 + 0.002 * d);
    const events = [{ ts: day(60.5), event: 'adjusted' }];
    const { status, hours } = report(lead, run(lead, [{ days: 61 }], { readings, events }));
    expect(status).not.toBe('replace');
    expectNear(hours.p50, 600, 0.15);
  });
});

describe('places on the stroke', () => {
  const steady = readingsOf(300, 30, (d) => 0.06 + 0.00005 * d);
  const byHand = (readings) =>
    report(lead, run(lead, [], { readings }), { asOf: readings.at(-1).ts });

  it('doubt a wild reading at a new place as at a known one', () => {
    const { status, needs, prognosis } = byHand([...steady, reading(310, 0.74, { atMm: 400 })]);
    expect({ status, needs }).toEqual({ status: 'plan', needs: ['confirmation'] });
    expect(prognosis.trend.suspects).toEqual([{ ts: day(310), backlashMm: 0.74 }]);
  });

  it('carry on a series that had none', () => {
    const round = [0.074, 0.077, 0.075].map((mm, n) => reading(330, mm, { atMm: 300 * n }));
    const placed = byHand([...steady, ...round]);
    expect(placed).toMatchObject({ basis: 'measured', needs: [] });
    expect(placed.models.backlash_trend.backlash_mm).toBe(0.077);
    const plain = byHand([...steady, reading(330, 0.077)]);
    expectNear(dayOf(placed.dates.p50), dayOf(plain.dates.p50), 0.1);
  });

  it('do not forget a worn one because a better one was read', () => {
    const worn = readingsOf(300, 30, (d) => 0.06 + 0.0003 * d).map((one) => ({
      ...one,
      atMm: 300,
    }));
    const later = [310, 320].map((d) => reading(d, 0.04, { atMm: 0 }));
    expect(byHand([...worn, ...later])).toMatchObject({ status: 'replace', needs: [] });
  });
});

describe('a ball screw with no backlash limit', () => {
  const axis = { ...ball, backlashLimitMm: undefined };

  it('is judged against an assumed one, and never past plan', () => {
    const readings = readingsOf(90, 30, (d) => 0.27 + d / 3000);
    const result = withReadings(axis, 90, readings);
    expect(result).toMatchObject({ status: 'plan', basis: 'estimated', needs: ['backlash_limit'] });
    expect(result.reasons).toContain('0.3 mm, which has reached the assumed limit of 0.15 mm');
  });

  it('goes by fatigue alone until it is read', () => {
    expect(withReadings(axis, 90, [])).toMatchObject({
      status: 'ok',
      basis: 'measured',
      needs: [],
    });
  });
});

describe('a trend', () => {
  it('goes out of date when it has not been read for longer than it was', () => {
    const history = run(lead, [], { readings: readingsOf(200, 50, (d) => 0.03 + 0.00002 * d) });
    expect(report(lead, history, { asOf: day(390) }).needs).toEqual([]);
    expect(report(lead, history, { asOf: day(410) }).needs).toEqual(['reading']);
  });

  it('that is young and flat calls for no part, however long the lead time', () => {
    const history = run(lead, [], { readings: readingsOf(100, 10, () => 0.03) });
    const result = report({ ...lead, leadTimeMs: 200 * 24 * HOUR_MS }, history, { asOf: day(100) });
    expect(result).toMatchObject({ status: 'plan', needs: ['reading'] });
  });

  it('is not made of readings that are minutes apart', () => {
    const readings = [0.03, 0.031, 0.03].map((mm, n) => reading(n / 200, mm));
    const result = report(lead, run(lead, [], { readings }), { asOf: day(1) });
    expect(result).toMatchObject({ status: 'ok', needs: ['reading'] });
  });
});
