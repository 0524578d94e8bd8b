import { describe, expect, it } from 'vitest';
import { parseFleet } from '#libs/fleet';
import { simulatedPlant } from '#libs/simulator';
import { FAULTY, HEALTHY, LEAD_MM, TrueAxis } from '../../../../test/support/gateways.js';
import { historyFromRecords } from '../history/assemble.js';
import { currentLifeDuty } from '../history/life.js';
import { DAY_MS } from '../time.js';
import { faultOf } from './symptoms.js';

const screw = `kind: ball, diameter: 32 mm, lead: ${LEAD_MM} mm, dynamic_load_rating: 40 kN, rating_basis: revolutions`;
const axis = parseFleet(`screws: { s: { ${screw} } }\naxes: [{ id: a, screw: s }]`, 'f').axes.get(
  'a',
);
const SEEDS = Array.from({ length: Number(process.env.RUNS ?? 8) }, (_, n) => 20260302 + n);

function through(gateway, seed: number) {
  const truth = new TrueAxis(seed);
  const history = historyFromRecords(axis, gateway(truth));
  const duty = currentLifeDuty(axis, history, Infinity);
  return {
    seed,
    error: Math.abs(duty.revolutions / truth.revolutions - 1),
    suspect: duty.suspectRevolutions,
    kinds: [...new Set((history.faults ?? []).map((fault) => faultOf(fault).kind))],
  };
}

describe('an axis with a known total', () => {
  it.for(Object.keys(HEALTHY))('is counted right, and never flagged, from %s', (name) => {
    const results = SEEDS.map((seed) => through(HEALTHY[name], seed));
    expect(results.filter((r) => r.error > 0.1 || r.kinds.length + r.suspect > 0)).toEqual([]);
  });

  it.for(Object.keys(FAULTY))('is counted right or flagged when %s', (name) => {
    const [kind, gateway] = FAULTY[name];
    const results = SEEDS.map((seed) => through(gateway, seed));
    expect(results.filter(({ error, kinds }) => error > 0.1 && kinds.length === 0)).toEqual([]);
    expect(results.flatMap(({ kinds }) => kinds)).toContain(kind);
  });
});

it('finds no fault in the simulated plant, in its history or live', () => {
  const end = Date.UTC(2026, 5, 1);
  const plant = simulatedPlant({ axes: 24, seed: 1, start: end - 60 * DAY_MS, end });
  const fleet = parseFleet(plant.fleetYaml, 'fleet.yaml');
  for (const { id, history, live } of plant.axes) {
    const ticks = Array.from({ length: 4000 }, (_, second) => live(end + 1000 * (second + 1)));
    const monitored = fleet.axes.get(id);
    const { segments, faults } = historyFromRecords(monitored, [...history(), ...ticks.flat()]);
    const suspect = segments.filter(({ suspectRevolutions }) => suspectRevolutions > 0).length;
    expect({ id, faults, suspect }).toEqual({ id, faults: undefined, suspect: 0 });
  }
});
