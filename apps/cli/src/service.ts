import 'reflect-metadata';
import { hostname } from 'node:os';
import { Module, type DynamicModule } from '@nestjs/common';
import { ApiModule, createHttpApp, HealthModule } from '#apps/api';
import { ForecasterModule, ForecasterService, NotifierService } from '#apps/forecaster';
import { IngestModule, IngestService } from '#apps/ingest';
import {
  Backend,
  BrokerLink,
  CurrentFleet,
  hostClock,
  Intake,
  listenError,
  loadMetrics,
  Monitor,
  openBackend,
  Settings,
  startHeartbeat,
  Stops,
  TraceIntake,
  type Logger,
} from '#libs/runtime';

export interface Service {
  httpUrl: string;
  mqttUrl?: string;
  backend: Backend;
  /** Whether this process's forecasts are as new as their data. */
  settled(): boolean;
  stop(): Promise<void>;
}

const MODULES = { ingest: IngestModule, forecaster: ForecasterModule, api: ApiModule };

@Module({})
class ServiceModule {
  static of(settings: Settings, fleet: CurrentFleet, backend: Backend, monitor: Monitor) {
    const providers = [
      { provide: Settings, useValue: settings },
      { provide: CurrentFleet, useValue: fleet },
      { provide: Backend, useValue: backend },
      { provide: Monitor, useValue: monitor },
      { provide: BrokerLink, useValue: new BrokerLink(settings.mqtt) },
      { provide: Intake, useValue: new Intake(backend.log, monitor) },
      { provide: TraceIntake, useValue: new TraceIntake(fleet, monitor) },
    ];
    return {
      module: ServiceModule,
      global: true,
      imports: [HealthModule, ...[...settings.roles].map((role) => MODULES[role])],
      providers,
      exports: providers,
    } satisfies DynamicModule;
  }
}

function monitorOf(settings: Settings, backend: Backend, logger: Logger): Monitor {
  const monitor = new Monitor(logger);
  monitor.require('log', () => backend.checkLog());
  // Now, so that the log says what to change even if nothing asks for readiness.
  backend.checkLog().catch(() => {});
  if (settings.storage.usesStore) monitor.require('store', () => backend.store.ping());
  monitor.gauge('log_lag_entries', 'Log entries that are not yet stored.', () => backend.log.lag());
  return monitor;
}

/** Starts the parts in the order that data flows backwards, and stops them the other way round. */
export async function startService(
  settings: Settings,
  fleet: CurrentFleet,
  logger: Logger,
): Promise<Service> {
  const stops = new Stops();
  const stop = () => stops.run();
  try {
    const backend = await openBackend(
      settings.storage,
      'exclusive',
      (text) => void logger.warn(text),
    );
    stops.push(() => backend.close());
    await loadMetrics();
    const monitor = monitorOf(settings, backend, logger);
    monitor.gauge('fleet_file_ok', '0 while an edit of the fleet file is refused.', () =>
      Number(fleet.fault === null),
    );
    hostClock.onStep = (stepMs, believed) => {
      const message = believed
        ? 'The new time has lasted, and is used from now on'
        : "The host's clock has jumped; the old time is used for 30 s";
      logger.warn({ seconds: Math.round(stepMs / 1000) }, message);
    };
    const root = ServiceModule.of(settings, fleet, backend, monitor);
    const app = await createHttpApp(root, settings, logger);

    stops.push(() => app.get(BrokerLink).close());
    const forecaster = settings.roles.has('forecaster') ? app.get(ForecasterService) : null;
    if (forecaster) {
      stops.push(() => forecaster.stop());
      forecaster.start();
    }
    stops.push(() => app.get(Intake).close());
    stops.push(() => app.get(TraceIntake).close());

    let mqttUrl: string | undefined;
    if (settings.roles.has('ingest')) {
      const ingest = app.get(IngestService);
      stops.push(() => ingest.stop());
      // A WebSocket broker's path or query may hold a secret.
      mqttUrl = /^\w+:\/\/[^/?#]*/.exec(await ingest.start())?.[0];
    }

    if (forecaster) {
      // It may publish through the broker, so it starts after that and stops before.
      const notifier = app.get(NotifierService);
      stops.push(() => notifier.stop());
      await notifier.start();
    }

    const { host, httpPort } = settings;
    stops.push(() => app.close());
    await app.listen(httpPort, host).catch((error: unknown) => {
      throw listenError(error, host, httpPort, '--http-port');
    });
    const httpUrl = (await app.getUrl()).replace(/^https?/, settings.access.tls ? 'https' : 'http');
    if (settings.storage.influx) {
      const instance = `${hostname()}:${new URL(httpUrl).port}`;
      const roles = [...settings.roles].sort().join('+');
      stops.push(startHeartbeat(monitor, backend.store, { instance, roles }));
    }
    return {
      httpUrl,
      mqttUrl,
      backend,
      settled: () => forecaster?.settled ?? true,
      stop,
    };
  } catch (error) {
    await stop();
    throw error;
  }
}
