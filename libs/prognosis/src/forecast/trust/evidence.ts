// Decides how far a forecast can be trusted: its basis, whether it is overdue, and what it needs.
import { DAY_MS, dayOf, figure, isFromDrive } from '#libs/duty';
import { NEEDS, type Need, type Quantiles } from '../../report.js';
import type { LimitDraws } from '../limits/first-limit.js';
import type { PreloadSeries } from '../limits/preload-series.js';
import type { WearLimit } from '../limits/wear-limit.js';
import type { WearSeries } from '../limits/wear-series.js';
import type { Evidence, Request } from '../prognosis.js';
import type { Inputs } from '../inputs.js';
import { hasLittleLoad, loadGap } from './data-gaps.js';
import { ratingToState } from './estimated-figures.js';
import {
  backlashToConfirm,
  dateToConfirm,
  dragToConfirm,
  moreOf,
  readingToTake,
  SHELF_LIFE_MS,
  TRACE_AGAIN,
} from './needs.js';

/** Chosen: no part is called for while its likely date is more than this many lead times off. */
const WIDEST = 8;

interface Findings {
  first: LimitDraws | null;
  /** The forecast's times, which may have passed. */
  times: Quantiles<number>;
  places: readonly WearSeries[];
  backlash: WearLimit | null;
  preload: WearLimit | null;
  drags: readonly PreloadSeries[];
  reached: boolean;
  outlier: string | undefined;
}

type Requests = Partial<Record<Need, Request>>;

const asking = (text: string | undefined) => (text ? { text } : undefined);

const lastRead = (series: readonly WearSeries[]) =>
  Math.max(...series.map((one) => one.screening.readings.at(-1)?.ts ?? -Infinity));

/** What has to be measured before a verdict short of `replace` can be trusted. */
function measurements({ life, now }: Inputs, findings: Findings): Requests & { overdue?: boolean } {
  const { first, times, places, backlash, preload, drags } = findings;
  const doubt =
    places.map(backlashToConfirm).find(Boolean) ??
    drags.map((drag) => moreOf(drag, dragToConfirm(drag))).find(Boolean) ??
    asking(findings.outlier);
  const governing = first && first.limit !== 'fatigue' ? findings[first.limit] : null;
  const ofGoverning = (text: string | undefined) =>
    governing ? moreOf(governing.outlook.series, text) : asking(text);
  const readAt = lastRead([...places, ...drags]);

  // If p50 has passed but its date is unknown, a recent reading is taken to have come after it.
  const readSince = times.p50 <= readAt || (!governing && now - readAt < SHELF_LIFE_MS.least);
  if (times.p50 <= now && !readSince && !doubt) {
    const when = times.p50 > life.asOf ? ` around ${dayOf(times.p50)}` : '';
    const signal = first?.limit === 'preload' ? 'drag torque' : 'backlash';
    const remedy = governing?.outlook.series.drive ? TRACE_AGAIN : `Measure the ${signal}.`;
    const reading = `The ${first?.limit} limit has most likely been passed${when}, and nothing has been measured since. ${remedy}`;
    return { overdue: true, reading: ofGoverning(reading) };
  }
  const { leadTimeMs } = life.axis;
  const due = times.p10 - now <= leadTimeMs;
  // Monitored fatigue calls for a part whatever a gauge would show.
  if (due && first?.measured && !governing) return { confirmation: doubt };

  const byDrive = Boolean(governing?.outlook.series.drive);
  const last = life.history.readings.findLast((reading) => isFromDrive(reading) === byDrive);
  const newest = governing === backlash ? (last?.ts ?? 0) : 0;
  const farOff = times.p50 - now > WIDEST * Math.max(leadTimeMs, 30 * DAY_MS);
  const unsettled =
    'The early date is near and the likely one far off. More readings would settle it.';
  const toTake = [backlash, governing === preload || !backlash ? preload : null]
    .map((limit) => (limit ? moreOf(limit.outlook.series, readingToTake(limit, now)) : undefined))
    .find(Boolean);
  return {
    confirmation:
      doubt ?? ofGoverning(due && governing ? dateToConfirm(governing, newest) : undefined),
    reading: toTake ?? ofGoverning(due && farOff && governing && !doubt ? unsettled : undefined),
  };
}

/** What stands behind a forecast, and what someone must supply before it can be trusted. */
export function evidenceOf(inputs: Inputs, findings: Findings): Evidence {
  const { axis, duty } = inputs.life;
  const { first, backlash, reached } = findings;
  const { overdue = false, ...requests } = reached ? {} : measurements(inputs, findings);
  const needed: Requests = requests;
  if (backlash && axis.backlashLimitMm === undefined) {
    needed.backlash_limit = asking(
      `The fleet file gives no backlash_limit, so ${figure(backlash.outlook.series.limit)} mm is assumed. Set the one that this axis can bear.`,
    );
  }
  // A sliding nut's own trend needs no load; fatigue always does.
  if (hasLittleLoad(duty) && (axis.screw.kind !== 'lead' || !first?.measured))
    needed.load = asking(loadGap(duty));
  if (!first?.measured && !reached) needed.rating = asking(ratingToState(axis, duty));
  return {
    basis: first ? (first.measured ? 'measured' : 'estimated') : 'none',
    overdue,
    needs: NEEDS.flatMap((need) => (needed[need] ? { need, ...needed[need] } : [])),
  };
}
