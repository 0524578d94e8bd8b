// Faults that users of similar products have met. Those of readings are in readings.spec.ts, of
// alerts in fleet-alerts.spec.ts, and of aliases in sparkplug.spec.ts.
import { writeFileSync } from 'node:fs';
import kafkajs from 'kafkajs';
import { describe, expect, it } from 'vitest';
import {
  FLEET,
  fleetOfBallScrews,
  gateway,
  hoursAgo,
  SCREWS,
  steadyRun,
  tellTaleRecord,
  tellTaleRevolutions,
} from '../support/plant.js';
import { scratchFile, scratchFolder } from '../support/scratch.js';
import { run, runJson, serve } from '../support/screwlife.js';
import {
  influxRows,
  plantFlags,
  storageFlags,
  uniqueName,
  useServers,
} from '../support/servers.js';

const servers = useServers();

async function plant(fleet = FLEET) {
  const name = uniqueName();
  const args = ['--fleet', scratchFile('f.yaml', fleet), ...plantFlags(servers, name)];
  const [service, mqtt] = [await serve(args), await gateway(servers.mqtt.url)];
  const stored = () => influxRows(servers.influx, name, 'SELECT * FROM raw.sample');
  const reasons = async () =>
    (await service.get('/api/v1/rejects')).rejects.map((r) => r.reason).reverse();
  return { name, args, service, stored, reasons, ...mqtt };
}

describe('bad and odd input', () => {
  it('costs only itself', async () => {
    const { send, stored, reasons, service } = await plant();
    const ts = hoursAgo(1);
    await send(
      'x',
      `[{"ts":${ts / 1000},"rpm":1},{"ts":${ts},"load_n":20},{"ts":${ts}000000,"temperature_c":3}]`,
    );
    await send('x', { ts: 1000, rpm: 5 });
    await send('x', { ts: ts + 365 * 86_400_000, rpm: 5 });
    await send('x', { ts: ts + 1000, load_n: 20.1 });
    await send('x', { ts: ts + 2000, load_n: '20.2' });
    await send('x', `[{"load_n":1e999},{"load_n":"NaN"},{"ts":${ts + 3000},"load_n":20.3}]`);
    await expect
      .poll(reasons)
      .toEqual([
        expect.stringContaining('clock looks unset'),
        expect.stringContaining('in the future'),
        'load_n Infinity is not a finite number.',
        'load_n "NaN" is not a finite number.',
      ]);
    await Promise.all(Array.from({ length: 1001 }, () => send('x', 'garbage')));
    await send('x', { ts: ts + 4000, load_n: 20.4 });
    await expect
      .poll(stored)
      .toMatchObject([
        { time: ts, rpm: 1, load_n: 20, temperature_c: 3 },
        ...[20.1, 20.2, 20.3, 20.4].map((load_n) => ({ load_n })),
      ]);
    expect((await service.get('/api/v1/rejects')).total).toBe(1005);
    await expect
      .poll(async () => (await service.axis('x')).last_seen)
      .toBe(new Date(ts + 4000).toISOString());
  });

  it('keeps a real overload, and lets a wrong stretch be voided', async () => {
    const { send, service } = await plant();
    const at = (seconds: number) => hoursAgo(2) - (hoursAgo(2) % 3_600_000) + seconds * 1000;
    const loads = [1000, 3.4e38, 200_000, 1000, 1000];
    await send(
      'x',
      loads.map((load_n, n) => ({ ts: at(10 * n), rpm: 60, load_n })),
    );
    const duty = async () => (await service.axis('x')).duty;
    await expect
      .poll(duty)
      .toMatchObject({ revolutions: 40, equivalent_load_n: expect.closeTo(125_992, 0) });
    expect((await service.get('/api/v1/alerts')).alerts[0].kind).toBe('static_load');
    await service.post('/api/v1/axes/x/voids', { from: at(20), to: at(30), scope: 'duty' });
    await expect
      .poll(duty)
      .toMatchObject({ revolutions: 30, equivalent_load_n: expect.closeTo(1000) });
  });
});

it('takes no wear and no sign of life from a retained message without ts', async () => {
  const id = uniqueName();
  const { send } = await gateway(servers.mqtt.url);
  await send(id, { rpm: 900, load_n: 900 }, { retain: true });
  const { args, service: first } = await plant(`${SCREWS}axes: [{ id: ${id}, screw: ball }]`);
  let service = first;
  for (let restart = 1; restart <= 3; restart++) {
    await expect
      .poll(async () => (await service.get('/api/v1/rejects')).total)
      .toBeGreaterThanOrEqual(restart);
    await service.kill('SIGTERM');
    service = await serve(args);
  }
  expect(await service.axis(id)).toMatchObject({
    status: 'no_data',
    last_seen: null,
    duty: { revolutions: 0 },
  });
  await send(id, '', { retain: true });
});

