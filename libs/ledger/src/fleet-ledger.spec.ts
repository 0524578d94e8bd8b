import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { currentLifeDuty, DAY_MS, historyFromRecords, HOUR_MS, isoTime } from '#libs/duty';
import { forecastAxis } from '#libs/prognosis';
import { Database } from '#libs/sqlite';
import { ALL_TIME } from '#libs/store';
import { FLEET_OF_A, rig, START } from '../../../test/support/ledger-rig.js';
import { steadyRun } from '../../../test/support/plant.js';
import { scratchFolder } from '../../../test/support/scratch.js';
import { overDragMeans, readHistory } from './index.js';

const axis = FLEET_OF_A.axes.get('a');

const signal = (most: number) =>
  fc.option(fc.integer({ min: -most, max: most }), { freq: 10, nil: null });
// Few enough times, across midnight and a long pause, that duplicates and gaps are common.
const time = fc
  .integer({ min: 0, max: 59 })
  .map((n) => START + n * 427_000 + (n > 44 ? DAY_MS : 0));
const record = fc.oneof(
  { weight: 6, arbitrary: fc.record({ ts: time, rpm: signal(900), load_n: signal(9000) }) },
  { weight: 3, arbitrary: fc.record({ ts: time, velocity_mm_s: signal(200) }) },
  { weight: 3, arbitrary: fc.record({ ts: time, load_pct: signal(120) }) },
  {
    weight: 3,
    arbitrary: fc.record({ ts: time, position_mm: signal(900), rpm: fc.constant(null) }),
  },
  { weight: 2, arbitrary: fc.record({ ts: time, revolutions_total: fc.nat(900) }) },
  { weight: 1, arbitrary: fc.record({ ts: time, on_change: fc.constant(1) }) },
  {
    weight: 1,
    arbitrary: fc.record({ ts: time, interval_s: fc.constant(400), revolutions: fc.nat(900) }),
  },
  { weight: 3, arbitrary: fc.record({ ts: time, drag_torque_nm: signal(9) }) },
  { weight: 1, arbitrary: fc.record({ ts: time, temperature_c: signal(80) }) },
  { weight: 1, arbitrary: fc.record({ ts: time, backlash_mm: fc.constantFrom(0.01, 0.02) }) },
  {
    weight: 1,
    arbitrary: fc.record({ ts: time.map((ts) => ts - 9000), event: fc.constant('replaced') }),
  },
);
const step = fc.constantFrom('more', 'more', 'flush', 'hurry', 'forecast', 'restart', 0, 1, 2);

const delivery = fc.array(record, { minLength: 1, maxLength: 60, size: 'max' }).chain((records) => {
  const repeated = fc.subarray(records).map((duplicates) => [...records, ...duplicates]);
  const shuffled = repeated.chain((all) => fc.shuffledSubarray(all, { minLength: all.length }));
  const ordered = repeated.map((all) => all.toSorted((a, b) => a.ts - b.ts));
  const steps = fc.array(step, { minLength: 120, maxLength: 120 });
  return fc.tuple(fc.constant(records), fc.oneof(shuffled, ordered), steps);
});

