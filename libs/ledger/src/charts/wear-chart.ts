import { DAY_MS } from '#libs/duty';
import type { BandPoint, LifeLimit, Quantiles } from '#libs/prognosis';
import { MOST_ROWS, type WearChart } from '#libs/store';
import { thinned, type Forecasted, type Measure, type Point } from './wear-history.js';

type Course = (ts: number) => Omit<WearChart['ahead'][number], 'ts'>;

/** The past may be this many times the forecast, and the forecast this many times the past. */
const MOST_PAST = 3;
const MOST_AHEAD = 5;
const LEAST_READINGS = 4;
const STEPS = 12;
/** A line is drawn this far beyond the limit, as a share of the way there. */
const OVERSHOOT = 0.15;

const between = (a: number, b: number, share: number) => a + (b - a) * share;

function along(line: Point[], ts: number): number {
  const next = line.findIndex((point) => point.ts >= ts);
  const after = line.at(next) ?? { ts, value: 0 };
  const before = line[next - 1] ?? after;
  return between(before.value, after.value, (ts - before.ts) / (after.ts - before.ts || 1));
}

/** A rising line, bent so that it meets the limit on `date` and at no other time. */
function meeting(line: Point[], limit: number | null, date = Infinity): Point[] {
  const [start] = line;
  if (!start || limit === null || start.value >= limit) return line;
  if (date <= start.ts || date === Infinity) return line;
  return [
    ...line.filter(({ ts, value }) => ts < date && value < limit),
    { ts: date, value: limit },
    ...line.filter(({ ts, value }) => ts > date && value > limit),
  ];
}

/** The band's points may be years apart and capped, so the forecast's dates are corners too. */
function alongBand(band: readonly BandPoint[], limit: number | null, dates: number[]): Course {
  const edge = (name: keyof Quantiles<number>, date?: number) =>
    meeting(
      band.map((point) => ({ ts: point.ts, value: point[name] })),
      limit,
      date,
    );
  const [early, likely, late] = dates;
  const [high, middle, low] = [edge('p90', early), edge('p50', likely), edge('p10', late)];
  return (ts) => {
    const p50 = along(middle, ts);
    return { p10: Math.min(along(low, ts), p50), p50, p90: Math.max(along(high, ts), p50) };
  };
}

/** Straight lines from the present value, which meet the limit on the forecast's three dates. */
function towards({ whenNew }: Measure, limit: number, start: Point, dates: number[]) {
  const way = limit - start.value;
  const furthest = 1 + Math.abs((OVERSHOOT * (limit - whenNew)) / (way || 1));
  const waits = dates.map((date) => Math.max(1, date - start.ts));
  const ends = waits.map((wait) => Math.ceil(start.ts + wait * furthest));
  const course: Course = (ts) => {
    const [early = 0, likely = 0, late = 0] = waits.map((wait) =>
      Math.max(0, start.value + way * Math.min((ts - start.ts) / wait, furthest)),
    );
    const p50 = ts <= (ends[1] ?? Infinity) ? likely : null;
    return { p10: Math.min(early, late), p50, p90: Math.max(early, late) };
  };
  return { course, corners: [...dates, ...ends] };
}

function presentValue({ report: { models } }: Forecasted, name: LifeLimit, { whenNew }: Measure) {
  if (name === 'fatigue') return models.fatigue && 100 * models.fatigue.life_used;
  return models.preload && whenNew * models.preload.drag_torque_ratio;
}

/** The forecast of one measure, and the time up to which it has something to say. */
function outlook(forecasted: Forecasted, name: LifeLimit, measure: Measure, now: number) {
  const { band } = forecasted.prognosis;
  const { status, forecast } = forecasted.report;
  const { p10, p50, p90 } = forecast?.governed_by === name ? forecast.replace_at : {};
  const dates = [p10, p50, p90].map((iso) => (iso ? Date.parse(iso) : Infinity));
  if (name === 'backlash') {
    const end = band.at(-1)?.ts;
    if (end === undefined) return null;
    return { course: alongBand(band, measure.limit, dates), end, corners: dates };
  }
  const value = presentValue(forecasted, name, measure);
  if (value === null || measure.limit === null || status === 'replace') return null;
  const last = dates.findLast((ts) => ts < Infinity) ?? now;
  if (last <= now) return null;
  const lines = towards(measure, measure.limit, { ts: now, value }, dates);
  return { ...lines, end: between(now, last, 1.05) };
}

/** The limit that governs, over a range in which neither past nor forecast dwarfs the other. */
export function wearChart(
  forecasted: Forecasted,
  measures: Record<LifeLimit, Measure>,
): WearChart | null {
  const { report } = forecasted;
  const name =
    report.forecast?.governed_by ??
    (['fatigue', 'backlash', 'preload'] as const).find((n) => measures[n].believed.length > 0);
  if (!name) return null;
  const measure = measures[name];
  const now = Date.parse(report.as_of);
  const ofLife = measure.believed.filter(({ ts }) => ts >= measure.since);
  const first = Math.min(ofLife[0]?.ts ?? now, measure.suspects[0]?.ts ?? now, now - 7 * DAY_MS);

  const future = outlook(forecasted, name, measure, now);
  const to = Math.min(future?.end ?? now, now + Math.max(MOST_AHEAD * (now - first), 730 * DAY_MS));
  const lately = Math.min(now - MOST_PAST * (to - now), ofLife.at(-LEAST_READINGS)?.ts ?? first);
  const from = future ? Math.max(first, Math.min(lately, now - 7 * DAY_MS)) : first;

  const suspects = measure.suspects.filter(({ ts }) => ts >= from).slice(-MOST_ROWS.past / 2);
  const believed = thinned(
    ofLife.filter(({ ts }) => ts >= from),
    MOST_ROWS.past - suspects.length,
  );
  const kind = name === 'fatigue' ? 'used' : 'reading';
  const steps = Array.from({ length: STEPS + 1 }, (_, n) =>
    Math.round(between(now, to, n / STEPS)),
  );
  const times = new Set([...steps, ...(future?.corners ?? []).filter((ts) => ts > now && ts < to)]);
  const margin = Math.round(0.02 * (to - from));
  return {
    measure: name,
    limit: measure.limit,
    from: from - margin,
    to: to + margin,
    past: [
      ...believed.map((point) => ({ ...point, kind }) as const),
      ...suspects.map((point) => ({ ...point, kind: 'suspect' }) as const),
    ],
    ahead: future
      ? [...times].sort((a, b) => a - b).map((ts) => ({ ts, ...future.course(ts) }))
      : [],
  };
}
