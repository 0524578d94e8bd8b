import { describe, expect, it } from 'vitest';
import { currentLifeDuty, DAY_MS, HOUR_MS } from '#libs/duty';
import {
  ball,
  day,
  dayOf,
  expectInside,
  expectNear,
  lead,
  reading,
  readingsOf,
  report,
  run,
  width,
} from '../../../../test/support/forecast-rig.js';
import { forecastAxis } from './forecast-axis.js';

describe('Archard wear', () => {
  it('gives the handbook screw 572 h, uncertain by a factor of ten', () => {
    const { hours, models, reasons } = report(lead, run(lead, [{ days: 1 }]));
    expectNear(hours?.p10, 57.2 - 10, 0.1);
    expectNear(hours?.p50, 572 - 10, 0.03);
    expectNear(hours?.p90, 5720 - 10, 0.1);
    expect(models.archard).toMatchObject({ wear_coefficient: 2e-7, calibrated: false });
    expect(reasons).toContain('uncalibrated');
  });

  it('grows backlash by 0.2623 mm in 1,000 h', () => {
    const { models, status, duty } = report(lead, run(lead, [{ days: 100 }]));
    expectNear(models.archard?.backlash_growth_mm, 0.2623);
    expectNear(duty.travel_km, 72);
    expect(status).toBe('plan');
  });

  it('calibrates against work, so that a change of load does not bend the line', () => {
    const readings = readingsOf(60, 5, (d) => 0.02 + 0.001 * (d + Math.max(0, d - 40)));
    const history = run(lead, [{ days: 40 }, { days: 20, loadN: 1570 }], { readings });
    const { models, hours } = report(lead, history);
    expectNear(models.archard?.wear_coefficient, 2e-7 / 2.623, 0.02);
    expectNear(hours?.p50, 250, 0.12);
    expect(models.archard?.calibrated).toBe(true);
    expect((hours?.p90 ?? NaN) / (hours?.p10 ?? NaN)).toBeLessThan(3.5);
  });

  it('calibrates from one reading where the new nut’s backlash is known', () => {
    const axis = { ...lead, installedAt: day(0), initialBacklashMm: 0.02 };
    const history = run(axis, [{ days: 50 }], { readings: [reading(50, 0.08558)] });
    expectNear(report(axis, history).models.archard?.wear_coefficient, 1e-7, 0.02);
  });

  it('takes flat readings to mean slow wear', () => {
    const readings = [reading(0, 0.031), reading(30, 0.03), reading(60, 0.03)];
    const { hours, status } = report(lead, run(lead, [{ days: 60 }], { readings }));
    expect(hours?.p50).toBeGreaterThan(5000);
    // The record is 600 hours long, and vouches for little more.
    expectInside({ p10: 600, p90: 2000 }, hours.p10);
    expect(status).toBe('ok');
  });

  it('keeps the slope and moves the level across an adjustment', () => {
    const history = run(lead, [{ days: 60 }], {
      readings: readingsOf(60, 5, (d) => 0.02 + 0.002 * d - (d >= 55 ? 0.09 : 0)),
      events: [{ ts: day(55), event: 'adjusted' }],
    });
    expectNear(report(lead, history).hours?.p50, 500, 0.1);
  });

  it('warns of a coefficient that wears a nut out within a day', () => {
    const axis = {
      ...lead,
      screw: { ...lead.screw, nut: { ...lead.screw.nut, wearCoefficient: 2e-4 } },
    };
    expect(report(axis, run(axis, [{ days: 1 }])).reasons).toContain('0.572 operating hours');
  });
});

