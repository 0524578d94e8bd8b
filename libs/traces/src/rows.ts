// Puts a trace's rows in time order, and its columns on the times of the motor's position.
import { countUpTo } from '#libs/duty';
import { medianOf, sampled } from './statistics.js';
import type { Trace } from './trace.js';

/** Times rise strictly and every row has a motor position. Elsewhere NaN is unknown. */
export interface Rows {
  t: Float64Array;
  motor: Float64Array;
  scale: Float64Array;
  effort: Float64Array;
  /** The longest time across which values are interpolated, in s. */
  bridgeS: number;
}

interface Column {
  t: Float64Array;
  values: Float64Array;
}

/** Chosen: after a gap this long, the offset between the encoders may be another. */
export const NEW_RECORDING_S = 30;

export const at = (column: ArrayLike<number>, index: number): number => column[index] ?? NaN;

/** Where the clock starts again, as in two recordings in one file, the second is put later. */
function unwound(times: ArrayLike<number>, rows: readonly number[]): Float64Array {
  const t = Float64Array.from(times);
  const starts = rows.flatMap((row, i) => (at(t, row) >= at(t, at(rows, i - 1)) ? [] : i));
  // So many steps back are rows in no order.
  if (starts.length > rows.length / 200) return t;
  let before = { from: NaN, to: NaN };
  let [shift, latest] = [0, -Infinity];
  starts.forEach((start, index) => {
    const run = rows.slice(start, starts[index + 1]);
    const [from, to] = [at(t, at(run, 0)), at(t, at(run, run.length - 1))];
    const overlap = Math.min(to, before.to) - Math.max(from, before.from);
    if (overlap > 1) shift = latest + 2 * NEW_RECORDING_S - from;
    for (const row of run) t[row] = at(t, row) + shift;
    before = { from, to };
    latest = Math.max(latest, to + shift);
  });
  return t;
}

/** Rows that share a time stamp were sampled faster than it counts, so they are spread out. */
function spreadTies(t: Float64Array): void {
  let step = 0.001;
  for (let first = 0, next = 1; first < t.length; first = next++) {
    const time = at(t, first);
    while (t[next] === time) next++;
    const toNext = (at(t, next) - time) / (next - first);
    if (toNext * (next - first) <= 1.001) step = toNext;
    for (let i = first + 1; i < next; i++) t[i] = time + (i - first) * Math.min(step, toNext || 1);
  }
}

/** A lone value far outside its neighbours, such as a zero from a failed read. */
function isGlitch(values: ArrayLike<number>, rows: readonly number[], i: number): boolean {
  const near = (offset: number) => at(values, at(rows, i + offset));
  const beyond = Math.max(
    near(0) - Math.max(near(-1), near(1)),
    Math.min(near(-1), near(1)) - near(0),
  );
  if (!(beyond > 0.05)) return false;
  return beyond > 5 * (Math.abs(near(-1) - near(-2)) + Math.abs(near(2) - near(1)));
}

function columnOf(t: Float64Array, rows: readonly number[], values: ArrayLike<number>): Column {
  const column = { t: new Float64Array(rows.length), values: new Float64Array(rows.length) };
  rows.forEach((row, index) => {
    column.t[index] = at(t, row);
    column.values[index] = at(values, row);
  });
  spreadTies(column.t);
  return column;
}

function bridgeOf({ t }: Column): number {
  const usual = medianOf(sampled(t.length - 1, (i) => at(t, i + 1) - at(t, i)));
  return Math.max(0.1, 4 * usual);
}

/** A column at other times: NaN outside it, and in its gaps. Both clocks run forwards. */
export function resampled(column: Column, times: Float64Array): Float64Array {
  const { t, values } = column;
  const bridgeS = bridgeOf(column);
  let next = 0;
  return times.map((time) => {
    while (at(t, next) < time) next++;
    if (t[next] === time) return at(values, next);
    const span = at(t, next) - at(t, next - 1);
    const share = (time - at(t, next - 1)) / span;
    const isKnown = span <= bridgeS && share >= 0;
    return isKnown ? (1 - share) * at(values, next - 1) + share * at(values, next) : NaN;
  });
}

export function rowsOf({ timeS, motorMm, scaleMm = [], effort }: Trace): Rows {
  const efforts = effort?.values ?? [];
  const timed: number[] = [];
  for (let row = 0; row < timeS.length; row++) if (Number.isFinite(timeS[row])) timed.push(row);
  const t = unwound(timeS, timed);
  const columns = [t, motorMm, scaleMm, efforts];
  const rows = timed
    .sort((a, b) => at(t, a) - at(t, b))
    .filter((row, i, all) =>
      columns.some((column) => !Object.is(at(column, row), at(column, at(all, i - 1)))),
    );
  const filled = (values: ArrayLike<number>) => rows.filter((row) => Number.isFinite(values[row]));
  const positions = (values: ArrayLike<number>) =>
    columnOf(
      t,
      filled(values).filter((_, i, all) => !isGlitch(values, all, i)),
      values,
    );
  const motor = positions(motorMm);
  return {
    t: motor.t,
    motor: motor.values,
    scale: resampled(positions(scaleMm), motor.t),
    effort: resampled(columnOf(t, filled(efforts), efforts), motor.t),
    bridgeS: bridgeOf(motor),
  };
}

/** The motor's position at any time within the trace, or at its nearer end. */
export function positionAt({ t, motor }: Rows, time: number): number {
  const high = Math.min(t.length - 1, countUpTo(t, time) || 1);
  const low = Math.max(0, high - 1);
  const share = Math.min(1, Math.max(0, (time - at(t, low)) / (at(t, high) - at(t, low))));
  return (1 - share) * at(motor, low) + share * at(motor, high);
}
