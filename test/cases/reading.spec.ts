import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { describe, expect, it } from 'vitest';
import { parseFleet } from '#libs/fleet';
import { decoderFor } from '../support/decoder.js';
import { readFile } from '../support/read-file.js';
import { scratchFolder } from '../support/scratch.js';
import { run, runJson, serve } from '../support/screwlife.js';

const pathOf = (name: string) => fileURLToPath(new URL(`signals/${name}`, import.meta.url));
const fleetPath = (name: string) => pathOf(name.replace(/\/.*/, '/fleet.yaml'));
const fleetText = (name: string) => readFileSync(fleetPath(name), 'utf8');
const asGiven = (text: string) => text;

/** `mend` edits the case's fleet file. */
const read = (name: string, hints = {}, mend = asGiven) =>
  readFile(pathOf(name), parseFleet(mend(fleetText(name)), 'fleet.yaml'), hints);
const decode = (name: string, topic: string, mend = asGiven) =>
  decoderFor(mend(fleetText(name))).decode(
    topic,
    readFileSync(pathOf(name)),
    Date.UTC(2026, 11, 20),
  );
const argsOf = (name: string) => ['--fleet', fleetPath(name), pathOf(name)];

describe('maintenance logs', () => {
  it('position-column-hides-worn-spot', async () => {
    const log = 'position-column-hides-worn-spot/log.csv';
    const control = await read(log.replace('log', 'control-at_mm'));
    expect((await read(log)).records).toEqual(control.records);
    expect((await runJson(['forecast', ...argsOf(log)])).axes[0].status).toBe('replace');
  });

  it.for([
    ['before-and-after.csv', [0.008, 0.009]],
    ['one-row.csv', []],
  ] as const)('reading-on-day-of-replacement: %s', async ([file, after]) => {
    const { readings, events } = (await read(`reading-on-day-of-replacement/${file}`)).history();
    expect(events).toEqual([{ ts: Date.UTC(2026, 6, 16), event: 'replaced' }]);
    const lives = [true, false].map((old) =>
      readings.filter(({ ts }) => ts < events[0].ts === old).map(({ backlashMm }) => backlashMm),
    );
    expect(lives).toEqual([[0.03, 0.045, 0.061], after]);
  });

  it('reading-on-day-of-replacement, imported twice', async () => {
    const [flag, fleet, file] = argsOf('reading-on-day-of-replacement/before-and-after.csv');
    const args = [flag, fleet, '--data', scratchFolder()];
    for (const round of [1, 2])
      expect((await run(['import', ...args, file])).code, `${round}`).toBe(0);
    const { status, models } = await (await serve(args)).axis('x');
    expect(status).not.toBe('replace');
    expect(models.backlash_trend.readings).toBe(2);
  });

  it('merged-cells', async () => {
    const merged = await read('merged-cells/merged-date.xlsx');
    expect([merged.records.length, merged.rejects]).toEqual([6, []]);
    const twoRows = await read('merged-cells/two-row-header.xlsx', { source: 'u' });
    expect([twoRows.records.length, twoRows.rejects]).toEqual([9, []]);
    expect(twoRows.byAxis.get('m1-z').map((r) => r.backlash_mm)).toEqual([0.02, 0.04, 0.06]);
  });
});

