// The public surface of a build, as a set of lines. Each is one thing that a program may rely on.
import { execFile } from 'node:child_process';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { promisify } from 'node:util';
import { connectAsync } from 'mqtt';
import { entryPointsOf, until } from './build.js';
import { dropDatabase, lengthenPolicies, pointsOf } from './influx-dump.js';
import { axisPath, LIFE, performAll, RECORDED_AT, SAW, writeHistory } from './plant.js';
import { FLEET } from './releases.js';

/** Every key, and its type wherever it is not null. */
function shapeOf(name: string, value: unknown, path = ''): string[] {
  if (value === undefined) return [];
  const key = `json ${name} ${path || '.'}`;
  if (value === null) return [key];
  const isList = Array.isArray(value);
  const inner = typeof value === 'object' ? Object.entries(value) : [];
  return [
    key,
    `${key} is ${isList ? 'array' : typeof value}`,
    ...inner.flatMap(([k, item]) => shapeOf(name, item, isList ? `${path}[]` : `${path}.${k}`)),
  ];
}

async function exportsOf({ checkout }) {
  const script = `for (const entry of ${JSON.stringify(Object.keys(entryPointsOf(checkout)))})
    for (const [name, value] of Object.entries(await import(entry))) {
      console.log('export', entry, name, typeof value);
    }`;
  const args = ['--input-type=module', '--eval', script];
  const { stdout } = await promisify(execFile)(process.execPath, args, { cwd: checkout });
  return stdout.trim().split('\n');
}

/** The entries of a help text, each with its wrapped description on one line. */
const entriesOf = (help: string) => help.replace(/\n {3,}/g, ' ').match(/(?<=^ {2})\S.*/gm);

