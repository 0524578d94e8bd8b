import { DAY_MS, lifeStart } from '#libs/duty';
import { learnLessons } from '../forecast/siblings/learn-lessons.js';
import { FleetExperience } from '../forecast/siblings/fleet-experience.js';
import type { Lesson } from '../forecast/siblings/lesson.js';
import { historyKnownAt, type AxisRecord } from './known-history.js';

/** Fixed, since a grid fitted to the history's span would depend on its future. */
const REFRESH_MS = 28 * DAY_MS;

/** What the axes that share a screw had taught by each past time. */
export class PastExperience {
  private readonly lessons = new Map<string, Lesson[]>();
  private readonly learntAt = new Map<string, number>();
  private experience: FleetExperience | undefined;

  constructor(private readonly siblings: readonly AxisRecord[]) {}

  /** Times must be asked for in ascending order. */
  at(ts: number): FleetExperience {
    const gridTs = Math.floor(ts / REFRESH_MS) * REFRESH_MS;
    for (const { axis, history } of this.siblings) {
      // A life that has ended teaches the most, so it does not wait for the grid.
      const asOf = Math.max(gridTs, lifeStart(axis, history.events, ts) ?? -Infinity);
      if (this.learntAt.get(axis.id) === asOf) continue;
      const known = this.lessons.get(axis.id);
      this.lessons.set(axis.id, learnLessons(axis, historyKnownAt(history, asOf), { asOf, known }));
      this.learntAt.set(axis.id, asOf);
      this.experience = undefined;
    }
    return (this.experience ??= new FleetExperience(new Map(this.lessons)));
  }
}
