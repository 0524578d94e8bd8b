import {
  addDuty,
  chargeUnknownLoad,
  countUpTo,
  groupBy,
  isFromDrive,
  levelOf,
  lifeStart,
  lifeStarts as allLifeStarts,
  noDuty,
  startOfDay,
  wornSpotReadings,
  type AxisHistory,
  type MonitoredAxis,
} from '#libs/duty';
import { lifeUsed, reliabilityFactor } from '#libs/mechanics';
import type { AxisReport, LifeLimit, Prognosis } from '#libs/prognosis';

export interface Forecasted {
  axis: MonitoredAxis;
  report: AxisReport;
  prognosis: Prognosis;
  history: AxisHistory;
}

export interface Point {
  ts: number;
  value: number;
}

/** One measure of wear over all of an axis's lives: millimetres, percent of L10 or newton metres. */
export interface Measure {
  believed: Point[];
  suspects: Point[];
  /** Its values at no share and at the whole of the way to replacement. */
  whenNew: number;
  limit: number | null;
  /** From here on the points belong to the running life. */
  since: number;
}

/** The last point of each of `most` equal stretches of time. */
export function thinned<Item extends { ts: number }>(points: Item[], most: number): Item[] {
  const [from = 0, to = 0] = [points[0]?.ts, points.at(-1)?.ts];
  if (points.length <= most) return points;
  const stretchOf = ({ ts }: Item) => Math.ceil(((ts - from) / (to - from || 1)) * (most - 1));
  return [...groupBy(points, stretchOf).values()].flatMap((group) => group.slice(-1));
}

/** A line through both methods would zigzag, so each life has the forecast's, or its commoner one. */
function byOneMethod({ axis, history, prognosis }: Forecasted, since: number): Point[] {
  const traced = wornSpotReadings(history);
  const all = [...history.readings.filter((reading) => !isFromDrive(reading)), ...traced];
  const { leads, lessMm = 0 } = prognosis.trend?.drive ?? {};
  const starts = traced.length > 0 ? allLifeStarts(axis, history.events) : [];
  const lives = groupBy(all, ({ ts }) => countUpTo(starts, ts));
  return [...lives.values()]
    .flatMap((readings) => {
      const running = (readings[0]?.ts ?? 0) >= since;
      const times = (byDrive: boolean) =>
        new Set(readings.filter((r) => isFromDrive(r) === byDrive).map(({ ts }) => ts)).size;
      const byDrive = running ? Boolean(leads) : times(true) > times(false);
      return readings
        .filter((reading) => isFromDrive(reading) === byDrive)
        .map((r) => ({ ts: r.ts, value: levelOf(r) - (running && byDrive ? lessMm : 0) }));
    })
    .sort((a, b) => a.ts - b.ts);
}

/** At the worst place, with compensation added back. */
function backlash(forecasted: Forecasted, since: number): Measure {
  const { axis, prognosis } = forecasted;
  const byDrive = Boolean(prognosis.trend?.drive?.leads);
  const suspects = (prognosis.trend?.suspects ?? [])
    .filter((suspect) => isFromDrive(suspect) === byDrive)
    .map(({ ts, backlashMm }) => ({ ts, value: backlashMm }));
  const believed = byOneMethod(forecasted, since).filter(
    ({ ts, value }) => !suspects.some((s) => s.ts === ts && (byDrive || s.value === value)),
  );
  return {
    believed: [...groupBy(believed, ({ ts }) => ts).values()].map((places) =>
      places.reduce((worst, place) => (place.value > worst.value ? place : worst)),
    ),
    suspects,
    whenNew: 0,
    limit: axis.backlashLimitMm ?? prognosis.assumedLimitMm ?? null,
    since,
  };
}

/** Up to the last whole day. What was used before monitoring lifts the running life's line. */
function fatigue({ axis, history, report }: Forecasted, since: number): Measure {
  const limit = 100 * reliabilityFactor(axis.reliability);
  const measure = { believed: [], suspects: [], whenNew: 0, limit, since };
  if (!report.models.fatigue) return measure;
  const starts = allLifeStarts(axis, history.events);
  const lives = groupBy(history.segments, ({ from }) => countUpTo(starts, from));
  const today = startOfDay(Date.parse(report.as_of));
  const usedNow = 100 * report.models.fatigue.life_used;
  const believed = [...lives.values()].flatMap((segments) => {
    const sums = noDuty();
    const line = [{ ts: segments[0]?.from ?? 0, value: 0 }];
    for (const segment of segments) {
      addDuty(sums, segment);
      const charged = chargeUnknownLoad(axis, sums, report.duty.equivalent_load_n);
      const value = 100 * lifeUsed(charged.positiveFlankDamage, charged.negativeFlankDamage);
      // A replacement ends one segment at the instant at which the next begins.
      line.push({ ts: segment.to - 1, value });
    }
    const running = (segments[0]?.from ?? 0) >= since;
    const before = running ? Math.max(0, usedNow - (line.at(-1)?.value ?? 0)) : 0;
    return line
      .filter(({ ts }, index) => index === 0 || ts < today)
      .map(({ ts, value }) => ({ ts, value: value + before }));
  });
  return { ...measure, believed };
}

/** An adjustment sets a new preload, and only the torque of the present one is known. */
function preload({ axis, history, prognosis }: Forecasted, lifeStart: number): Measure {
  const { drag, friction } = prognosis;
  const adjustedAt = history.events.findLast(({ event }) => event === 'adjusted')?.ts;
  const since = Math.max(lifeStart, adjustedAt ?? -Infinity);
  if (friction?.leads) {
    const believed = friction.points.map(([ts, value]) => ({ ts, value }));
    const { newNm } = friction;
    return { believed, suspects: [], whenNew: newNm, limit: newNm * axis.preloadLimit, since };
  }
  const suspects = (drag?.suspects ?? []).map(({ ts, torqueNm }) => ({ ts, value: torqueNm }));
  return {
    believed: history.dragReadings
      .filter(({ ts }) => ts >= since && !suspects.some((suspect) => suspect.ts === ts))
      .map(({ ts, torqueNm }) => ({ ts, value: torqueNm })),
    suspects,
    whenNew: drag?.newNm ?? 0,
    limit: drag ? drag.newNm * axis.preloadLimit : null,
    since,
  };
}

/** When each life began, as far as that is on record, in time order. */
export function lifeStarts({ axis, history, report }: Forecasted): number[] {
  return allLifeStarts(axis, history.events).filter((ts) => ts <= Date.parse(report.as_of));
}

/** Backlash, fatigue and preload over an axis's whole history, as the dashboards chart them. */
export function wearHistory(forecasted: Forecasted): Record<LifeLimit, Measure> {
  const { axis, history, report } = forecasted;
  const since = lifeStart(axis, history.events, Date.parse(report.as_of)) ?? -Infinity;
  return {
    backlash: backlash(forecasted, since),
    fatigue: fatigue(forecasted, since),
    preload: preload(forecasted, since),
  };
}
