import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { createProgram } from '../../apps/cli/src/program.js';
import { composeConfig, composeServices, ROOT, SECRETS } from './compose-file.js';

const read = (path) => readFileSync(join(ROOT, path), 'utf8');

// Compose 1 prints a port as a string, and later versions as an object.
const published = (services) =>
  Object.values(services)
    .flatMap(({ ports = [] }) => ports)
    .map((port) =>
      port.target ? `${port.host_ip}:${port.published}` : port.split(':', 2).join(':'),
    )
    .sort();

test.for(Object.keys(SECRETS))('compose refuses to run without %s', (name, context) => {
  const others = { ...SECRETS };
  delete others[name];
  const { status, stderr } = composeConfig(context, others, read('deploy/env.example'));
  expect(status).not.toBe(0);
  expect(stderr).toContain(name);
});

test('ports are published on loopback unless set otherwise', (context) => {
  expect(published(composeServices(context))).toEqual(
    [1883, 3000, 8080, 8086].map((port) => `127.0.0.1:${port}`),
  );
  const moved = composeServices(context, { MQTT_PUBLISH: '0.0.0.0:1884' });
  expect(published([moved.mosquitto])).toEqual(['0.0.0.0:1884']);
});

test('every image is pinned, and every server has a health check', (context) => {
  const servers = Object.values(composeServices(context)).filter(({ image }) => image);
  const bases = [...read('deploy/Dockerfile').matchAll(/^FROM (\S+)/gm)].map((match) => match[1]);
  expect(servers).toHaveLength(4);
  for (const image of [...servers.map(({ image }) => image), ...bases]) {
    expect(image).toMatch(/:\d+\.\d+\.\d+(-|$)/);
  }
  for (const server of servers) expect(server.healthcheck.test).toBeTruthy();
});

const ROLES = ['ingest', 'forecaster', 'api'];
const SETTINGS = createProgram()
  .commands.find((command) => command.name() === 'serve')
  .options.map(({ envVar }) => envVar);
/** The image's own, on which the mount, the ports and the health check rely. */
const OF_THE_IMAGE = ['SCREWLIFE_FLEET', 'SCREWLIFE_HOST', 'SCREWLIFE_HTTP_PORT'];

test('every setting of serve reaches every role, unless the stack depends on its value', (context) => {
  const plain = composeServices(context);
  const isWired = (name) =>
    OF_THE_IMAGE.includes(name) || ROLES.some((role) => plain[role].environment[name] != null);
  const envFile = SETTINGS.map((name) => `${name}=my ${name}\n`).join('');
  const services = composeServices(context, {}, envFile);
  for (const service of [...ROLES, 'demo']) {
    const { environment } = services[service];
    const lost = SETTINGS.filter((name) => !isWired(name) && environment[name] !== `my ${name}`);
    expect(lost, 'Add these to x-settings in docker-compose.yml').toEqual([]);
    // Someone's variables for the command line must not point the containers elsewhere.
    for (const name of SETTINGS.filter(isWired)) {
      expect(environment[name], name).toBe(plain[service].environment[name]);
    }
    for (const name of OF_THE_IMAGE) expect(environment).not.toHaveProperty(name);
  }
  const manual = read('docs/deploy.md');
  expect(SETTINGS.filter((name) => isWired(name) && !manual.includes(name))).toEqual([]);
  expect(plain.forecaster.environment.SCREWLIFE_WEBHOOK).toBeNull();
});

test("the example's settings arrive, and no service gets a secret that it has no use for", (context) => {
  const envFile = read('deploy/env.example').replace(/^#(?=(SCREWLIFE|GF)_\w+=)/gm, '');
  const services = composeServices(context, {}, envFile);
  const examples = [...envFile.matchAll(/^((SCREWLIFE|GF)_\w+)=(.*)$/gm)];
  expect(examples.map(([, name]) => name)).toContain('GF_SMTP_HOST');
  for (const [, name, prefix, value] of examples) {
    expect(services[prefix === 'GF' ? 'grafana' : 'forecaster'].environment[name]).toBe(value);
  }
  const holders = (secret) =>
    Object.keys(services).filter((name) => JSON.stringify(services[name]).includes(secret));
  expect(holders(SECRETS.INFLUX_TOKEN)).not.toContain('grafana');
  expect(holders(SECRETS.WRITE_TOKEN)).toEqual(['api']);
  expect(holders(SECRETS.GRAFANA_PASSWORD)).toEqual(['grafana']);
  expect(holders(SECRETS.INFLUX_PASSWORD)).toEqual(['influxdb']);
});
