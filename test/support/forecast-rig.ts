import { expect } from 'vitest';
import { addLoad, currentLifeDuty, DAY_MS, noDuty } from '#libs/duty';
import { parseFleet } from '#libs/fleet';
import { axisReport, forecastAxis } from '#libs/prognosis';

export const day = (days: number) => Date.UTC(2026, 0, 5) + days * DAY_MS;

// At 785 N the ball screw's L10 is 1.2e8 revolutions: 10,000 h at 200 rpm.
export const { lead, ball } = Object.fromEntries(
  parseFleet(
    `screws:
  tr30x6: { kind: lead, thread: trapezoidal, diameter: 30 mm, pitch: 6 mm, mean_diameter: 28.5 mm, engaged_height: 1.5 mm, engaged_threads: 8 }
  bs20x5: { kind: ball, diameter: 20 mm, lead: 5 mm, dynamic_load_rating: ${785 * Math.cbrt(120)} N, rating_basis: revolutions }
defaults: { stale_after: 1 h }
axes: [{ id: lead, screw: tr30x6 }, { id: ball, screw: bs20x5, backlash_limit: 0.04 mm }]`,
    'fleet.yaml',
  ).axes,
);

/** Stints at 200 rpm, by default 10 h a day under 785 N. One that is `unseen` leaves a gap. */
export function run(axis, stints, rest = {}) {
  const segments = [];
  let today = 0;
  for (const { days, hoursPerDay = 10, loadN = 785, derived = false, unseen = false } of stints) {
    for (const end = today + days; today < end; today++) {
      const revolutions = hoursPerDay * 60 * 200;
      const segment = {
        ...noDuty(),
        from: day(today),
        to: day(today + 1),
        observedHours: 24,
        operatingHours: hoursPerDay,
        revolutions,
        unknownLoadRevolutions: loadN === null ? revolutions : 0,
        derivedLoadRevolutions: derived ? revolutions : 0,
      };
      if (loadN !== null) addLoad(segment, axis, loadN, revolutions);
      if (!unseen) segments.push(segment);
    }
  }
  const dutySpan = today > 0 ? { from: segments[0].from, to: day(today) } : null;
  return { segments, readings: [], dragReadings: [], events: [], dutySpan, ...rest };
}

export const reading = (days: number, backlashMm: number, more = {}) => ({
  ts: day(days),
  backlashMm,
  compensationMm: 0,
  ...more,
});

/** A reading every `step` days up to `days`, with a small scatter that repeats. */
export const readingsOf = (days: number, step: number, backlashAt, scatterMm = 0) =>
  Array.from({ length: Math.floor(days / step) + 1 }, (_, n) =>
    reading(n * step, backlashAt(n * step) + scatterMm * Math.sin(2.4 * n * n)),
  );

export function report(axis, history, { experience, whatIf, ...state } = {}) {
  const asOf = state.asOf ?? history.dutySpan?.to ?? day(0);
  const prognosis = forecastAxis(axis, history, { asOf, experience, whatIf });
  expect(JSON.parse(JSON.stringify(prognosis))).toEqual(prognosis);
  const duty = currentLifeDuty(axis, history, asOf);
  const result = axisReport(axis, {
    duty,
    prognosis,
    asOf,
    lastSeen: asOf,
    faults: history.faults,
    now: asOf,
    ...state,
  });
  const { remaining_hours: hours, replace_at: dates, reasons } = result.forecast ?? {};
  return { ...result, prognosis, hours, dates, reasons: reasons?.join(' ') };
}

export const dayOf = (iso: string) => (Date.parse(iso) - day(0)) / DAY_MS;
export const width = ({ p10, p90 }) => p90 / p10;

export function expectNear(actual: number | null | undefined, expected: number, share = 0.005) {
  expect(Math.abs((actual ?? NaN) / expected - 1), `${actual} for ${expected}`).toBeLessThan(share);
}

export function expectInside({ p10, p90 }, truth: number) {
  expect(p10).toBeLessThan(truth);
  expect(p90).toBeGreaterThan(truth);
}
