import { workerData } from 'node:worker_threads';
import type { Fleet } from '#libs/fleet';
import {
  answerCalls,
  BrokerLink,
  createLogger,
  CurrentFleet,
  Intake,
  Monitor,
  nudge,
  openLogToAppend,
  Stops,
  TraceIntake,
  type Settings,
} from '#libs/runtime';
import { Ingestion } from './ingestion.js';

export interface IngestStart {
  settings: Settings;
  fleet: Fleet;
  level: string;
}

/** A Buffer comes to a thread as plain bytes. */
function withBuffers<Value>(value: Value): Value {
  if (value instanceof Uint8Array) return Buffer.from(value) as Value;
  if (typeof value !== 'object' || value === null) return value;
  for (const key in value) value[key] = withBuffers(value[key]);
  return value;
}

const start = workerData as IngestStart;
const settings = withBuffers(start.settings);
const fleet = new CurrentFleet(start.fleet);
const monitor = new Monitor(createLogger(start.level));
const link = new BrokerLink(settings.mqtt);
const traces = new TraceIntake(fleet, monitor);
const stops = new Stops();
stops.push(() => link.close());

const calls = {
  async start(): Promise<string> {
    const log = await openLogToAppend(settings.storage, (text) => monitor.logger.warn(text));
    stops.push(() => log.close());
    const intake = new Intake(log, monitor, nudge);
    stops.push(
      () => intake.close(),
      () => traces.close(),
    );
    const ingestion = new Ingestion(settings, fleet, monitor, link, intake, traces);
    stops.push(() => ingestion.stop());
    return ingestion.start();
  },
  stop: () => stops.run(),
  useFleet: (changed: Fleet) => fleet.replace(changed),
  publish: (...args: Parameters<BrokerLink['publish']>) => link.publish(...args),
  figures: () => monitor.figures(),
  readiness: () => monitor.readiness(),
};

export type IngestCalls = typeof calls;

answerCalls(calls);
