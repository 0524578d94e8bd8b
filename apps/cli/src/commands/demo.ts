import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { mkdtemp, readdir, rm } from 'node:fs/promises';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { InputError } from '#libs/errors';
import { parseFleet, type Fleet } from '#libs/fleet';
import { reportOf } from '#libs/ledger';
import { createLogger, CurrentFleet, mqttOptions, type Settings } from '#libs/runtime';
import type { SimulatedPlant } from '#libs/simulator';
import { Decoded } from '#libs/telemetry';
import { leaveToService } from '../counting.js';
import { loadHistory } from '../history-loader.js';
import { publishLive } from '../live-plant.js';
import { lifeTable } from '../output/life-table.js';
import { tell } from '../output/print.js';
import { fleetPath, newPlant, savedPlant, type PlantFlags } from '../saved-plant.js';
import { startService, type Service } from '../service.js';
import {
  DEFAULT_HTTP_PORT,
  DEFAULT_MQTT_PORT,
  serviceSettings,
  type ServiceFlags,
} from '../settings.js';
import { stopSignal } from '../stop-signal.js';

type DemoFlags = PlantFlags & Omit<ServiceFlags, 'data'> & { data?: string };

/** The usual port if it is free, else any: a first try should not fail on a busy port. */
async function usualOrAny(port: number, host: string): Promise<number> {
  const server = createServer();
  try {
    await once(server.listen(port, host), 'listening');
    await once(server.close(), 'close');
    return port;
  } catch {
    return 0;
  }
}

/** A kept folder goes on with the plant that it began with, and real data is never mixed in. */
async function plantOf(folder: string, flags: PlantFlags): Promise<SimulatedPlant> {
  const saved = await savedPlant(folder);
  if (saved) return saved;
  if ((await readdir(folder).catch(() => [])).length > 0) {
    throw new InputError(`${folder} is not empty and is not a demo's. Choose another --data.`);
  }
  return newPlant(folder, flags);
}

function* historyOf(plant: SimulatedPlant, signal: AbortSignal): Generator<Decoded> {
  for (const axis of plant.axes) {
    if (signal.aborted) return;
    const decoded = new Decoded(Date.now());
    for (const record of axis.history()) decoded.accept(axis.id, record);
    yield decoded;
  }
}

async function printFleet(service: Service, fleet: Fleet, signal: AbortSignal): Promise<void> {
  while (!service.settled() && !signal.aborted) await sleep(100);
  const checkpoints = await service.backend.log.checkpoints('latest');
  const axes = [...fleet.axes.values()];
  const reports = axes.map((axis) => reportOf(axis, checkpoints.get(axis.id), Date.now()));
  console.log(lifeTable(reports, fleet.timezone));
}

/** The simulated gateways get a user of their own wherever the embedded broker asks for one. */
function withGatewayAccount(settings: Settings): Settings {
  const { access } = settings;
  if (access.mqttUsersFile === undefined) return settings;
  const account = { username: `demo-${randomUUID()}`, password: randomUUID() };
  return { ...settings, access: { ...access, mqttAccounts: [account] } };
}

function gatewayOptions({ mqtt, access: { tls, mqttAccounts } }: Settings) {
  if (mqtt) return mqttOptions(mqtt);
  // It trusts exactly the certificate that it serves, whichever names that has.
  const trust = tls && {
    ca: tls.cert,
    allowPartialTrustChain: true,
    checkServerIdentity: () => undefined,
  };
  return { ...mqttAccounts[0], ...trust };
}

async function run(flags: DemoFlags, folder: string): Promise<void> {
  const { signal } = stopSignal();
  // First, so that no port is tried on an address that is then refused.
  const checked = serviceSettings({ ...flags, data: folder });
  const plant = await plantOf(folder, flags);
  const fleet = parseFleet(plant.fleetYaml, fleetPath(folder));
  const settings = withGatewayAccount({
    ...checked,
    httpPort: flags.httpPort ?? (await usualOrAny(DEFAULT_HTTP_PORT, flags.host)),
    mqttPort: flags.mqttPort ?? (await usualOrAny(DEFAULT_MQTT_PORT, flags.host)),
  });
  const service = await startService(
    settings,
    new CurrentFleet(fleet),
    createLogger(flags.logLevel ?? 'warn'),
  );
  try {
    tell(`Simulating the history of ${plant.axes.length} axes...`);
    const { backend, mqttUrl = '' } = service;
    await loadHistory(
      backend.log,
      historyOf(plant, signal),
      leaveToService(backend, async () => true),
    );
    await printFleet(service, fleet, signal);
    console.log(`\nOpen ${service.httpUrl}/`);
    console.log(`The plant is now live on ${mqttUrl}, with its data in ${folder}.`);
    console.log('Stop with Ctrl-C.');
    const local = mqttUrl.replace('//0.0.0.0:', '//127.0.0.1:').replace('//[::]:', '//[::1]:');
    await publishLive(plant, settings.mqtt?.url ?? local, gatewayOptions(settings), signal);
  } finally {
    await service.stop();
  }
}

export async function demo(flags: DemoFlags): Promise<void> {
  if (flags.data !== undefined) return run(flags, flags.data);
  const folder = await mkdtemp(join(tmpdir(), 'screwlife-demo-'));
  try {
    await run(flags, folder);
  } finally {
    await rm(folder, { recursive: true, force: true, maxRetries: 3 }).catch(() => {});
  }
}
