import { performance } from 'node:perf_hooks';
import type { AxisDetails } from '#libs/alerts';
import { startOfHour } from '#libs/duty';
import type { Fleet } from '#libs/fleet';
import type { Checkpoints, Log, LogReader } from '#libs/log';
import type { Outbox } from '#libs/notify';
import { sameLessons } from '#libs/prognosis';
import type { AxisChanges, Store } from '#libs/store';
import { Decoded } from '#libs/telemetry';
import type { AxisLedger } from './axis/axis-ledger.js';
import type { Forecasting } from './axis/stored-forecast.js';
import type { AxisCheckpoint } from './checkpoints/checkpoint.js';
import { contextOf, type LedgerContext } from './context.js';
import { ForecastSchedule, type Refreshing } from './forecast-schedule.js';
import { OwnedAxes } from './owned-axes.js';

export type AxisLog = Log<AxisCheckpoint>;
export type LedgerLog = Pick<AxisLog, 'join' | 'checkpoints' | 'append'>;
export type Describe = (
  axes: readonly string[],
  checkpoints: Checkpoints<AxisCheckpoint>,
) => Iterable<[axis: string, details: AxisDetails]>;

const AXES_A_SLICE = 1000;
const FORECASTS_A_SLICE = 20;
/** The helper has this many jobs at once, so that it has the next while this thread is busy. */
const HELPER_JOBS = 6;
const COLD_FORECASTS = 100;
const MOST_PENDING_RECORDS = 100_000;
/** A round has a cost for each axis, which a large fleet must spread over this many records. */
const PENDING_AN_AXIS = 50;
const SWEEP_MS_AN_AXIS = 2;

/** This thread's time without its waits for a server. */
const busyMs = () => performance.eventLoopUtilization().active;

/** The axes that had changed when the log stood at `position`, and are yet to be stored. */
interface Round {
  position: number;
  records: number;
  left: AxisLedger[];
}

/**
 * Counts and forecasts the axes that one reader of the log owns. Its work comes in short slices, between which the
 * log is read, so that an alert never waits for the whole fleet. After it throws, drop it and open
 * another, which starts from the last commit.
 */
export class FleetLedger {
  private readonly axes: OwnedAxes;
  private readonly schedule: ForecastSchedule;
  /** The axes that have found their lessons, and still need their forecast. */
  private readonly learners: string[] = [];
  private round?: Round;
  private sweptAt = -Infinity;
  private hour = -Infinity;
  private pendingRecords = 0;
  /** What a forecast has lately taken. */
  private forecastMs = 0;
  private forecastsMade = 0;

  private constructor(
    readonly fleet: Fleet,
    private readonly log: LedgerLog,
    private readonly reader: LogReader<AxisCheckpoint>,
    store: Store,
    private readonly context: LedgerContext,
  ) {
    this.schedule = new ForecastSchedule(fleet);
    this.axes = new OwnedAxes(fleet, reader, store, this.schedule, context);
  }

  static async open(
    fleet: Fleet,
    log: LedgerLog,
    store: Store,
    now: () => number,
    context: Partial<LedgerContext> = {},
  ) {
    const reader = await log.join();
    const opened = new FleetLedger(fleet, log, reader, store, contextOf(now, context));
    await opened.axes.open(await log.checkpoints());
    reader.showThrough?.((axis) => opened.freshen(axis));
    return opened;
  }

  get demand() {
    const mostPending = Math.max(MOST_PENDING_RECORDS, PENDING_AN_AXIS * this.axes.ledgers.size);
    return {
      backlogged: this.pendingRecords >= mostPending || this.reader.behind(),
      inRound: this.round !== undefined,
      canShow: this.reader.showThrough !== undefined,
    };
  }

  owns(axis: string): boolean {
    return this.reader.owns(axis);
  }

  get forecastsWaiting(): number {
    return this.schedule.waiting + this.axes.urgent.size + Number(this.isReplaying);
  }

  /** Whether `read` has held entries to give before those of the log. */
  get isReplaying(): boolean {
    return this.axes.held.isReplaying();
  }

  get heldRecords(): number {
    return this.axes.held.records;
  }

  /** Each axis that is set aside, with the cause. */
  get setAside(): ReadonlyMap<string, string> {
    return this.axes.writer.setAside;
  }

  readonly outbox: Outbox = {
    waiting: () => this.axes.writer.alerts.outbox(),
    heard: (notification, hearer) => this.axes.writer.alerts.heard(notification, hearer),
    delivered: (notification, channel) => {
      this.axes.writer.alerts.delivered(notification, channel);
      this.reader.interrupt();
    },
  };