describe('rolling fatigue', () => {
  it('runs to L10', () => {
    const { models, hours, forecast } = report(ball, run(ball, [{ days: 100 }]));
    expectNear(models.fatigue?.l10_revolutions, 1.2e8);
    expectNear(models.fatigue?.l10_hours, 10_000);
    expectNear(models.fatigue?.life_used, 0.1);
    expectNear(hours?.p50, 9000);
    expect(forecast?.governed_by).toBe('fatigue');
    expectNear(Date.parse(forecast?.replace_at.p50 ?? '') - day(100), 900 * DAY_MS, 0.01);
  });

  it('runs to the axis’s reliability, counting hours before monitoring', () => {
    const axis = { ...ball, reliability: 0.95, priorHours: 2000 };
    const { hours, models } = report(axis, run(axis, [{ days: 100 }]));
    expectNear(hours?.p50, 6200 - 3000, 0.06);
    expectNear(models.fatigue?.life_used, 0.3);
  });

  it('puts a 73 % error on the damage of a derived load', () => {
    // Near the end, where the doubt of the damage so far outweighs that of future jobs.
    const { hours, reasons } = report(ball, run(ball, [{ days: 900, derived: true }]));
    expectNear(hours?.p90, 17_280 - 9000, 0.1);
    expect(reasons).toContain('derived');
  });

  it('gives neither dates nor hours beyond 30 years, or without load', () => {
    const light = report(ball, run(ball, [{ days: 10, loadN: 78.5 }]));
    expectNear(light.models.fatigue.l10_hours, 1e7);
    expect(light.hours).toEqual({ p10: null, p50: null, p90: null });
    expect(light.forecast?.replace_at).toEqual({ p10: null, p50: null, p90: null });
    expect(report(ball, run(ball, [{ days: 10, loadN: 0 }])).hours?.p50).toBeNull();
  });
});

describe('backlash trend', () => {
  it('adds compensation back, and governs when its limit comes first', () => {
    const readings = [0, 1, 2].map((n) => reading(n * 10, 0.005, { compensationMm: n * 0.01 }));
    const { models, forecast, status } = report(ball, run(ball, [{ days: 20 }], { readings }));
    expectNear(models.backlash_trend?.backlash_mm, 0.025);
    expectNear(models.backlash_trend?.mm_per_1000h, 0.1);
    expect(forecast.governed_by).toBe('backlash');
    expectNear(dayOf(forecast.replace_at.p50), 35, 0.1);
    expect(status).toBe('plan');
  });

  it('lets the worst place govern, even with no telemetry', () => {
    const readings = [0.01, 0.045, 0.01].map((mm, n) => reading(n / 1440, mm, { atMm: n * 300 }));
    const { status, hours, reasons } = report(ball, run(ball, [], { readings }), { asOf: day(1) });
    expect(status).toBe('replace');
    expect(hours).toEqual({ p10: 0, p50: 0, p90: 0 });
    expect(reasons).toContain('position 300 mm');
  });

  it('forecasts a sliding nut whose load is never known', () => {
    const readings = readingsOf(80, 5, (d) => 0.03 + 0.001 * d);
    const result = report(lead, run(lead, [{ days: 80, loadN: null }], { readings }));
    expectNear(result.hours?.p50, 400, 0.1);
    expect(result.reasons).toContain('unknown load');
    expect(result).toMatchObject({ duty: { equivalent_load_n: 0 }, models: { archard: null } });
  });
});

