/** The InfluxDB, of any version, that the tests are to use instead of starting one. */
export function runningInflux() {
  const { env } = process;
  if (!env.SCREWLIFE_TEST_INFLUX_URL) return undefined;
  return {
    url: env.SCREWLIFE_TEST_INFLUX_URL.replace(/\/+$/, ''),
    token: env.SCREWLIFE_TEST_INFLUX_TOKEN || undefined,
    org: env.SCREWLIFE_TEST_INFLUX_ORG || undefined,
  };
}

const signIn = ({ token }) => (token ? { authorization: `Token ${token}` } : {});

/** The text of an answer. A body is line protocol, or else JSON. */
export async function askInflux(server, method: string, path: string, body?: string | object) {
  const isJson = typeof body === 'object';
  const answer = await fetch(server.url + path, {
    method,
    headers: { ...signIn(server), ...(isJson && { 'content-type': 'application/json' }) },
    body: isJson ? JSON.stringify(body) : body,
  });
  const text = await answer.text();
  if (!answer.ok) throw new Error(`${answer.status} ${text} for ${decodeURIComponent(path)}`);
  return text;
}

export async function majorVersion(server) {
  const { headers } = await fetch(`${server.url}/ping`, { headers: signIn(server) });
  return Number(/\d+/.exec(headers.get('x-influxdb-version') ?? '3')[0]);
}

const inOrg = ({ org }) => (org ? `org=${encodeURIComponent(org)}` : '');
const statement = (server, q) => askInflux(server, 'POST', `/query?${new URLSearchParams({ q })}`);

export async function orgId(server) {
  return JSON.parse(await askInflux(server, 'GET', `/api/v2/orgs?${inOrg(server)}`)).orgs[0].id;
}

/** Makes a database, or its policy if `path` is database/policy, as an administrator would. */
export async function createRetention(server, path: string, hours: number) {
  const major = await majorVersion(server);
  const [database, policy] = path.split('/');
  if (major === 1) {
    const what = policy ? `RETENTION POLICY ${policy} ON ${database}` : `DATABASE ${database} WITH`;
    await statement(server, `CREATE ${what} DURATION ${hours}h REPLICATION 1`);
  } else if (major === 2) {
    const retentionRules = [{ type: 'expire', everySeconds: hours * 3600 }];
    const bucket = { orgID: await orgId(server), name: path, retentionRules };
    await askInflux(server, 'POST', '/api/v2/buckets', bucket);
  } else {
    const body = { db: path, retention_period: hours ? `${hours}h` : undefined };
    await askInflux(server, 'POST', '/api/v3/configure/database', body);
  }
}

const unlessMissing = (error) => {
  if (!error.message.startsWith('404')) throw error;
};

/** Removes these databases with their raw policies, where they exist. */
export async function dropDatabases(server, names: string[]) {
  const major = await majorVersion(server);
  for (const path of names.flatMap((name) => (major === 1 ? name : [name, `${name}/raw`]))) {
    if (major === 1) await statement(server, `DROP DATABASE ${path}`);
    else if (major === 2) {
      const query = `/api/v2/buckets?name=${path}&${inOrg(server)}`;
      const found = await askInflux(server, 'GET', query).catch(unlessMissing);
      for (const { id } of JSON.parse(found ?? '{}').buckets ?? []) {
        await askInflux(server, 'DELETE', `/api/v2/buckets/${id}`);
      }
    } else {
      await askInflux(server, 'DELETE', `/api/v3/configure/database?db=${path}`).catch(
        unlessMissing,
      );
    }
  }
}