function flagLines(command: string, entry: string) {
  const [, name, value] = /(--[\w-]+)( [<[])?/.exec(entry);
  const flag = `flag ${command} ${name}`;
  const choices = /choices: ("[^"]*"(, )?)+/.exec(entry)?.[0].match(/"[^"]*"/g) ?? [];
  const usual = /default: ("[^"]*"|\d+), env/.exec(entry)?.[1];
  const variable = /env: (\w+)/.exec(entry)?.[1];
  return [
    `${flag} ${value ? 'takes a value' : 'is a switch'}`,
    ...choices.map((choice) => `${flag} may be ${choice}`),
    ...(usual ? [`${flag} defaults to ${usual}`] : []),
    ...(variable ? [`${flag} reads ${variable}`] : []),
  ];
}

async function commandsOf(build) {
  const lines = [];
  for (const entry of entriesOf(await build.run(['--help']))) {
    if (entry.startsWith('-')) lines.push(...flagLines('screwlife', entry));
    const command = /^(\w+) \[options\]/.exec(entry)?.[1];
    if (!command) continue;
    const help = await build.run([command, '--help']);
    const operands = /\[options\](.*)/.exec(help)[1].match(/\S+/g) ?? [];
    // An argument may become optional, or take more values, but not the reverse.
    const least = operands.filter((operand) => operand.startsWith('<')).length;
    const most = operands.some((operand) => operand.includes('...')) ? 3 : operands.length;
    for (let count = least; count <= most; count++) {
      lines.push(`command ${command} takes ${count} arguments`);
    }
    const flags = entriesOf(help).filter((line) => line.startsWith('-'));
    lines.push(...flags.flatMap((line) => flagLines(command, line)));
  }
  return lines;
}

async function fileOutputsOf(build, folder: string) {
  const [fleet, history] = [['--fleet', FLEET], writeHistory(folder)];
  const payload = join(folder, 'payload.json');
  writeFileSync(payload, JSON.stringify([{ ts: RECORDED_AT, rpm: 5, colour: 1 }, { rpm: 'fast' }]));
  const point = ['--load', '785 N', '--rpm', '200'];
  const lines = [];
  for (const [name, ...args] of [
    ['forecast', ...fleet, history],
    ['backtest', ...fleet, history],
    ['report', ...fleet, history],
    ['inspect', ...fleet, history],
    ['inspect', ...fleet, '--topic', 'screwlife/lift/telemetry', payload],
    ['inspect', ...fleet, '--topic', 'elsewhere', payload],
    ['check', ...fleet, '--axis', 'lift', ...point],
    ['check', ...fleet, '--axis', 'mill-x', ...point],
    ['simulate', '--axes', '1', '--days', '1', '--out', join(folder, 'simulated')],
  ]) {
    lines.push(
      ...shapeOf(`${name} --json`, JSON.parse(await build.run([name, ...args, '--json']))),
    );
  }
  return lines;
}

function routeLines({ paths }) {
  const accepted = (name: string, schema) => [
    name,
    ...(schema.enum ?? []).map((value) => `${name} may be ${value}`),
  ];
  return Object.entries(paths).flatMap(([path, methods]) =>
    Object.entries(methods).flatMap(([method, { parameters, requestBody, responses }]) => {
      const route = `route ${method.toUpperCase()} ${path}`;
      const body = requestBody?.content['application/json']?.schema.properties ?? {};
      return [
        ...Object.entries(responses).flatMap(([status, { content = {} }]) =>
          status < '300' ? Object.keys(content).map((t) => `${route} gives ${status} ${t}`) : [],
        ),
        ...parameters.flatMap(({ name, schema }) => accepted(`${route} parameter ${name}`, schema)),
        ...Object.entries(body).flatMap(([key, schema]) =>
          accepted(`${route} body ${key}`, schema),
        ),
      ];
    }),
  );
}

async function answersOf(service) {
  const lines = routeLines(await service.ask('/api/v1/openapi.json'));
  const ofAxes = (tail: string) =>
    ['lift', SAW, 'mill-x', 'press', 'feed', 'idle'].map((id) => [
      `/api/v1/axes/{id}${tail}`,
      axisPath(id) + tail,
    ]);
  for (const [route, path = route] of [
    ...['axes', 'fleet', 'alerts', 'alerts?state=cleared', 'rejects', 'reports/fleet-life'].map(
      (tail) => [`/api/v1/${tail}`],
    ),
    ...['', '/history', '/what-if?rpm=300'].flatMap(ofAxes),
    ['/health/live'],
    ['/health/ready'],
    ['problem', axisPath('nobody')],
  ]) {
    lines.push(...shapeOf(`GET ${route}`, await (await service.send(path)).json()));
  }
  for (const table of ['summary', 'axes', 'replacements', 'spares', 'lives', 'gaps']) {
    const csv = await service.send(`/api/v1/reports/fleet-life?format=csv&table=${table}`);
    const [header] = (await csv.text()).split(/\r?\n/);
    lines.push(...header.split(',').map((column) => `csv ${table} ${column}`));
  }
  lines.push(`route GET / gives ${(await service.send('/')).headers.get('content-type')}`);
  const metrics = await (await service.send('/metrics')).text();
  for (const [, name, type] of metrics.matchAll(/^# TYPE (screwlife_\w+) (\w+)/gm)) {
    lines.push(`metric ${name} is a ${type}`);
  }
  for (const [series] of metrics.matchAll(/^screwlife_\w+\{.*\}/gm)) lines.push(`metric ${series}`);
  return lines;
}

async function influxLines(url: string, policies) {
  const lines = [];
  for (const { name: policy } of policies) {
    for (const { measurement, tags, fields } of await pointsOf(url, policy)) {
      const series = `influx ${policy}.${measurement}`;
      lines.push(...tags.map(([key]) => `${series} tag ${key}`));
      lines.push(...fields.map(({ name, type }) => `${series} field ${name} ${type}`));
    }
  }
  return lines;
}

async function serviceOf(build, folder: string, influxUrl: string) {
  const lines = [];
  const heard = new Set();
  const hook = createServer(async (request, response) => {
    lines.push(...shapeOf('webhook', JSON.parse(await text(request))));
    const headers = Object.keys(request.headers).filter((name) => name.startsWith('webhook-'));
    lines.push(...headers.map((name) => `webhook header ${name}`));
    heard.add('webhook');
    response.end();
  });
  await once(hook.listen(0, '127.0.0.1').unref(), 'listening');
  await dropDatabase(influxUrl);
  const flags = ['--fleet', FLEET, '--data', join(folder, 'surface'), '--influx-url', influxUrl];
  const starting = build.serve([
    ...[...flags, '--webhook', `http://127.0.0.1:${hook.address().port}`],
    ...['--webhook-secret', 'secret', '--public-url', 'http://127.0.0.1'],
  ]);
  const lengthening = lengthenPolicies(influxUrl, Date.now() - RECORDED_AT);
  const [service, policies] = await Promise.all([starting, lengthening]);

  const screen = await connectAsync(service.mqttUrl, { reconnectPeriod: 0 });
  screen.on('message', (topic, payload) => {
    lines.push(
      ...shapeOf(`MQTT ${topic.replace(/\/.*\//, '/{id}/')}`, JSON.parse(String(payload))),
    );
    heard.add('mqtt');
  });
  await screen.subscribeAsync('screwlife/+/alerts');

  for (const [name, answer] of await performAll(LIFE, { build, service, flags, folder })) {
    lines.push(...shapeOf(name, answer));
  }
  // Some axes are heard from on these topics alone.
  for (const { id, stale } of (await service.ask('/api/v1/axes')).axes) {
    if (!stale) lines.push(`axis ${id} is not silent`);
  }
  lines.push(...(await answersOf(service)));
  const file = join(folder, 'surface.backup');
  for (const args of [
    ['backup', ...flags, file],
    ['restore', '--fleet', FLEET, '--data', join(folder, 'surface-restored'), file],
  ]) {
    lines.push(...shapeOf(`${args[0]} --json`, JSON.parse(await build.run([...args, '--json']))));
  }
  await until('an alert on each channel', () => heard.size === 2);
  const stored = await until("the pipeline's figures", async () => {
    const found = await influxLines(influxUrl, policies);
    return found.some((line) => line.includes('.pipeline ')) && found;
  });
  await screen.endAsync();
  await service.kill('SIGKILL');
  return [...lines, ...stored];
}

export async function surfaceOf(build, folder: string, influxUrl: string): Promise<string[]> {
  const withoutService = async () => [
    ...(await exportsOf(build)),
    ...(await commandsOf(build)),
    ...(await fileOutputsOf(build, folder)),
  ];
  const parts = await Promise.all([withoutService(), serviceOf(build, folder, influxUrl)]);
  return [...new Set(parts.flat())].sort();
}
