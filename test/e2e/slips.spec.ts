import { spawn } from 'node:child_process';
import { once } from 'node:events';
import * as fs from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished } from 'vitest';
import { DAY_MS, isoTime } from '#libs/duty';
import { SqliteLog } from '#libs/log';
import { Database } from '#libs/sqlite';
import { freePort } from '../services/free-port.js';
import { spoilHours, tamper, zeroPage } from '../support/damage.js';
import { fleetOfBallScrews, gateway, hoursAgo, steadyRun } from '../support/plant.js';
import { scratchFile, scratchFolder } from '../support/scratch.js';
import { apiAt, MAIN, run, runJson, serve } from '../support/screwlife.js';

const fleetFile = (...ids) => scratchFile('fleet.yaml', fleetOfBallScrews(ids));
const revolutions = (service, id) => async () =>
  Math.round((await service.axis(id)).duty.revolutions);
const FILES = ['log.db', 'screwlife.db'];
const bytesOf = (data) => Buffer.concat(FILES.map((name) => fs.readFileSync(join(data, name))));

/** A folder with an hour of axes a and b counted, and another hour of each left in the log. */
async function leftByACrash(minutes = 60) {
  const data = scratchFolder();
  // Mid-hour, so that an hour is closed: the open one would be written again from the checkpoint.
  const from = Math.floor(hoursAgo(3 + minutes / 60) / 3_600_000) * 3_600_000 + 1_800_000;
  const of = (start, length) =>
    ['a', 'b'].map((axis) => ({
      axis,
      records: steadyRun(start, length, { rpm: 10, load_n: 2000 }),
    }));
  const lines = of(from, minutes).flatMap(({ axis, records }) =>
    records.map((r) => JSON.stringify({ axis, ...r })),
  );
  await runJson([
    'import',
    '--fleet',
    fleetFile('a', 'b'),
    '--data',
    data,
    scratchFile('r.jsonl', lines.join('\n')),
  ]);
  const database = Database.open(data);
  await new SqliteLog(database).append(of(from + minutes * 60_000, 60));
  database.close();
  // A copy, which this process does not have open.
  const copy = scratchFolder();
  for (const name of FILES) fs.copyFileSync(join(data, name), join(copy, name));
  return copy;
}

async function restored(file) {
  const stored = ['--fleet', fleetFile('a', 'b'), '--data', scratchFolder()];
  await runJson(['restore', ...stored, file]);
  return hoursIn(stored);
}
const hoursIn = async (stored) =>
  Object.fromEntries(
    (await runJson(['report', ...stored])).axes.map((a) => [a.id, +a.operating_hours.toFixed(6)]),
  );

describe('commands that read', () => {
  it('change nothing and miss nothing, even with a fleet file that lacks an axis', async () => {
    const data = await leftByACrash();
    const before = bytesOf(data);
    const lacking = ['--fleet', fleetFile('a'), '--data', data];
    const file = join(scratchFolder(), 'plant.backup');
    expect(await hoursIn(lacking)).toEqual({ a: 2 });
    expect(await run(['backtest', ...lacking])).toMatchObject({ code: 0 });
    expect(await run(['backup', ...lacking, file])).toMatchObject({
      code: 0,
      stderr: expect.stringMatching(/in the backup but not in .*: "b"/),
    });
    expect(bytesOf(data).equals(before)).toBe(true);
    expect(await restored(file)).toEqual({ a: 2, b: 2 });
    expect(await hoursIn(['--fleet', fleetFile('a', 'b'), '--data', data])).toEqual({ a: 2, b: 2 });
  });

  it('make no data folder', async () => {
    const data = join(scratchFolder(), 'typo');
    const { code, stderr } = await run(['report', '--fleet', fleetFile('a'), '--data', data]);
    expect([code, stderr, fs.existsSync(data)]).toEqual([
      2,
      expect.stringContaining('no history'),
      false,
    ]);
  });

  it('never write over what they read, under any of its names', async () => {
    const [data, fleet] = [await leftByACrash(), fleetFile('a', 'b')];
    const records = scratchFile('records.csv', 'ts,axis,rpm\n2026-01-01T00:00Z,a,1\n');
    const [link, other] = ['link', 'other.db'].map((name) => join(scratchFolder(), name));
    fs.symlinkSync(fleet, link);
    fs.copyFileSync(join(data, 'screwlife.db'), other);
    const inputs = () => [bytesOf(data), ...[fleet, records, other].map((f) => fs.readFileSync(f))];
    const before = inputs();
    for (const args of [
      ...[`${data}/./screwlife.db`, `${data}/log.db-wal`, link, other].map((to) => ['backup', to]),
      ['report', records, '--out', records],
      ['report', '--format', 'json', '--out', fleet],
    ]) {
      const { code, stderr } = await run([...args, '--fleet', fleet, '--data', data]);
      expect([code, stderr], args.join(' ')).toEqual([
        2,
        expect.stringContaining('would be destroyed'),
      ]);
    }
    expect(Buffer.concat(inputs()).equals(Buffer.concat(before))).toBe(true);
  });

  it.skipIf(process.platform !== 'linux')('back up a folder that cannot be written', async () => {
    const data = await leftByACrash();
    for (const name of FILES) fs.chmodSync(join(data, name), 0o444);
    fs.chmodSync(data, 0o555);
    onTestFinished(() => fs.chmodSync(data, 0o755));
    const file = join(scratchFolder(), 'plant.backup');
    // Without the capability, root too is held to a file's mode.
    const confined = process.getuid() === 0 ? ['setpriv', '--bounding-set=-dac_override'] : [];
    const [command, ...args] = [...confined, process.execPath, MAIN, 'backup', file];
    const child = spawn(command, [...args, '--fleet', fleetFile('a', 'b'), '--data', data], {
      stdio: 'inherit',
    });
    expect(await once(child, 'close')).toEqual([0, null]);
    expect(fs.readdirSync(data)).toEqual(FILES);
    expect(await restored(file)).toEqual({ a: 2, b: 2 });
  });
});