it('round-trips an axis id, or refuses it when the fleet file loads', async () => {
  const fleetOf = (ids) =>
    `${SCREWS}axes: ${JSON.stringify(ids.map((id) => ({ id, screw: 'ball' })))}`;
  const ids = ['a,b', 'a b', `a"b'c`];
  const { send, stored } = await plant(fleetOf(ids));
  for (const id of ids) await send(id, { rpm: 1 });
  await expect
    .poll(async () => (await stored()).map(({ axis }) => axis).sort())
    .toEqual(ids.toSorted());
  for (const id of ['a\nb', 'a\\']) {
    const result = await run(['serve', '--fleet', scratchFile('f.yaml', fleetOf([id]))]);
    expect(result).toMatchObject({ code: 2, stderr: expect.stringMatching(/f\.yaml:5: id: /) });
  }
});

it('keeps its totals when a consumer joins while offsets 50 to 99 are replayed', async () => {
  const { name, args, service } = await plant();
  const [start, indexes] = [hoursAgo(1), Array.from({ length: 100 }, (_, index) => index)];
  for (const index of indexes) await service.postRecords('x', tellTaleRecord(start, index));
  await expect.poll(() => service.metric('screwlife_records_stored_total')).toBe(100);
  await service.kill('SIGTERM');

  const admin = new kafkajs.Kafka({ brokers: [servers.kafka.url], logLevel: 0 }).admin();
  const [groupId, topic] = [`${name}.forecasters.${name}`, `${name}.records`];
  const { partition } = (await admin.fetchTopicOffsets(topic)).find(({ high }) => high === '100');
  await admin.setOffsets({ groupId, topic, partitions: [{ partition, offset: '50' }] });
  await admin.disconnect();
  const both = await Promise.all([serve(args), serve([...args, '--role', 'forecaster'])]);
  await expect.poll(() => both[0].metric('screwlife_log_lag_entries')).toBe(0);
  const replayed = await Promise.all(
    both.map((one) => one.metric('screwlife_records_stored_total')),
  );
  expect(replayed[0] + replayed[1]).toBeGreaterThanOrEqual(50);
  expect((await both[0].axis('x')).duty.revolutions).toBeCloseTo(tellTaleRevolutions(indexes), 8);
});

it("loses nothing of an unlisted axis, held or still in a stopped service's log", async () => {
  const { name, args, service, send } = await plant(fleetOfBallScrews(['listed']));
  const records = steadyRun(hoursAgo(2), 120, { rpm: 10, load_n: 2000 });
  await send('absent', records.slice(0, 121));
  const held = async (api) => (await api.get('/api/v1/held')).axes;
  await expect.poll(() => held(service)).toMatchObject([{ axis: 'absent', records: 121 }]);
  // Killed, so that Kafka still counts it as a forecaster when the report begins.
  await service.kill('SIGKILL');
  const ingest = await serve([...args, '--role', 'ingest']);
  await send('absent', records.slice(121));
  await send('listed', records);
  await expect.poll(() => ingest.metric('screwlife_records_accepted_total')).toBe(241);
  const lag = await ingest.metric('screwlife_log_lag_entries');

  const both = ['--fleet', scratchFile('f.yaml', fleetOfBallScrews(['listed', 'absent']))];
  const hours = async (...flags) =>
    (await runJson(['report', ...flags])).axes.map((axis) => Math.round(60 * axis.operating_hours));
  const [stored, file] = [storageFlags(servers, name), scratchFile('plant.backup', '')];
  expect(await hours(...both, ...stored)).toEqual([120, 120]);
  await runJson(['backup', '--fleet', args[1], ...stored, file]);
  expect(await ingest.metric('screwlife_log_lag_entries')).toBe(lag);
  expect(await influxRows(servers.influx, name, 'SELECT body FROM hour')).toEqual([]);
  const typo = await run(['backup', ...both, ...stored, '--kafka-prefix', `${name}x`, file]);
  expect([typo.code, typo.stderr]).toEqual([2, expect.stringContaining(`no topic ${name}x`)]);
  const alone = stored.slice(stored.indexOf('--influx-url'));
  expect(await hours(...both, ...alone, '--data', scratchFolder())).toEqual([60, 0]);
  const embedded = [...both, '--data', scratchFolder()];
  await runJson(['restore', ...embedded, file]);
  expect(await hours(...embedded)).toEqual([120, 120]);

  await ingest.kill('SIGTERM');
  writeFileSync(args[1], fleetOfBallScrews(['listed', 'absent']));
  const again = await serve(args);
  await expect.poll(async () => (await again.axis('absent')).duty.revolutions).toBeCloseTo(1200, 6);
  await expect.poll(() => held(again)).toEqual([]);
});

it('does not count on in a database that was dropped and made again', async () => {
  const { name, args, service, send } = await plant(fleetOfBallScrews(['dropped']));
  const records = steadyRun(hoursAgo(3), 170, { rpm: 10 });
  await send('dropped', records.slice(0, 301));
  await expect.poll(() => service.metric('screwlife_records_stored_total')).toBe(301);
  await expect.poll(() => service.metric('screwlife_forecasts_waiting')).toBe(0);
  await influxRows(servers.influx, '', `DROP DATABASE ${name}`);
  await serve([...args, '--role', 'api']);
  await send('dropped', records.slice(301));
  await expect
    .poll(async () => (await service.get('/health/ready')).checks.forecaster)
    .toContain('the store has none of its history');
  expect((await service.axis('dropped')).duty.revolutions).toBeCloseTo(1500, 6);
});
