import type { TelemetryRecord } from '#libs/duty';
import { Random } from '../../libs/simulator/src/random.js';

export const LEAD_MM = 10;
const START = Date.UTC(2026, 2, 2, 7);

interface State {
  mm: number;
  mmPerS: number;
  travelMm: number;
  loadN: number;
}

/** An axis that moves from point to point with pauses between, and whose travel is known exactly. */
export class TrueAxis {
  readonly random: Random;
  readonly start: number;
  readonly seconds: number;
  private readonly legs: Array<State & { at: number }> = [];
  private cursor = 0;

  constructor(seed: number) {
    const random = (this.random = new Random(seed));
    this.start = START + 1000 * Math.floor(random.between(0, 3600));
    this.seconds = 600 * Math.round(random.between(9, 15));
    const [strokeMm, feed, loadN] = [
      random.between(300, 600),
      random.between(15, 60),
      random.between(500, 3000),
    ];
    for (let [at, mm, travelMm] = [0, 0, 0]; at < this.seconds + 60;) {
      const to =
        mm > 0 ? -strokeMm * random.between(0.3, 0.5) : strokeMm * random.between(0.3, 0.5);
      const mmPerS = Math.sign(to - mm) * feed * random.between(0.9, 1.1);
      this.legs.push({ at, mm, mmPerS, travelMm, loadN: Math.sign(mmPerS) * loadN });
      at += (to - mm) / mmPerS;
      travelMm += Math.abs(to - mm);
      mm = to;
      this.legs.push({ at, mm, mmPerS: 0, travelMm, loadN: loadN / 10 });
      at += random.between(0.2, 6);
    }
  }

  at(second: number): State {
    const { legs } = this;
    // Times are mostly asked for in order, so the search starts from the last answer.
    while (this.cursor > 0 && legs[this.cursor].at > second) this.cursor--;
    while (legs[this.cursor + 1]?.at <= second) this.cursor++;
    const leg = legs[this.cursor];
    const moved = leg.mmPerS * Math.max(0, second - leg.at);
    return {
      mmPerS: leg.mmPerS,
      loadN: leg.loadN,
      mm: leg.mm + moved,
      travelMm: leg.travelMm + Math.abs(moved),
    };
  }

  get revolutions(): number {
    return this.at(this.seconds).travelMm / LEAD_MM;
  }

  ts(second: number): number {
    return this.start + Math.round(1000 * second);
  }

  /** A record every `period` seconds, with a noisy load. */
  poll(period: number, fieldsOf: (state: State, second: number) => object): TelemetryRecord[] {
    return Array.from({ length: Math.floor(this.seconds / period) + 1 }, (_, index) => {
      const second = index * period;
      const state = this.at(second);
      const load_n = round(state.loadN * this.random.scatter(0.05), 1);
      return { ts: this.ts(second), load_n, ...fieldsOf(state, second) };
    });
  }

  /** A record whenever the speed changes. */
  changes(): TelemetryRecord[] {
    return this.legs
      .filter(({ at }) => at <= this.seconds)
      .map((leg) => ({ ts: this.ts(leg.at), ...rpm(leg) }));
  }
}

const round = (value: number, digits: number) => Number(value.toFixed(digits));
const rpm = ({ mmPerS }: State) => ({ rpm: round((60 * mmPerS) / LEAD_MM, 1) });
const position = ({ mm }: State) => ({ position_mm: round(mm, 2) });
const both = (state: State) => ({ ...rpm(state), ...position(state) });
const count = ({ travelMm }: State, from: number) => Math.floor(from + travelMm / LEAD_MM);
const counter = (from: number) => (state: State) => ({ revolutions_total: count(state, from) });
const unsigned = (value: number, scale: number) =>
  round(((Math.round(value / scale) + 65_536) % 65_536) * scale, 2);

type Gateway = (axis: TrueAxis) => TelemetryRecord[];

const summaries = (axis: TrueAxis, interval_s: number, delay = 0) =>
  axis
    .poll(interval_s, (_, second) => ({
      ts: axis.ts(second + delay),
      interval_s,
      travel_mm: axis.at(second + delay).travelMm - axis.at(second + delay - interval_s).travelMm,
    }))
    .slice(1);

const later = (records: TelemetryRecord[], seconds: number) =>
  records.map((record) => ({ ...record, ts: record.ts + Math.round(1000 * seconds) }));

