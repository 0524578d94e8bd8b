// The forecast from start to end: each limit's outcomes, the first to be reached, then its dates.
import {
  axisAt,
  dutyBetween,
  HOUR_MS,
  isRetired,
  type AxisHistory,
  type MonitoredAxis,
} from '#libs/duty';
import { backlashGrowthMm } from '#libs/mechanics';
import { ascending } from '../ordering.js';
import type { Forecast, Quantiles } from '../report.js';
import { median } from '../statistics.js';
import { FleetExperience } from './siblings/fleet-experience.js';
import { lifeSoFar } from './age/life-so-far.js';
import { bandOf, calendarFor, dateOf, HORIZON_MS, type Calendar } from './dates/calendar.js';
import type { WhatIf } from './dates/future-duty.js';
import { measurementWaitMs } from './dates/next-measurement.js';
import { frictionRise } from './drive/friction-rise.js';
import { frictionSets } from './drive/like-friction.js';
import { assumedLimitMm, backlashSeries } from './limits/backlash-series.js';
import { backlashTrend } from './limits/backlash-trend.js';
import { fatigueOutlook } from './limits/fatigue-model.js';
import { firstLimit, mapQuantiles, quantilesOf, type LimitDraws } from './limits/first-limit.js';
import {
  frictionSeries,
  hasFallen,
  preloadSeries,
  type PreloadSeries,
} from './limits/preload-series.js';
import { rateOf } from './limits/wear-draws.js';
import { wearLimit, type WearLimit } from './limits/wear-limit.js';
import {
  DUE_SHARES,
  type DragTrend,
  type FrictionTrend,
  type Prognosis,
  type WearCalibration,
} from './prognosis.js';
import { inputsOf, type Inputs } from './inputs.js';
import { runsRetired } from './trust/data-gaps.js';
import { driveReasons } from './trust/drive-reasons.js';
import { dutyCaveats } from './trust/duty-caveats.js';
import { evidenceOf } from './trust/evidence.js';
import { dragDoubts, readingDoubts } from './trust/wear-reasons.js';

export interface ForecastOptions {
  asOf: number;
  /** What has been learnt from the axes that have the same screw. */
  experience?: FleetExperience;
  whatIf?: WhatIf;
  /** False leaves the band out, which only charts need. */
  band?: boolean;
}

const RISK_WEEKS = 90 / 7;
/** Few, because they are saved with every checkpoint. */
const FRICTION_POINTS = 24;
const NEVER = { p10: Infinity, p50: Infinity, p90: Infinity };

/** Forecasts the life that is running at `asOf`, from nothing later than `asOf`. */
export function forecastAxis(
  listed: MonitoredAxis,
  history: AxisHistory,
  { asOf, experience = new FleetExperience(new Map()), whatIf = {}, band = true }: ForecastOptions,
): Prognosis {
  const axis = axisAt(listed, asOf, history.events);
  const inService = !isRetired(axis, asOf);
  const inputs = inputsOf(axis, history, { now: asOf, experience, whatIf });
  const { life, clock } = inputs;
  const places = backlashSeries(life, clock);
  const drag = preloadSeries(life, clock);
  // The last known state may be older than a trace of friction alone, or than a lubrication.
  const traced =
    history.frictionReadings && life.asOf !== asOf ? lifeSoFar(axis, history, asOf) : life;
  const sets = frictionSets(traced.history, traced.start);
  const friction = frictionSeries(sets, traced, clock);
  const rise = frictionRise(sets, traced.history.events);
  const drags = [drag ?? [], friction && hasFallen(friction) ? friction : []].flat();
  const lost = (series: PreloadSeries | null) => series?.points.at(-1)?.measured ?? 0;
  const mostLost = friction && (!drag || lost(friction) > lost(drag)) ? friction : drag;

  const stated = axis.backlashLimitMm !== undefined;
  const read = places.some(({ screening }) => screening.readings.length > 0);
  const backlash = stated || read ? wearLimit(places, inputs) : null;
  const preload = wearLimit(drags, inputs);
  const fatigue = fatigueOutlook(inputs);
  const first = firstLimit([backlash, preload, fatigue].flatMap((limit) => limit?.draws ?? []));
  const calendar = calendarFor(inputs);

  const {
    forecast = null,
    times = NEVER,
    dueTimes,
  } = first && inService ? dated(inputs, first, calendar, backlash) : {};
  forecast?.reasons.push(
    ...new Set(places.flatMap(readingDoubts)),
    ...driveReasons(axis, places),
    ...drags.flatMap(dragDoubts),
    ...dutyCaveats(inputs),
  );
  const events = history.events.filter(({ ts }) => ts <= asOf);
  const hoursAt = (record?: { ts: number }) =>
    record ? dutyBetween(life.history.segments, life.start, record.ts).operatingHours : 0;
  const limitReached = Boolean(
    (stated && backlash?.reached) || preload?.reached || fatigue?.reached,
  );
  const reached = limitReached || Boolean(backlash?.reached);
  const findings = { first, times, places, backlash, preload, drags, reached };
  return {
    forecast,
    dueTimes,
    limitReached,
    fatigueByTotals: fatigue?.byTotals ?? true,
    evidence: evidenceOf(inputs, { ...findings, outlier: fatigue?.outlier }),
    wear: calibrationOf(inputs, backlash),
    trend: backlashTrend(life, places),
    drag: drag && dragTrend(drag),
    ...(friction && { friction: frictionTrend(friction, mostLost === friction) }),
    ...(rise && { frictionRise: rise }),
    ...(runsRetired(axis, history, asOf) && { runsRetired: true }),
    assumedLimitMm: backlash && !stated ? assumedLimitMm(axis) : null,
    fatigueRisk: fatigue?.riskWithin((calendar.hoursPerWeek ?? 0) * RISK_WEEKS) ?? null,
    preloadLeft: mostLost && 1 - lost(mostLost),
    priorHours: clock.earlierHours,
    lubricatedAtHours: hoursAt(events.findLast(({ event }) => event === 'lubricated')),
    measuredAtHours: hoursAt(life.history.readings.at(-1)),
    band: band && backlash && inService ? bandOf(backlash, calendar, inputs) : [],
  };
}

