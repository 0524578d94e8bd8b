// Groups backlash readings by their place on the stroke, since a screw wears unevenly.
import {
  groupBy,
  highest,
  HOUR_MS,
  levelOf,
  SAME_PLACE_MM,
  type BacklashReading,
} from '#libs/duty';
import { median } from '../../statistics.js';

/** Chosen: how long one inspection takes, and how many places there is time to forecast. */
const SAME_ROUND_MS = 6 * HOUR_MS;
const MOST_PLACES = 3;

/** The readings of one place on the stroke, after those of the place that it carries on from. */
export interface Place {
  earlier: BacklashReading[];
  own: BacklashReading[];
}

function byPlace(readings: readonly BacklashReading[]): BacklashReading[][] {
  const places = new Map<number, number>();
  const groups = groupBy(readings, ({ atMm }) => {
    if (atMm === undefined) return undefined;
    const cell = Math.floor(atMm / SAME_PLACE_MM);
    const near = [cell, cell - 1, cell + 1]
      .map((index) => places.get(index))
      .find((place) => place !== undefined && Math.abs(place - atMm) <= SAME_PLACE_MM);
    if (near === undefined) places.set(cell, atMm);
    return near ?? atMm;
  });
  return [...groups.values()];
}

/** The longest series from earlier inspections, which gives a new place a trend to start from. */
function predecessor(groups: readonly BacklashReading[][], from: number): BacklashReading[] {
  const runs = groups
    .filter((group) => (group[0]?.ts ?? from) < from - SAME_ROUND_MS)
    .map((group) => group.filter(({ ts }) => ts < from))
    .map((run) => ({ run, level: median(run.slice(-3).map(levelOf)) }));
  return runs.sort((a, b) => b.run.length - a.run.length || b.level - a.level)[0]?.run ?? [];
}

/** The places with the most backlash. A single low reading does not take a place off the list. */
export function worstPlaces(readings: readonly BacklashReading[]): Place[] {
  const groups = byPlace(readings);
  return groups
    .map((own) => ({ own, level: levelOf(highest(own.slice(-2))) }))
    .sort((a, b) => b.level - a.level)
    .slice(0, MOST_PLACES)
    .map(({ own }) => ({ own, earlier: predecessor(groups, own[0]?.ts ?? 0) }));
}

export const inLaterRound = (ts: number, than: number): boolean => ts > than + SAME_ROUND_MS;
