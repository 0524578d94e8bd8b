import { readFileSync } from 'node:fs';
import { describe, expect, it, onTestFinished } from 'vitest';
import { scratchFolder } from '../support/scratch.js';
import { useServers } from '../support/servers.js';
import { buildAt } from './build.js';
import { RECORDED_AT } from './plant.js';
import { recordingOf, releaseNames, TODAY } from './releases.js';
import { surfaceOf } from './surface.js';
import { complaintsAbout } from './typed-program.js';

function today() {
  const build = buildAt(TODAY, RECORDED_AT);
  onTestFinished(build.close);
  return build;
}

describe('the built command and service', { timeout: 300_000 }, () => {
  const servers = useServers(['influx']);

  it("have every release's exports, flags, routes, topics, metrics, fields and keys", async () => {
    const lines = await surfaceOf(today(), scratchFolder(), servers.influx.url);
    const present = new Set(lines);
    const typedKey = (line: string) => /^(json .*) is \w+$/.exec(line)?.[1];
    for (const name of releaseNames()) {
      const promised = readFileSync(recordingOf(name).path('surface.txt'), 'utf8')
        .trim()
        .split('\n');
      expect(
        promised.filter((line) => !present.has(line)),
        `lost since ${name}`,
      ).toEqual([]);
      const typed = new Set(promised.flatMap((line) => typedKey(line) ?? []));
      const widened = lines.filter((line) => typed.has(typedKey(line)) && !promised.includes(line));
      expect(widened, `of another type than in ${name}`).toEqual([]);
    }
  });
});

describe.for(releaseNames())('what was written for release %s', (name) => {
  const recording = recordingOf(name);

  it('still loads, as a fleet file with every key', async () => {
    const args = ['--axis', 'lift', '--load', '785 N', '--rpm', '200', '--json'];
    const output = await today().run(['check', '--fleet', recording.path('fleet.yaml'), ...args]);
    expect(JSON.parse(output).raise_torque_nm).toBeGreaterThan(0);
  });

  it('still compiles, as a program that uses every export', () => {
    const program = readFileSync(recording.path('program.txt'), 'utf8');
    expect(complaintsAbout(program, TODAY, scratchFolder())).toEqual([]);
  });
});