function dated(
  inputs: Inputs,
  { limit, remaining, reasons }: LimitDraws,
  calendar: Calendar,
  backlash: WearLimit | null,
): { forecast: Forecast; times: Quantiles<number>; dueTimes: number[] } {
  const { life, clock, now } = inputs;
  const due = calendar.due(remaining);
  const left = quantilesOf(remaining.map((hours, index) => hours * (due.sharesAhead[index] ?? 1)));
  // The quantiles are not interpolated, because a mean of two dates could fall on a day off.
  const sorted = ascending(due.times);
  const at = (share: number) => sorted[Math.floor(share * sorted.length)] ?? Infinity;
  const times = { p10: at(0.1), p50: at(0.5), p90: at(0.9) };
  const replaceAt = mapQuantiles(times, (ts) => dateOf(ts, now));
  const hoursOf = (quantile: keyof typeof left) => {
    if (clock.kind === 'calendar') return left.p90 === 0 ? 0 : null;
    // An idle axis gets no date, but it still gets its hours if they fit within the horizon.
    const within =
      calendar.hoursPerWeek === 0 ? left[quantile] <= HORIZON_MS / HOUR_MS : replaceAt[quantile];
    return within && Number.isFinite(left[quantile]) ? left[quantile] : null;
  };
  const forecast = {
    governed_by: limit,
    remaining_hours: { p10: hoursOf('p10'), p50: hoursOf('p50'), p90: hoursOf('p90') },
    replace_at: replaceAt,
    next_measurement_at: dateOf(life.asOf + measurementWaitMs(inputs, backlash, calendar), now),
    reasons: [...reasons, ...(times.p90 <= life.asOf ? [] : [calendar.reason(left.p50)])],
  };
  const dueTimes = DUE_SHARES.map(at)
    .filter((ts) => dateOf(ts, now) !== null)
    .map(Math.round);
  return { forecast, times, dueTimes };
}

function dragTrend({ newNm, torquesNm, suspects, unconfirmed }: PreloadSeries): DragTrend {
  const doubted = [...suspects, unconfirmed ?? []].flat().slice(-20);
  return { newNm, suspects: doubted.map(({ ts }) => ({ ts, torqueNm: torquesNm.get(ts) ?? 0 })) };
}

function frictionTrend(series: PreloadSeries, leads: boolean): FrictionTrend {
  const { newNm, drive, points, torquesNm } = series;
  const stride = Math.ceil(points.length / FRICTION_POINTS);
  const some = points.filter((_, index) => index % stride === 0 || index === points.length - 1);
  const torqueAt = (ts: number) => Number((torquesNm.get(ts) ?? 0).toPrecision(4));
  const speedMmS = drive?.speedMmS ?? 0;
  return { newNm, speedMmS, leads, points: some.map(({ ts }) => [ts, torqueAt(ts)]) };
}

function calibrationOf(
  { life, clock }: Inputs,
  backlash: WearLimit | null,
): WearCalibration | null {
  const { screw } = life.axis;
  if (screw.kind !== 'lead') return null;
  const outlook = clock.kind === 'work' ? backlash?.outlook : undefined;
  const calibrated =
    outlook !== undefined && (backlash?.rateBasis !== 'prior' || outlook.pooled.rateLives > 0);
  const factor = calibrated ? median(outlook.draws.map(rateOf)) / backlashGrowthMm(screw, 1) : 1;
  return { wearCoefficient: screw.nut.wearCoefficient * factor, calibrated };
}
