// Estimates a gauge's scatter, resolution and response to temperature from its own readings.
import { median, sum } from '../../statistics.js';

/** One reading of a quantity that grows towards a limit. */
export interface Observation {
  ts: number;
  /** The part's age at the time, in the units of the life's clock. */
  age: number;
  level: number;
  temperatureC?: number;
  /** What came just before it: the nut was fitted or adjusted, or the gauge moved elsewhere. */
  after?: 'renewal' | 'move';
}

/** What a series shows of how it was measured. */
export interface Gauge {
  sd: number;
  /** The gauge's division, or 0 if that is too fine to matter. */
  resolution: number;
  /** The level as it would have been read at the usual temperature. */
  levelOf(reading: Observation): number;
}

/** The divisions of metric and inch dial gauges, in mm. */
const DIVISIONS = [0.0254, 0.0127, 0.01, 0.005, 0.00254, 0.002];
/** Chosen: the scatter that is expected counts as this many readings. */
const PRIOR_READINGS = 3;
/** Chosen: a ridge term in K², so that a temperature that hardly varies explains nothing. */
const RIDGE_K2 = 25;

/** The division that nearly all of a dial gauge's readings are multiples of. */
export function divisionOf(shownMm: readonly number[]): number {
  const fits = (division: number) =>
    shownMm.filter((mm) => Math.abs(mm / division - Math.round(mm / division)) < 1e-6).length;
  if (shownMm.length < 2) return 0;
  return DIVISIONS.find((division) => fits(division) >= 0.9 * shownMm.length) ?? 0;
}

/** How far each inner value lies off the line through its neighbours, scaled to one reading. */
export function residuals(
  readings: readonly Observation[],
  valueOf: (reading: Observation) => number,
) {
  return readings.slice(1, -1).map((reading, index) => {
    const before = readings[index] ?? reading;
    const after = readings[index + 2] ?? reading;
    const share =
      after.age > before.age ? (reading.age - before.age) / (after.age - before.age) : 0.5;
    const line = valueOf(before) * (1 - share) + valueOf(after) * share;
    return (valueOf(reading) - line) / Math.sqrt(1 + share ** 2 + (1 - share) ** 2);
  });
}

function robustScatter(sizes: readonly number[], priorSd: number): number {
  // One misreading disturbs three residuals, and the median needs those to be under half.
  if (sizes.length < 7) return priorSd;
  const seen = 1.48 * median(sizes.map(Math.abs));
  return Math.sqrt(
    (PRIOR_READINGS * priorSd ** 2 + sizes.length * seen ** 2) / (PRIOR_READINGS + sizes.length),
  );
}

/** Chosen: the readings that the fit needs, and the sds beyond which a residual is left out. */
const THERMAL_FIT = { readings: 5, outlierSds: 4 };

/** Corrects for temperature, by regressing the readings' residuals on the temperatures'. */
function atUsualTemperature(readings: readonly Observation[], priorSd: number): Gauge['levelOf'] {
  const known = readings.filter(({ temperatureC }) => temperatureC !== undefined);
  if (known.length < THERMAL_FIT.readings) return ({ level }) => level;
  const kelvins = residuals(known, ({ temperatureC = 0 }) => temperatureC);
  const levels = residuals(known, ({ level }) => level);
  const most = THERMAL_FIT.outlierSds * robustScatter(levels, priorSd);
  const pairs = levels.flatMap((residual, i) =>
    Math.abs(residual) < most ? [[residual, kelvins[i] ?? 0] as const] : [],
  );
  const perKelvin =
    sum(pairs.map(([b, t]) => b * t)) / (sum(pairs.map(([, t]) => t * t)) + RIDGE_K2);
  const usual = median(known.map(({ temperatureC = 0 }) => temperatureC));
  return ({ level, temperatureC = usual }) => level - perKelvin * (temperatureC - usual);
}

export function gaugeOf(
  readings: readonly Observation[],
  priorSd: number,
  resolution: number,
): Gauge {
  const levelOf = atUsualTemperature(readings, priorSd);
  const sd = robustScatter(residuals(readings, levelOf), priorSd);
  return { sd: Math.hypot(sd, resolution / Math.sqrt(12)), resolution, levelOf };
}
