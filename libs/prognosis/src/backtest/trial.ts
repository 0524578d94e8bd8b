// Makes one forecast at a past time, by the model and by both baselines.
import { HOUR_MS, isoTime } from '#libs/duty';
import { HORIZON_MS } from '../forecast/dates/calendar.js';
import { forecastAxis } from '../forecast/forecast-axis.js';
import { mapQuantiles } from '../forecast/limits/first-limit.js';
import type { Forecast, Quantiles } from '../report.js';
import type { FleetExperience } from '../forecast/siblings/fleet-experience.js';
import type { HoursClock } from './hours-clock.js';
import { historyKnownAt, type AxisRecord } from './known-history.js';
import { straightLineHours } from './straight-line.js';
import { wienerHours } from './wiener.js';

export interface FinishedLife extends AxisRecord {
  start: number;
  limitReachedAt: number;
  clock: HoursClock;
}

/** One forecast from the past, beside what came true. No hours exceed `horizon_hours`. */
export interface Trial {
  axis: string;
  screw: string;
  as_of: string;
  limit_reached_at: string;
  /** The share of the life at which the forecast was due. */
  share: number;
  basis: HoursClock['basis'];
  life_hours: number;
  true_hours: number;
  /** Thirty years at this life's pace. */
  horizon_hours: number;
  /** Null where there was no forecast. */
  forecast_hours: Quantiles<number> | null;
  /** Whether the limit was reached between the p10 and p90 dates. */
  dates_covered: boolean;
  /** Null where the line had too few readings. */
  line_hours: number | null;
  /** The linear Wiener model's median, wherever the line has one. */
  wiener_hours?: number | null;
}

const timesOf = (forecast: Forecast): Quantiles<number> =>
  mapQuantiles(forecast.replace_at, (time) => (time === null ? Infinity : Date.parse(time)));

export function runTrial(
  life: FinishedLife,
  { share, asOf }: { share: number; asOf: number },
  experience?: FleetExperience,
): Trial {
  const { axis, start, limitReachedAt, clock } = life;
  const past = historyKnownAt(life.history, asOf);
  const { forecast } = forecastAxis(axis, past, { asOf, experience, band: false });
  const lifeHours = clock.hoursAt(limitReachedAt);
  const horizonHours = (lifeHours * HORIZON_MS) / (limitReachedAt - start);
  const capped = (hours: number | null) => Math.min(hours ?? Infinity, horizonHours);
  const times = forecast && timesOf(forecast);
  const hours =
    clock.basis === 'operating'
      ? forecast?.remaining_hours
      : times && mapQuantiles(times, (ts) => Math.max(0, ts - asOf) / HOUR_MS);
  const limitMm = axis.backlashLimitMm;
  const lineHours =
    limitMm === undefined ? null : straightLineHours(past, { start, clock, limitMm }, asOf);
  return {
    axis: axis.id,
    screw: axis.screwName,
    as_of: isoTime(asOf),
    limit_reached_at: isoTime(limitReachedAt),
    share,
    basis: clock.basis,
    life_hours: lifeHours,
    true_hours: lifeHours - clock.hoursAt(asOf),
    horizon_hours: horizonHours,
    forecast_hours: hours ? mapQuantiles(hours, capped) : null,
    dates_covered: times !== null && times.p10 <= limitReachedAt && limitReachedAt <= times.p90,
    line_hours: lineHours === null ? null : capped(lineHours),
    wiener_hours:
      lineHours === null
        ? null
        : capped(wienerHours({ axis, history: past }, { asOf, basis: clock.basis, experience })),
  };
}