describe('tables', () => {
  it.for([
    ['speed.csv', 'speed', 'int16', 200],
    ['position.csv', 'pos', 'int16', 16],
    ['position.csv', 'pos', 'uint16', 16],
    ['counter16.csv', 'count', 'uint16', 36_000],
    ['counter16.csv', 'count', 'int16', 36_000],
  ] as const)(
    'unsigned-and-wrapping-registers: %s by %s as %s',
    async ([file, source, type, turns]) => {
      const counter =
        '  count: { format: table, axes: { x: { revolutions_total: { from: revolutions_total } } } }';
      const mend = (text: string) =>
        (text + counter).replaceAll('{ from', `{ register: ${type}, from`);
      const { duty } = await read(`unsigned-and-wrapping-registers/${file}`, { source }, mend);
      expect(duty().revolutions).toBeCloseTo(turns);
    },
  );

  it('coarse-timestamps', async () => {
    const { duty, notices } = await read('coarse-timestamps/whole-minutes.csv', { axis: 'x' });
    expect(duty().revolutions).toBeCloseTo(600);
    expect(notices.join()).toContain('spread evenly over its 60 s');
  });

  it('rejected-marker-keeps-last-speed', async () => {
    const { duty, rejects } = await read('rejected-marker-keeps-last-speed/history.csv', {
      source: 'h',
    });
    expect([duty().revolutions, rejects]).toEqual([expect.closeTo(300), []]);
  });

  it('null-event', async () => {
    const [lines, table] = [
      await read('null-event/table.jsonl'),
      await read('null-event/table.csv'),
    ];
    expect([lines.records, lines.rejects]).toEqual([table.records, []]);
  });

  it('twincat-scope-export', async () => {
    const { duty, records, rejects } = await read('twincat-scope-export/scope.csv', {
      source: 't',
    });
    expect(duty()).toMatchObject({
      revolutions: expect.closeTo(20),
      equivalentLoadN: expect.closeTo(1000),
    });
    expect([records[0].ts, rejects]).toEqual([Date.UTC(2026, 2, 2, 8), []]);
  });

  it("long-table, by the manual's recipe", async () => {
    const page = readFileSync(new URL('../../docs/files.md', import.meta.url), 'utf8');
    const [recipe] = /sources:\n {2}wincc:[^`]*/.exec(page);
    const mend = (text: string) => text.replace(/sources:.*/s, recipe);
    const { duty, rejects } = await read('long-table/wincc.csv', { source: 'wincc' }, mend);
    expect(duty()).toMatchObject({
      revolutions: expect.closeTo(450),
      equivalentLoadN: expect.closeTo(2260.4, 1),
    });
    expect(rejects).toEqual([]);
  });

  it('long-table, by a repeated --source', async () => {
    const args = [...argsOf('long-table/wincc.csv'), '--source', 't', '--source', 'u'];
    expect((await runJson(['forecast', ...args])).axes[0].duty).toMatchObject({
      revolutions: expect.closeTo(450),
      equivalent_load_n: expect.closeTo(2260.4, 1),
    });
  });

  it('units-in-cells-with-source', async () => {
    expect(
      (await read('units-in-cells-with-source/panel.csv', { source: 'g' })).records,
    ).toMatchObject([
      { rpm: 300, load_n: 850 },
      { rpm: 0, load_n: 1250 },
    ]);
  });

  it('signal-name-not-in-log', async () => {
    const { stderr } = await run([
      'import',
      '--data',
      scratchFolder(),
      ...argsOf('signal-name-not-in-log/adapter.txt'),
    ]);
    expect(stderr).toMatch(
      /"XFrt" of source "m" never occurs. Did you mean "Xfrt".*are Xabs, Xfrt, Xload/s,
    );
  });
});

describe('messages', () => {
  it.for([
    ['0384', 90],
    ['03E1', 99.3],
    ['038A', 90.6],
  ] as const)('hex-process-data: %s', ([hex, temperature_c]) => {
    const name = `hex-process-data/${hex}.json`;
    const mend = (text: string) => text.replace('scale', 'radix: 16, scale');
    expect(decode(name, 'iolink', mend).records).toMatchObject([{ temperature_c }]);
    const { warnings = [], reasons } = decode(name, 'iolink');
    expect([...warnings, ...reasons].join()).toContain('radix: 16');
  });

  it.for(['time-key-ignored', 'opcua-array-of-messages'])('%s', (name) => {
    const ts = Date.UTC(2026, 11, 19, 8);
    expect(decode(`${name}/batch.json`, 'ua').records).toEqual([
      { axis: 'x', ts, rpm: 300 },
      { axis: 'x', ts: ts + 10_000, rpm: 0 },
    ]);
  });
});
