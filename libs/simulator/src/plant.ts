import type { TelemetryRecord } from '#libs/duty';
import { planAxis, type AxisPlan } from './axis-plan.js';
import { fleetYaml, screwOf } from './fleet-yaml.js';
import { axisHistory } from './history.js';
import { LiveFeed } from './live-feed.js';
import { MACHINES } from './machines.js';
import { Random } from './random.js';
import { SCREWS } from './screw-catalogue.js';

export interface PlantOptions {
  axes: number;
  seed: number;
  /** The span of the history, in epoch milliseconds. */
  start: number;
  end: number;
}

export interface SimulatedAxis {
  id: string;
  /** In time order; the same on every call. */
  history(): Iterable<TelemetryRecord>;
  /** For a tick about once a second after `end`. Empty for an axis that has fallen silent. */
  live(ts: number): TelemetryRecord[];
}

export interface SimulatedPlant {
  fleetYaml: string;
  axes: SimulatedAxis[];
}

/** The same options give the same plant. Records are made as they are asked for. */
export function simulatedPlant(options: PlantOptions): SimulatedPlant {
  const { axes: count, seed, start, end } = options;
  if (!Number.isInteger(count) || count < 1) {
    throw new RangeError(`A plant needs a whole number of axes, 1 or more, not ${count}.`);
  }
  if (!Number.isInteger(start) || !Number.isInteger(end) || end < start) {
    throw new RangeError('Start and end must be whole epoch milliseconds, with the start first.');
  }
  const random = new Random(seed);
  const places = MACHINES.flatMap((machine) =>
    machine.axes.map((role) => ({
      machine,
      role,
      screw: screwOf(role.screw, SCREWS[role.screw].definition),
    })),
  );
  const plans: AxisPlan[] = [];
  for (let copy = 1; plans.length < count; copy++) {
    for (const place of places.slice(0, count - plans.length)) {
      plans.push(planAxis({ ...place, copy }, options, random));
    }
  }
  return { fleetYaml: fleetYaml(plans), axes: plans.map(simulatedAxis) };
}

function simulatedAxis(plan: AxisPlan): SimulatedAxis {
  let feed: LiveFeed | undefined;
  return {
    id: plan.id,
    history: () => axisHistory(plan),
    live: (ts) => (feed ??= new LiveFeed(plan)).tick(ts),
  };
}