describe('any axis', () => {
  it('forgets a life that has ended', () => {
    const history = run(lead, [{ days: 101 }], {
      readings: [reading(99, 0.2)],
      events: [{ ts: day(100), event: 'replaced' }],
    });
    const { hours, models } = report({ ...lead, priorHours: 400 }, history);
    expectNear(hours?.p50, 562, 0.03);
    expect(models.backlash_trend).toBeNull();
  });

  it.for([
    [lead, 572],
    [ball, 10_000],
  ])('forecasts a new part before it has moved', ([axis, life]) => {
    const history = run(axis, [{ days: 30 }], { events: [{ ts: day(30), event: 'replaced' }] });
    expectNear(report(axis, history).hours.p50, life, 0.03);
  });

  it('does not look past the time asked for', () => {
    const later = run(lead, [{ days: 30 }], { readings: [reading(20, 0.2)] });
    expect(forecastAxis(lead, later, { asOf: day(10) })).toEqual(
      forecastAxis(lead, run(lead, [{ days: 10 }]), { asOf: day(10) }),
    );
  });

  it('has hours but no date while idle', () => {
    const result = report(lead, run(lead, [{ days: 2 }, { days: 30, hoursPerDay: 0 }]));
    expectNear(result.hours?.p50, 552, 0.03);
    expect(result.forecast?.replace_at).toEqual({ p10: null, p50: null, p90: null });
    expect(result.status).toBe('ok');
  });

  it('says where the duty is not fully known', () => {
    const history = run(ball, [{ days: 3 }, { days: 1, loadN: null }], {
      dutySpan: { from: day(0), to: day(5) },
    });
    const { reasons } = report(ball, history, { asOf: day(8) });
    expect(reasons).toContain('25 % of the motion had unknown load and is charged at 785 N');
    expect(reasons).toContain('24 hours were unobserved');
    expect(reasons).toContain('reported for 3 days');
  });

  it('is no_data and not stale until it is heard from', () => {
    expect(report(lead, run(lead, []), { lastSeen: null })).toMatchObject({
      status: 'no_data',
      stale: false,
      forecast: null,
      models: { archard: null, fatigue: null, backlash_trend: null },
    });
  });

  it('turns stale, then due for planning, as the clock runs', () => {
    const history = run(ball, [{ days: 100 }]);
    const due = Date.parse(report(ball, history).forecast?.replace_at.p10 ?? '') - ball.leadTimeMs;
    expect(report(ball, history, { now: day(100) + HOUR_MS }).stale).toBe(false);
    expect(report(ball, history, { now: due - 1 })).toMatchObject({ stale: true, status: 'ok' });
    expect(report(ball, history, { now: due }).status).toBe('plan');
  });

  it('is due as soon as fresh duty passes the fatigue limit', () => {
    const duty = currentLifeDuty(ball, run(ball, [{ days: 1001 }]), day(1001));
    expect(report(ball, run(ball, [{ days: 990 }]), { duty }).status).toBe('replace');
    // From a tenth of its life, that is a leap which a forecast must first look over.
    expect(report(ball, run(ball, [{ days: 100 }]), { duty }).status).toBe('plan');
  });

  it('is not condemned by one freak load, but is by a heavy job', () => {
    const after = (days: number) => report(ball, run(ball, [{ days: 100 }, { days, loadN: 7850 }]));
    expect(after(1)).toMatchObject({ status: 'plan', basis: 'estimated' });
    expect(after(1).data_gaps[0]).toContain('7,850 N around 2026-04-15, where 785 N is usual');
    expect(after(3)).toMatchObject({ status: 'replace', needs: [] });
  });
});

describe('the shape of wear', () => {
  const forecastAt = (days: number, backlashAt) =>
    report(lead, run(lead, [{ days }], { readings: readingsOf(days, 5, backlashAt, 0.002) }));

  it('does not take run-in for the lasting rate', () => {
    const { hours, models } = forecastAt(
      80,
      (d) => 0.03 + 0.04 * -Math.expm1(-d / 14) + 0.0004 * d,
    );
    const trend = models.backlash_trend;
    expect(hours.p50).toBeGreaterThan((1300 * (0.15 - trend.backlash_mm)) / trend.mm_per_1000h);
    expectInside(hours, 1200);
  });

  it('follows wear that speeds up, where a line is twice too late', () => {
    const { hours } = forecastAt(150, (d) => 0.03 + 0.06 * (d / 200) + 0.06 * (d / 200) ** 4);
    expectNear(hours.p50, 500, 0.35);
    expectInside(hours, 500);
  });

  it('sees through a gauge that reads in hundredths', () => {
    const readings = readingsOf(130, 5, (d) => 0.03 + 0.0006 * d, 0.002).map((one) => ({
      ...one,
      backlashMm: Math.round(100 * one.backlashMm) / 100,
    }));
    const { hours, prognosis } = report(lead, run(lead, [{ days: 130 }], { readings }));
    expectNear(hours.p50, 700, 0.2);
    expect(prognosis.trend).toMatchObject({ suspects: [], step: null });
  });

  it('draws a band that meets the limit at the forecast date', () => {
    const { prognosis, dates } = forecastAt(100, (d) => 0.03 + 0.0006 * d);
    const { band } = prognosis;
    expectNear(band[0].p50, 0.09, 0.03);
    const crossing = band.findIndex(({ p50 }) => p50 >= 0.15);
    expectInside({ p10: band[crossing - 1].ts, p90: band[crossing].ts }, Date.parse(dates.p50));
  });

  it('dates an axis that has readings and no telemetry', () => {
    const history = run(lead, [], { readings: readingsOf(210, 14, (d) => 0.03 + 0.0004 * d) });
    const { hours, dates, reasons } = report(lead, history, { asOf: day(210) });
    expect(hours).toEqual({ p10: null, p50: null, p90: null });
    expectNear(dayOf(dates.p50) - 210, 90, 0.1);
    expect(reasons).toContain('calendar');
  });
});

