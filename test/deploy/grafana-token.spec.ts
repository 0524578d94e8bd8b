import { execFile } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { describe, expect, it, onTestFinished } from 'vitest';
import { relay } from '../influx/relay.js';
import { counter, hourAgo, openStore, tenMinutes } from '../influx/rig.js';
import { askInflux, majorVersion, orgId, runningInflux } from '../services/running-influx.js';
import { scratchFolder } from '../support/scratch.js';
import { influxRows, uniqueName, useServers } from '../support/servers.js';
import { composeServices, ROOT } from './compose-file.js';

const run = promisify(execFile);

/** Runs the compose file's two commands on one volume, and gives the token that Grafana starts with. */
function stackOn(context, { url, token, org }) {
  const services = composeServices(context, { INFLUX_TOKEN: token });
  const volume = scratchFolder();
  const grafana = join(scratchFolder(), 'run.sh');
  writeFileSync(grafana, '#!/bin/sh\nprintf %s "$INFLUX_TOKEN"', { mode: 0o755 });

  function up({ entrypoint, command, environment, volumes }) {
    const places = { '/run.sh': grafana };
    // Compose 1 prints a mount as a string, and later versions as an object.
    for (const mount of volumes) {
      const [source, target] = mount.target ? [mount.source, mount.target] : mount.split(':');
      if (source === 'grafana-token') places[target] = volume;
      else if (source.startsWith(ROOT)) places[target] = source;
    }
    const inside = new RegExp(Object.keys(places).join('|'), 'g');
    const [program, ...args] = [...entrypoint, ...command].map((word) =>
      word.replace(inside, (path) => places[path]),
    );
    const env = { ...environment, INFLUX_URL: url, INFLUX_ORG: org, PATH: process.env.PATH };
    return run(program, args, { env });
  }
  return async (override = {}) => {
    const { stderr } = await up(services['grafana-token']);
    const environment = { ...services.grafana.environment, ...override };
    return { token: (await up({ ...services.grafana, environment })).stdout, warning: stderr };
  };
}

it('Grafana gets a token that only reads, which is kept for as long as it works', async (context) => {
  const [valid, asked] = [new Set(['admin']), []];
  let mayCreate = true;
  const server = await relay({ url: 'http://127.0.0.1' }, ({ method, body, authorization }) => {
    if (!valid.has(authorization.replace('Token ', ''))) return { status: 401 };
    if (method === 'GET') return { body: { orgs: [{ id: 'o1' }] } };
    if (!mayCreate) return { status: 401 };
    const token = `made-${asked.push(JSON.parse(body).permissions)}`;
    valid.add(token);
    return { status: 201, body: { token } };
  });
  const start = stackOn(context, { url: server.url, token: 'admin', org: 'screwlife' });
  expect(await start()).toEqual({ token: 'made-1', warning: '' });
  expect((await start()).token).toBe('made-1');
  expect((await start({ INFLUX_TOKEN: 'by hand' })).token).toBe('by hand');
  expect(asked).toEqual([[{ action: 'read', resource: { type: 'buckets', orgID: 'o1' } }]]);
  valid.delete('made-1');
  mayCreate = false;
  expect(await start()).toEqual({ token: 'admin', warning: expect.stringContaining('can write') });
  mayCreate = true;
  expect((await start()).token).toBe('made-2');
  valid.clear();
  await expect(start()).rejects.toThrow('Check INFLUX_TOKEN');
  const datasource = join(ROOT, 'deploy/grafana/provisioning/datasources/influxdb.yaml');
  expect(readFileSync(datasource, 'utf8')).toContain('Token ${INFLUX_TOKEN}');
});

describe.runIf(runningInflux()?.org)('on a running InfluxDB 2', () => {
  const servers = useServers(['influx']);

  it('it reads both buckets, though made before them, and changes nothing', async (context) => {
    const admin = servers.influx;
    context.skip((await majorVersion(admin)) !== 2, 'It needs InfluxDB 2.');
    const reader = { ...admin, token: (await stackOn(context, admin)()).token };
    onTestFinished(async () => {
      const { authorizations } = JSON.parse(
        await askInflux(admin, 'GET', '/api/v2/authorizations'),
      );
      const { id } = authorizations.find(({ token }) => token === reader.token);
      await askInflux(admin, 'DELETE', `/api/v2/authorizations/${id}`);
    });
    const { store, database } = openStore(admin);
    await counter(store)(tenMinutes(hourAgo(5)));
    const sizes = () =>
      Promise.all(
        ['"hour"', '"raw"."sample"'].map(
          async (from) => (await influxRows(reader, database, `SELECT * FROM ${from}`)).length,
        ),
      );
    expect(await sizes()).toEqual([1, 61]);

    const orgID = await orgId(admin);
    const bucket = `/api/v2/buckets?name=${database}&orgID=${orgID}`;
    const [{ id }] = JSON.parse(await askInflux(reader, 'GET', bucket)).buckets;
    const allTime = { start: '1970-01-01T00:00:00Z', stop: '2200-01-01T00:00:00Z' };
    const permissions = [{ action: 'write', resource: { type: 'buckets', orgID } }];
    for (const request of [
      ['POST', `/write?db=${database}`, 'hour body="x"'],
      ['POST', `/write?db=${database}&rp=raw`, 'sample rpm=1'],
      ['POST', `/api/v2/write?orgID=${orgID}&bucket=${id}`, 'hour body="x"'],
      ['POST', `/api/v2/delete?orgID=${orgID}&bucketID=${id}`, allTime],
      ['DELETE', `/api/v2/buckets/${id}`],
      ['POST', '/api/v2/buckets', { orgID, name: uniqueName() }],
      ['POST', '/api/v2/authorizations', { orgID, permissions }],
    ]) {
      await expect(askInflux(reader, ...request), request[1]).rejects.toThrow(/^40[13]/);
    }
    for (const statement of ['DELETE FROM "hour"', 'DROP MEASUREMENT "hour"']) {
      await expect(influxRows(reader, database, statement)).rejects.toThrow(/permission/);
    }
    expect(await sizes()).toEqual([1, 61]);
  });
});
