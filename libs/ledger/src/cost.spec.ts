import fc from 'fast-check';
import { describe, expect, it, vi } from 'vitest';
import {
  DAY_MS,
  dutyRuleOf,
  historyFromRecords,
  HOUR_MS,
  hoursOf,
  markOf,
  mergeSamples,
  nothingHeld,
  readingsOf,
} from '#libs/duty';
import { parseFleet } from '#libs/fleet';
import { forecastAxis, Siblings } from '#libs/prognosis';
import { Database } from '#libs/sqlite';
import { ALL_TIME, SqliteStore } from '#libs/store';
import { SCREWS } from '../../../test/support/plant.js';
import { scratchFolder } from '../../../test/support/scratch.js';
import { AxisLedger } from './axis/axis-ledger.js';
import { CondensedMarks } from './history/condensed-marks.js';
import { blankCheckpoint, readHistory } from './index.js';
import { MemoryAllowance } from './axis/memory-allowance.js';
import { ForecastThrottle } from './axis/forecast-throttle.js';

const axis = parseFleet(
  `${SCREWS}axes: [{ id: a, screw: ball, backlash_limit: 0.1 mm }]`,
  'fleet.yaml',
).axes.get('a');
const START = Date.UTC(2026, 2, 1, 21);
const NOW = START + 5 * DAY_MS;
const times = (count, make) => Array.from({ length: count }, (_, n) => make(n));

/** One axis's ledger on the real store, which counts the rows that are read from it. */
function rig(database = Database.open(scratchFolder())) {
  const store = new SqliteStore(database, { rawRetentionMs: 30 * DAY_MS, now: () => NOW });
  const read = { samples: 0, marks: 0, hours: 0 };
  const counting = Object.create(store);
  for (const table of Object.keys(read)) {
    counting[table] = async (...query) => {
      const rows = await store[table](...query);
      read[table] += rows.length;
      return rows;
    };
  }
  let checkpoint = blankCheckpoint('a');
  let ledger = new AxisLedger(axis, checkpoint, counting);
  return {
    store,
    read,
    restart(changes = {}) {
      const saved = { ...JSON.parse(JSON.stringify(checkpoint)), ...changes };
      ledger = new AxisLedger(axis, saved, counting);
    },
    /** Stores the entries, and says whether they called for a forecast at once. */
    async add(...entries) {
      Object.assign(read, { samples: 0, marks: 0, hours: 0 });
      for (const entry of entries) ledger.apply({ axis: 'a', ...entry }, NOW);
      const { isUrgent } = ledger;
      await store.write([await ledger.drain()]);
      if (ledger.hasLate) await store.write([await ledger.countLate()]);
      return isUrgent;
    },
    save: () => (checkpoint = ledger.checkpoint()),
    async forecast() {
      const { days } = await ledger.refresh(new Siblings(), NOW);
      await store.write([{ id: 'a', days }]);
      return this.save();
    },
  };
}

const sample = (ts) => ({ ts, rpm: 100 + (ts % 47), load_n: 500 + (ts % 311) });
const gauged = (ts, n) => ({
  ts,
  at_mm: ((n * 7919) % 100_003) / 100,
  backlash_mm: 0.02 + (n % 7) / 1000,
});

async function expectHoursOf(ledger, records) {
  const rule = dutyRuleOf(axis, ledger.save().milestones);
  const samples = mergeSamples(records);
  const plain = (value) => JSON.parse(JSON.stringify(value));
  expect(plain(await ledger.store.hours('a', ALL_TIME, 999))).toEqual(
    plain(hoursOf(samples, rule, nothingHeld())),
  );
  expect((await ledger.store.samples('a', ALL_TIME)).length).toBe(samples.length);
}

