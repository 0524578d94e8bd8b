// Sentences that ask for a reading to be taken or repeated. evidence.ts chooses among them.
import { DAY_MS, dayOf, figure, placeOf } from '#libs/duty';
import { clamp } from '../../statistics.js';
import { inLaterRound } from '../limits/stroke-places.js';
import type { PreloadSeries } from '../limits/preload-series.js';
import type { WearLimit } from '../limits/wear-limit.js';
import { atLimit, type WearSeries } from '../limits/wear-series.js';
import type { Request } from '../prognosis.js';

/** Chosen: a trend stays valid for as long as it spans, within a quarter and two years. */
export const SHELF_LIFE_MS = { least: 90 * DAY_MS, most: 730 * DAY_MS };
/** Chosen: backlash does not fall by this share of the limit unless something was repaired. */
const GREAT_FALL = 0.25;

/** Chosen: cuts may miss the worn spot for this long, since a test move comes only so often. */
const BETWEEN_TEST_MOVES_MS = 15 * DAY_MS;

export const TRACE_AGAIN = 'Run the test move and send its trace.';

/** Asks for more of what a series is made of. */
export function moreOf(
  { drive, signal }: WearSeries,
  text: string | undefined,
): Request | undefined {
  if (text === undefined) return undefined;
  return { text, remedy: drive ? 'trace' : signal === 'preload' ? 'drag' : 'backlash' };
}

const again = ({ drive }: WearSeries) =>
  drive
    ? 'Send another trace, or remove this one if it is wrong.'
    : 'Measure again, or correct it if it is a slip.';

/** Why the latest reading of a series that has not reached its limit should be repeated. */
function doubtOf({ screening, unconfirmed, adjustedAt, limit }: WearSeries): string | undefined {
  if (adjustedAt !== null) return undefined;
  if (unconfirmed) return 'is suspect: wear does not explain it';
  const level = screening.readings.at(-1)?.level ?? 0;
  return atLimit(level, limit) ? 'is past the limit, but too little bears it out' : undefined;
}

export function backlashToConfirm(place: WearSeries): Request | undefined {
  const [latest, doubt] = [place.screening.readings.at(-1), doubtOf(place)];
  if (latest && doubt) {
    const disputed = !place.unconfirmed && place.drive?.difference?.settled === false;
    const finding = `The latest backlash reading${place.drive ? ' from the drive' : ''}, ${figure(latest.level)} mm on ${dayOf(latest.ts)}${placeOf(place)}, ${doubt}.`;
    return disputed
      ? { text: `${finding} Check it there with a gauge.`, remedy: 'backlash' }
      : moreOf(place, `${finding} ${again(place)}`);
  }
  const fall = place.steps.findLast(({ size }) => size < -GREAT_FALL * place.limit);
  return moreOf(
    place,
    fall &&
      `Backlash fell by ${figure(-fall.size)} mm on ${dayOf(fall.ts)}${placeOf(place)}. Record the adjustment or replacement, or correct the readings if they are in another unit.`,
  );
}

export function dragToConfirm(drag: PreloadSeries): string | undefined {
  const [first, latest] = [drag.screening.readings[0], drag.screening.readings.at(-1)];
  if (!first || !latest) return undefined;
  const torque = (ts: number) => drag.torquesNm.get(ts) ?? 0;
  const named = ({ ts }: { ts: number }) => `${figure(torque(ts))} N·m on ${dayOf(ts)}`;
  const doubt = doubtOf(drag);
  const what = drag.drive ? 'friction from the drive' : 'drag torque';
  if (doubt) return `The latest ${what}, ${named(latest)}, ${doubt}. ${again(drag)}`;
  return atLimit(1 - torque(latest.ts) / torque(first.ts), drag.limit) && drag.suspects[0] === first
    ? `The first ${what}, ${named(first)}, is suspect. If it is true, the preload is lost; if not, correct it.`
    : undefined;
}

/** A believed reading may still be slightly wrong, so no part is ordered on one alone. */
export function dateToConfirm(
  { outlook, rateBasis }: WearLimit,
  newestTs: number,
): string | undefined {
  const { series } = outlook;
  const latest = series.points.at(-1);
  if (!latest || rateBasis !== 'trend') return undefined;
  if (inLaterRound(newestTs - (series.drive ? BETWEEN_TEST_MOVES_MS : 0), latest.ts)) {
    return `The early date comes from the place that was last measured on ${dayOf(latest.ts)}${placeOf(series)}. ${series.drive ? TRACE_AGAIN : 'Measure there again.'}`;
  }
  return outlook.restsOnOneReading()
    ? `The early date rests on a single reading${placeOf(series)}. Check the first and the latest, and measure again.`
    : undefined;
}

/** Asks for a reading, and says why, if the series has no trend that is still valid. */
export function readingToTake({ outlook, rateBasis }: WearLimit, now: number): string | undefined {
  const { series } = outlook;
  const { points, adjustedAt, unconfirmed } = series;
  const torque = series.drive ? 'Friction at its usual level' : 'Drag torque';
  const what = series.signal === 'preload' ? torque : 'Backlash';
  const measure = series.drive ? TRACE_AGAIN : 'Measure it.';
  const [first, last] = [points[0], points.at(-1)];
  if (adjustedAt !== null) {
    return `${what} has not been measured since the adjustment on ${dayOf(adjustedAt)}. ${measure}`;
  }
  if (unconfirmed) return undefined;
  if (!first || !last) return `${what} has not been measured in this life. Measure it.`;
  if (rateBasis !== 'trend') {
    return `${what} does not show a rate of wear yet. ${series.drive ? 'Send another trace' : `Measure again${placeOf(series)}`} after some running.`;
  }
  return now - last.ts > clamp(last.ts - first.ts, SHELF_LIFE_MS.least, SHELF_LIFE_MS.most)
    ? `${what} was last measured${placeOf(series)} on ${dayOf(last.ts)}, too long ago for its trend to hold. ${measure}`
    : undefined;
}
