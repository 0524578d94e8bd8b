// A large file is counted on a second thread. A wide column makes one of few rows.
import { gzipSync } from 'node:zlib';
import { expect, it } from 'vitest';
import { FLEET } from '../support/plant.js';
import { scratchFile, scratchFolder } from '../support/scratch.js';
import { run, runJson, serve } from '../support/screwlife.js';

const HOURS = 12_000;
const fleet = `defaults: { max_gap: 2 h }\n${FLEET}`;
const rows = Array.from(
  { length: HOURS + 1 },
  (_, hour) => `${Date.UTC(2023, 0, 1, hour)},x,10,${1000 + (hour % 50)},${'.'.repeat(350)}`,
);
const CSV = ['ts,axis,rpm,load_n,filler', ...rows, '5,x,10,1,'].join('\n');

it('counts all of a large file, and tells what the counting finds', async () => {
  const data = ['--data', scratchFolder()];
  const former = scratchFile('f.yaml', fleet.replace('id: z', 'id: y'));
  await runJson([
    'import',
    '--fleet',
    former,
    ...data,
    scratchFile('y.csv', 'ts,axis,rpm\n2024-01-10T08:00Z,y,1'),
  ]);
  const args = ['--fleet', scratchFile('f.yaml', fleet), ...data];
  const { code, stdout, stderr } = await run([
    'import',
    ...args,
    '--json',
    scratchFile('r.csv', CSV),
  ]);
  expect(code, stderr).toBe(0);
  expect(JSON.parse(stdout)).toEqual({ accepted: HOURS + 1, rejected: 1, counted: true });
  expect(stderr).toContain('Axis "y": ');
  const service = await serve(args);
  expect((await service.axis('x')).duty.revolutions).toBeCloseTo(HOURS * 600, 3);
});

it('ends with the cause if a file cannot be read, while the thread is waiting', async () => {
  const args = ['--fleet', scratchFile('f.yaml', fleet), '--data', scratchFolder()];
  const cut = scratchFile('r.csv.gz', gzipSync(CSV, { level: 0 }).subarray(0, -100));
  const { code, stderr } = await run(['import', ...args, cut]);
  expect([code, stderr]).toEqual([2, expect.stringContaining('r.csv.gz cannot be read')]);
});
