import { screwNamesOf } from '#libs/duty';
import type { Fleet } from '#libs/fleet';
import { Siblings, type Lesson } from '#libs/prognosis';

/** Which forecasts to make: none, those of axes with news, also the routine ones that are due, or all. */
export type Refreshing = 'none' | 'urgent' | 'due' | 'all';

const LEAST_PERIOD_MS = 2000;
const PERIOD_AN_AXIS_MS = 30;
const MOST_SHARING_PERIOD_MS = 60_000;

/** Decides whose forecast is next, and when axes with the same screw share what they have learnt. */
export class ForecastSchedule {
  readonly siblings = new Siblings();
  /** Some axis here has learnt what its siblings have not yet heard. */
  lessonsPending = false;
  private readonly urgent = new Set<string>();
  private readonly routine = new Set<string>();
  /** Those with no news, whose forecast is from an earlier hour. */
  private readonly aged = new Set<string>();
  private nextAgedAt = -Infinity;
  private readonly refreshedAt = new Map<string, number>();
  private readonly periodMs: number;
  private sharedAt = -Infinity;

  /** The period grows with the fleet, so routine forecasts take a fixed share of the time. */
  constructor(private readonly fleet: Fleet) {
    this.periodMs = Math.max(LEAST_PERIOD_MS, fleet.axes.size * PERIOD_AN_AXIS_MS);
  }

  get waiting(): number {
    return this.urgent.size + this.routine.size + Number(this.lessonsPending);
  }

  has(axis: string): boolean {
    return this.lessonsPending || this.urgent.has(axis) || this.routine.has(axis);
  }

  add(axis: string, urgent: boolean): void {
    (urgent ? this.urgent : this.routine).add(axis);
  }

  addAged(axis: string): void {
    this.aged.add(axis);
  }

  /** At most `most` axes that are due, longest wait first. Each counts as refreshed from now. */
  take(now: number, which: Refreshing, most: number): string[] {
    const taken: string[] = [];
    for (const queue of {
      none: [],
      urgent: [this.urgent],
      due: [this.urgent, this.routine],
      all: [this.urgent, this.routine],
    }[which]) {
      for (const axis of queue) {
        if (taken.length === most) return taken;
        if (queue === this.routine && !this.isDue(axis, now, which)) continue;
        taken.push(this.leaveLine(axis, now));
      }
    }
    if (which === 'none' || which === 'urgent') return taken;
    // Every forecast becomes an hour old at the same instant, so these come last, and at the routine pace.
    this.nextAgedAt = Math.max(this.nextAgedAt, now - most * PERIOD_AN_AXIS_MS);
    for (const axis of this.aged) {
      if (taken.length === most || (which === 'due' && this.nextAgedAt > now)) break;
      if (which === 'due') this.nextAgedAt += PERIOD_AN_AXIS_MS;
      taken.push(this.leaveLine(axis, now));
    }
    return taken;
  }

  private isDue(axis: string, now: number, which: Refreshing): boolean {
    if (which !== 'due') return which === 'all';
    return now - (this.refreshedAt.get(axis) ?? -Infinity) >= this.periodMs;
  }

  /** How many more `take` would give at once. */
  countDue(now: number, which: Refreshing): number {
    let count = this.urgent.size + (which === 'all' ? this.aged.size : 0);
    for (const axis of this.routine) {
      if (!this.urgent.has(axis) && this.isDue(axis, now, which)) count += 1;
    }
    return count;
  }

  private leaveLine(axis: string, now: number): string {
    for (const queue of [this.urgent, this.routine, this.aged]) queue.delete(axis);
    this.refreshedAt.set(axis, now);
    return axis;
  }

  isTimeToShare(now: number): boolean {
    return now - this.sharedAt >= Math.min(this.periodMs, MOST_SHARING_PERIOD_MS);
  }

  /** Takes in every axis's lessons, and puts the siblings of changed ones among `own` in line. */
  share(
    lessonsOf: (axis: string) => readonly Lesson[],
    own: (axis: string) => boolean,
    now: number,
  ): void {
    const taught = new Set<string>();
    for (const axis of this.fleet.axes.values()) {
      if (!this.siblings.take(axis, lessonsOf(axis.id))) continue;
      for (const name of screwNamesOf(axis)) taught.add(name);
    }
    for (const { id, screwName } of taught.size > 0 ? this.fleet.axes.values() : []) {
      if (taught.has(screwName) && own(id)) this.routine.add(id);
    }
    this.sharedAt = now;
    this.lessonsPending = false;
  }
}
