import { describe, expect, it } from 'vitest';
import { parseFleet } from '#libs/fleet';
import { historyFromRecords } from '../history/assemble.js';
import { currentLifeDuty } from '../history/life.js';
import { faultOf } from './symptoms.js';

const START = Date.UTC(2026, 2, 2, 8);
const HOUR = 3600;
const screw =
  'kind: ball, diameter: 32 mm, lead: 10 mm, dynamic_load_rating: 40 kN, rating_basis: revolutions';
const axis = parseFleet(`screws: { s: { ${screw} } }\naxes: [{ id: a, screw: s }]`, 'f').axes.get(
  'a',
);

const every = (period: number, from: number, to: number, fieldsAt: (second: number) => object) =>
  Array.from({ length: Math.floor((to - from) / period) + 1 }, (_, n) => {
    const second = from + n * period;
    return { ts: START + Math.round(1000 * second), ...fieldsAt(second) };
  });

function faultsOf(records) {
  const { faults = [] } = historyFromRecords(axis, records);
  return faults.map(faultOf).map(({ kind, signal }) => `${kind} ${signal}`);
}

/** Out and back over 600 mm. */
const stroke = (second: number, period = 120) => Math.abs(((second / period) % 1) - 0.5) * 1200;
const positions = (period: number, from: number, mmAt = stroke) =>
  every(period, from, HOUR, (s) => ({ position_mm: mmAt(s) }));
const ripple = (rpm: number, second: number) => Number((rpm + 4 * Math.sin(second)).toFixed(1));

// prettier-ignore
describe('a total that is wrong', () => {
  it.for([
    ['a second sender of positions at a fifth of the rate', [...positions(1, 9), ...positions(5, 9.4, (s) => stroke(s - 4))], 'two_senders position_mm'],
    ['two senders of positions, every 2 s and 3 s', [...positions(2, 9), ...positions(3, 9.4, (s) => stroke(s - 9))], 'two_senders position_mm'],
    ['a position that reads zero now and then', positions(1, 0, (s) => (s % 37 === 5 ? 0 : 200 + stroke(s))), 'two_senders position_mm'],
    ['positions that are polled once in a stroke', positions(10, 0, (s) => stroke(s, 16.3)), 'coarse_time position_mm'],
    ['summaries beside a speed', [...every(1, 0, 600, () => ({ rpm: 600 })), ...every(60, 60, 600, () => ({ interval_s: 60, revolutions: 600 }))], 'two_senders rpm'],
    ['summaries beside positions', [...positions(1, 0), ...every(60, 60, HOUR, () => ({ interval_s: 60, travel_mm: 600 }))], 'two_senders position_mm'],
    ['a counter that is reset after every few records', every(HOUR, 0, 48 * HOUR, (s) => ({ revolutions_total: 20 + 500 * ((s / HOUR) % 4) })), 'counter revolutions_total'],
    ["a motor's speed beside positions every 5 s", every(5, 0, HOUR, (s) => ({ rpm: 180, position_mm: stroke(s) })), 'disagrees rpm'],
    ['2,000 rpm either way, read without a sign', every(10, 0, 600, (s) => ({ rpm: s % 40 < 20 ? 2000 : 4553.6 })), 'register rpm'],
    ['a quick return, read without a sign', every(1, 0, 600, (s) => ({ velocity_mm_s: s % 20 < 16 ? 20 : 575.36 })), 'register velocity_mm_s'],
  ] as const)('is flagged: %s', ([, records, fault]) => {
    expect(faultsOf(records)).toEqual([fault]);
  });
});

function pecks() {
  let ts = START;
  return Array.from({ length: 300 }, (_, n) => 1 + (n % 15)).flatMap((peck) => [
    { ts: (ts += 300 + 20 * peck), position_mm: 0 },
    { ts: (ts += 2000 + 50 * peck), position_mm: -3 * peck },
  ]);
}

// prettier-ignore
describe('a total that is right', () => {
  it.for([
    ['rapid moves at 6,000 rpm after a slow feed', every(1, 0, HOUR, (s) => ({ rpm: ripple(s % 30 < 28 ? 120 : 6000, s) }))],
    ['peck drilling, logged at the ends of each move', pecks()],
    ['positions that are polled at both ends of the stroke', positions(10, 0, (s) => stroke(s, 20))],
    ['a speed beside positions nearly in step with the cycle', every(10, 0, HOUR, (s) => ({ rpm: 7200 / 9.5, position_mm: stroke(s, 9.5) }))],
    ['a counter that is reset at night', every(HOUR, 0, 96 * HOUR, (s) => ({ revolutions_total: 500 * Math.min(5, (s / HOUR) % 24) }))],
    ['summaries that take over from a speed', [...every(1, 0, 600, () => ({ rpm: 600 })), ...every(60, 660, 900, () => ({ interval_s: 60, revolutions: 600 }))]],
  ] as const)('is not flagged: %s', ([, records]) => {
    const duty = currentLifeDuty(axis, historyFromRecords(axis, records), Infinity);
    expect([faultsOf(records), duty.suspectRevolutions]).toEqual([[], 0]);
  });
});
