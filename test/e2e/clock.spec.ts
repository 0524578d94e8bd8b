import { expect, it, vi } from 'vitest';
import { DAY_MS, isoTime, startOfHour } from '#libs/duty';
import { FLEET, hoursAgo, steadyRun } from '../support/plant.js';
import { scratchFile, scratchFolder } from '../support/scratch.js';
import { run, runJson, serve } from '../support/screwlife.js';

/** Sums may differ in their last bits, by where a flush fell. */
const rounded = (document) =>
  JSON.parse(JSON.stringify(document), (_, v) => (typeof v === 'number' ? +v.toPrecision(9) : v));

async function imported(records) {
  const lines = records.map((record) => JSON.stringify(record));
  const file = scratchFile('records.jsonl', lines.join('\n'));
  const fleet = ['--fleet', scratchFile('f.yaml', FLEET)];
  const stored = [...fleet, '--data', scratchFolder()];
  await runJson(['import', ...stored, file]);
  return { stored, files: [...fleet, file] };
}

it('forecasts an axis with old hand readings as `forecast --as-of` this hour does', async () => {
  const began = Date.now();
  const { stored, files } = await imported(
    [0.05, 0.07, 0.09, 0.11].map((backlash_mm, n) => ({
      axis: 'z',
      ts: began - (500 - 100 * n) * DAY_MS,
      backlash_mm,
    })),
  );
  const asOf = async (command, time) =>
    (await runJson([command, ...files, '--as-of', time])).axes.find(({ id }) => id === 'z');
  const reported = (await runJson(['report', ...stored])).axes.find(({ id }) => id === 'z');
  expect(Date.parse(reported.as_of)).toBeGreaterThanOrEqual(startOfHour(began));
  const { replace_on, remaining_hours } = await asOf('report', reported.as_of);
  expect(reported).toMatchObject({ replace_on, remaining_hours });

  const service = await serve(stored);
  // Tried again if an hour begins in between.
  await vi.waitFor(async () => {
    const time = isoTime(startOfHour(Date.now()));
    const expected = rounded(await asOf('forecast', time));
    expect(expected).toMatchObject({ as_of: time, stale: false, forecast: {} });
    expect(rounded(await service.axis('z'))).toEqual(expected);
    expect(rounded((await service.get('/api/v1/axes/z/history')).axis)).toEqual(expected);
    expect(rounded(await service.get('/api/v1/axes/z/what-if'))).toMatchObject({
      as_of: time,
      forecast: expected.forecast,
    });
  }, 60_000);
});

it('keeps a gateway silent everywhere after a hand reading', async () => {
  const telemetry = steadyRun(hoursAgo(5 * 24), 30, { axis: 'x', rpm: 100, load_n: 2000 });
  const heard = telemetry.at(-1).ts;
  const byHand = { axis: 'x', ts: hoursAgo(0), backlash_mm: 0.01 };
  const { stored, files } = await imported([...telemetry, byHand]);
  const service = await serve(stored);

  expect(await service.axis('x')).toMatchObject({ stale: true, last_seen: isoTime(byHand.ts) });
  expect(await service.get('/api/v1/axes/x/history')).toMatchObject({
    axis: { stale: true },
    last_telemetry: heard,
  });
  expect((await service.get('/api/v1/fleet?status=silent')).axes).toMatchObject([
    { id: 'x', last_telemetry: isoTime(heard) },
  ]);
  expect((await run(['forecast', ...files])).stdout).toContain('silent');
  for (const args of [stored, files]) {
    const { gaps } = await runJson(['report', ...args]);
    expect(gaps.filter(({ kind }) => kind === 'silent')).toMatchObject([
      { id: 'x', detail: expect.stringContaining(isoTime(heard).slice(0, 10)) },
    ]);
  }
});
