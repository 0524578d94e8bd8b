import { describe, expect, it } from 'vitest';
import { DAY_MS, HOUR_MS } from '#libs/duty';
import { checksum, Database } from '#libs/sqlite';
import { zeroPage } from '../../../test/support/damage.js';
import { scratchFolder } from '../../../test/support/scratch.js';
import { ALL_TIME, SqliteStore } from './index.js';

const START = Date.UTC(2026, 2, 1);
const run = (length, stepMs, first = 0) =>
  Array.from({ length }, (_, n) => ({
    ts: START + (first + n) * stepMs,
    rpm: ((first + n) ** 3 % 9973) / 10,
  }));

function rig(database = Database.scratch()) {
  const clock = { now: START };
  const now = () => clock.now;
  const store = new SqliteStore(database, { rawRetentionMs: 3 * DAY_MS, now, elapsed: now });
  return {
    database,
    store,
    write: (samples, id = 'a') => store.write([{ id, samples }]),
    read: (range = ALL_TIME) => store.samples('a', range),
    count: (table) => database.value(`SELECT count(*) FROM ${table}`),
    async runFor(hours) {
      for (let hour = 0; hour < hours; hour++) {
        while (await store.expire());
        clock.now += HOUR_MS;
      }
      while (await store.expire());
    },
  };
}

describe('raw samples', () => {
  it('take few bytes when they come one by one', async () => {
    const { write, read, database } = rig();
    const samples = run(700, 1000);
    for (const sample of samples) await write([sample]);
    expect(await read()).toEqual(samples);
    const bytes = database.value("SELECT sum(payload) FROM dbstat WHERE name LIKE 'sample%'");
    expect(bytes / samples.length).toBeLessThan(3);
  });

  it.for([1000, 60_000, HOUR_MS, 30 * DAY_MS])(
    '%i ms apart are found by any hour',
    async (stepMs) => {
      const { write, read } = rig();
      const samples = run(2000, stepMs);
      for (const part of [samples.slice(900, 1990), samples.slice(0, 1000), samples.slice(1980)])
        await write(part);
      for (const { ts } of samples.filter((_, n) => n % 111 === 0)) {
        const from = ts - (ts % HOUR_MS);
        const to = from + HOUR_MS;
        expect(await read({ from, to })).toEqual(samples.filter(({ ts }) => ts >= from && ts < to));
      }
    },
  );

  it('of axes that send alike are sealed in different rounds', async () => {
    const { store, count } = rig();
    const sealed = [0];
    for (let round = 0; round < 20; round++) {
      const samples = run(15, 1000, 15 * round);
      await store.write(Array.from({ length: 40 }, (_, n) => ({ id: `axis${n}`, samples })));
      sealed.push(count('sample_blocks'));
    }
    expect(sealed.at(-1)).toBeGreaterThanOrEqual(40);
    expect(Math.max(...sealed.slice(1).map((all, n) => all - sealed[n]))).toBeLessThan(12);
  });

  it('of a slow sender expire no sooner than is due, and at most a day later', async () => {
    const { write, read, runFor } = rig();
    for (const sample of run(150, HOUR_MS)) {
      await write([sample]);
      await runFor(1);
    }
    // The retention of 72 hours, and 25 for a sender whose clock is ahead.
    const kept = (await read()).length;
    expect([kept >= 97, kept <= 97 + 24]).toEqual([true, true]);
    await runFor(97);
    expect(await read()).toEqual([]);
  });

  it('that follow a damaged tail are kept', async () => {
    const warnings = [];
    const { write, read, database } = rig(
      Database.open(scratchFolder(), false, (text) => warnings.push(text)),
    );
    await write(run(500, 1000));
    await write(run(2, HOUR_MS, 1));
    database.run("UPDATE sample_tails SET body = x'0701'");
    await write(run(2, HOUR_MS, 3));
    expect(await read()).toEqual([...run(500, 1000), ...run(2, HOUR_MS, 3)]);
    expect(warnings).toEqual([
      expect.stringMatching(/"a" in the hours from \S+T01:00\S+ to \S+T02:00/),
    ]);
  });

  it("do not expire by another axis's damaged stamp", async () => {
    const { write, database } = rig();
    await write(run(1000, 1000));
    await write(run(2, 1000), 'b');
    database.run(`UPDATE sample_tails SET expires_from = expires_from + ${2 ** 35}`);
    for (let restarts = 0; restarts < 2; restarts++) {
      const again = rig(database);
      await again.runFor(1);
      await again.write(run(1, 1000, 5), 'b');
      expect(await again.read()).toHaveLength(1000);
    }
  });

  it('are written on when the last page of blocks is damaged', async () => {
    const [folder, warnings] = [scratchFolder(), []];
    const before = rig(Database.open(folder));
    await before.write(run(6000, 1000));
    before.database.close();
    zeroPage(folder, 'sample_blocks', 1);
    const { write, read } = rig(Database.open(folder, false, (text) => warnings.push(text)));
    await write(run(300, 1000, 6000));
    const found = await read();
    expect(found).toEqual([...run(found.length - 300, 1000), ...run(300, 1000, 6000)]);
    expect(found.length).toBeGreaterThan(3000);
    expect(warnings).toEqual([expect.stringContaining('table sample_blocks')]);
  });

  it('are all seen by a reader, even if they are sealed between its queries', async () => {
    const folder = scratchFolder();
    const writer = rig(Database.open(folder));
    await writer.write(run(100, 1000));
    const reader = rig(Database.read(folder, true));
    const rows = reader.database.rows.bind(reader.database);
    let queries = 0;
    reader.database.rows = (sql, ...values) => {
      if (/sample_/.test(sql) && ++queries === 2) void writer.write(run(400, 1000, 100));
      return rows(sql, ...values);
    };
    expect(await reader.read()).toEqual(run(500, 1000));
  });
});

