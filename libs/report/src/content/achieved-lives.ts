import { DAY_MS } from '#libs/duty';
import type { PastLife } from '#libs/prognosis';
import type { ReportedAxis } from './reported-axis.js';
import { byName, groupBy, median } from './tally.js';

/** What the replaced parts of one screw type achieved. A figure is null where no life shows it. */
export interface AchievedLives {
  screw: string;
  axes: number;
  lives: number;
  /** Those that the hours, the travel and the life used come from. */
  monitored_lives: number;
  shortest_hours: number | null;
  median_hours: number | null;
  longest_hours: number | null;
  median_days: number | null;
  median_travel_km: number | null;
  median_backlash_mm: number | null;
  median_life_used: number | null;
}

const MOST_UNSEEN_SHARE = 0.1;

/** The hours of a life that began long before monitoring would pass for a short life. */
function monitoredLives({ axis, pastLives, monitoredFrom }: ReportedAxis): PastLife[] {
  return pastLives.filter(({ start, end, operatingHours }) => {
    if (operatingHours === 0) return false;
    if (start === null) return !axis.priorHours;
    return (monitoredFrom ?? start) - start <= MOST_UNSEEN_SHARE * (end - start);
  });
}

export function achievedLives(axes: readonly ReportedAxis[]): AchievedLives[] {
  return groupBy(axes, ({ axis }) => [axis.screwName])
    .map((group) => {
      const lives = group.flatMap(({ pastLives }) => pastLives);
      const monitored = group.flatMap(monitoredLives);
      const hours = monitored.map((life) => life.operatingHours).sort((a, b) => a - b);
      const days = lives.map(({ start, end }) => (start === null ? null : (end - start) / DAY_MS));
      return {
        screw: group[0].axis.screwName,
        axes: group.length,
        lives: lives.length,
        monitored_lives: monitored.length,
        shortest_hours: hours[0] ?? null,
        median_hours: median(hours),
        longest_hours: hours.at(-1) ?? null,
        median_days: median(days),
        median_travel_km: median(monitored.map((life) => life.travelKm)),
        median_backlash_mm: median(lives.map((life) => life.backlashMm)),
        median_life_used: median(monitored.map((life) => life.lifeUsed)),
      };
    })
    .filter(({ lives }) => lives > 0)
    .sort((a, b) => byName(a.screw, b.screw));
}