describe('a damaged folder', () => {
  it('is backed up whole but for raw records, where a page of those is lost', async () => {
    const data = await leftByACrash(3000);
    zeroPage(data, 'sample_blocks', 0);
    const file = join(scratchFolder(), 'plant.backup');
    const { unreadable } = await runJson([
      'backup',
      '--fleet',
      fleetFile('a', 'b'),
      '--data',
      data,
      file,
    ]);
    expect(unreadable).toContainEqual(expect.stringMatching(/^Axis "a": raw records from 20/));
    expect(await restored(file)).toEqual({ a: 51, b: 51 });
  });

  it('is read whole where only indexes and checkpoints are lost', async () => {
    const data = await leftByACrash();
    for (const name of ['sqlite_autoindex_hours_1', 'checkpoints']) zeroPage(data, name, 0);
    const [before, file] = [bytesOf(data), join(scratchFolder(), 'plant.backup')];
    const stored = ['--fleet', fleetFile('a', 'b'), '--data', data];
    expect(await hoursIn(stored)).toEqual({ a: 2, b: 2 });
    expect(await runJson(['backup', ...stored, file])).toEqual({ file, axes: 2 });
    expect(await restored(file)).toEqual({ a: 2, b: 2 });
    expect(bytesOf(data).equals(before)).toBe(true);
  });

  it('does not pass for whole with a changed character in its log', async () => {
    const data = await leftByACrash();
    tamper(data, `UPDATE log SET body = replace(body, '"a"', '"b"')`);
    const file = join(scratchFolder(), 'plant.backup');
    const { code, stderr } = await run(['backup', '--fleet', fleetFile('a'), '--data', data, file]);
    expect([code, stderr]).toEqual([1, expect.stringContaining('The log has damaged rows (1)')]);
  });

  it('has its axis named while the rest go on, and is mended by a backup that spares the last', async () => {
    const data = await leftByACrash();
    tamper(data, spoilHours("axis = 'a'"));
    const stored = ['--fleet', fleetFile('a', 'b'), '--data', data];
    const service = await serve(stored);
    await expect.poll(revolutions(service, 'b')).toBe(1200);
    await expect
      .poll(() => service.get('/health/ready'))
      .toMatchObject({
        status: 'ok',
        checks: { axes: expect.stringMatching(/"a": The stored hour of .* is damaged/) },
      });
    await service.printed('stderr', /"axis":"a".*set aside/);
    await expect.poll(() => service.axis('a')).toMatchObject({ status: 'no_data', forecast: null });
    expect((await service.get('/api/v1/axes/a/history')).standing.label).toBe('Set aside');
    expect((await service.get('/api/v1/held')).axes).toMatchObject([
      { axis: 'a', reason: 'set_aside' },
    ]);
    await service.kill('SIGTERM');

    const file = scratchFile('plant.backup', 'the last one');
    const { code, stderr } = await run(['backup', ...stored, file]);
    expect([code, stderr]).toEqual([1, expect.stringMatching(/Axis "a": hourly duty from 20/)]);
    expect(fs.readFileSync(file, 'utf8')).toBe('the last one');
    expect(await restored(`${file}.partial`)).toEqual({ a: 2, b: 2 });
  });
});

