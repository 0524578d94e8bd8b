import { OutageError } from '#libs/errors';
import { mqttOptions, within, type BrokerLink, type MqttSettings } from '#libs/runtime';
import { stateTopic } from './state-feed.js';

const TIMEOUT_MS = 10_000;
/** Long enough for a broker to hand over a large fleet's retained messages. */
const SURVEY_MS = 30_000;

/**
 * States go at QoS 0, so that they never fill the queue in which a broker keeps alerts for a
 * subscriber that is away. One is lost only with its connection, and a new one is sent them all.
 */
export interface StateConnection {
  /** An empty payload removes the state. */
  retain(axis: string, payload: string): Promise<void>;
  /** Throws once the connection is lost. */
  check(): void;
  close(): void;
}

export function embeddedConnection(link: BrokerLink): StateConnection {
  return {
    retain: (axis, payload) => link.publish(stateTopic(axis), payload, 0, true),
    check() {},
    close() {},
  };
}

/** Not the connection for alerts, which must not wait behind a fleet's states. */
export async function outsideConnection(
  settings: MqttSettings,
  found: (axis: string) => void,
): Promise<StateConnection> {
  const { connectAsync } = await import('mqtt');
  const options = { reconnectPeriod: 0, connectTimeout: TIMEOUT_MS, queueQoSZero: false };
  const client = await connectAsync(settings.url, { ...mqttOptions(settings), ...options }, false);
  client.on('error', () => {});
  // The states of axes that left the fleet while nothing was running can only be found here.
  client.on('message', (topic, _payload, { retain }) => {
    if (retain) found(topic.split('/')[1] ?? '');
  });
  client.subscribe(stateTopic('+'), () => {});
  const survey = setTimeout(() => client.unsubscribe(stateTopic('+'), () => {}), SURVEY_MS).unref();
  return {
    async retain(axis, payload) {
      await within(TIMEOUT_MS, client.publishAsync(stateTopic(axis), payload, { retain: true }));
    },
    check() {
      if (!client.connected) throw new OutageError('the connection was closed');
    },
    close() {
      clearTimeout(survey);
      client.end(true);
    },
  };
}
