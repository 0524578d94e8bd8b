import { Inject, Injectable } from '@nestjs/common';
import { isForUsers, messageOf, quote } from '#libs/errors';
import { FleetLedger } from '#libs/ledger';
import { Reassigned, Wakeup } from '#libs/log';
import { Backend, CurrentFleet, ForecastThread, hostClock, Monitor } from '#libs/runtime';
import { NotifierService } from './notifier.service.js';
import { Pace } from './pace.js';

const READ_WAIT_MS = 100;
const RETRY_MS = 1000;
const EXPIRY_PERIOD_MS = 60_000;
const MOST_AXES_NAMED = 10;

/** Reads the log into the fleet's ledger, and starts again from the last commit after any fault. */
@Injectable()
export class ForecasterService {
  private running?: Promise<void>;
  private stopping = false;
  private readonly stopped = new Wakeup();
  private fault: string | null = 'starting';
  private ledger?: FleetLedger;
  private expireAt = 0;
  private readonly helper: ForecastThread;
  private readonly counted;
  private readonly forecasts;

  constructor(
    @Inject(Backend) private readonly backend: Backend,
    @Inject(CurrentFleet) private readonly fleet: CurrentFleet,
    @Inject(NotifierService) private readonly notifier: NotifierService,
    @Inject(Monitor) private readonly monitor: Monitor,
  ) {
    this.helper = new ForecastThread(backend.settings, (text) => monitor.logger.warn(text));
    this.counted = monitor.counter('records_stored_total', 'Records stored and committed.');
    this.forecasts = monitor.counter('forecasts_total', 'Forecasts made.');
    const waiting = () => this.ledger?.forecastsWaiting ?? 0;
    monitor.gauge('forecasts_waiting', 'Axes with data newer than their forecast.', waiting);
    monitor.require('forecaster', () => {
      if (this.fault !== null) throw new Error(this.fault);
    });
    const held = () => this.ledger?.heldRecords ?? 0;
    monitor.gauge('records_held', 'Records that wait for their axis to be listed or mended.', held);
    const setAside = () => this.ledger?.setAside.size ?? 0;
    monitor.gauge('axes_set_aside', 'Axes that a fault keeps from being counted.', setAside);
    monitor.mention('axes', () => {
      const all = [...(this.ledger?.setAside ?? [])];
      const named = all
        .slice(0, MOST_AXES_NAMED)
        .map(([id, cause]) => `${quote(id, 200)}: ${cause}`);
      if (all.length > 0) throw new Error(`${all.length} set aside. ${named.join(' ')}`);
    });
  }

  /** Whether every forecast is as new as its data. */
  get settled(): boolean {
    return this.ledger?.forecastsWaiting === 0;
  }

  /** Whether this process keeps the ledger of that axis, or would if the fleet had it. */
  owns(axis: string): boolean {
    return this.ledger?.owns(axis) ?? false;
  }

  start(): void {
    this.running = this.run();
  }

  /** Stores what has been read before it resolves. */
  async stop(): Promise<void> {
    this.stopping = true;
    this.stopped.wake();
    // Joining a group can take long, and nothing is lost by not waiting for it.
    if (this.ledger) await this.running;
    await this.helper.close();
  }

  private async run(): Promise<void> {
    const { log, store } = this.backend;
    const { logger } = this.monitor;
    while (!this.stopping) {
      try {
        const ledger = await FleetLedger.open(this.fleet.value, log, store, hostClock.now, {
          latest: hostClock.latest,
          helper: this.helper,
          warn: (axis, message) => logger.warn({ axis }, `Axis ${quote(axis, 200)}: ${message}`),
        });
        if (!this.stopping) await this.follow((this.ledger = ledger));
      } catch (error) {
        this.ledger = undefined;
        if (this.stopping) return;
        if (error instanceof Reassigned) continue;
        const fault = messageOf(error);
        const details = isForUsers(error) ? { fault } : { err: error };
        if (fault !== this.fault) logger.error(details, 'The forecaster will retry');
        this.fault = fault;
        await this.stopped.wait(RETRY_MS);
      }
    }
  }

  private async follow(ledger: FleetLedger): Promise<void> {
    const pace = new Pace();
    const now = () => performance.now();
    while (!this.stopping && ledger.fleet === this.fleet.value) {
      const waitMs = ledger.demand.inRound ? 0 : Math.min(READ_WAIT_MS, pace.untilForecast(now()));
      pace.heard(await ledger.read(waitMs), now());
      await this.notifier.serve(ledger);

      if (pace.shouldStore(ledger.demand, now())) {
        const began = now();
        const records = await ledger.storeSome();
        pace.stored(now() - began, records !== null, now());
        if (records !== null) this.committed(records);
      }
      await this.tidyStore();
      if (pace.untilForecast(now()) === 0) {
        const began = now();
        const count = await ledger.forecastSome(ledger.demand.backlogged ? 'urgent' : 'due', {
          ingestIsBusy: pace.ingestIsBusy(began),
        });
        this.forecasts.inc(count);
        pace.forecast(count, now() - began, now());
      }
    }
    await this.notifier.finish(ledger);
    await ledger.flush('none');
  }

  private committed(records: number): void {
    this.counted.inc(records);
    this.fault = null;
  }

  /** Expiry and the conversion of old data go in short steps, and take a quarter of the time at most. */
  private async tidyStore(): Promise<void> {
    const began = performance.now();
    if (began < this.expireAt || this.fault !== null) return;
    this.expireAt = began + EXPIRY_PERIOD_MS;
    if (await this.backend.store.expire()) this.expireAt = began + 4 * (performance.now() - began);
  }
}
