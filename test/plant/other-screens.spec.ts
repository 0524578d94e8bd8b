import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { describe, expect, it, onTestFinished } from 'vitest';
import { DAY_MS } from '#libs/duty';
import { gateway, hoursAgo, SCREWS, steadyRun } from '../support/plant.js';
import { scratchFile, scratchFolder } from '../support/scratch.js';
import { apiAt, launch, run, serve } from '../support/screwlife.js';
import { useServers } from '../support/servers.js';

// The source would take every state for a record.
const fleetOf = (ids: string[]) => `${SCREWS}
sources:
  all: { format: json, topic: 'screwlife/{id}/state', axes: { '{id}': { temperature_c: duty.revolutions } } }
axes: ${JSON.stringify(ids.map((id) => ({ id, screw: 'lead', stale_after: '2 s' })))}`;

const WORN = [0.08, 0.12, 0.16, 0.17].map((backlash_mm, n) => ({
  ts: hoursAgo(1) - (3 - n) * 30 * DAY_MS,
  backlash_mm,
}));

/** What a screen shows that subscribes now, and goes on listening. */
async function screenOn(url: string, login = {}) {
  const { client } = await gateway(url, login);
  const screen = { states: {}, retained: {} };
  client.on('message', (topic, payload, { retain }) => {
    const id = topic.split('/')[1];
    if (payload.length === 0) delete screen.states[id];
    else screen.states[id] = JSON.parse(String(payload));
    if (retain) screen.retained[id] = screen.states[id];
  });
  await client.subscribeAsync('screwlife/+/state');
  return screen;
}

const idsOn = (states) => Object.keys(states).sort();

it('retains each axis on the embedded broker, as data, time and the fleet file change it', async () => {
  const users = `users:
  line: { password: line-secret, publish: [screwlife/+/telemetry] }
  andon: { password: andon-secret, subscribe: [screwlife/+/state] }`;
  const [line, andon] = ['line', 'andon'].map((n) => ({ username: n, password: `${n}-secret` }));
  const fleet = scratchFile('f.yaml', fleetOf(['a', 'b', 'c']));
  const flags = ['--fleet', fleet, '--data', scratchFolder()];
  const service = await serve([...flags, '--mqtt-users', scratchFile('users.yaml', users)], {
    SCREWLIFE_PUBLISH_STATE: 'true',
  });
  const { states } = await screenOn(service.mqttUrl, andon);
  await expect.poll(() => idsOn(states)).toEqual(['a', 'b', 'c']);
  expect(states.a.status).toBe('no_data');

  const sender = await gateway(service.mqttUrl, line);
  await sender.send('a', WORN);
  await sender.send('b', steadyRun(Date.now() - 60_000, 1, { rpm: 100, load_n: 500 }));
  await expect.poll(() => states.a.status).toBe('replace');
  await expect.poll(() => states.b).toMatchObject({ stale: true, duty: { revolutions: 100 } });

  void sender.publish('screwlife/a/state', { status: 'ok' }, { retain: true }).catch(() => {});
  await once(sender.client, 'close');
  writeFileSync(fleet, fleetOf(['a', 'b', 'd']));
  await expect.poll(() => idsOn(states)).toEqual(['a', 'b', 'd']);

  const { retained } = await screenOn(service.mqttUrl, andon);
  await expect.poll(() => idsOn(retained)).toEqual(['a', 'b', 'd']);
  expect(retained.a.status).toBe('replace');
  expect(Object.keys(retained.a)).toEqual(Object.keys(await service.axis('a')));
});

it('serves gauges of the axes to those who may read the API', async () => {
  const token = 'a-token-that-is-long-enough';
  const flags = ['--fleet', scratchFile('f.yaml', fleetOf(['a'])), '--data', scratchFolder()];
  const service = await serve([...flags, '--read-token', token]);
  const scrape = (headers) => fetch(`${service.url}/metrics/axes`, { headers });
  expect((await scrape({})).status).toBe(401);

  const { retained } = await screenOn(service.mqttUrl);
  await (await gateway(service.mqttUrl)).send('a', WORN);
  const authorised = { authorization: `Bearer ${token}` };
  await expect
    .poll(async () => (await (await scrape(authorised)).text()).split('\n'))
    .toContain('screwlife_axis_open_alerts{axis="a",severity="critical"} 1');
  expect((await scrape(authorised)).headers.get('content-type')).toMatch(/^text\/plain; version/);
  expect(retained).toEqual({});
});

it('goes on forecasting, and stops, while the broker does not answer', async () => {
  const mute = createServer((socket) => socket.on('error', () => {}).resume());
  await once(mute.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void mute.close());
  const process = launch([
    ...['serve', '--fleet', scratchFile('f.yaml', fleetOf(['a'])), '--data', scratchFolder()],
    ...['--http-port', '0', '--mqtt-url', `mqtt://127.0.0.1:${mute.address().port}`],
    ...['--publish-state', '--notify-mqtt', 'off'],
  ]);
  const [line] = await process.printed('stderr', /^.*"Listening".*$/m);
  const api = apiAt(JSON.parse(line).http_url);
  await api.postRecords('a', WORN);
  await expect.poll(async () => (await api.axis('a')).status).toBe('replace');
  expect(await api.metric('screwlife_states_published_total')).toBe(0);
  expect((await process.kill('SIGTERM')).code).toBe(0);
});

it('refuses to publish from a forecaster that has no broker', async () => {
  const { code, stderr } = await run([
    ...['serve', '--fleet', scratchFile('f.yaml', fleetOf(['a'])), '--role', 'forecaster'],
    ...['--kafka-brokers', '127.0.0.1:1', '--influx-url', 'http://127.0.0.1:1', '--publish-state'],
  ]);
  expect([code, stderr]).toEqual([2, expect.stringMatching(/--publish-state.*--mqtt-url/)]);
});

describe('on Mosquitto', () => {
  const servers = useServers(['mqtt']);

  it('clears what left the fleet while it was down, and refills a broker that lost all', async () => {
    const { mqtt } = servers;
    const fleet = scratchFile('f.yaml', fleetOf(['a', 'b']));
    const { publish } = await gateway(mqtt.url);
    await publish('screwlife/gone/state', { id: 'gone', data_gaps: [] }, { retain: true });
    const { states } = await screenOn(mqtt.url);
    await expect.poll(() => idsOn(states)).toEqual(['gone']);

    const flags = ['--fleet', fleet, '--data', scratchFolder(), '--mqtt-url', mqtt.url];
    const service = await serve([...flags, '--publish-state']);
    await service.postRecords('a', WORN);
    await expect.poll(() => idsOn(states)).toEqual(['a', 'b']);
    await expect.poll(() => states.a.status).toBe('replace');
    // A sender's own message on this topic is still input, and comes after the states.
    await publish('screwlife/b/state', { duty: { revolutions: 20 } });
    await expect.poll(async () => (await service.axis('b')).last_seen).not.toBeNull();
    expect(await service.metric('screwlife_records_accepted_total')).toBe(WORN.length + 1);
    expect((await service.get('/api/v1/rejects')).rejects).toEqual([]);

    // Killed, it has saved nothing.
    await mqtt.stop('SIGKILL');
    await expect.poll(() => service.metric('screwlife_state_publishing_ok')).toBe(0);
    await mqtt.start();
    await expect.poll(() => service.metric('screwlife_state_publishing_ok')).toBe(1);
    const again = await screenOn(mqtt.url);
    await expect.poll(() => idsOn(again.states)).toEqual(['a', 'b']);
    expect(again.retained.a.status).toBe('replace');
  });
});