describe('late samples', () => {
  it.for([
    ['2 s late', 2000, []],
    ['a minute late', 60_000, []],
    ['behind one that is stamped ahead', 2000, [sample(START + 9 * HOUR_MS)]],
  ])('%s soon need no reading of the store, also across the hour', async ([, lateMs, ahead]) => {
    const ledger = rig();
    const at = (n) => START + HOUR_MS - 130_000 + 20 * n;
    const all = [...times(6000, (n) => sample(at(n))), ...ahead];
    await ledger.add({ records: all });
    const reads = [];
    for (let first = 6000; first < 7500; first += 50) {
      const records = [...times(50, (n) => sample(at(first + n))), sample(at(first) - lateMs + 5)];
      await ledger.add({ records });
      all.push(...records);
      reads.push(ledger.read.samples);
    }
    expect(reads.slice(2)).toEqual(Array(28).fill(0));
    expect(JSON.stringify(ledger.save()).length).toBeLessThan(5000);
    await expectHoursOf(ledger, all);
  });

  it('give the same hours for any lateness, duplicates, batches and crashes', async () => {
    const database = Database.open(scratchFolder());
    const batch = fc.record({
      count: fc.constantFrom(0, 1, 2, 5, 30, 30, 600),
      late: fc.array(fc.tuple(fc.oneof(fc.nat(8), fc.nat(60), fc.nat(2500)), fc.nat(2)), {
        maxLength: 3,
      }),
      then: fc.constantFrom('save', 'save', 'save', 'save', 'go on', 'go on', 'crash'),
    });
    const batches = fc.array(batch, { minLength: 15, maxLength: 15 });
    const stepMs = fc.constantFrom(20, 2000, 20_000);
    const property = fc.asyncProperty(stepMs, batches, async (step, plan) => {
      for (const table of ['sample_blocks', 'sample_tails', 'hours'])
        database.run(`DELETE FROM ${table}`);
      const ledger = rig(database);
      const at = (halfSteps) => START - 5000 + (halfSteps * step) / 2;
      const all = [];
      let [next, uncommitted] = [0, []];
      for (const { count, late, then } of plan) {
        const records = times(count, () => sample(at(2 * next++)));
        for (const [behind, rpm] of late)
          records.push({ ts: at(2 * next - behind), rpm: 90 * rpm });
        all.push(...records);
        uncommitted.push({ records });
        await ledger.add({ records });
        if (then === 'crash') ledger.restart();
        for (const entry of then === 'crash' ? uncommitted : []) await ledger.add(entry);
        if (then === 'save') [uncommitted] = [[], ledger.save()];
      }
      await expectHoursOf(ledger, all);
    });
    await fc.assert(property, { seed: 20260301, numRuns: Number(process.env.RUNS ?? 40) });
  });

  it('far apart do not have the hours between them read', async () => {
    const ledger = rig();
    const records = times(2000, (n) => sample(START - n * HOUR_MS)).reverse();
    await ledger.add({ records });
    await ledger.add({ records: [0, 1990].map((n) => ({ ts: records[n].ts, temperature_c: 20 })) });
    expect(ledger.read.hours).toBeLessThan(500);
    const hours = await ledger.store.hours('a', ALL_TIME, 2000);
    expect(hours.filter(({ temperature }) => temperature)).toHaveLength(2);
  });
});

describe('50,000 places at one time', () => {
  it('are cut to the worst 5,000, from one message or many, and the worst is forecast', async () => {
    const ledger = rig();
    const records = times(50_000, (n) => gauged(START, n));
    records[31_234].backlash_mm = 0.07;
    await ledger.add({ records: records.slice(0, 30_000) });
    await ledger.add(...records.slice(30_000).map((record) => ({ records: [record] })));
    const checkpoint = await ledger.forecast();
    expect((await ledger.store.marks('a', ALL_TIME))[0].gaugings).toHaveLength(5000);
    expect(checkpoint.prognosis.trend.backlashMm).toBe(0.07);
    expect(JSON.stringify(checkpoint).length).toBeLessThan(5000);
  });
});

