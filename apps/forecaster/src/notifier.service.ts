import { Inject, Injectable } from '@nestjs/common';
import type { Notification } from '#libs/alerts';
import {
  Courier,
  emailChannel,
  mqttChannel,
  webhookChannel,
  type Channel,
  type Notice,
  type Outbox,
} from '#libs/notify';
import { BrokerLink, CurrentFleet, Monitor, Settings } from '#libs/runtime';

/** The channels that the flags ask for, and the courier that serves them. */
@Injectable()
export class NotifierService {
  private readonly channels: Channel[] = [];
  private readonly courier: Courier;
  private waiting = 0;
  private running = false;

  constructor(
    @Inject(Settings) private readonly settings: Settings,
    @Inject(CurrentFleet) private readonly fleet: CurrentFleet,
    @Inject(BrokerLink) private readonly broker: BrokerLink,
    @Inject(Monitor) monitor: Monitor,
  ) {
    const sent = monitor.counter('notifications_sent_total', 'Deliveries to a channel.');
    const failed = monitor.counter('notifications_failed_total', 'Tries that a channel refused.');
    monitor.gauge('notifications_waiting', 'Notifications in the outbox.', () => this.waiting);
    this.courier = new Courier({
      channels: this.channels,
      leastSeverity: settings.notify.leastSeverity,
      noticeOf: (notification) => this.noticeOf(notification),
      now: () => performance.now(),
      report({ fault, givenUp, ...which }) {
        (fault === undefined ? sent : failed).inc();
        if (givenUp) monitor.logger.error({ ...which, fault }, 'A notification was given up');
        else if (fault) monitor.logger.warn({ ...which, fault }, 'A notification will be retried');
      },
    });
  }

  async start(): Promise<void> {
    const { webhooks, email, mqtt } = this.settings.notify;
    this.channels.push(...webhooks.map(webhookChannel));
    if (email) this.channels.push(await emailChannel(email));
    if (mqtt) this.channels.push(mqttChannel(this.broker));
    this.running = true;
  }

  private noticeOf({ id, alert }: Notification): Notice {
    const { plant = null, machine = null } = this.fleet.value.axes.get(alert.axis) ?? {};
    const { publicUrl } = this.settings.notify;
    const link = publicUrl ? `${publicUrl}#/axes/${encodeURIComponent(alert.axis)}` : null;
    return { id, alert, plant, machine, link };
  }

  dispatch(outbox: Outbox): void {
    if (this.running) this.waiting = this.courier.dispatch(outbox);
  }

  /** Waits for what is under way, so that its arrival can still be noted. */
  idle(): Promise<void> {
    return this.courier.idle();
  }

  async stop(): Promise<void> {
    this.running = false;
    await this.idle();
    for (const channel of this.channels) await channel.close?.();
  }
}