  /** Takes the next entries into memory, held ones before the log's. Returns how many there were. */
  async read(waitMs: number): Promise<number> {
    const { axes } = this;
    await axes.retryFailed();
    const replayed = await axes.held.next(axes.refused);
    const entries = replayed?.entries ?? (await this.reader.read(waitMs));
    axes.take(entries, replayed !== null);
    for (const { records, response } of entries) {
      if (!response) this.pendingRecords += records?.length ?? 1;
    }
    if (replayed && !axes.held.isReplaying(replayed.axis)) this.schedule.add(replayed.axis, true);
    await this.passOnRejects();
    return entries.length;
  }

  private async passOnRejects(): Promise<void> {
    const { rejects } = this.axes.refused;
    this.axes.refused = new Decoded(this.context.now());
    if (rejects.length > 0) await this.log.append([], rejects);
  }

  /**
   * Saves changed alerts at once: an overload or a delivery must not wait for a round. New
   * messages are first given their details.
   */
  async saveAlerts(describe?: Describe): Promise<void> {
    const { writer } = this.axes;
    const axes = writer.alerts.undescribed;
    if (describe && axes.length > 0) {
      for (const [axis, details] of describe(axes, { get: (id) => writer.last(id) })) {
        writer.alerts.describe(axis, details);
      }
    }
    if (writer.hasUnsaved) await this.reader.holding(() => writer.save([]));
  }

  /** Saves state of the whole fleet, under a key that this reader owns and no axis can have. */
  saveShared(checkpoint: AxisCheckpoint): Promise<void> {
    return this.reader.holding(() => this.reader.save([checkpoint]));
  }

  /** Lets this process's API see totals before they are stored. The log already has the records. */
  private freshen(axis: string): AxisCheckpoint | undefined {
    const { ledgers, changed, writer } = this.axes;
    const ledger = ledgers.get(axis);
    const saved = ledger && changed.has(ledger) ? writer.last(axis) : undefined;
    return saved && { ...saved, ...ledger?.preview() };
  }

  /** Stores a slice of the changed axes. After a round's last, commits and returns its records. */
  storeSome(): Promise<number | null> {
    const { changed, held, writer, ledgers } = this.axes;
    return this.reader.holding(async () => {
      if (!this.round) held.mark();
      const round = (this.round ??= {
        position: this.reader.position(),
        records: this.pendingRecords,
        left: [...changed.keys()],
      });
      const slice = round.left.splice(0, AXES_A_SLICE).filter((ledger) => changed.has(ledger));
      await this.storeAxes(slice);
      await this.publish(slice);
      if (round.left.length > 0) return null;
      if (this.context.elapsed() - this.sweptAt >= SWEEP_MS_AN_AXIS * ledgers.size) {
        this.sweptAt = this.context.elapsed();
        await writer.sweep();
      }
      await writer.save([]);
      await held.release();
      await held.save(this.axes.refused);
      await this.passOnRejects();
      await this.reader.commit(round.position);
      this.round = undefined;
      this.pendingRecords -= round.records;
      return round.records;
    });
  }

  /** Makes a slice of the forecasts that are due, and returns how many. */
  async forecastSome(
    which: Refreshing,
    { onlyLearning = false, ingestIsBusy = false } = {},
  ): Promise<number> {
    const { schedule, axes, context } = this;
    // `flush` shares between its passes, since sharing within one would put its axes in line again.
    const isPaced = which !== 'all' && !onlyLearning;
    if (isPaced && schedule.isTimeToShare(context.elapsed())) await this.shareLessons();
    for (const { axis } of axes.urgent) schedule.add(axis.id, true);
    axes.urgent.clear();
    this.followClock();
    const began = context.elapsed();
    const due = schedule.take(began, which, FORECASTS_A_SLICE);
    if (due.length === 0) return 0;
    const isFull = due.length === FORECASTS_A_SLICE;
    const isHelped =
      isFull &&
      context.helper?.isReadyFor(
        () => this.forecastMs * schedule.countDue(began, which),
        ingestIsBusy,
      );
    if (isHelped) due.push(...schedule.take(began, which, 3 * FORECASTS_A_SLICE));
    const slice = due.flatMap((id) => (!axes.held.isReplaying(id) && axes.ledgers.get(id)) || []);
    await this.reader.holding(async () => {
      await this.storeAxes(
        slice.filter((ledger) => axes.changed.has(ledger)),
        false,
      );
      await this.forecastAll(slice, {
        helper: isHelped ? context.helper : undefined,
        onlyLearning,
      });
      for (const { axis } of onlyLearning ? [] : this.sound(slice)) axes.noteSound(axis.id);
      await this.publish(slice);
    });
    return due.length;
  }