it('holds what an axis sends while it is out of the fleet file, and counts it on its return', async () => {
  const fleet = fleetFile('a', 'b');
  const args = ['--fleet', fleet, '--data', scratchFolder()];
  let service = await serve(args);
  const records = steadyRun(hoursAgo(2), 120, { rpm: 10, load_n: 2000 });
  const { send } = await gateway(service.mqttUrl);
  await send('b', records.slice(0, 121));
  fs.writeFileSync(fleet, fleetOfBallScrews(['a']));
  await service.printed('stderr', /"axes":\["b"\].*have left the fleet file/);
  // The forecaster takes up the new fleet a moment after ingest does.
  await expect
    .poll(() => send('b', records[0]).then(() => service.metric('screwlife_records_held')))
    .toBeGreaterThan(0);
  await send('b', [...records.slice(121), { ts: hoursAgo(1), backlash_mm: 0.02 }]);
  expect((await service.postRecords('b', { rpm: 9000 })).status).toBe(404);
  await service.kill('SIGKILL');

  service = await serve(args);
  expect(await hoursIn(['--fleet', fleetFile('a', 'b'), ...args.slice(2)])).toMatchObject({ b: 2 });
  const held = async () => (await service.get('/api/v1/held')).axes;
  await expect.poll(held).toMatchObject([{ axis: 'b', reason: 'unlisted' }]);
  await expect.poll(async () => (await held())[0].records).toBeGreaterThan(121);
  fs.writeFileSync(fleet, fleetOfBallScrews(['a', 'b']));
  await expect.poll(held).toEqual([]);
  await expect
    .poll(() => service.axis('b'))
    .toMatchObject({
      duty: { revolutions: expect.closeTo(1200, 6) },
      models: { backlash_trend: { readings: 1 } },
    });
  expect((await service.get('/api/v1/alerts?state=cleared')).alerts).toEqual([]);
});

it.for([365, -365])(
  'takes no harm from a host clock that is off by %i days for a while',
  async (days) => {
    const offset = scratchFile('offset', '0');
    const preload = scratchFile(
      'clock.cjs',
      `const now = Date.now; Date.now = () => now() + Number(require('fs').readFileSync(${JSON.stringify(offset)}));`,
    );
    const data = scratchFolder();
    const service = await serve(['--fleet', fleetFile('a'), '--data', data], {
      NODE_OPTIONS: `--require ${preload}`,
    });
    const { send } = await gateway(service.mqttUrl);
    const records = steadyRun(hoursAgo(1), 59, { rpm: 10, load_n: 2000 });
    await send('a', records.slice(0, 100));
    await expect.poll(() => service.metric('screwlife_records_stored_total')).toBe(100);

    fs.writeFileSync(offset, String(days * DAY_MS));
    await send('a', records.slice(100));
    await send('a', { backlash_mm: 0.01 });
    await service.printed('stderr', /clock has jumped/);
    await expect.poll(() => service.metric('screwlife_records_stored_total')).toBe(120);
    fs.writeFileSync(offset, '0');

    await send('a', { backlash_mm: 0.011 });
    await expect
      .poll(() => service.axis('a'))
      .toMatchObject({
        stale: false,
        signal_faults: [],
        duty: { revolutions: expect.closeTo(590, 6) },
        models: { backlash_trend: { backlash_mm: expect.any(Number) } },
      });
    expect((await service.axis('a')).as_of <= isoTime(Date.now())).toBe(true);
    expect((await service.get('/api/v1/rejects')).total).toBe(0);
    expect((await service.get('/api/v1/alerts?state=cleared')).alerts).toEqual([]);
  },
);

it.skipIf(!fs.existsSync('/dev/full'))('goes on when its log cannot be written', async () => {
  const [port, full] = [await freePort(), fs.openSync('/dev/full', 'w')];
  const flags = [
    '--fleet',
    fleetFile('a'),
    '--data',
    scratchFolder(),
    '--http-port',
    `${port}`,
    '--mqtt-port',
    '0',
  ];
  const child = spawn(process.execPath, [MAIN, 'serve', ...flags], {
    stdio: ['ignore', full, full],
  });
  onTestFinished(() => void child.kill('SIGKILL'));
  const api = apiAt(`http://127.0.0.1:${port}`);
  await expect.poll(() => api.readyStatus().catch(() => 0)).toBe(200);
  await api.postRecords('a', [...steadyRun(hoursAgo(1), 10, { rpm: 10 }), { rpm: 'fast' }]);
  await expect.poll(revolutions(api, 'a')).toBe(100);
  child.kill('SIGTERM');
  expect(await once(child, 'close')).toEqual([0, null]);
});
