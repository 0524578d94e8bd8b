import { Inject, Injectable } from '@nestjs/common';
import { messageOf } from '#libs/errors';
import { Backend, BrokerLink, CurrentFleet, Monitor, Settings, Thread } from '#libs/runtime';
import type { IngestCalls, IngestStart } from './ingest-worker.js';

/** Runs ingest in a thread, so that no forecast, report or write to the store delays it. */
@Injectable()
export class IngestService {
  private thread?: Thread<IngestCalls>;

  constructor(
    @Inject(Settings) private readonly settings: Settings,
    @Inject(CurrentFleet) private readonly fleet: CurrentFleet,
    @Inject(Monitor) private readonly monitor: Monitor,
    @Inject(BrokerLink) private readonly link: BrokerLink,
    @Inject(Backend) private readonly backend: Backend,
  ) {}

  /** Resolves to the broker's address. */
  start(): Promise<string> {
    const { settings, fleet, monitor } = this;
    const thread = (this.thread = new Thread<IngestCalls>(
      new URL('./ingest-worker.js', import.meta.url),
      {
        workerData: {
          settings,
          fleet: fleet.value,
          level: monitor.logger.level,
        } satisfies IngestStart,
      },
    ));
    thread.onNudge = () => this.backend.log.wake?.();
    // A process that takes no messages must not look alive.
    thread.onFailure = (error) => {
      throw error;
    };
    monitor.include({
      figures: () => thread.call('figures'),
      readiness: () => thread.call('readiness'),
    });
    fleet.onChange((changed) => {
      thread.call('useFleet', changed).catch((error: unknown) => {
        if (!this.thread) return;
        fleet.fault = messageOf(error);
        monitor.logger.error({ err: error }, 'Ingest could not take the changed fleet file');
      });
    });
    if (!settings.mqtt)
      this.link.embedded = { publish: (...args) => thread.call('publish', ...args) };
    return thread.call('start');
  }

  /** What has been taken is in the log when it resolves. */
  async stop(): Promise<void> {
    const { thread } = this;
    this.thread = undefined;
    try {
      await thread?.call('stop');
    } finally {
      await thread?.end();
    }
  }
}
