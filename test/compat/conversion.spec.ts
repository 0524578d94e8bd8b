import { join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { Database } from '#libs/sqlite';
import { ALL_TIME, SqliteStore } from '#libs/store';
import { tamper } from '../support/damage.js';
import { scratchFolder } from '../support/scratch.js';
import { BUNDLED } from '../support/screwlife.js';
import { buildAt, until } from './build.js';
import { recordingOf, TODAY } from './releases.js';

const COPIES = 80;

it('converts the raw samples of an old folder, and loses none to a SIGKILL', async () => {
  const recording = recordingOf('93498b7');
  const { reopenedAt } = recording.read('expected');
  const build = buildAt(TODAY, reopenedAt, BUNDLED);
  onTestFinished(build.close);
  const data = join(scratchFolder(), 'data');
  recording.unpackFolder(data);
  // Enough for several steps. The release's own rows are the oldest, and so are converted last.
  tamper(
    data,
    `WITH RECURSIVE copies(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM copies WHERE n < ${COPIES})
     INSERT INTO samples (axis, hour, expires_from, body)
     SELECT 'copy' || (n % 2), hour + n * 86400000, expires_from, body FROM copies, samples`,
  );
  const flags = ['--fleet', recording.path('fleet.yaml'), '--data', data];

  async function reading(ask) {
    const database = Database.read(data, true);
    try {
      return await ask(database, new SqliteStore(database, { rawRetentionMs: 0, now: Date.now }));
    } finally {
      database.close();
    }
  }
  const left = () => reading((database) => database.value('SELECT count(*) FROM samples'));
  const axes = await reading((database) => database.column('SELECT DISTINCT axis FROM samples'));
  const samples = () =>
    reading(async (_, store) => {
      const lists = await Promise.all(axes.map((axis) => store.samples(axis, ALL_TIME)));
      return lists.flatMap((list, n) => list.map((one) => `${n} ${Object.entries(one).sort()}`));
    });
  const totals = async () =>
    JSON.parse(await build.run(['report', ...flags, '--json'])).axes.map(
      ({ id, operating_hours }) => [id, operating_hours?.toPrecision(9)],
    );
  const [stored, counted] = [await samples(), await totals()];
  expect(stored.length).toBeGreaterThan(COPIES * 100);

  for (const isLast of [false, true]) {
    const before = await left();
    const service = await build.serve(flags);
    await until('the conversion', async () => (await left()) < (isLast ? 1 : before));
    await service.kill('SIGKILL');
    expect((await left()) === 0).toBe(isLast);
    // The folder's log had a few records more, which are now stored too.
    const found = new Set(await samples());
    expect(stored.filter((sample) => !found.has(sample))).toEqual([]);
    expect(found.size - stored.length).toBeLessThan(100);
  }
  expect(await totals()).toEqual(counted);
});
