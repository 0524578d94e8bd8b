import { setTimeout as sleep } from 'node:timers/promises';
import {
  Inject,
  Injectable,
  type OnApplicationBootstrap,
  type OnModuleDestroy,
} from '@nestjs/common';
import { messageOf } from '#libs/errors';
import { reportOf } from '#libs/ledger';
import { Backend, BrokerLink, CurrentFleet, Monitor, Settings } from '#libs/runtime';
import { ForecasterService } from './forecaster.service.js';
import { embeddedConnection, outsideConnection, type StateConnection } from './state-connection.js';
import { StateFeed } from './state-feed.js';

const SWEEP_PAUSE_MS = 500;
const AXES_A_SLICE = 100;
const SLICE_PAUSE_MS = 50;
const RETRY_MS = 2000;

/**
 * Keeps the state of this forecaster's axes retained on the broker. It reads checkpoints as the
 * API does, in a loop of its own, so the forecaster never waits for a broker.
 */
@Injectable()
export class StatePublisherService implements OnApplicationBootstrap, OnModuleDestroy {
  private readonly stopping = new AbortController();
  /** The axes whose state the broker may have. */
  private readonly retained = new Set<string>();
  private connection?: StateConnection;
  private fault: string | null = null;

  constructor(
    @Inject(Settings) private readonly settings: Settings,
    @Inject(Backend) private readonly backend: Backend,
    @Inject(CurrentFleet) private readonly fleet: CurrentFleet,
    @Inject(BrokerLink) private readonly link: BrokerLink,
    @Inject(ForecasterService) private readonly forecaster: ForecasterService,
    @Inject(Monitor) private readonly monitor: Monitor,
  ) {}

  onApplicationBootstrap(): void {
    if (!this.settings.publishState) return;
    const sent = this.monitor.counter('states_published_total', 'States sent to the broker.');
    this.monitor.gauge('state_publishing_ok', '0 while states cannot be published.', () =>
      Number(this.fault === null),
    );
    void this.run(() => sent.inc());
  }

  onModuleDestroy(): void {
    this.stopping.abort();
    this.connection?.close();
  }

  private pause(ms: number): Promise<void> {
    return sleep(ms, undefined, { signal: this.stopping.signal });
  }

  private async run(onSent: () => void): Promise<void> {
    const { mqtt } = this.settings;
    const { signal } = this.stopping;
    while (!signal.aborted) {
      try {
        this.connection = mqtt
          ? await outsideConnection(mqtt, (axis) => this.retained.add(axis))
          : embeddedConnection(this.link);
        // The broker may have lost what it was told before.
        const feed = new StateFeed();
        for (;;) {
          await this.sweep(this.connection, feed, onSent);
          this.fault = null;
          await this.pause(SWEEP_PAUSE_MS);
        }
      } catch (error) {
        this.connection?.close();
        if (signal.aborted) return;
        const fault = messageOf(error);
        if (fault !== this.fault) this.monitor.logger.warn({ fault }, 'States are not published');
        this.fault = fault;
        await this.pause(RETRY_MS).catch(() => {});
      }
    }
  }

  private async sweep(connection: StateConnection, feed: StateFeed, onSent: () => void) {
    this.stopping.signal.throwIfAborted();
    connection.check();
    const checkpoints = await this.backend.log.checkpoints();
    let looked = 0;
    for (const id of new Set([...this.fleet.value.axes.keys(), ...this.retained])) {
      const { axes } = this.fleet.value;
      const axis = axes.get(id);
      if (!this.forecaster.owns(id)) {
        feed.forget(id);
      } else if (!axis) {
        await connection.retain(id, '');
        this.retained.delete(id);
        feed.forget(id);
      } else {
        const report = reportOf(axis, checkpoints.get(id), Date.now());
        const payload = feed.next(report, axes.size, performance.now());
        if (payload !== null) {
          this.retained.add(id);
          await connection.retain(id, payload);
          onSent();
        }
      }
      if (++looked % AXES_A_SLICE === 0) await this.pause(SLICE_PAUSE_MS);
    }
  }
}