describe('the totals', () => {
  it('do not depend on order, duplicates, batching, restarts or crashes', async () => {
    const database = Database.open(scratchFolder());
    const property = fc.asyncProperty(delivery, async ([records, arrivals, steps]) => {
      database.log.run('DELETE FROM log');
      for (const table of [
        'checkpoints',
        'sample_blocks',
        'sample_tails',
        'hours',
        'marks',
        'days',
      ]) {
        database.run(`DELETE FROM ${table}`);
      }
      const ledger = rig(database);
      for (const [index, arrival] of arrivals.entries()) {
        await ledger.append({ records: [arrival] });
        const next = steps[index];
        if (next === 'flush') await ledger.flush();
        if (next === 'hurry') await ledger.flush('none');
        if (next === 'forecast') await ledger.forecastOnly();
        if (next === 'restart') ledger.restart();
        if (typeof next === 'number') await ledger.crashInFlush(next);
      }
      await ledger.flush();

      const checkpoint = await ledger.checkpoint();
      const history = historyFromRecords(axis, records);
      const stored = await readHistory(ledger.store, axis, checkpoint);
      expect(stored.history).toEqual(history);
      expect(checkpoint.faults ?? []).toEqual(history.faults ?? []);
      const duty = currentLifeDuty(axis, history, checkpoint.lastSeen);
      for (const [name, value] of Object.entries(duty)) {
        expect(Math.abs(checkpoint.duty[name] - value), name).toBeLessThanOrEqual(value * 1e-12);
      }
    });
    await fc.assert(property, { seed: 20260301, numRuns: Number(process.env.RUNS ?? 60) });
  });

  it('keep totals up between forecasts', async () => {
    const ledger = rig();
    const records = steadyRun(START, 600, { rpm: 10, load_n: 100 });
    await ledger.add({ records: records.slice(0, 100) });
    for (let first = 100; first < records.length; first += 170) {
      await ledger.append({ records: records.slice(first, first + 170) });
      await ledger.flush('none');
    }
    expect(await ledger.revolutions()).toBeCloseTo(6000, 8);
  });

  it('show totals that are not stored yet', async () => {
    const ledger = rig();
    await ledger.append({ records: steadyRun(START, 150, { rpm: 10 }) });
    await ledger.readAll();
    expect(await ledger.store.axes()).toEqual([]);
    expect(await ledger.revolutions()).toBeCloseTo(1500, 8);
  });

  it('keep an hour whose raw samples have expired, even from a partial repeat', async () => {
    const ledger = rig();
    const records = steadyRun(START, 150, { rpm: 10, load_n: 100 });
    await ledger.add({ records });
    await ledger.runFor(32 * DAY_MS);
    expect(await ledger.store.samples('a', ALL_TIME)).toEqual([]);
    for (const again of [records.slice(5, 20), records]) {
      await ledger.add({ records: again });
      expect(await ledger.revolutions()).toBeCloseTo(1500, 8);
    }
  });

  it('divide an expired hour in proportion at a replacement', async () => {
    const ledger = rig();
    await ledger.add({ records: steadyRun(START, 150, { rpm: 10 }) });
    await ledger.runFor(32 * DAY_MS);
    await ledger.add({ records: [{ ts: START + HOUR_MS / 2, event: 'replaced' }] });
    expect(await ledger.revolutions()).toBeCloseTo(1200, 8);
  });

  it('follow a late load through hundreds of hours that hold it', async () => {
    const ledger = rig();
    const records = Array.from({ length: 901 }, (_, i) => ({ ts: START + i * 1_800_000, rpm: 1 }));
    await ledger.add({ records });
    await ledger.add({ records: [{ ts: START, load_n: 700 }] });
    const { duty } = await ledger.checkpoint();
    expect(duty.unknownLoadRevolutions).toBe(0);
    expect(duty.equivalentLoadN).toBeCloseTo(700, 8);
  });

  it('are made again from the store when the checkpoint is gone', async () => {
    const database = Database.open(scratchFolder());
    const records = steadyRun(START, 300, { rpm: 10 });
    await rig(database).add({ records: [...records, { ts: START + HOUR_MS, event: 'replaced' }] });
    database.run('DELETE FROM checkpoints');
    const ledger = rig(database);
    await ledger.flush();
    expect(await ledger.revolutions()).toBeCloseTo(2400, 8);
  });
});

