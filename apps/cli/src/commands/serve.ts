import { createLogger } from '#libs/runtime';
import { WatchedFleet } from '../fleet-watcher.js';
import { limitHeapGrowth } from '../heap.js';
import { startService } from '../service.js';
import { serviceSettings, type ServiceFlags } from '../settings.js';
import { stopSignal } from '../stop-signal.js';

export async function serve(flags: ServiceFlags & { fleet: string }): Promise<void> {
  const { stopped } = stopSignal();
  const logger = createLogger(flags.logLevel ?? 'info');
  const fleet = await WatchedFleet.load(flags.fleet, logger);
  limitHeapGrowth(fleet.value.axes.size, flags.kafkaBrokers !== undefined);
  const service = await startService(serviceSettings(flags), fleet, logger);
  const { httpUrl, mqttUrl } = service;
  logger.info({ http_url: httpUrl, mqtt_url: mqttUrl, axes: fleet.value.axes.size }, 'Listening');
  await stopped;
  await service.stop();
  logger.info('Stopped');
}
