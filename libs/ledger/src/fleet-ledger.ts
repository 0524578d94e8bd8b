import type { Fleet } from '#libs/fleet';
import type { Log, LogEntry, LogReader } from '#libs/log';
import type { Outbox } from '#libs/notify';
import { sameLessons, startOfHour } from '#libs/prognosis';
import type { AxisChanges, Store } from '#libs/store';
import { Decoded, unknownAxis } from '#libs/telemetry';
import { AxisLedger } from './axis-ledger.js';
import { CheckpointKeeper } from './checkpoint-keeper.js';
import { blankCheckpoint, checkFits, type AxisCheckpoint } from './checkpoint.js';
import { ForecastSchedule, type Refreshing } from './forecast-schedule.js';
import { recoverCheckpoint } from './recover-checkpoint.js';
import { takingTurns } from './taking-turns.js';

export type AxisLog = Log<AxisCheckpoint>;

const AXES_A_SLICE = 1000;
const FORECASTS_A_SLICE = 20;
const MOST_PENDING_RECORDS = 100_000;
const SWEEP_MS_AN_AXIS = 2;

/** The axes that had changed when the log stood at `position`, and are yet to be stored. */
interface Round {
  position: number;
  records: number;
  left: AxisLedger[];
}

/**
 * The books of the axes that one reader owns. Its work comes in short slices, between which the
 * log is read, so that an alert never waits for the whole fleet. Whatever fails, the cure is the
 * same: drop this object and open another, which starts from the last commit.
 */
export class FleetLedger {
  private readonly ledgers = new Map<string, AxisLedger>();
  private readonly changed = new Set<AxisLedger>();
  /** Those of `changed` that have more than samples in order, which cannot be shown unstored. */
  private readonly pressing = new Set<AxisLedger>();
  private readonly schedule: ForecastSchedule;
  private readonly keeper: CheckpointKeeper;
  private round?: Round;
  private sweptAt = -Infinity;
  private hour = -Infinity;
  private pendingRecords = 0;

  private constructor(
    readonly fleet: Fleet,
    private readonly log: AxisLog,
    private readonly reader: LogReader<AxisCheckpoint>,
    private readonly store: Store,
    private readonly now: () => number,
  ) {
    this.schedule = new ForecastSchedule(fleet);
    this.keeper = new CheckpointKeeper(reader, store, now, (axis) => this.schedule.has(axis));
  }

  static async open(fleet: Fleet, log: AxisLog, store: Store, now: () => number) {
    const reader = await log.join();
    const books = new FleetLedger(fleet, log, reader, store, now);
    const checkpoints = await log.checkpoints();
    const withHistory = new Set(await store.axes());
    for (const axis of [...fleet.axes.values()].filter(({ id }) => reader.owns(id))) {
      const { id } = axis;
      const checkpoint =
        checkpoints.get(id) ??
        (withHistory.has(id) ? await recoverCheckpoint(store, id) : blankCheckpoint(id));
      checkFits(checkpoint, withHistory.has(id));
      const ledger = new AxisLedger(axis, checkpoint, store);
      books.ledgers.set(id, ledger);
      books.keeper.add(ledger, checkpoint);
      // The fleet file or the models may have changed since the last forecast.
      if (checkpoint.lastSeen !== null) books.schedule.add(id, ledger.needsRefresh);
    }
    reader.showThrough?.((axis) => books.freshen(axis));
    return books;
  }

  get demand() {
    return {
      backlogged: this.pendingRecords >= MOST_PENDING_RECORDS || this.reader.behind(),
      inRound: this.round !== undefined,
      canShow: this.reader.showThrough !== undefined,
    };
  }

  owns(axis: string): boolean {
    return this.reader.owns(axis);
  }

  get forecastsWaiting(): number {
    return this.schedule.waiting + this.pressing.size;
  }

  readonly outbox: Outbox = {
    waiting: () => this.keeper.desk.outbox(),
    delivered: (notification, channel) => {
      this.keeper.desk.delivered(notification, channel);
      this.reader.interrupt();
    },
  };

  /** Takes the next entries from the log into memory. Returns how many there were. */
  async read(waitMs: number, beforeRejecting?: () => Promise<void>): Promise<number> {
    const entries = await this.reader.read(waitMs);
    const now = this.now();
    const strays: LogEntry[] = [];
    for (const entry of entries) {
      const ledger = this.ledgers.get(entry.axis);
      if (!ledger) {
        strays.push(entry);
        continue;
      }
      this.keeper.desk.apply(entry, now, entry.receivedAt === undefined ? 0 : ledger.lagMs);
      if (entry.response) continue;
      ledger.apply(entry, now);
      this.changed.add(ledger);
      if (ledger.isPressing) this.pressing.add(ledger);
      this.pendingRecords += entry.records?.length ?? 1;
    }
    if (strays.length > 0) {
      await beforeRejecting?.();
      await this.rejectStrays(strays);
    }
    return entries.length;
  }

