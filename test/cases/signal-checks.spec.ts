import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { describe, expect, it } from 'vitest';
import { HOUR_MS, isoTime } from '#libs/duty';
import { gateway } from '../support/plant.js';
import { scratchFile, scratchFolder } from '../support/scratch.js';
import { run, runJson, serve } from '../support/screwlife.js';

const pathOf = (name: string) => fileURLToPath(new URL(`signals/${name}`, import.meta.url));
const fleetOf = (name: string) => pathOf(name.replace(/\/.*/, '/fleet.yaml'));
const argsOf = (name: string) => ['--fleet', fleetOf(name), pathOf(name)];
const kindsOf = ({ signal_faults }) => signal_faults.map(({ kind }) => kind);

describe('files', () => {
  // prettier-ignore
  it.for([
    ['counter-falls-by-one/hourly.csv', [], [], { revolutions: 18_000 }],
    ['speed-disagrees-with-position/adapter.txt', [], ['disagrees'], { revolutions: 400 }],
    ['position-only-hours/adapter.txt', [], [], { revolutions: 100, operating_hours: 10 / 3600 }],
    ['frozen-values/frozen.csv', [], ['frozen'], { unobserved_hours: 115 / 60 }],
    ['one-signal-stops/speed-stops.csv', [], ['stopped'], {}],
    ['unsigned-and-wrapping-registers/speed.csv', ['--source', 'speed'], ['register'], {}],
    ['unsigned-and-wrapping-registers/position.csv', ['--source', 'pos'], ['register'], {}],
    ['unsigned-and-wrapping-registers/counter16.csv', [], ['register'], {}],
    ['coarse-timestamps/whole-minutes.csv', ['--axis', 'x'], [], { revolutions: 600 }],
    ['coarse-timestamps/whole-minutes.csv', ['--axis', 'x', '--same-time', 'merge'], ['coarse_time'], {}],
  ] as const)('%s %j', async ([name, flags, kinds, duty]) => {
    const [axis] = (await runJson(['forecast', ...argsOf(name), ...flags])).axes;
    expect(kindsOf(axis)).toEqual(kinds);
    for (const [key, value] of Object.entries(duty)) expect(axis.duty[key], key).toBeCloseTo(value, 6);
  });

  it('tell of a fault in every command that reads them', async () => {
    const args = argsOf('frozen-values/frozen.csv');
    const seen = 'rpm stayed at 612.4';
    expect((await run(['forecast', ...args])).stdout).toMatch(/│ frozen[^]*rpm stayed at 612\.4/);
    expect((await run(['inspect', ...args])).stdout).toContain(seen);
    expect((await run(['report', ...args, '--format', 'html'])).stdout).toContain(seen);
    const { stdout, stderr } = await run(['import', ...args, '--data', scratchFolder(), '--json']);
    expect(stderr).toContain(seen);
    expect(JSON.parse(stdout).signal_faults).toMatchObject([{ axis: 'x', kind: 'frozen' }]);
  });

  it('tell of a fault that has cleared, and of the duty that it spoilt', async () => {
    const name = 'one-signal-stops/speed-stops.csv';
    const mended = Array.from(
      { length: 20 },
      (_, n) => `${isoTime(Date.UTC(2026, 2, 2, 9, 1 + n))},x,600,90${n % 5}\n`,
    );
    const file = scratchFile('r.csv', readFileSync(pathOf(name), 'utf8') + mended.join(''));
    const args = ['--fleet', fleetOf(name), file];
    const [axis] = (await runJson(['forecast', ...args])).axes;
    expect(kindsOf(axis)).toEqual([]);
    expect(axis.data_gaps.join(' ')).toContain('signal was at fault');
    expect(kindsOf(await runJson(['inspect', ...args]))).toEqual(['stopped']);
    expect((await run(['forecast', ...args])).stderr).toMatch(
      /09:00 UTC, rpm stopped.*has cleared/,
    );
  });
});

