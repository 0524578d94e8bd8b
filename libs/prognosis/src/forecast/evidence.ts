import { NEEDS, type Quantiles } from '../report.js';
import { DAY_MS } from '../time.js';
import { hasLittleLoad, loadGap } from './data-gaps.js';
import type { LimitDraws } from './first-limit.js';
import { inLaterRound } from './places.js';
import type { Evidence } from './prognosis.js';
import type { Setting } from './setting.js';
import type { WearLimit } from './wear-limit.js';
import { atLimit, type WearSeries } from './wear-series.js';
import type { PreloadSeries } from './preload-series.js';
import { dayOf, figure, placeOf } from './wording.js';

/** Chosen: no trend is out of date within a quarter. */
const LEAST_SHELF_LIFE_MS = 90 * DAY_MS;

/** Chosen: no part is called for while its likely date is more than this many lead times off. */
const WIDEST = 8;

interface Findings {
  first: LimitDraws | null;
  /** The forecast's times, which may have passed. */
  times: Quantiles<number>;
  places: readonly WearSeries[];
  backlash: WearLimit | null;
  preload: WearLimit | null;
  drag: PreloadSeries | null;
  reached: boolean;
}

function confirmation({ places, drag }: Findings): string | undefined {
  for (const place of places) {
    const { unconfirmed: reading, adjustedAt } = place;
    if (!reading || adjustedAt !== null) continue;
    return `The latest backlash reading, ${figure(reading.level)} mm on ${dayOf(reading.ts)}${placeOf(place)}, is suspect: wear does not explain it. Measure again, or correct it if it is a slip.`;
  }
  const latest = drag?.judge.readings.at(-1);
  const before = drag?.points.at(-2)?.measured ?? 0;
  const firstAtLimit =
    drag && latest && atLimit(latest.level, drag.limit) && !atLimit(before, drag.limit);
  if (!drag || !latest || !(drag.unconfirmed ?? firstAtLimit)) return undefined;
  const why = drag.unconfirmed
    ? 'is suspect: wear does not explain it'
    : 'is the first at the preload limit';
  return `The latest drag torque, ${figure(drag.torquesNm.get(latest.ts) ?? 0)} N·m on ${dayOf(latest.ts)}, ${why}. Measure again, or correct it if it is a slip.`;
}

/** A believed reading may still be a small slip, so a part is not ordered on it alone. */
function secondOpinion({ life, now }: Setting, findings: Findings): string | undefined {
  const { first, times } = findings;
  const limit = first && first.limit !== 'fatigue' ? findings[first.limit] : null;
  const latest = limit?.outlook.series.points.at(-1);
  const due = times.p10 - now <= life.axis.leadTimeMs;
  if (!due || !latest || limit?.footing !== 'trend') return undefined;
  const { series, restsOnOneReading } = limit.outlook;
  const newest = first?.limit === 'backlash' ? life.history.readings.at(-1)?.ts : undefined;
  return restsOnOneReading || inLaterRound(newest ?? 0, latest.ts)
    ? `The early date rests on a single reading${placeOf(series)}. Measure again to confirm it.`
    : undefined;
}

function reading(
  { life, now }: Setting,
  { first: limit, times, backlash }: Findings,
): string | undefined {
  if (!backlash) return undefined;
  const { points, adjustedAt, unconfirmed } = backlash.outlook.series;
  const [first, last] = [points[0], points.at(-1)];
  if (adjustedAt !== null) {
    return `Backlash has not been measured since the adjustment on ${dayOf(adjustedAt)}. Measure it.`;
  }
  if (unconfirmed) return undefined;
  if (!first || !last) return 'Backlash has not been measured in this life. Measure it.';
  if (backlash.footing !== 'trend') {
    return 'The backlash readings do not show a rate of wear yet. Measure again after some running.';
  }
  const { leadTimeMs } = life.axis;
  const precaution =
    times.p10 - now <= leadTimeMs && times.p50 - now > WIDEST * Math.max(leadTimeMs, 30 * DAY_MS);
  if (precaution && limit?.limit === 'backlash') {
    return 'The early date is near and the likely one far off. More readings would settle which holds.';
  }
  return now - last.ts > Math.max(last.ts - first.ts, LEAST_SHELF_LIFE_MS)
    ? `Backlash was last measured on ${dayOf(last.ts)}, too long ago for its trend to hold. Measure it.`
    : undefined;
}

function load({ life }: Setting, { first }: Findings): string | undefined {
  const { axis, duty } = life;
  // A sliding nut's own trend needs no load; fatigue always does.
  const matters = axis.screw.kind !== 'lead' || !first?.measured;
  return matters && hasLittleLoad(duty) ? loadGap(duty) : undefined;
}

/** What stands behind a forecast, and what someone must supply before it can be trusted. */
export function evidenceOf(setting: Setting, findings: Findings): Evidence {
  const { life, now } = setting;
  const {
    first,
    times: { p50: likelyTs },
    backlash,
    drag,
    places,
    reached,
  } = findings;
  const measuredAt = Math.max(
    ...[...places, drag].map((series) => series?.judge.readings.at(-1)?.ts ?? -Infinity),
  );
  const overdue = !reached && likelyTs <= now && likelyTs > measuredAt;
  const when = overdue && likelyTs > life.asOf ? ` around ${dayOf(likelyTs)}` : '';
  const assumed =
    life.axis.backlashLimitMm === undefined ? backlash?.outlook.series.limit : undefined;
  // Once a limit is known to be reached, no measurement could change what has to be done.
  const open = !reached;
  const passed = `The ${first?.limit} limit has most likely been passed${when}, and nothing has been measured since. Measure the ${first?.limit === 'preload' ? 'drag torque' : 'backlash'}.`;
  const texts = {
    confirmation:
      open && (confirmation(findings) ?? (!overdue && secondOpinion(setting, findings))),
    reading: open && (overdue ? passed : reading(setting, findings)),
    backlash_limit:
      assumed &&
      `The fleet file gives no backlash_limit, so ${figure(assumed)} mm is assumed. Set the one that this axis can bear.`,
    load: load(setting, findings),
    rating: undefined,
  };
  return {
    basis: first ? (first.measured ? 'measured' : 'estimated') : 'none',
    overdue,
    needs: NEEDS.flatMap((need) => (texts[need] ? { need, text: texts[need] } : [])),
  };
}