  private async forecastAll(ledgers: readonly AxisLedger[], how: Forecasting) {
    const { isolation } = this.axes;
    const left = this.sound(ledgers);
    const queue = left.values();
    const changes: AxisChanges[] = [];
    const busyBefore = busyMs();
    const lanes = Array.from({ length: how.helper ? HELPER_JOBS : 0 }, () => how);
    lanes.push({ ...how, helper: undefined });
    const running = lanes.map((lane) =>
      isolation.each(queue, async (ledger) => changes.push(await this.forecast(ledger, lane))),
    );
    // After an outage in one lane, the others take no more, and are waited for.
    await Promise.all(running).finally(() => {
      left.length = 0;
      return Promise.allSettled(running);
    });
    // The first forecasts are several times slower than the rest will be.
    const warmth = (this.forecastsMade += changes.length) / (this.forecastsMade + COLD_FORECASTS);
    this.forecastMs = (warmth * (busyMs() - busyBefore)) / (changes.length || 1);
    await isolation.write(changes);
  }

  private async forecast(ledger: AxisLedger, how: Forecasting): Promise<AxisChanges> {
    const { schedule, context } = this;
    const { axis, lessons } = ledger;
    const { days, chart, damage } = await ledger.refresh(schedule.siblings, context.now(), how);
    if (damage) context.warn(axis.id, `Its cached days were made again: ${damage}`);
    schedule.lessonsPending ||= !sameLessons(lessons, ledger.lessons);
    if (how.onlyLearning) this.learners.push(axis.id);
    else this.axes.writer.charts?.forecast(axis.id, chart?.band ?? [], chart?.history);
    return { id: axis.id, axis, days };
  }

  /** Dates draw nearer whether or not an axis is heard from. */
  private followClock(): void {
    const hour = startOfHour(this.context.now());
    if (hour === this.hour) return;
    this.hour = hour;
    for (const [id, ledger] of this.axes.ledgers) {
      if (ledger.isOutOfStep(hour)) this.schedule.addAged(id);
    }
  }

  /** Stores and commits all that was read, and makes the forecasts asked for. */
  async flush(which: Refreshing): Promise<void> {
    while ((await this.storeSome()) === null || this.axes.changed.size > 0);
    if (which === 'all') await this.learnFromNews();
    while ((await this.forecastSome(which)) > 0);
    if (which !== 'all') return;
    // Those forecasts may have taught siblings something.
    await this.shareLessons();
    while ((await this.forecastSome(which)) > 0);
    await this.reader.holding(() => this.axes.writer.sweep());
  }

  /** Has siblings hear each other's news first, or every forecast would be made twice. */
  private async learnFromNews(): Promise<void> {
    while ((await this.forecastSome('urgent', { onlyLearning: true })) > 0);
    for (const id of this.learners.splice(0)) this.schedule.add(id, true);
    await this.shareLessons();
  }

  private async shareLessons(): Promise<void> {
    const { ledgers } = this.axes;
    const checkpoints = await this.log.checkpoints();
    const lessonsOf = (id: string) => (ledgers.get(id) ?? checkpoints.get(id))?.lessons ?? [];
    this.schedule.share(lessonsOf, (id) => ledgers.has(id), this.context.elapsed());
  }

  /** Without those that have been set aside meanwhile. */
  private sound(ledgers: readonly AxisLedger[]): AxisLedger[] {
    return ledgers.filter((ledger) => this.axes.ledgers.get(ledger.axis.id) === ledger);
  }

  private async storeAxes(ledgers: readonly AxisLedger[], scheduling = true): Promise<void> {
    await this.write(ledgers, (ledger) => ledger.drain());
    await this.write(
      ledgers.filter(({ hasLate }) => hasLate),
      (ledger) => ledger.countLate(),
    );
    for (const ledger of this.sound(ledgers)) {
      this.axes.urgent.delete(ledger);
      if (scheduling) this.schedule.add(ledger.axis.id, ledger.needsRefresh);
    }
  }

  private async publish(ledgers: readonly AxisLedger[]): Promise<void> {
    await this.axes.writer.publish(this.sound(ledgers));
    for (const ledger of ledgers) this.axes.changed.delete(ledger);
  }

  private async write(
    ledgers: readonly AxisLedger[],
    step: (ledger: AxisLedger) => Promise<AxisChanges>,
  ): Promise<void> {
    const { isolation } = this.axes;
    const changes: AxisChanges[] = [];
    await isolation.each(this.sound(ledgers), async (ledger) => changes.push(await step(ledger)));
    await isolation.write(changes);
  }
}
