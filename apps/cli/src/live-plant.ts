import { setTimeout as sleep } from 'node:timers/promises';
import { connectAsync, type IClientOptions } from 'mqtt';
import { InputError, messageOf } from '#libs/errors';
import type { SimulatedPlant } from '#libs/simulator';
import { telemetryTopic } from '#libs/telemetry';

const TICK_MS = 1000;

/** Publishes a simulated plant's telemetry once a second, as its gateways would, until aborted. */
export async function publishLive(
  plant: SimulatedPlant,
  mqttUrl: string,
  options: IClientOptions,
  signal: AbortSignal,
): Promise<void> {
  const client = await connectAsync(mqttUrl, options, false).catch((error: unknown) => {
    throw new InputError(`The MQTT broker cannot be reached: ${messageOf(error)}`);
  });
  // The client reconnects by itself, and ticks are skipped meanwhile.
  client.on('error', () => {});
  while (!signal.aborted) {
    const now = Date.now();
    for (const axis of client.connected ? plant.axes : []) {
      const records = axis.live(now);
      if (records.length === 0) continue;
      client.publish(telemetryTopic(axis.id), JSON.stringify(records), { qos: 1 });
    }
    await sleep(TICK_MS, undefined, { signal }).catch(() => {});
  }
  await client.endAsync(true);
}