/** Changes the records from a moment of motion early in the run. */
function failing(
  records: TelemetryRecord[],
  axis: TrueAxis,
  change: (record: TelemetryRecord, last: TelemetryRecord) => TelemetryRecord,
) {
  const from = axis.random.between(0.1, 0.4) * records.length;
  const isMoving = ({ ts }) => axis.at((ts - axis.start) / 1000).mmPerS !== 0;
  const last = records.findIndex((record, index) => index > from && isMoving(record));
  return records.map((record, index) => (index > last ? change(record, records[last]) : record));
}

function oneWrong(axis: TrueAxis, change: (record: TelemetryRecord) => object) {
  const records = axis.poll(60, counter(5_000_000));
  const index = Math.floor(axis.random.between(0.1, 0.9) * records.length);
  return records.with(index, { ...records[index], ...change(records[index]) });
}

const without = (field: string) => (record: TelemetryRecord) => ({ ...record, [field]: undefined });

export const HEALTHY: Record<string, Gateway> = {
  'speed at 1 Hz': (axis) => axis.poll(1, rpm),
  'speed and position at 1 Hz': (axis) => axis.poll(1, both),
  'speed and position at 5 Hz': (axis) => axis.poll(0.2, both),
  'speed and position every 3 s': (axis) => axis.poll(3, both),
  'a speed that lags its position': (axis) =>
    axis.poll(0.5, (state, second) => ({ ...position(state), ...rpm(axis.at(second - 0.4)) })),
  'a noisy speed and position': (axis) =>
    axis.poll(1, (state) => ({
      rpm: round(rpm(state).rpm + axis.random.between(-1, 1), 1),
      position_mm: round(state.mm + axis.random.between(-0.02, 0.02), 3),
    })),
  'position alone': (axis) => axis.poll(0.5, position),
  'position stamped on arrival': (axis) =>
    axis.poll(0.5, (state, second) => ({
      ...position(state),
      ts: axis.ts(second + axis.random.between(0, 0.4)),
    })),
  'speed on change': (axis) => axis.changes().map((record) => ({ ...record, on_change: 1 })),
  'speed on change, within max_gap': (axis) => axis.changes(),
  'speed beside a counter': (axis) => axis.poll(1, (s) => ({ ...rpm(s), ...counter(900)(s) })),
  'a load every five minutes': (axis) =>
    axis.poll(1, (state, second) => ({
      ...rpm(state),
      ...(second % 300 && { load_n: undefined }),
    })),
  'a short outage': (axis) => axis.poll(1, rpm).toSpliced(2000, 200),
  'every record twice': (axis) => axis.poll(1, both).flatMap((record) => [record, record]),
  'a counter every second': (axis) => axis.poll(1, counter(5_000_000)),
  'a counter every ten minutes': (axis) => axis.poll(600, counter(0)),
  'a counter that rocks at rest': (axis) =>
    axis.poll(1, (state) => counter(800_000 + axis.random.between(-2, 2))(state)),
  'a counter that is reset': (axis) =>
    axis.poll(10, (state, second) =>
      counter(second < 3000 ? 123_456 : -count(axis.at(2995), 0))(state),
    ),
  'a counter with failed reads': (axis) =>
    axis.poll(10, (state, second) =>
      second % 700 > 670 ? { revolutions_total: 0 } : counter(70_000)(state),
    ),
  'a counter that is known to wrap': (axis) =>
    axis.poll(60, (s) => ({ revolutions_total: count(s, 60_000) % 65_536, counter_wrap: 65_536 })),
  'summaries every ten minutes': (axis) => summaries(axis, 600),
  'summaries stamped on arrival': (axis) =>
    summaries(axis, 5).flatMap((record) => later([record], axis.random.between(0, 2))),
};

