import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import http from 'node:http';
import https from 'node:https';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { usesDocker } from './availability.js';
import { containerHost } from './container-host.js';
import { makeCredentials, type Credentials } from './credentials.js';
import { freePort } from './free-port.js';
import { localHost } from './local-host.js';
import { launch, type ServerOptions } from './server.js';

// 1.x, as the local server is: 2.x cannot run without a token.
const IMAGE = 'influxdb:1.8.10';

export async function influxQuery(url: string, query: string, login: Partial<Credentials> = {}) {
  const { caFile, username, password } = login;
  const request = (url.startsWith('https:') ? https : http).request(
    `${url}/query?q=${encodeURIComponent(query)}`,
    {
      method: 'POST',
      agent: false,
      ca: caFile && readFileSync(caFile),
      auth: username && `${username}:${password}`,
      signal: AbortSignal.timeout(5000),
    },
  );
  const [response] = await once(request.end(), 'response');
  const body = await text(response);
  if (response.statusCode !== 200) throw new Error(`InfluxDB: ${response.statusCode} ${body}`);
  return body;
}

const configuration = (folder: string, port: number, rpcPort: number, secure: boolean) => `
reporting-disabled = true
reporting-enabled = false # Debian's name for the same switch
bind-address = "127.0.0.1:${rpcPort}"
[meta]
dir = "${folder}/meta"
[data]
dir = "${folder}/data"
wal-dir = "${folder}/wal"
query-log-enabled = false
[monitor]
store-enabled = false
[http]
bind-address = "127.0.0.1:${port}"
log-enabled = false
auth-enabled = ${secure}
https-enabled = ${secure}
https-certificate = "${folder}/server.pem"
`;

async function inContainer(port: number, settings = {}) {
  const env = {
    ...settings,
    INFLUXDB_REPORTING_DISABLED: 'true',
    INFLUXDB_MONITOR_STORE_ENABLED: 'false',
    INFLUXDB_HTTP_BIND_ADDRESS: `:${port}`,
  };
  const url = `http://127.0.0.1:${port}`;
  const host = await containerHost({ image: IMAGE, port, env });
  return launch(host, { name: 'InfluxDB', url, probe: () => influxQuery(url, 'SHOW DATABASES') });
}

export async function startInflux(options: ServerOptions & { env?: Record<string, string> } = {}) {
  const port = await freePort();
  if (usesDocker(options)) return inContainer(port, options.env);

  const host = localHost(() => ['influxd', 'run', '-config', 'influxdb.conf'], options.env);
  const credentials = options.secure ? makeCredentials(host.folder) : undefined;
  const url = `${credentials ? 'https' : 'http'}://127.0.0.1:${port}`;
  async function prepare() {
    const content = configuration(host.folder, port, await freePort(), !!credentials);
    writeFileSync(join(host.folder, 'influxdb.conf'), content);
  }
  // Until it has an administrator it takes no other query, and repeating this one is harmless.
  const query = credentials
    ? `CREATE USER ${credentials.username} WITH PASSWORD '${credentials.password}' WITH ALL PRIVILEGES`
    : 'SHOW DATABASES';
  const probe = () => influxQuery(url, query, credentials);
  return launch(host, { name: 'InfluxDB', url, credentials, prepare, probe });
}
