import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { historyFromRecords, HOUR_MS, type TelemetryRecord } from '#libs/duty';
import { parseFleet } from '#libs/fleet';
import { forecastAxis } from '#libs/prognosis';
import { Random } from '../../libs/simulator/src/random.js';

const START = Date.UTC(2021, 0, 4);
const INTERVAL_HOURS = 35;

/** The diameter was not published, and plays no part in fatigue or preload. */
const rigYaml = (preloadLimit: number) => `
screws:
  tested:
    kind: ball
    diameter: 32 mm
    lead: 8 mm
    dynamic_load_rating: 16400 N
    rating_basis: revolutions
    preload: 1500 N
axes:
  - { id: rig, screw: tested, installed: 2021-01-04, max_gap: 2 h, preload_limit: ${preloadLimit} }
`;

/** One ball screw on a test rig. Its true torque is the readings without their noise. */
export interface DragTest {
  torquesNm: number[];
  trueNm: number[];
  rpmAt(hour: number): number;
}

/** Xi'an Jiaotong University's test. Its truth is taken to be the mean of five readings. */
export function realDragTest(folder: string): DragTest {
  const text = readFileSync(join(folder, 'ball-screw-drag-torque.txt'), 'utf8');
  const torquesNm = text.trim().split(/\s+/).map(Number);
  const trueNm = torquesNm.map((_, index) => {
    const reach = Math.min(2, index, torquesNm.length - 1 - index);
    const near = torquesNm.slice(index - reach, index + reach + 1);
    return near.reduce((a, b) => a + b) / near.length;
  });
  return { torquesNm, trueNm, rpmAt: (hour) => 300 + 200 * Math.floor(hour / 140) };
}

/** Torque that falls by 40 % in 40 readings, as a power of time, at a steady speed. */
export function simulatedDragTest(power: number, seed: number): DragTest {
  const random = new Random(seed);
  const trueNm = Array.from({ length: 41 }, (_, n) => 0.4 * (1 - 0.4 * (n / 40) ** power));
  const noiseNm = 0.4 * random.between(0.005, 0.025);
  return {
    trueNm,
    torquesNm: trueNm.map((nm) => nm + noiseNm * random.normal()),
    rpmAt: () => 1000,
  };
}

function lineHours(seenNm: number[], limitNm: number): number {
  const middle = (seenNm.length - 1) / 2;
  const sum = (term: (nm: number, n: number) => number) =>
    seenNm.reduce((all, nm, n) => all + term(nm, n), 0);
  const fall = -sum((nm, n) => nm * (n - middle)) / sum((_, n) => (n - middle) ** 2);
  return fall > 0 ? (INTERVAL_HOURS * (seenNm.at(-1) - limitNm)) / fall : Infinity;
}

/** The forecasts at each reading from 20 to 85 % of the way to a limit, beside the line's. */
export function dragTrials({ torquesNm, trueNm, rpmAt }: DragTest, preloadLimit: number) {
  const axis = parseFleet(rigYaml(preloadLimit), 'the test rig').axes.get('rig');
  const limitNm = preloadLimit * trueNm[0];
  const past = trueNm.findIndex((nm) => nm <= limitNm);
  const end = past - (limitNm - trueNm[past]) / (trueNm[past - 1] - trueNm[past]);
  const seen = [...torquesNm.keys()].filter((n) => n >= Math.max(3, 0.2 * end) && n <= 0.85 * end);
  return seen.map((n) => {
    const hours = n * INTERVAL_HOURS;
    const records = Array.from({ length: hours + 1 }, (_, hour): TelemetryRecord => ({
      ts: START + hour * HOUR_MS,
      rpm: rpmAt(hour),
      load_n: 1000,
      // Between readings the index is no whole number, and so finds none.
      drag_torque_nm: torquesNm[hour / INTERVAL_HOURS],
    }));
    const asOf = START + hours * HOUR_MS;
    const { forecast } = forecastAxis(axis, historyFromRecords(axis, records), { asOf });
    return {
      forecast,
      trueHours: (end - n) * INTERVAL_HOURS,
      lineHours: lineHours(torquesNm.slice(0, n + 1), limitNm),
    };
  });
}

/** As in the backtest, hours count as one at least and thirty years at most. */
export function dragScore(trials: ReturnType<typeof dragTrials>) {
  const bounded = (hours: number | null) => Math.min(Math.max(hours ?? Infinity, 1), 30 * 8766);
  const mean = (of: (trial: (typeof trials)[number]) => number | boolean) =>
    trials.reduce((all, trial) => all + Number(of(trial)), 0) / trials.length;
  const left = (trial, quantile: string) => bounded(trial.forecast.remaining_hours[quantile]);
  return {
    forecasts: trials.length,
    error: mean((t) => Math.abs(Math.log(left(t, 'p50') / t.trueHours))),
    bias: mean((t) => Math.log(left(t, 'p50') / t.trueHours)),
    line: mean((t) => Math.abs(Math.log(bounded(t.lineHours) / t.trueHours))),
    coverage: mean((t) => left(t, 'p10') <= t.trueHours && t.trueHours <= left(t, 'p90')),
    early: mean((t) => t.trueHours < left(t, 'p10')),
  };
}

const SEEDS = [1, 2, 3, 4, 5, 6];

/** The real test at three limits that it passed, and simulated ones of three shapes. */
export const dragSets = (folder: string) => ({
  'real ball screw': [0.8, 0.75, 0.7].flatMap((limit) => dragTrials(realDragTest(folder), limit)),
  ...Object.fromEntries(
    Object.entries({ slowing: 0.6, straight: 1, quickening: 1.5 }).map(([name, power]) => [
      `simulated, ${name}`,
      SEEDS.flatMap((seed) => dragTrials(simulatedDragTest(power, seed), 0.65)),
    ]),
  ),
});
