import { describe, expect, it } from 'vitest';
import { DAY_MS, HOUR_MS, hoursOf, markOf, nothingHeld, startOfHour } from '#libs/duty';
import { Database } from '#libs/sqlite';
import { ALL_TIME, loadInfluxStore, SqliteStore } from '#libs/store';
import { scratchFolder } from '../support/scratch.js';
import { influxSettings, useServers } from '../support/servers.js';

const retention = { rawRetentionMs: 30 * DAY_MS, now: Date.now };
const RECENT = startOfHour(Date.now() - DAY_MS);
const ANCIENT = Date.UTC(2016, 9, 6);
const RULE = { maxGapMs: 2 * HOUR_MS, travelFrom: 'speed', cuts: [] };
const ODD_ID = `=1+1, <b>a'b"c</b> µ`;

function storeContract(open) {
  it('holds chunks in order, sums them up, and lets them go', async () => {
    const store = await open();
    expect(await store.holds()).toEqual([]);
    const held = [RECENT, RECENT + 1, RECENT + 400 * DAY_MS].map((ts, n) => ({
      ts,
      earlier: 10 * n,
      records: 10,
      body: JSON.stringify([ODD_ID, n, 'a\\\n']),
    }));
    await store.write([
      { id: ODD_ID, held },
      { id: 'b', held: held.slice(0, 1) },
    ]);
    expect(await store.held(ODD_ID, 0, 2)).toEqual(held.slice(0, 2));
    expect(await store.held(ODD_ID, RECENT + 1, 2)).toEqual(held.slice(2));
    await store.write([ODD_ID, 'b'].map((id) => ({ id, released: [RECENT] })));
    expect(await store.holds()).toMatchObject([
      { axis: ODD_ID, records: 20, first: { ts: held[1].ts }, last: { ts: held[2].ts } },
    ]);
    expect([await store.held('b', 0, 9), await store.axes()]).toEqual([[], []]);
  });

  it.for([RECENT, ANCIENT])('gives back samples from %i exactly', async (start) => {
    const store = await open();
    const samples = [
      { ts: start, rpm: 20, load_n: null },
      { ts: start + 1, rpm: 0.1 + 0.2, load_pct: -1e-7, contested: 1 },
      { ts: start + HOUR_MS - 1, rpm: null, temperature_c: null },
      { ts: start + HOUR_MS, position_mm: 1 },
    ];
    await store.write([
      { id: ODD_ID, samples },
      { id: 'other', samples },
    ]);
    expect(await store.samples(ODD_ID, ALL_TIME)).toEqual(samples);

    const merged = { ts: start, rpm: 20, load_n: 7 };
    await store.write([{ id: ODD_ID, samples: [merged] }]);
    await store.write([{ id: ODD_ID, samples: [merged] }]);
    await store.expire();
    const firstHour = await store.samples(ODD_ID, { from: start, to: start + HOUR_MS });
    expect(firstHour).toEqual([merged, samples[1], samples[2]]);
  });

  it('lists hours in order, within a range and a limit, and replaces them', async () => {
    const store = await open();
    const times = [ANCIENT, ANCIENT + HOUR_MS, RECENT, RECENT + HOUR_MS];
    const hoursAt = (rpm) =>
      hoursOf(
        times.map((ts) => ({ ts, rpm })),
        RULE,
        nothingHeld(),
      );
    await store.write([{ id: ODD_ID, hours: hoursAt(1).reverse() }]);
    const hours = hoursAt(2);
    await store.write([{ id: ODD_ID, hours }]);
    expect(await store.hours(ODD_ID, ALL_TIME, 3)).toEqual(hours.slice(0, 3));
    expect(await store.hours(ODD_ID, { from: times[1], to: times[3] }, 9)).toEqual(
      hours.slice(1, 3),
    );
    expect(await store.hourBefore(ODD_ID, RECENT)).toEqual(hours[1]);
    expect(await store.hourBefore(ODD_ID, ALL_TIME.to)).toEqual(hours[3]);
    expect(await store.hourBefore(ODD_ID, ANCIENT)).toBeUndefined();
  });

  it('keeps marks and days, and knows which axes have history', async () => {
    const store = await open();
    expect(await store.axes()).toEqual([]);
    const voids = [{ from: ANCIENT, to: RECENT, scope: 'all', reason: 'a\\"b\n c\\' }];
    const marks = [{ ...markOf({ ts: ANCIENT, backlash_mm: 0.1, event: 'replaced' }), voids }];
    const days = [{ day: ANCIENT, segments: [], dutySpan: null }];
    const hours = hoursOf([{ ts: RECENT, rpm: 1 }], RULE, nothingHeld());
    await store.write([
      { id: ODD_ID, marks, days },
      { id: 'b', hours },
    ]);
    expect(await store.marks(ODD_ID, ALL_TIME)).toEqual(marks);
    expect(await store.days(ODD_ID, ALL_TIME)).toEqual(days);
    expect(await store.marks(`' OR 1=1 OR "axis" != '`, ALL_TIME)).toEqual([]);
    expect(await store.axes()).toEqual([ODD_ID, 'b']);
    await store.ping();
  });
}

describe('the store on SQLite', () => {
  storeContract(async () => new SqliteStore(Database.open(scratchFolder()), retention));
});

describe('the store on InfluxDB', () => {
  const servers = useServers(['influx']);
  storeContract(
    async () => new (await loadInfluxStore())(influxSettings(servers.influx), retention),
  );
});