describe('raw samples of an older format', () => {
  const CHUNK = Buffer.from('07e8070005199a0345', 'hex');
  const sampleOf = (hour) => ({
    ts: START + hour * HOUR_MS + 1000,
    rpm: -3,
    load_n: 20.5,
    temperature_c: null,
  });
  const addOld = (database, hour, stamp, crc = checksum(CHUNK)) =>
    database.run(
      `INSERT INTO samples (axis, hour, expires_from, body, crc) VALUES ('a', ?, ?, ?, ${crc})`,
      ...[START + hour * HOUR_MS, stamp, CHUNK],
    );

  it.for([checksum(CHUNK), null])(
    'with checksum %s are converted, and expire as they would have',
    async (crc) => {
      const { database, write, read, runFor, count } = rig();
      for (const hour of [-80, -40, 0]) addOld(database, hour, START + hour * HOUR_MS, crc);
      await write([{ ...sampleOf(0), torque_nm: 1 }]);
      const all = [sampleOf(-80), sampleOf(-40), { ...sampleOf(0), torque_nm: 1 }];
      expect(await read()).toEqual(all);
      for (const [hours, left] of [
        [17, 3],
        [1, 2],
        [39, 2],
        [1, 1],
        [39, 1],
        [1, 0],
      ]) {
        await runFor(hours);
        expect([count('samples'), await read()]).toEqual([0, all.slice(3 - left)]);
      }
    },
  );

  it('that a wrong clock stamped a year ahead go within the retention', async () => {
    const { database, read, runFor } = rig();
    addOld(database, 0, START + 365 * DAY_MS, null);
    await runFor(97);
    expect(await read()).toHaveLength(1);
    await runFor(1);
    expect(await read()).toEqual([]);
  });

  it.for(['ff'.repeat(8), '000000000000f07e'])(
    'lose only a chunk whose time has become %s',
    async (time) => {
      const { database, read, runFor, count } = rig();
      for (const hour of [0, 1, 2]) addOld(database, hour, START, null);
      database.run(`UPDATE samples SET body = x'0700000206${time}0002' WHERE id = 2`);
      await runFor(1);
      expect([count('samples'), await read()]).toEqual([0, [sampleOf(0), sampleOf(2)]]);
    },
  );

  it('lose only a damaged chunk, which is told', async () => {
    const warnings = [];
    const { database, read, runFor } = rig(
      Database.open(scratchFolder(), false, (text) => warnings.push(text)),
    );
    for (const hour of [0, 1, 2]) addOld(database, hour, START);
    database.run("UPDATE samples SET body = x'0701' WHERE id = 1");
    database.run("UPDATE samples SET body = x'ff', crc = NULL WHERE id = 2");
    expect([await read(), warnings.length]).toEqual([[sampleOf(2)], 2]);
    await runFor(1);
    expect([await read(), warnings.length]).toEqual([[sampleOf(2)], 4]);
  });
});