describe('a void', () => {
  const counts = Array.from({ length: 121 }, (_, minute) => ({
    ts: START + 60_000 * minute,
    revolutions_total: 5e6 + 60 * minute,
  }));
  const at = (ts, to = ts) => ({ void: { from: ts, to, scope: 'duty' } });

  it.for(['before', 'after'])('takes out a misplaced count that came %s it', async (order) => {
    const ledger = rig();
    const stray = { ...counts[50], ts: counts[50].ts + 20 * HOUR_MS };
    const entries = [{ records: counts.with(50, stray) }, at(stray.ts)];
    for (const entry of order === 'before' ? entries : entries.reverse()) {
      await ledger.add(entry);
    }
    expect(await ledger.checkpoint()).toMatchObject({
      duty: { revolutions: expect.closeTo(7200, 6), unobservedHours: 0 },
      faults: [],
    });
  });

  it('takes out one wild speed, and one wild summary', async () => {
    const summaries = [1, 2, 3].map((n) => ({
      ts: START + n * 600_000,
      interval_s: 600,
      revolutions: n === 2 ? 90_000 : 100,
    }));
    const speeds = steadyRun(START, 20, { rpm: 10 });
    speeds[1] = { ...speeds[1], rpm: 9000 };
    for (const records of [summaries, speeds]) {
      const ledger = rig();
      await ledger.add({ records });
      await ledger.add(at(records[1].ts));
      expect(await ledger.revolutions()).toBeCloseTo(200, 6);
    }
  });

  it('does not spread what a counter did within it over the time beside it', async () => {
    const ledger = rig();
    const raced = counts.map((record, minute) => ({
      ...record,
      revolutions_total: record.revolutions_total + 3000 * Math.max(0, Math.min(minute - 30, 60)),
    }));
    await ledger.add({ records: raced });
    await ledger.add(at(counts[30].ts, counts[90].ts));
    expect(await ledger.revolutions()).toBeCloseTo(3600, 6);
  });

  it('does not hold a speed past a stop that was within it', async () => {
    const ledger = rig();
    const records = [{ rpm: 60 }, { rpm: 0 }, { load_n: 5 }, { load_n: 6 }].map((fields, n) => ({
      ts: START + 600_000 * n,
      ...fields,
    }));
    await ledger.add({ records });
    await ledger.add(at(START + 300_000, START + 900_000));
    expect(await ledger.revolutions()).toBeCloseTo(300, 6);
  });
});

describe('the clock', () => {
  const records = steadyRun(START, 600, { rpm: 300, load_n: 9000 });

  it('moves the forecast of a silent axis on, by whole hours', async () => {
    const ledger = rig();
    await ledger.add({ records });
    const first = ledger.clock.now;
    for (const [wait, asOf] of [
      [HOUR_MS - 1, first],
      [1, first + HOUR_MS],
      [100 * DAY_MS + 5000, first + HOUR_MS + 100 * DAY_MS],
    ]) {
      ledger.clock.now += wait;
      await ledger.flush('due');
      expect(await ledger.report()).toMatchObject({
        as_of: isoTime(asOf),
        last_seen: isoTime(records.at(-1).ts),
        forecast: forecastAxis(axis, historyFromRecords(axis, records), { asOf }).forecast,
      });
    }
  });

  it('gives way to a record of this hour', async () => {
    const ledger = rig();
    ledger.clock.now += 600_000;
    await ledger.add({ records: [...records, { ts: ledger.clock.now - 1000, rpm: 0 }] });
    expect((await ledger.report()).as_of).toBe(isoTime(ledger.clock.now - 1000));
  });
});

describe('silence', () => {
  const byHand = (ts) => ({ ts, backlash_mm: 0.01, drag_torque_nm: 0.3 });

  it('outlasts a hand reading, and ends with telemetry even before that is stored', async () => {
    const ledger = rig();
    await ledger.add({ records: steadyRun(START, 10, { rpm: 10 }) });
    await ledger.add({ records: [4, 3, 2, 1, 0].map((n) => byHand(ledger.clock.now - n)) });
    expect(await ledger.report()).toMatchObject({ stale: true });
    await ledger.append({ records: [{ ts: ledger.clock.now + 1, rpm: 0 }] });
    await ledger.readAll();
    expect(await ledger.report()).toMatchObject({ stale: false });
  });

  it('is not said of an axis that never had telemetry', async () => {
    const ledger = rig();
    await ledger.add({ records: [byHand(START)] });
    expect(await ledger.report()).toMatchObject({ stale: false, last_seen: isoTime(START) });
  });
});

