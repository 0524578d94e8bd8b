import { collectDefaultMetrics, Counter, Gauge, Registry } from 'prom-client';
import type { Monitor } from './monitor.js';

const ofProcess = new Registry();
collectDefaultMetrics({ register: ofProcess });

/** A monitor's present figures, and those of the process, as Prometheus has them. */
export async function registryOf(monitor: Monitor): Promise<Registry> {
  const [figures, { checks }] = await Promise.all([monitor.figures(), monitor.readiness()]);
  const registers = [new Registry()];
  const up = new Gauge({
    name: 'screwlife_part_up',
    help: 'Whether each part that readiness depends on is working.',
    labelNames: ['part'],
    registers,
  });
  for (const [part, state] of Object.entries(checks)) up.set({ part }, Number(state === 'ok'));
  for (const [name, { help, value, isCounter }] of figures) {
    new (isCounter ? Counter : Gauge)({ name: `screwlife_${name}`, help, registers }).inc(value);
  }
  return Registry.merge([...registers, ofProcess]);
}
