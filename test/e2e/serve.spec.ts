import { readFileSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { axisSchema } from '../../apps/api/src/axes/axis.schema.js';
import { FLEET, gateway, hoursAgo, SCREWS, steadyRun } from '../support/plant.js';
import { scratchFile, scratchFolder } from '../support/scratch.js';
import { run, serve } from '../support/screwlife.js';

function setUp(fleetText = FLEET) {
  const [fleet, data] = [scratchFile('fleet.yaml', fleetText), scratchFolder()];
  return { fleet, data, args: ['--fleet', fleet, '--data', data] };
}
const revolutionsOf = (service, id: string) => async () =>
  (await service.axis(id)).duty.revolutions;

describe('serve', () => {
  it('forecasts from MQTT, logs JSON, and stops cleanly with its totals kept', async () => {
    const { args } = setUp();
    const first = await serve(args);
    expect(first.url).toMatch(/^http:\/\/127\.0\.0\.1:/);
    expect((await first.axis('z')).status).toBe('no_data');
    const { send } = await gateway(first.mqttUrl);
    await send('z', steadyRun(hoursAgo(3), 120, { rpm: 200, load_n: 785 }));
    await expect.poll(async () => (await first.axis('z')).forecast?.governed_by).toBe('backlash');
    const before = axisSchema.strict().parse(await first.axis('z'));
    expect(before.duty.revolutions).toBeCloseTo(24_000, 6);
    expect(before.models.archard.backlash_growth_mm).toBeCloseTo(0.2623 * 0.002, 6);

    const { code, stdout, stderr } = await first.kill('SIGTERM');
    expect([code, stdout]).toEqual([0, '']);
    const lines = stderr.trim().split('\n');
    expect(lines.map((line) => JSON.parse(line).msg)).toEqual(['Listening', 'Stopped']);
    const after = await (await serve(args)).axis('z');
    expect(after).toMatchObject({ duty: before.duty, last_seen: before.last_seen });
    // The forecast moves on if an hour has begun in between.
    if (after.as_of === before.as_of) expect(after).toEqual(before);
  });

  it('re-rates stored history when the fleet file is corrected', async () => {
    const { fleet, args } = setUp();
    const first = await serve(args);
    await first.postRecords('x', steadyRun(hoursAgo(72), 60, { velocity_mm_s: 100, load_pct: 50 }));
    await first.postRecords('x', { ts: hoursAgo(1), rpm: 0 });
    const lifeUsed = (service) => async () => (await service.axis('x')).models.fatigue?.life_used;
    await expect.poll(lifeUsed(first)).toBeCloseTo(0.036 * 0.1 ** 3, 12);
    await first.kill('SIGTERM');

    const corrected = FLEET.replace('40 kN', '20 kN').replace('8 kN', '12 kN');
    writeFileSync(fleet, corrected.replace('lead: 10 mm', 'lead: 5 mm'));
    await expect.poll(lifeUsed(await serve(args))).toBeCloseTo(0.072 * 0.3 ** 3, 12);
  });

  it('records bad input as rejects and keeps the good', async () => {
    const service = await serve(setUp().args);
    const { send, publish } = await gateway(service.mqttUrl);
    const ts = hoursAgo(1);
    await send('x', '{"rpm": ');
    await send('nobody', { rpm: 1 });
    await send('x', { ts: hoursAgo(31 * 24), rpm: 1 });
    await publish('canteen/menu', 'soup');
    await send('x', [{ ts, rpm: 60 }, { ts: ts + 1, rpm: 'fast' }, 7, { ts: ts + 5000, rpm: 0 }]);
    await expect.poll(revolutionsOf(service, 'x')).toBe(5);
    const { rejects } = await service.get('/api/v1/rejects');
    expect(rejects.map(({ reason }) => reason).reverse()).toEqual([
      expect.stringContaining('not JSON'),
      'Axis "nobody" is not in the fleet file.',
      expect.stringContaining('older than the raw retention'),
      'rpm "fast" is not a finite number.',
      'A record must be a JSON object, not 7.',
    ]);
    expect(await service.metric('screwlife_rejects_total')).toBe(5);
  });

  it('says what it cannot use', async () => {
    const service = await serve(setUp().args);
    await (await gateway(service.mqttUrl)).publish('screwlife/z', { rpm: 1 });
    await service.postRecords('z', { timestamp: '2026-01-01', event: 'replaced' });
    await service.postRecords('z', { axis: 'x', rpm: 1 });
    expect((await service.get('/api/v1/rejects')).rejects.map(({ reason }) => reason)).toEqual([
      'The record names axis "x", but was sent to another.',
      'The time is in "timestamp", but must be in "ts".',
      'Telemetry belongs on screwlife/<axis id>/telemetry.',
    ]);
    const sparse = [2, 1].map((hours) => ({ ts: hoursAgo(hours), rpm: 9, load_pct: 5, lode: 1 }));
    expect((await (await service.postRecords('z', sparse)).json()).warnings).toEqual([
      'The field "lode" is ignored.',
      expect.stringContaining('rated_thrust'),
    ]);
    await expect.poll(async () => (await service.axis('z')).data_gaps[0]).toContain('max_gap');
  });

  it('voids a whole day, and warns of a record that is sent into a void', async () => {
    const service = await serve(setUp().args);
    const ts = hoursAgo(48);
    const from = new Date(ts).toISOString().slice(0, 10);
    await service.postRecords('z', [
      { ts, backlash_mm: 0.8 },
      { ts: hoursAgo(99), backlash_mm: 0.07 },
    ]);
    await service.post('/api/v1/axes/z/voids', { from, scope: 'backlash' });
    await expect
      .poll(async () => (await service.axis('z')).models.backlash_trend)
      .toMatchObject({ backlash_mm: 0.07, readings: 1 });
    const { warnings } = await (await service.postRecords('z', { ts, backlash_mm: 0.08 })).json();
    expect(warnings).toEqual([expect.stringContaining('is voided')]);
  });

  it('answers errors with problem documents', async () => {
    const service = await serve(setUp().args);
    const answers = [
      [404, await fetch(`${service.url}/api/v1/axes/nobody`)],
      [404, await fetch(`${service.url}/api/v1/nothing`)],
      [400, await fetch(`${service.url}/api/v1/axes/%E0%A4%A`)],
      [400, await fetch(`${service.url}/api/v1/rejects?limit=many`)],
      [404, await service.postRecords('nobody', { rpm: 1 })],
      [400, await service.postRecords('x', 'rpm=1')],
      [400, await service.postRecords('x', '')],
    ] as const;
    for (const [status, answer] of answers) {
      expect(answer.headers.get('content-type')).toContain('application/problem+json');
      expect(await answer.json()).toMatchObject({ status, detail: expect.any(String) });
      expect(answer.status).toBe(status);
    }
  });

  it('describes routes that answer', async () => {
    const service = await serve(setUp().args);
    const { openapi, paths } = await service.get('/api/v1/openapi.json');
    expect(openapi).toBe('3.1.0');
    expect(paths['/api/v1/axes/{id}/records'].post.requestBody.required).toBe(true);
    const readable = Object.keys(paths).filter((path) => paths[path].get);
    expect(readable).toEqual(expect.arrayContaining(['/metrics', '/api/v1/axes/{id}']));
    for (const path of readable) {
      expect((await fetch(service.url + path.replace('{id}', 'x'))).status, path).toBe(200);
    }
  });

  it('round-trips an axis id with a space, comma and quotes', async () => {
    const id = `a'b"c, =1`;
    const service = await serve(
      setUp(`${SCREWS}axes: [{ id: ${JSON.stringify(id)}, screw: ball }]`).args,
    );
    await (await gateway(service.mqttUrl)).send(id, steadyRun(hoursAgo(1), 1, { rpm: 10 }));
    await expect.poll(revolutionsOf(service, id)).toBe(10);
  });

  it('refuses a second process on its data folder, and a port that is taken', async () => {
    const { fleet, args } = setUp();
    const { url } = await serve(args);
    const second = await run(['serve', ...args, '--http-port', '0', '--mqtt-port', '0']);
    expect(second).toMatchObject({ code: 2, stderr: expect.stringContaining('in use by another') });
    const ports = ['--http-port', new URL(url).port, '--mqtt-port', '0'];
    const third = await run(['serve', '--fleet', fleet, '--data', scratchFolder(), ...ports]);
    expect(third).toMatchObject({ code: 2, stderr: expect.stringContaining('--http-port') });
  });

  const overwrite = (offset: number, bytes: Buffer) => (path: string) => {
    const content = readFileSync(path);
    bytes.copy(content, offset);
    writeFileSync(path, content);
  };
  it.for([
    ['newer', overwrite(60, Buffer.from([0, 0, 0, 99])), 'format version 99'],
    ['overwritten', overwrite(0, Buffer.alloc(200, 7)), 'is damaged'],
    ['scrambled', overwrite(4096, Buffer.alloc(30_000, 7)), 'is damaged'],
    ['cut short', (path) => truncateSync(path, 10_000), 'is damaged'],
    ['emptied', (path) => truncateSync(path, 0), 'is damaged'],
  ] as const)('refuses a store that is %s, and leaves it as it is', async ([, spoil, message]) => {
    const { data, args } = setUp();
    await (await serve(args)).kill('SIGTERM');
    const path = join(data, 'screwlife.db');
    spoil(path);
    const spoiled = readFileSync(path);
    const result = await run(['serve', ...args, '--http-port', '0', '--mqtt-port', '0']);
    expect(result).toMatchObject({ code: 2, stderr: expect.stringContaining(message) });
    expect(readFileSync(path).equals(spoiled)).toBe(true);
  });
});