describe('drag readings', () => {
  const at = (minutes) => START + minutes * 60_000 + 7;
  const drag = (minutes, drag_torque_nm) => ({ ts: at(minutes), drag_torque_nm });
  const running = steadyRun(START, 150, { rpm: 10 });
  const dragOf = async (ledger) =>
    (await readHistory(ledger.store, axis, await ledger.checkpoint())).history.dragReadings.map(
      ({ ts, torqueNm }) => [ts, torqueNm],
    );
  async function expire(ledger) {
    await ledger.runFor(32 * DAY_MS);
  }
  /** As the voids route does it. */
  async function correct(ledger, ts, drag_torque_nm) {
    const stretch = await overDragMeans(ledger.store, 'a', { from: ts, to: ts, scope: 'drag' });
    await ledger.add({ void: stretch, records: [{ ts: stretch.to + 1, drag_torque_nm }] });
  }

  it.for([
    ['amid telemetry', running, false],
    ['amid telemetry that has expired', running, true],
    ['by themselves, expired', [], true],
  ])('are corrected one by one within an hour, %s', async ([, telemetry, expired]) => {
    const ledger = rig();
    const others = [{ ts: at(20), backlash_mm: 0.01 }, ...telemetry];
    await ledger.add({ records: [drag(10, 0.31), drag(20, 3), drag(30, 0.29), ...others] });
    if (expired) await expire(ledger);
    await correct(ledger, at(20), 0.3);
    await ledger.add({ records: [drag(30, 0.29)] });
    expect(await dragOf(ledger)).toEqual([
      [at(10), 0.31],
      [at(20) + 1, 0.3],
      [at(30), 0.29],
    ]);
    const { duty, models } = await ledger.report();
    expect(duty.revolutions).toBeCloseTo(telemetry.length > 0 ? 1500 : 0, 8);
    expect(models.backlash_trend.readings).toBe(1);
  });

  it('are an hourly mean where they stream, which is voided whole', async () => {
    const ledger = rig();
    await ledger.add({ records: Array.from({ length: 20 }, (_, n) => drag(n, n % 2 ? 1 : -3)) });
    expect(await dragOf(ledger)).toEqual([[at(19), 2]]);
    await correct(ledger, at(19), 0.3);
    await ledger.add({ records: [drag(20, 3)] });
    expect(await dragOf(ledger)).toEqual([[START + HOUR_MS, 0.3]]);
  });

  it.for([false, true])(
    'that were stored as a mean stay so, and can be corrected (expired: %s)',
    async (expired) => {
      const ledger = rig();
      await ledger.add({ records: [drag(10, 1), drag(20, 3), ...running] });
      const hours = await ledger.store.hours('a', ALL_TIME, 9);
      const old = hours.map((hour) => ({ ...hour, dragReadings: undefined }));
      await ledger.store.write([{ id: 'a', hours: old }]);
      ledger.restart();
      await ledger.flush();
      expect(await dragOf(ledger)).toEqual([[hours[0].lastTs, 2]]);
      if (expired) await expire(ledger);
      await correct(ledger, hours[0].lastTs, 0.3);
      expect(await dragOf(ledger)).toEqual([[START + HOUR_MS, 0.3]]);
    },
  );

  it('are forecast at once, unless they stream', async () => {
    const ledger = rig();
    await ledger.add({ records: running });
    const forecastsAfter = async (record) => {
      const { prognosis } = await ledger.checkpoint();
      await ledger.append({ records: [record] });
      await ledger.flush('urgent');
      return (await ledger.checkpoint()).prognosis !== prognosis;
    };
    const forecast = [];
    for (let n = 0; n < 10; n++) forecast.push(await forecastsAfter(drag(180 + n, 0.3)));
    expect(forecast).toEqual([...Array(8).fill(true), false, false]);
  });
});
