// The built package, as a program meets it. Inside the repository, `screwlife/...` names dist/.
import { execFile } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { runInNewContext } from 'node:vm';
import { build } from 'esbuild';
import { forecastRecords, InputError, learnLessons } from 'screwlife/prognosis';
import ts from 'typescript';
import { describe, expect, it } from 'vitest';
import { DAY_MS, historyFromRecords } from '#libs/duty';
import { parseFleet } from '#libs/fleet';
import * as internal from '#libs/prognosis';
import { ROOT } from '../deploy/compose-file.js';
import { scratchFile } from '../support/scratch.js';
import { runJson } from '../support/screwlife.js';

const read = (path) => readFileSync(join(ROOT, path), 'utf8');
const MANUAL = read('docs/library.md');
const FLEET = `${read('examples/fleet.yaml')}  - { id: saw2-lift, screw: lift-acme, backlash_limit: 0.2 mm }\n`;
const START = Date.UTC(2025, 0, 6);

/** Half a minute of motion a day, and a reading every ten. */
const recordsOf = (axis: string, days: number) =>
  Array.from({ length: days }, (_, day) => {
    const ts = START + day * DAY_MS;
    const reading = day % 10 === 0 && { backlash_mm: (40 + day) / 1000 };
    return [
      { axis, ts, rpm: 100 + 10 * (day % 17), load_n: 700, ...reading },
      { axis, ts: ts + 30_000, rpm: 0, load_n: 0 },
    ];
  }).flat();
const RECORDS = [...recordsOf('saw1-lift', 200), ...recordsOf('saw2-lift', 25)];

it.for(['forecast', 'mechanics'])('prints what the manual shows for %s.mjs', async (name) => {
  const path = `examples/${name}.mjs`;
  const { stdout, stderr } = await promisify(execFile)(process.execPath, [join(ROOT, path)]);
  expect(MANUAL).toContain(`js\n${read(path)}\`\`\`\n\n\`\`\`text\n${stderr}${stdout}\`\`\``);
});

describe('forecastRecords', () => {
  it.for([undefined, '2025-04-01 12:00'])('agrees with the command as of %s', async (asOf) => {
    const file = scratchFile('records.jsonl', RECORDS.map((r) => JSON.stringify(r)).join('\n'));
    const flags = ['--fleet', scratchFile('fleet.yaml', FLEET), ...(asOf ? ['--as-of', asOf] : [])];
    const { axes } = await runJson(['forecast', ...flags, file]);
    expect(axes.filter(({ forecast }) => forecast?.replace_at.p50)).toHaveLength(2);
    const given = RECORDS.toReversed().values();
    expect(forecastRecords(FLEET, given, { asOf })).toEqual({ axes, rejects: [], warnings: [] });
  });

  it('takes a Date for `asOf`, and rejects what cannot be JSON', () => {
    const circular = { axis: 'saw2-lift' };
    circular.self = circular;
    const { axes, rejects } = forecastRecords(FLEET, [circular, () => {}], {
      asOf: new Date(START),
    });
    expect([axes[0].as_of, rejects.length]).toEqual([new Date(START).toISOString(), 2]);
  });

  it('lists each bad record, and counts the others', () => {
    const [axis, ts] = ['saw1-lift', START];
    const bad = [
      [null, /null names no axis/],
      [{ ts, rpm: 1 }, /names no axis/],
      [{ axis: 'saw9', ts, rpm: 1 }, /"saw9" is not in the fleet file/],
      [{ axis, rpm: 1 }, /\bts\b/],
      [{ axis, ts, rpm: 'fast' }, /rpm/],
      [{ axis, ts, rpm: Infinity }, /rpm/],
      [{ axis, ts: '2999-01-01', rpm: 1 }, /future|ahead/],
    ];
    const [first, ...others] = RECORDS;
    const odd = { ...first, ts: new Date(first.ts), load_n: 700n, lod_n: 5 };
    expect(forecastRecords(FLEET, [...bad.map(([raw]) => raw), odd, ...others])).toEqual({
      axes: forecastRecords(FLEET, RECORDS).axes,
      rejects: bad.map(([, why], index) => ({ index, reason: expect.stringMatching(why) })),
      warnings: ['The field "lod_n" is ignored.'],
    });
  });

  it.for([
    [['axes: [{ id: a, screw: none }]', []], /fleet:1.*none/],
    [[FLEET, [], { asOf: 'noon' }], /asOf "noon" is not a time/],
    [[FLEET, 'ts,axis,rpm'], /list of record objects/],
    [[FLEET, RECORDS[0]], /list of record objects/],
    [[Buffer.from(FLEET), []], /fleet file's text/],
  ])('refuses bad arguments: %#', ([args, why]) => {
    expect(() => forecastRecords(...args)).toThrow(why);
    expect(() => forecastRecords(...args)).toThrow(InputError);
  });
});

it('offers only lessons of wear', () => {
  const axis = parseFleet(FLEET, 'fleet').axes.get('saw1-lift');
  const history = historyFromRecords(axis, recordsOf(axis.id, 200));
  const signals = (learn) =>
    learn(axis, history, { asOf: START + 200 * DAY_MS }).map((l) => l.signal);
  expect(signals(internal.learnLessons)).toEqual(['backlash', 'duty']);
  expect(signals(learnLessons)).toEqual(['backlash']);
});

it("strikes through, in an editor, every export but the manual's, and none in our own code", () => {
  const file = join(ROOT, 'program.mts').replaceAll('\\', '/');
  const entry = join(ROOT, 'dist/libs/public/src/index.d.ts');
  const options = { module: ts.ModuleKind.NodeNext, types: [], lib: ['lib.es2023.d.ts'] };
  const program = ts.createProgram([entry], options);
  const checker = program.getTypeChecker();
  const exported = checker.getExportsOfModule(
    checker.getSymbolAtLocation(program.getSourceFile(entry)),
  );
  const names = exported.map(({ name }) => name);
  const text = `import { ${names} } from 'screwlife/prognosis';
    import { Siblings as Own, type Lesson as OwnType } from '#libs/prognosis';`;
  const editor = ts.createLanguageService({
    ...ts.sys,
    useCaseSensitiveFileNames: () => ts.sys.useCaseSensitiveFileNames,
    getCompilationSettings: () => options,
    getDefaultLibFileName: ts.getDefaultLibFilePath,
    getScriptFileNames: () => [file],
    getScriptVersion: () => '',
    getScriptSnapshot: (path) =>
      ts.ScriptSnapshot.fromString(path === file ? text : (ts.sys.readFile(path) ?? '')),
  });
  expect(editor.getSemanticDiagnostics(file)).toEqual([]);
  const struck = editor
    .getSuggestionDiagnostics(file)
    .filter(({ reportsDeprecated }) => reportsDeprecated)
    .map(({ start, length }) => text.slice(start, start + length));
  const supported = MANUAL.slice(0, MANUAL.indexOf('Every other export'));
  const isSupported = (name) => new RegExp(`[\`(]${name}[\`()]`).test(supported);
  expect(struck).toContain('learnLessons');
  expect(struck.toSorted()).toEqual(names.filter((name) => !isSupported(name)).toSorted());
});

it('can be bundled for a browser, but for `forecastRecords`', async () => {
  const contents = `import { startOfHour } from 'screwlife/prognosis'; globalThis.hour = startOfHour(3600001);`;
  const { outputFiles } = await build({
    stdin: { contents, resolveDir: ROOT },
    bundle: true,
    logLevel: 'error',
    write: false,
  });
  const page = {};
  runInNewContext(outputFiles[0].text, page);
  expect(page.hour).toBe(3_600_000);
});