describe('ball and roller screws', () => {
  it('give the chance of fatigue in 90 days, given survival so far', () => {
    const { models } = report(ball, run(ball, [{ days: 500 }]));
    expectNear(models.fatigue.probability_90d, 1 - 0.9 ** (0.59 ** 1.5 - 0.5 ** 1.5), 0.03);
  });

  it('lose their preload as drag torque falls', () => {
    const axis = { ...ball, screw: { ...ball.screw, preloadN: 100 } };
    const dragUntil = (days: number) => {
      const dragReadings = readingsOf(days, 2, (d) => 0.4 - 0.001 * d, 0.004).map(
        ({ ts, backlashMm }) => ({ ts, torqueNm: backlashMm }),
      );
      return report(axis, run(axis, [{ days }], { dragReadings }));
    };
    const fading = dragUntil(120);
    expect(fading.forecast.governed_by).toBe('preload');
    expectNear(fading.hours.p50, 800, 0.2);
    expectNear(fading.models.preload.drag_torque_ratio, 0.7, 0.03);
    expect(dragUntil(220).status).toBe('replace');
  });
});

describe('what was not seen', () => {
  const seen = report(ball, run(ball, [{ days: 200 }]));

  it.for([
    [
      'service before monitoring',
      { installedAt: day(-300) },
      [{ days: 200 }],
      'before monitoring began',
    ],
    ['stated prior hours', { priorHours: 3000 }, [{ days: 200 }], 'hours before monitoring'],
    [
      'an outage',
      {},
      [{ days: 100 }, { days: 90, unseen: true }, { days: 100 }],
      '90 days in long gaps',
    ],
  ])('widens the interval for %s, and says so', ([, keys, stints, words]) => {
    const { hours, reasons } = report({ ...ball, ...keys }, run(ball, stints));
    expect(width(hours)).toBeGreaterThan(1.03 * width(seen.hours));
    expect(reasons).toContain(words);
  });

  it('does not condemn a screw on a guess at its past', () => {
    expect(report({ ...ball, installedAt: day(-3000) }, run(ball, [{ days: 20 }])).status).toBe(
      'plan',
    );
  });
});

describe('future duty', () => {
  const history = run(ball, [{ days: 100 }]);

  it('answers what if', () => {
    const hoursIf = (whatIf) => report(ball, history, { whatIf }).hours.p50;
    expectNear(hoursIf({ loadN: 1570 }), 9000 / 8, 0.01);
    expectNear(hoursIf({ rpm: 400 }), 4500, 0.01);
    expectNear(dayOf(report(ball, history, { whatIf: { hoursPerWeek: 140 } }).dates.p50), 550);
  });

  it('keeps dates off the days that the axis does not work', () => {
    const weeks = Array(8)
      .fill([{ days: 5 }, { days: 2, hoursPerDay: 0 }])
      .flat();
    for (const priorHours of [9000, 9130, 9260, 9390]) {
      const { dates } = report({ ...ball, priorHours }, run(ball, weeks));
      expect(new Date(dates.p50).getUTCDay() % 6).not.toBe(0);
    }
  });

  it('gives wider dates to an axis whose weeks vary', () => {
    const uneven = Array.from({ length: 14 }, (_, n) => ({
      days: 7,
      hoursPerDay: [2, 18, 17, 3, 10][n % 5],
    }));
    const spread = (stints) => {
      const { dates } = report(ball, run(ball, stints));
      return width({ p10: dayOf(dates.p10), p90: dayOf(dates.p90) });
    };
    expect(spread(uneven)).toBeGreaterThan(1.05 * spread([{ days: 98 }]));
  });

  it('asks for a reading now if there is none, and sooner as the limit nears', () => {
    const next = (days: number, readings) => {
      const { forecast } = report(lead, run(lead, [{ days }], { readings }));
      return dayOf(forecast.next_measurement_at) - days;
    };
    const wear = (d) => 0.03 + 0.0002 * d;
    expect(next(10, [])).toBe(0);
    expectNear(next(300, readingsOf(300, 20, wear)), 50);
    expectInside({ p10: 3, p90: 10 }, next(580, readingsOf(580, 20, wear)));
  });
});