  private async rejectStrays(entries: LogEntry[]): Promise<void> {
    const decoded = new Decoded(this.now());
    for (const entry of entries) {
      const reason = this.fleet.axes.has(entry.axis)
        ? 'The entry is not in the partition of its axis.'
        : unknownAxis(entry.axis);
      decoded.reject('log', entry.axis, reason, JSON.stringify(entry));
    }
    await this.log.append([], decoded.rejects);
  }

  /** Saves changed alerts at once: an overload or a delivery must not wait for a round. */
  async saveAlerts(): Promise<void> {
    if (this.keeper.desk.unsaved.length > 0) await this.reader.holding(() => this.keeper.save([]));
  }

  /** Lets this process's API see totals before they are stored. The log already has the records. */
  private freshen(axis: string): AxisCheckpoint | undefined {
    const ledger = this.ledgers.get(axis);
    const saved = ledger && this.changed.has(ledger) ? this.keeper.last(axis) : undefined;
    return saved && { ...saved, ...ledger?.preview() };
  }

  /** Stores a slice of the changed axes. After a round's last, commits and returns its records. */
  storeSome(): Promise<number | null> {
    return this.reader.holding(async () => {
      const round = (this.round ??= {
        position: this.reader.position(),
        records: this.pendingRecords,
        left: [...this.changed],
      });
      const slice = round.left.splice(0, AXES_A_SLICE).filter((ledger) => this.changed.has(ledger));
      await this.storeAxes(slice);
      await this.publish(slice);
      if (round.left.length > 0) return null;
      if (this.now() - this.sweptAt >= SWEEP_MS_AN_AXIS * this.ledgers.size) {
        this.sweptAt = this.now();
        await this.keeper.sweep();
      }
      await this.keeper.save([]);
      await this.reader.commit(round.position);
      this.round = undefined;
      this.pendingRecords -= round.records;
      return round.records;
    });
  }

  /** Makes a slice of the forecasts that are due, and returns how many. */
  async forecastSome(which: Refreshing): Promise<number> {
    const { schedule, keeper } = this;
    if (schedule.isTimeToShare(this.now())) await this.shareLessons();
    for (const { axis } of this.pressing) schedule.add(axis.id, true);
    this.pressing.clear();
    this.followClock();
    const due = schedule.take(this.now(), which, FORECASTS_A_SLICE);
    const slice = due.flatMap((id) => this.ledgers.get(id) ?? []);
    if (slice.length === 0) return 0;
    await this.reader.holding(async () => {
      await this.storeAxes(
        slice.filter((ledger) => this.changed.has(ledger)),
        false,
      );
      await this.write(slice, async (ledger) => {
        const { axis, lessons } = ledger;
        const { days, band } = await ledger.refresh(
          schedule.siblings.experienceFor(axis),
          this.now(),
        );
        schedule.lessonsPending ||= !sameLessons(lessons, ledger.lessons);
        keeper.charts?.forecast(axis.id, band);
        return { id: axis.id, axis, days };
      });
      await this.publish(slice);
    });
    return slice.length;
  }

  /** Dates draw nearer whether or not an axis is heard from. */
  private followClock(): void {
    const hour = startOfHour(this.now());
    if (hour === this.hour) return;
    this.hour = hour;
    for (const [id, ledger] of this.ledgers) {
      if (ledger.isOlderThan(hour)) this.schedule.addAged(id);
    }
  }

  /** Stores and commits all that was read, and makes the forecasts asked for. */
  async flush(which: Refreshing): Promise<void> {
    while ((await this.storeSome()) === null || this.changed.size > 0);
    while ((await this.forecastSome(which)) > 0);
    if (which !== 'all') return;
    // Those forecasts may have taught siblings something.
    await this.shareLessons();
    while ((await this.forecastSome(which)) > 0);
    await this.reader.holding(() => this.keeper.sweep());
  }

  private async shareLessons(): Promise<void> {
    const checkpoints = await this.log.checkpoints();
    const lessonsOf = (id: string) => (this.ledgers.get(id) ?? checkpoints.get(id))?.lessons ?? [];
    this.schedule.share(lessonsOf, (id) => this.ledgers.has(id), this.now());
  }

  private async storeAxes(ledgers: readonly AxisLedger[], scheduling = true): Promise<void> {
    await this.write(ledgers, (ledger) => ledger.drain());
    await this.write(
      ledgers.filter(({ hasLate }) => hasLate),
      (ledger) => ledger.settleLate(),
    );
    for (const ledger of ledgers) {
      this.pressing.delete(ledger);
      if (scheduling) this.schedule.add(ledger.axis.id, ledger.needsRefresh);
    }
  }

  private async publish(ledgers: readonly AxisLedger[]): Promise<void> {
    await this.keeper.publish(ledgers);
    for (const ledger of ledgers) this.changed.delete(ledger);
  }

  private async write(
    ledgers: readonly AxisLedger[],
    step: (ledger: AxisLedger) => Promise<AxisChanges>,
  ): Promise<void> {
    const changes: AxisChanges[] = [];
    await takingTurns(ledgers, async (ledger) => changes.push(await step(ledger)));
    await this.store.write(changes);
  }
}
