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

function alongBand(band: readonly BandPoint[]): Course {
  return (ts) => {
    const next = band.findIndex((point) => point.ts >= ts);
    const after = band.at(next) ?? { ts, p10: 0, p50: 0, p90: 0 };
    const before = band[next - 1] ?? after;
    const share = (ts - before.ts) / (after.ts - before.ts || 1);
    const at = (edge: keyof Quantiles<number>) => between(before[edge], after[edge], share);
    return { p10: at('p10'), p50: at('p50'), p90: at('p90') };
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
  if (name === 'backlash') {
    const end = band.at(-1)?.ts;
    return end === undefined ? null : { course: alongBand(band), end, corners: [] };
  }
  const value = presentValue(forecasted, name, measure);
  if (value === null || measure.limit === null || status === 'replace') return null;
  if (forecast?.governed_by !== name || !forecast.replace_at.p10) return null;
  const { p10, p50, p90 } = forecast.replace_at;
  const dates = [p10, p50, p90].map((iso) => (iso ? Date.parse(iso) : Infinity));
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
