import type { MqttClient } from 'mqtt';
import { OutageError } from '#libs/errors';
import type { Publisher } from '#libs/notify';
import { within } from './monitor.js';
import { mqttOptions, type MqttSettings } from './settings.js';

const PUBLISH_TIMEOUT_MS = 10_000;

/** How any role publishes: through the embedded broker, or by a connection of its own. */
export class BrokerLink implements Publisher {
  /** Set by the embedded broker once it runs. */
  embedded?: Publisher;
  private client?: Promise<MqttClient>;

  constructor(private readonly outside: MqttSettings | undefined) {}

  async publish(
    topic: string,
    payload: string | Buffer,
    qos: 0 | 1 = 1,
    retain = false,
  ): Promise<void> {
    if (!this.outside) {
      if (!this.embedded) throw new OutageError('the broker is not running');
      return this.embedded.publish(topic, payload, qos, retain);
    }
    try {
      const client = await (this.client ??= this.connect(this.outside));
      await within(PUBLISH_TIMEOUT_MS, client.publishAsync(topic, payload, { qos, retain }));
    } catch (error) {
      // The caller tries again, so the client must not keep a copy to send later.
      await this.close();
      throw error;
    }
  }

  private async connect(settings: MqttSettings): Promise<MqttClient> {
    const { connectAsync } = await import('mqtt');
    const options = {
      ...mqttOptions(settings),
      reconnectPeriod: 0,
      connectTimeout: PUBLISH_TIMEOUT_MS,
    };
    const client = await connectAsync(settings.url, options, false);
    return client.on('error', () => {}).once('close', () => void this.close());
  }

  async close(): Promise<void> {
    const { client } = this;
    this.client = undefined;
    await client?.then((connected) => connected.endAsync(true)).catch(() => {});
  }
}
