import { execFile } from 'node:child_process';
import { mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { launch } from '../support/screwlife.js';
import { ROOT } from './compose-file.js';

const NODE_PACKAGE = `node-linux-${process.arch}`;
const MAJORS = [20, 24];

const PROGRAM = `
import { lifeUsed } from 'screwlife/mechanics';
import { forecastRecords, startOfHour, type AxisReport } from 'screwlife/prognosis';

export const results: number[] = [lifeUsed(1, 0), startOfHour(3_600_001)];
export const axesOf = (fleet: string): AxisReport[] => forecastRecords(fleet, []).axes;
// @ts-expect-error Untyped exports would let this through.
export const wrong = () => lifeUsed(startOfHour('noon'), 0);
`;

// The registry has Node's binaries under these names only for Linux.
describe.skipIf(process.platform !== 'linux')('the tarball, installed elsewhere', () => {
  let folder;
  const exec = (command, args, cwd = folder) => promisify(execFile)(command, args, { cwd });
  const installed = (path) => join(folder, 'node_modules', path);

  beforeAll(async () => {
    folder = mkdtempSync(join(tmpdir(), 'screwlife-package-'));
    await exec('npm', ['pack', '--pack-destination', folder], ROOT);
    const [tarball] = readdirSync(folder);
    writeFileSync(join(folder, 'package.json'), '{ "private": true, "type": "module" }');
    await exec('npm', [
      ...['install', '--ignore-scripts', '--prefer-offline', '--no-audit', `./${tarball}`],
      ...MAJORS.map((major) => `node${major}@npm:${NODE_PACKAGE}@${major}`),
    ]);
    writeFileSync(join(folder, 'program.ts'), PROGRAM);
    const tsc = join(ROOT, 'node_modules/typescript/bin/tsc');
    await exec(process.execPath, [tsc, '--strict', '--module', 'nodenext', 'program.ts']);
  }, 300_000);
  afterAll(() => rmSync(folder, { recursive: true, force: true }));

  describe.for(MAJORS)('on Node %i', (major) => {
    const node = () => installed(`node${major}/bin/node`);

    test('lends its libraries to a typed program', async () => {
      const script = `import('./program.js').then((m) => console.log(process.version, ...m.results))`;
      const { stdout } = await exec(node(), ['-e', script]);
      expect(stdout).toMatch(new RegExp(`^v${major}\\.\\S+ 1 3600000\n$`));
    });

    test("runs the library's example", async () => {
      const { stdout } = await exec(node(), [installed('screwlife/examples/forecast.mjs')]);
      expect(stdout).toMatch(/^saw1-lift ok \d{4}-\d\d-\d\d$/m);
    });

    test('forecasts the example', async () => {
      const example = (name) => installed(`screwlife/examples/${name}`);
      const { stdout } = await exec(node(), [
        ...[installed('.bin/screwlife'), 'forecast'],
        ...['--fleet', example('fleet.yaml'), example('records.csv')],
      ]);
      expect(stdout).toContain('saw1-lift');
    });

    test('runs the demo with its console', async () => {
      const args = 'demo --axes 3 --days 20 --http-port 0 --mqtt-port 0'.split(' ');
      const demo = launch(args, {}, [node(), installed('.bin/screwlife')]);
      const [, url] = await demo.printed('stdout', /Open (\S+)[^]*Stop with/);
      const page = await (await fetch(url)).text();
      const files = [...page.matchAll(/(?:src|href)="([^"]+\.(?:js|css))"/g)];
      expect(files).toHaveLength(2);
      for (const [, file] of files) expect((await fetch(new URL(file, url))).status).toBe(200);
      expect((await fetch(`${url}api/v1/axes`)).status).toBe(200);
      expect((await demo.kill('SIGTERM')).code).toBe(0);
    });
  });
});
