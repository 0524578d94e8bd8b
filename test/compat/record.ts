// Records what a release stores and shows, for the tests beside this file:
//   npx tsx test/compat/record.ts <built checkout> <name of the release>
import assert from 'node:assert';
import { copyFileSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { isDeepStrictEqual } from 'node:util';
import { parse, stringify } from 'yaml';
import { startInflux, startKafka } from '../services/index.js';
import { buildAt, until } from './build.js';
import { holdingsOf } from './holdings.js';
import { dropDatabase, dumpInflux, lengthenPolicies } from './influx-dump.js';
import { dumpKafka, lengthenTopics, topicsOf } from './kafka-dump.js';
import { AFTER_THE_UPGRADE, LAST_WORDS, LIFE, perform, performAll } from './plant.js';
import { RECORDED_AT, REOPENED_AT } from './plant.js';
import { FLEET, recordingOf } from './releases.js';
import { surfaceOf } from './surface.js';
import { complaintsAbout, programFor } from './typed-program.js';

const [checkout, name] = process.argv.slice(2);
assert(name, 'Give a built checkout, and a name for its recording.');

const recording = recordingOf(name);
const folder = mkdtempSync(join(tmpdir(), 'screwlife-record-'));
const builds = [];
const releaseAt = (time: number) => builds[builds.push(buildAt(resolve(checkout), time)) - 1];
const dataFlags = (data: string) => ['--fleet', FLEET, '--data', join(folder, data)];

/** A key that is not known makes the release list those that are. */
async function checkFleetKeys() {
  const fleet = parse(readFileSync(FLEET, 'utf8'));
  const words = new Set(JSON.stringify(fleet).match(/\w+(?=":)/g));
  const { tr30, ball } = fleet.screws;
  const { plc } = fleet.sources;
  const signal = plc.axes['{machine}-x'].temperature_c;
  const blocks = [fleet, tr30, tr30.nut, tr30.collar, ball, fleet.axes[0], plc, signal];
  for (const block of blocks) block.qqqqqqqq = 1;
  const file = join(folder, 'unknown-keys.yaml');
  writeFileSync(file, stringify(fleet));
  const refusal = await releaseAt(RECORDED_AT)
    .run(['forecast', '--fleet', file, file])
    .catch(String);
  const lists = [...refusal.matchAll(/Use one of: (.*?)( and \d+ more)?\.$/gm)];
  assert.equal(lists.length, blocks.length, refusal);
  const missing = lists.flatMap(([, keys]) => keys.split(', ')).filter((key) => !words.has(key));
  assert.deepEqual(missing, [], 'Add these keys to test/compat/fleet.yaml.');
  for (const [list, , more] of lists) if (more) console.warn(`Check the rest by hand. ${list}`);
}

const terms = { reopenedAt: REOPENED_AT, alertKinds: [] };

/** The metrics may say that all is done while a last forecast is still being made. */
async function steadyHoldings(service) {
  const { paths } = await service.ask('/api/v1/openapi.json');
  const { schema } = paths['/api/v1/alerts'].get.responses[200].content['application/json'];
  terms.alertKinds = schema.properties.alerts.items.properties.kind.enum;
  return until('steady results', async () => {
    const before = await holdingsOf(service, terms);
    await sleep(3000);
    return isDeepStrictEqual(before, await holdingsOf(service, terms)) && before;
  });
}

/** What the release itself finds in the recording, and makes of what comes next. */
async function reopen(build, flags: string[], hasUncounted: boolean) {
  const service = await build.serve(flags);
  await service.settled();
  const counted = await service.metric('records_stored_total');
  assert.equal(counted > 0, hasUncounted, 'The kill came too late. Record again.');
  const found = await steadyHoldings(service);
  await performAll(AFTER_THE_UPGRADE, { build, service, flags, folder });
  const continued = await steadyHoldings(service);
  await service.kill('SIGKILL');
  return { found, continued };
}

async function recordFolderAndBackup() {
  const [build, flags] = [releaseAt(RECORDED_AT), dataFlags('killed')];
  const site = { build, service: await build.serve(flags), flags, folder };
  await performAll(LIFE, site);
  await build.run(['backup', ...flags, recording.path('backup.gz')]);
  // A stop folds the journal in, so that the one recorded holds only what follows.
  await site.service.kill('SIGTERM');
  site.service = await build.serve(flags);
  await site.service.settled();
  await Promise.all(LAST_WORDS.map((step) => perform(step, site)));
  await site.service.kill('SIGKILL');
  recording.packFolder(join(folder, 'killed'));
  const ofFolder = await reopen(releaseAt(REOPENED_AT), flags, true);

  const restorer = releaseAt(REOPENED_AT);
  await restorer.run(['restore', ...dataFlags('restored'), recording.path('backup.gz')]);
  return { folder: ofFolder, backup: await reopen(restorer, dataFlags('restored'), false) };
}

async function recordServers(kafka: string, influx: string) {
  const build = releaseAt(RECORDED_AT);
  const flags = [...dataFlags('unused'), '--kafka-brokers', kafka, '--influx-url', influx];
  await dropDatabase(influx);
  const lengthening = lengthenPolicies(influx, Date.now() - RECORDED_AT);
  const [service, policies] = await Promise.all([build.serve(flags), lengthening]);
  const site = { build, service, flags, folder };
  const topics = await topicsOf(kafka);
  await lengthenTopics(kafka, topics, Date.now() - RECORDED_AT);
  await performAll(LIFE, site);
  await site.service.kill('SIGTERM');
  // With no forecaster, all that follows lies beyond the group's offsets.
  site.service = await build.serve([...flags, '--role', 'ingest,api']);
  const snooze = { alert: { axis: 'mill-x', kind: 'temperature' }, action: 'snooze', body: {} };
  for (const step of [...LAST_WORDS, snooze]) await perform(step, site);
  await site.service.kill('SIGKILL');
  recording.write('kafka', await dumpKafka(kafka, topics));
  recording.write('influx', await dumpInflux(influx, policies));
  return reopen(releaseAt(REOPENED_AT), flags, true);
}

const [kafka, influx] = await Promise.all([startKafka(), startInflux()]);
try {
  await checkFleetKeys();
  rmSync(recording.path(), { recursive: true, force: true });
  mkdirSync(recording.path(), { recursive: true });
  copyFileSync(FLEET, recording.path('fleet.yaml'));
  const program = programFor(resolve(checkout));
  assert.deepEqual(complaintsAbout(program, resolve(checkout), folder), []);
  writeFileSync(recording.path('program.txt'), program);
  const surface = await surfaceOf(releaseAt(RECORDED_AT), folder, influx.url);
  // A key's type implies the key.
  const lines = surface.filter((line, n) => !surface[n + 1]?.startsWith(`${line} is `));
  writeFileSync(recording.path('surface.txt'), `${lines.join('\n')}\n`);
  recording.write('expected', {
    ...(await recordFolderAndBackup()),
    servers: await recordServers(kafka.url, influx.url),
    steps: AFTER_THE_UPGRADE,
    ...terms,
  });
} finally {
  await Promise.all(builds.map((build) => build.close()));
  await Promise.all([kafka.dispose(), influx.dispose()]);
  rmSync(folder, { recursive: true, force: true });
}