/** Each with the kind of fault that it should raise, if it raises any. */
// prettier-ignore
export const FAULTY: Record<string, [kind: string, Gateway]> = {
  'all values freeze': ['frozen', (axis) => failing(axis.poll(2, both), axis, ({ ts }, last) => ({ ...last, ts }))],
  'speed and load freeze': ['frozen', (axis) => failing(axis.poll(2, rpm), axis, ({ ts }, last) => ({ ...last, ts }))],
  'speed and counter freeze': ['frozen', (axis) => failing(axis.poll(10, (s) => ({ ...rpm(s), ...counter(900)(s), load_n: 500 })), axis, ({ ts }, last) => ({ ...last, ts }))],
  'summaries freeze': ['frozen', (axis) => failing(summaries(axis, 120), axis, ({ ts }, last) => ({ ...last, ts }))],
  'the load freezes': ['frozen', (axis) => failing(axis.poll(2, rpm), axis, (record, { load_n }) => ({ ...record, load_n }))],
  'the position freezes': ['frozen', (axis) => failing(axis.poll(1, (s) => ({ ...position(s), rpm: 200 + axis.random.between(0, 9) })), axis, (record, { position_mm }) => ({ ...record, position_mm }))],
  'the speed stops': ['stopped', (axis) => failing(axis.poll(2, rpm), axis, without('rpm'))],
  'the speed becomes unknown': ['stopped', (axis) => failing(axis.poll(2, rpm), axis, (record) => ({ ...record, rpm: null }))],
  'the load stops': ['stopped', (axis) => failing(axis.poll(2, rpm), axis, without('load_n'))],
  'the position stops': ['stopped', (axis) => failing(axis.poll(1, position), axis, without('position_mm'))],
  'the counter stops': ['stopped', (axis) => failing(axis.poll(10, counter(900)), axis, without('revolutions_total'))],
  'records come too seldom': ['stopped', (axis) => axis.poll(120, rpm)],
  'the speed sticks at zero': ['disagrees', (axis) => failing(axis.poll(1, both), axis, (record) => ({ ...record, rpm: 0 }))],
  'the speed is too low': ['disagrees', (axis) => axis.poll(1, (s) => ({ ...position(s), velocity_mm_s: round(s.mmPerS * 0.7, 1) }))],
  'the speed is that of a geared motor': ['disagrees', (axis) => axis.poll(1, (s) => ({ ...position(s), rpm: 1.5 * rpm(s).rpm }))],
  'the speed is twice the count': ['disagrees', (axis) => axis.poll(10, (s) => ({ ...counter(900)(s), rpm: 2 * rpm(s).rpm }))],
  'stamps are whole seconds': ['coarse_time', (axis) => axis.poll(0.25, (s, second) => ({ ...rpm(s), ts: axis.ts(Math.floor(second)) }))],
  'stamps are whole minutes': ['coarse_time', (axis) => axis.poll(1, (s, second) => ({ ...position(s), ts: axis.ts(second - (second % 60)) }))],
  'a count is stamped 20 h ahead': ['counter', (axis) => oneWrong(axis, ({ ts }) => ({ ts: ts + 72_000_000 }))],
  'a count is stamped 8 min back': ['counter', (axis) => oneWrong(axis, ({ ts }) => ({ ts: ts - 500_000 }))],
  'a count is far too high': ['counter', (axis) => oneWrong(axis, () => ({ revolutions_total: 5_065_535 }))],
  'a count is a little too high': ['counter', (axis) => oneWrong(axis, (record) => ({ revolutions_total: record.revolutions_total + 900 }))],
  'a count is far too low': ['counter', (axis) => oneWrong(axis, () => ({ revolutions_total: 19_264 }))],
  'the counter is set back': ['counter', (axis) => axis.poll(60, (s, second) => counter(second < 3000 ? 800_000 : 300_000)(s))],
  'the counter is set forward': ['counter', (axis) => axis.poll(60, (s, second) => counter(second < 3000 ? 800_000 : 820_000)(s))],
  'two send the counter': ['two_senders', (axis) => [...axis.poll(10, counter(5000)), ...later(axis.poll(10, counter(5000)), 23)]],
  'two send counters of their own': ['two_senders', (axis) => [...axis.poll(10, counter(5_000_000)), ...later(axis.poll(10, counter(40)), 3)]],
  'two send summaries': ['two_senders', (axis) => [...summaries(axis, 60), ...summaries(axis, 60, axis.random.between(1, 59))]],
  'two send the position': ['two_senders', (axis) => [...axis.poll(1, position), ...later(axis.poll(1, position), axis.random.between(1.1, 5.9))]],
  'two send positions from different origins': ['two_senders', (axis) => [...axis.poll(1, position), ...later(axis.poll(1, (s) => ({ position_mm: s.mm + 250 })), 0.5)]],
  'the speed is read without its sign': ['register', (axis) => axis.poll(1, (s) => ({ rpm: unsigned(rpm(s).rpm, 0.1) }))],
  'the velocity is read without its sign': ['register', (axis) => axis.poll(1, (s) => ({ velocity_mm_s: unsigned(s.mmPerS, 0.01) }))],
  'the position is read without its sign': ['register', (axis) => axis.poll(1, (s) => ({ position_mm: unsigned(s.mm, 0.01) }))],
  'the counter wraps': ['register', (axis) => axis.poll(600, (s) => ({ revolutions_total: count(s, 60_000) % 65_536 }))],
};
