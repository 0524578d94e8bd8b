import { once } from 'node:events';
import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';
import { onTestFinished } from 'vitest';
import { askInflux, createRetention } from '../services/running-influx.js';
import { influxRows } from '../support/servers.js';

/**
 * A loopback proxy for one test. A trait gets each request and `pass`, which sends it on, and
 * returns the answer: `{ status, body, version }`.
 */
export async function relay(server, trait) {
  const requests = [];
  async function pass({ method, url, body, authorization }) {
    const answer = await fetch(server.url + url.pathname + url.search, {
      method,
      body: body || undefined,
      headers: authorization ? { authorization } : {},
    });
    const version = answer.headers.get('x-influxdb-version');
    return { status: answer.status, body: await answer.text(), version };
  }
  const proxy = createServer(async (incoming, outgoing) => {
    const { method, headers } = incoming;
    const url = new URL(incoming.url, server.url);
    const request = { method, url, body: await text(incoming), ...headers };
    request.q = url.searchParams.get('q') ?? '';
    requests.push(request);
    const { status = 200, body = '', version } = await trait(request, () => pass(request));
    outgoing.writeHead(status, version ? { 'x-influxdb-version': version } : {});
    outgoing.end(typeof body === 'string' ? body : JSON.stringify(body));
  });
  await once(proxy.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => {
    proxy.closeAllConnections();
    proxy.close();
  });
  const writes = () => requests.filter(({ url }) => url.pathname === '/write');
  return { ...server, url: `http://127.0.0.1:${proxy.address().port}`, writes };
}

export const takingAtMost = (bytes) => (request, pass) =>
  Buffer.byteLength(request.body) > bytes
    ? { status: 413, body: `max request size (${bytes} bytes) exceeded` }
    : pass();

/** An account that may read and write, and change no policy. */
export const withoutRights = ({ method, url, q }, pass) =>
  /^(CREATE|ALTER)/.test(q) || (url.pathname.startsWith('/api/') && method !== 'GET')
    ? { status: 403, body: { error: 'requires admin privilege' } }
    : pass();

/** InfluxDB 1.12, whose SHOW RETENTION POLICIES has two more columns before `default`. */
export const version112 =
  (limitsOf = () => ['0s', '0s']) =>
  async ({ q }, pass) => {
    const answer = { ...(await pass()), version: '1.12.4' };
    if (!q.startsWith('SHOW RETENTION POLICIES')) return answer;
    const body = JSON.parse(answer.body);
    for (const { columns, values } of body.results[0].series ?? []) {
      columns.splice(4, 0, 'futureWriteLimit', 'pastWriteLimit');
      for (const row of values) row.splice(4, 0, ...limitsOf(row[0]));
    }
    return { ...answer, body };
  };

async function systemDatabases(server) {
  const rows = [];
  for (const { name: db } of await influxRows(server, '', 'SHOW DATABASES')) {
    for (const { name, duration } of await influxRows(server, db, 'SHOW RETENTION POLICIES')) {
      const database_name = name === 'raw' ? `${db}/raw` : db;
      // It leaves out a null.
      rows.push({ database_name, retention_period_ns: parseInt(duration) * 3.6e12 || undefined });
    }
  }
  return rows;
}

/** InfluxDB 3: a policy is a database named database/policy, and /query heeds no `rp`. */
export const version3 = (server, minor) => async (request, pass) => {
  const { method, url, q } = request;
  const version = `3.${minor}.0`;
  if (url.pathname === '/ping') return { body: { version }, version: minor > 0 && version };
  if (url.pathname === '/api/v3/query_sql') {
    if (minor < 2) return { status: 500, body: "table 'public.system.databases' not found" };
    return { body: await systemDatabases(server) };
  }
  if (url.pathname === '/api/v3/configure/database') {
    const { db, retention_period: period = '0h' } = JSON.parse(request.body);
    if (method === 'PUT') {
      const alter = `ALTER RETENTION POLICY raw ON ${db.split('/')[0]} DURATION ${period}`;
      await askInflux(server, 'POST', `/query?q=${alter}`);
      return {};
    }
    const known = await systemDatabases(server);
    if (known.some(({ database_name }) => database_name === db)) return { status: 409 };
    await createRetention(server, db, parseInt(period) / (period.endsWith('s') ? 3600 : 1));
    return {};
  }
  if (url.pathname === '/query') {
    if (minor <= 6 && /;\s*SELECT/.test(q)) {
      return { status: 500, body: 'must provide only one InfluxQl statement per query' };
    }
    const [db, rp = ''] = url.searchParams.get('db').split('/');
    url.searchParams.set('db', db);
    url.searchParams.set('rp', rp);
  }
  return takingAtMost(10 * 2 ** 20)(request, pass);
};