describe('the service', () => {
  const start = (name: string) => serve(['--fleet', fleetOf(name), '--data', scratchFolder()]);
  const alertsOf = async (service) =>
    (await service.get('/api/v1/alerts')).alerts.map(({ kind }) => kind);

  it('gives the old screw a reading that corrects a replacement, in the same record', async () => {
    const service = await start('reading-on-day-of-replacement/');
    const ts = '2026-07-16T08:00:00Z';
    await service.postRecords('x', { ts: '2026-08-01T08:00:00Z', backlash_mm: 0.008 });
    await service.post('/api/v1/axes/x/voids', {
      from: ts,
      instead: [
        { ts, backlash_mm: 0.061, event: 'replaced' },
        { ts: '2026-09-01T08:00:00Z', backlash_mm: 0.009 },
      ],
    });
    const readings = async () => (await service.get('/api/v1/axes/x/history')).readings;
    await expect.poll(async () => JSON.stringify(await readings())).toContain('0.061');
    await expect
      .poll(async () => (await service.axis('x')).models.backlash_trend)
      .toMatchObject({ readings: 2, backlash_mm: expect.closeTo(0.009, 3) });
  });

  it('takes a stream of nulls for silence', async () => {
    const name = 'one-signal-stops/nulls.json';
    const service = await start(name);
    await service.postRecords('x', { rpm: 100, load_n: 900 });
    const sendNulls = async () => {
      await service.postRecords('x', readFileSync(pathOf(name), 'utf8'));
      return alertsOf(service);
    };
    await expect.poll(sendNulls).toContain('telemetry_silent');
    expect((await service.axis('x')).stale).toBe(true);
  });

  it('flags a sender that is 9 h ahead, and still notices its silence', async () => {
    const service = await start('one-signal-stops/');
    const { send } = await gateway(service.mqttUrl);
    const record = { ts: Date.now() + 9 * HOUR_MS, rpm: 100, load_n: 900 };
    await send('x', record);
    await expect
      .poll(() => alertsOf(service))
      .toEqual(expect.arrayContaining(['signal_fault', 'telemetry_silent']));
    expect(await service.axis('x')).toMatchObject({
      stale: true,
      signal_faults: [{ kind: 'clock', signal: 'ts', text: expect.stringContaining('9 h ahead') }],
    });
  });

  it('counts past a count that is stamped 20 h ahead, and forgets it once voided', async () => {
    const service = await start('counter-falls-by-one/');
    const from = Date.now() - 2 * HOUR_MS;
    const records = Array.from({ length: 121 }, (_, minute) => ({
      ts: from + 60_000 * minute + (minute === 50 ? 20 * HOUR_MS : 0),
      revolutions_total: 5e6 + 60 * minute,
      load_n: 900,
    }));
    const outcome = async () => {
      const axis = await service.axis('x');
      return [Math.round(axis.duty.revolutions), kindsOf(axis)];
    };
    await service.postRecords('x', records);
    await expect.poll(outcome).toEqual([7200, ['counter', 'clock']]);
    const { axes } = await service.get('/api/v1/fleet');
    expect(axes).toMatchObject([{ standing: { light: 'unproven' }, signal_faults: [{}, {}] }]);
    await expect.poll(() => alertsOf(service)).toContain('signal_fault');

    const stray = new Date(records[50].ts).toISOString();
    await service.post('/api/v1/axes/x/voids', { from: stray, scope: 'duty' });
    await expect.poll(outcome).toEqual([7200, []]);
    const lastSeen = async () => (await service.axis('x')).last_seen;
    await expect.poll(lastSeen).toBe(isoTime(records[120].ts));
    expect(Date.parse((await service.axis('x')).as_of)).toBeLessThanOrEqual(Date.now());
    await expect.poll(() => alertsOf(service)).not.toContain('signal_fault');
  });
});