describe('a gauge that streams', () => {
  it('has only its last minute read for a forecast, which is that of all its readings', async () => {
    const ledger = rig();
    const records = times(9000, (n) => gauged(START + 100 * n, n));
    await ledger.add({ records });
    await ledger.forecast();
    records.push(gauged(START + 899_950, 1));
    await ledger.add({ records: records.slice(-1) });
    const { prognosis } = await ledger.forecast();
    expect(ledger.read.marks).toBeLessThan(700);
    expect(prognosis.trend.readings).toBeLessThanOrEqual(240);
    const history = historyFromRecords(axis, records);
    expect(prognosis).toEqual(forecastAxis(axis, history, { asOf: NOW, band: false }));
  });

  it('makes the same history from memory as from the store, for any order', async () => {
    const database = Database.open(scratchFolder());
    const burst = fc.record({
      minute: fc.constantFrom(0, 1, 30, 59, 60, 125, 179, 181, 300),
      count: fc.constantFrom(1, 60, 300),
      stepMs: fc.constantFrom(0, 110, 9000),
      at: fc.constantFrom({}, {}, { at_mm: 50 }, { at_mm: undefined }),
      event: fc.constantFrom(undefined, undefined, undefined, 'adjusted', 'replaced'),
    });
    const property = fc.asyncProperty(fc.array(burst, { minLength: 7 }), async (bursts) => {
      for (const table of ['marks', 'days']) database.run(`DELETE FROM ${table}`);
      const ledger = rig(database);
      const condensed = new CondensedMarks(ledger.store, 'a');
      let history;
      for (const { minute, count, stepMs, at, event } of bursts) {
        const from = START + 60_000 * minute;
        const records = times(count, (n) => ({ ...gauged(from + n * stepMs, n + minute), ...at }));
        await ledger.add({ records: [...records, { ts: from + 5000, event }] });
        condensed.forgetFrom(from);
        ({ history } = await readHistory(ledger.store, axis, ledger.save(), condensed));
      }
      expect(history).toEqual((await readHistory(ledger.store, axis, ledger.save())).history);
    });
    await fc.assert(property, { seed: 20260301, numRuns: Number(process.env.RUNS ?? 15) });
  });

  it('has a day thinned that an earlier release stored whole', async () => {
    const ledger = rig();
    const records = times(1000, (n) => gauged(START + 1000 * n, n));
    await ledger.add({ records: [...records, sample(START + DAY_MS)] });
    await ledger.forecast();
    const [day] = await ledger.store.days('a', ALL_TIME);
    const readings = records.map(markOf).flatMap(readingsOf);
    const whole = { segments: [], readings, dragReadings: [], events: [], dutySpan: null };
    await ledger.store.write([{ id: 'a', days: [{ day: day.day, ...whole }] }]);
    await ledger.forecast();
    expect((await ledger.forecast()).rolledUpTo).toBeGreaterThan(day.day);
    expect((await ledger.store.days('a', ALL_TIME))[0]).toEqual(day);
  });

  it('is not forecast at once, but an event amid it is', async () => {
    const clock = vi.spyOn(performance, 'now').mockReturnValue(0);
    const ledger = rig();
    const pressed = [];
    for (let n = 0; n < 22; n++) {
      pressed.push(await ledger.add({ records: [gauged(START + n, n)] }));
      await ledger.forecast();
    }
    pressed.push(await ledger.add({ records: [{ ts: START + 99, event: 'adjusted' }] }));
    clock.mockRestore();
    expect(pressed).toEqual([...Array(20).fill(true), false, false, true]);
  });

  it('does not hold up a reading that comes a minute after it', () => {
    const throttle = new ForecastThrottle();
    expect(times(1000, () => throttle.allows('reading', 0)).filter(Boolean)).toHaveLength(20);
    expect(throttle.allows('reading', 60_000)).toBe(true);
  });

  it('is not read again for two duplicates at its ends', async () => {
    const ledger = rig();
    const records = times(1000, (n) => gauged(START + 1000 * n, n));
    await ledger.add({ records });
    await ledger.add({ records: [0, 999].map((n) => ({ ...records[n], at_mm: 5000 })) });
    expect(ledger.read.marks).toBe(2);
    const marks = await ledger.store.marks('a', ALL_TIME);
    expect(marks.filter(({ gaugings }) => gaugings.length === 2)).toHaveLength(2);
  });
});

describe('many milestones', () => {
  it('divide duty exactly: 30,000 replacements within one stretch', async () => {
    const ledger = rig();
    const replaced = times(30_000, (n) => ({
      records: [{ ts: START + n + 1, event: 'replaced' }],
    }));
    const running = [START, START + 60_000].map((ts) => ({ ts, rpm: 60 }));
    await ledger.add(...replaced, { records: running });
    expect((await ledger.forecast()).duty.revolutions).toBeCloseTo(30, 8);
  });

  it('take out what they cover: 10,000 voids, and 1,000 over decades', async () => {
    const ledger = rig();
    await ledger.add({ records: times(61, (n) => ({ ts: START + 60_000 * n, rpm: 60 })) });
    const entry = (from, to) => ({ void: { from, to, scope: 'duty' } });
    await ledger.add(
      ...times(10_000, (n) => entry(START + 100 + 4 * n, START + 102 + 4 * n)),
      ...times(1000, (n) => entry(n, START - 1)),
    );
    expect((await ledger.forecast()).duty.revolutions).toBeCloseTo(3580, 6);
  });
});

describe('the memory allowance', () => {
  it('clears the caches longest unused, until the rest fit', () => {
    const allowance = new MemoryAllowance(10);
    const cleared = [];
    const [a, b, c] = [...'abc'].map((name) => ({ clear: () => cleared.push(name) }));
    for (const cache of [a, b, a, c]) allowance.use(cache, 4);
    expect(cleared).toEqual(['b']);
    allowance.use(c, 11);
    expect(cleared).toEqual(['b', 'c']);
  });
});
