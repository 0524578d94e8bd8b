import { describe, expect, it, onTestFinished } from 'vitest';
import { loadKafkaLog, SqliteLog } from '#libs/log';
import { Database } from '#libs/sqlite';
import { scratchFolder } from '../support/scratch.js';
import { uniqueName, useServers } from '../support/servers.js';

const T = Date.UTC(2026, 0, 1);
const entry = (axis: string, ...seconds: number[]) => ({
  axis,
  records: seconds.map((s) => ({ ts: T + s * 1000, rpm: s + 0.1, load_n: null })),
});

async function readRecords(reader, count: number) {
  const records = [];
  await expect
    .poll(async () => {
      const entries = await reader.read(100);
      records.push(...entries.flatMap((e) => e.records.map((r) => ({ axis: e.axis, ...r }))));
      if (reader.behind()) await reader.commit(reader.position());
      return records.length;
    })
    .toBeGreaterThanOrEqual(count);
  return records;
}
const secondsOf = (records, axis: string) =>
  records.filter((record) => record.axis === axis).map(({ ts }) => (ts - T) / 1000);

/** `place` gives a function that opens the same log again and again. */
function logContract(place) {
  const opener = () => {
    const openLog = place();
    return async () => {
      const log = await openLog();
      onTestFinished(() => log.close());
      return log;
    };
  };

  it("keeps each axis's records in order, with their values", async () => {
    const log = await opener()();
    await log.append([entry('a', 2, 1), entry(`b "', =`, 5)]);
    await log.append([entry('a', 3)]);
    const records = await readRecords(await log.join(), 4);
    expect(secondsOf(records, 'a')).toEqual([2, 1, 3]);
    expect(records).toContainEqual({ axis: `b "', =`, ts: T + 5000, rpm: 5.1, load_n: null });
  });

  it('takes an append of several megabytes', async () => {
    const log = await opener()();
    const seconds = Array.from({ length: 60_000 }, (_, i) => i / 4);
    await log.append([entry('a', ...seconds)]);
    expect(secondsOf(await readRecords(await log.join(), 60_000), 'a')).toEqual(seconds);
  });

  it('gives again what was read and not committed, and nothing that was', async () => {
    const open = opener();
    const first = await open();
    await first.append([entry('a', 1)]);
    const reader = await first.join();
    await readRecords(reader, 1);
    await reader.holding(() => reader.save([{ axis: 'a', count: 1 }]));
    await reader.commit(reader.position());
    await first.append([entry('a', 2)]);
    await readRecords(reader, 1);
    expect(secondsOf(await readRecords(await first.join(), 1), 'a')).toEqual([2]);
    await first.close();

    const second = await open();
    expect(secondsOf(await readRecords(await second.join(), 1), 'a')).toEqual([2]);
    expect((await second.checkpoints()).get('a')).toEqual({ axis: 'a', count: 1 });
  });

  it('shows what is not committed, and leaves it so', async () => {
    const open = opener();
    const first = await open();
    await first.append([entry('a', 1), entry('c', 1)]);
    const reader = await first.join();
    await readRecords(reader, 2);
    await reader.commit(reader.position());
    await first.append([entry('a', 2), { ...entry('b', 3), unchecked: true }]);
    await first.close();

    const log = await open();
    const shown = [];
    for await (const entries of log.uncommitted()) shown.push(...entries);
    shown.sort((a, b) => a.axis.localeCompare(b.axis));
    expect(shown).toEqual([entry('a', 2), { ...entry('b', 3), unchecked: true }]);
    expect(await log.lag()).toBe(2);
  });

  it('tells the lag, and when a bookmark has been passed', async () => {
    const log = await opener()();
    await log.append([entry('a', 1), entry('a', 2)]);
    const passed = await log.bookmark();
    expect([await log.lag(), await passed()]).toEqual([2, false]);
    const reader = await log.join();
    expect(reader.owns('a')).toBe(true);
    await readRecords(reader, 2);
    await reader.save([{ axis: 'a', count: 1 }]);
    await reader.save([{ axis: 'a', count: 2 }]);
    expect(await passed()).toBe(false);
    await reader.commit(reader.position());
    await log.append([entry('a', 3)]);
    expect([await log.lag(), await passed()]).toEqual([1, true]);
    expect((await log.checkpoints('latest')).get('a').count).toBe(2);
  });

  it('keeps the newest rejects, within a bound', async () => {
    const log = await opener()();
    expect(await log.rejects(5)).toEqual({ total: 0, rejects: [] });
    const reject = (n) => ({ at: '', source: 's', axis: null, reason: `r${n}`, payload: '' });
    await log.append(
      [],
      Array.from({ length: 10_050 }, (_, n) => reject(n)),
    );
    expect(await log.rejects(2)).toEqual({
      total: 10_050,
      rejects: [reject(10_049), reject(10_048)],
    });
    expect((await log.rejects(20_000)).rejects).toHaveLength(10_000);
  });
}

describe('the log on SQLite', () => {
  logContract(() => {
    const folder = scratchFolder();
    return async () => new SqliteLog(Database.open(folder));
  });
});

describe('the log on Kafka', () => {
  const servers = useServers(['kafka']);
  const place = () => {
    const settings = { prefix: uniqueName(), storeName: 's', partitions: 4, retentionMs: 1e9 };
    return async () => new (await loadKafkaLog())({ ...settings, brokers: [servers.kafka.url] });
  };
  logContract(place);

  it('hands no partition over while its owner is at work', async () => {
    const open = place();
    const [first, second] = [await open(), await open()];
    onTestFinished(() => Promise.all([first.close(), second.close()]));
    const reader = await first.join();
    const order = [];
    let joined;
    await reader.holding(async () => {
      joined = second.join().then(() => order.push('second joined'));
      await new Promise((resolve) => setTimeout(resolve, 4000));
      order.push('first finished');
    });
    await joined;
    expect(order).toEqual(['first finished', 'second joined']);
    await expect(reader.read(100)).rejects.toThrow();
  });
});
