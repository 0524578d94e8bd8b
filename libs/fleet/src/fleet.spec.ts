import { mkdtemp, readFile, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished } from 'vitest';
import { InputError } from '#libs/errors';
import { loadFleet, parseFleet } from './index.js';
import * as schemas from './schema.js';

const BALL = 'kind: ball, diameter: 32 mm, lead: 10 mm, dynamic_load_rating: 40 kN';
const LEAD = 'kind: lead, thread: trapezoidal, diameter: 30 mm, pitch: 6 mm';
const SCREWS = `screws:\n  s: { ${LEAD} }\n`;

const file = (screw: string, axis = '') =>
  `screws:\n  s: { ${screw} }\naxes:\n  - { id: a, screw: s, ${axis} }\n`;
const axisOf = (text: string) => [...parseFleet(text, 'f.yaml').axes.values()][0]!;

function problems(text: string): string[] {
  try {
    parseFleet(text, 'f.yaml');
  } catch (error) {
    if (error instanceof InputError) return error.message.split('\n');
    throw error;
  }
  return [];
}

describe('a sound file', () => {
  it('needs only four keys for a lead screw', () => {
    expect(axisOf(file(LEAD))).toMatchObject({
      maxGapMs: 60_000,
      leadTimeMs: 30 * 86_400_000,
      staleAfterMs: 86_400_000,
      loadFactor: 1,
      reliability: 0.9,
      backlashLimitMm: 0.15,
      screw: {
        leadM: 0.006,
        meanDiameterM: 0.027,
        rootDiameterM: 0.023,
        engagedThreads: 7.5,
        nut: { wearCoefficient: 2e-7, hardnessPa: 1.2e9 },
      },
    });
  });

  it('takes geometry from a designation', () => {
    expect(axisOf(file('designation: Tr40x14P7')).screw).toMatchObject({ starts: 2, leadM: 0.014 });
    expect(
      axisOf(file('designation: 1-5 ACME, nut_length: 1.5 in, nut: { material: Acetal }')).screw,
    ).toMatchObject({
      thread: 'acme',
      engagedThreads: 7.5,
      nut: { pvLimitPaMS: 2e5, temperatureLimitC: 90 },
    });
  });

  it('keeps geometry that departs from the standard', () => {
    const keys =
      'mean_diameter: 28.5 mm, root_diameter: 27 mm, engaged_height: 1.5 mm, engaged_threads: 8, collar: { diameter: 40 mm, friction: 0.05 }';
    expect(axisOf(file(`${LEAD}, ${keys}`)).screw).toMatchObject({
      meanDiameterM: 0.0285,
      engagedThreads: 8,
      collar: { diameterM: 0.04, friction: 0.05 },
    });
    expect(axisOf(file(`${LEAD}, root_diameter: 27 mm`)).screw).toMatchObject({
      meanDiameterM: 0.0285,
    });
  });

  it('converts the keys of an axis', () => {
    const keys =
      'gear_ratio: 3, torque_constant: 1.1 Nm/A, prior_hours: 1200, reliability: 95 %, brake: yes, initial_backlash: 20 um, lubrication_interval: 800 h, cost: 0';
    expect(axisOf(file(`${BALL}, rating_basis: inches`, keys))).toMatchObject({
      drive: { gearRatio: 3, torqueConstantNmPerA: 1.1 },
      priorHours: 1200,
      reliability: 0.95,
      hasBrake: true,
      initialBacklashMm: 0.02,
      backlashLimitMm: undefined,
      lubricationIntervalHours: 800,
      cost: 0,
      screw: { ratingBasis: 'inches', efficiency: 0.9, rootDiameterEstimated: true },
    });
  });

  it.each([
    ['2026-01-05', '2026-01-04T23:00Z'],
    ['2026-07-05 14:30', '2026-07-05T12:30Z'],
    ['2026-07-05T14:30:00-05:00', '2026-07-05T19:30Z'],
  ])("reads %s in the fleet's zone", (text, utc) => {
    const axis = axisOf(`timezone: Europe/Berlin\n${file(LEAD, `installed: ${text}`)}`);
    expect(axis.installedAt).toBe(Date.parse(utc));
  });

  it('keeps ids as text and in order', () => {
    const ids = ['101', '007', '1.10', 'true', '__proto__', `a b,"c"=<d>`];
    const text = `${SCREWS}axes:\n${ids.map((id) => `  - screw: s\n    id: ${id}\n`).join('')}`;
    expect([...parseFleet(text, 'f.yaml').axes.keys()]).toEqual(ids);
  });

  it('ranks own keys over merged ones over defaults', () => {
    const text = `${SCREWS}x-a: &a { plant: merged, machine: merged }
defaults: { screw: s, plant: default, machine: default, part_number: default, cost: 5 }
axes:
  - { id: a, machine: own, <<: [*a], cost: null }`;
    expect(axisOf(text)).toMatchObject({
      plant: 'merged',
      machine: 'own',
      partNumber: 'default',
      cost: undefined,
    });
  });

  it('loads 10,000 axes that share an anchor', () => {
    const axes = Array.from(
      { length: 10_000 },
      (_, i) => `  - <<: *a\n    id: a${i}\n    machine: m${i}\n`,
    );
    const text = `${SCREWS}x-a: &a { screw: s, max_gap: 5 s, installed: 2026-01-05 }\naxes:\n${axes.join('')}`;
    const fleet = parseFleet(text, 'f.yaml');
    expect(fleet.axes.size).toBe(10_000);
    expect(fleet.axes.get('a9999')?.maxGapMs).toBe(5000);
  });

  it('warns of the thousandfold wear coefficient, and only of that', () => {
    const warnings = (k: string) =>
      parseFleet(file(`${LEAD}, nut: { wear_coefficient: ${k} }`), 'f.yaml').warnings;
    expect(warnings('2e-4')).toEqual([
      expect.stringMatching(/^f.yaml:2: wear_coefficient: .*2e-7/),
    ]);
    expect(warnings('2e-6')).toEqual([]);
  });
});

describe('a faulty file', () => {
  it('has all its problems named at once, in order', () => {
    const text = `timezone: Mars/Olympus
screws:
  s:
    kind: lead
    thread: acme
    diameter: 30 mm
    pitch: 6 mm
    root_diameter: 31 mm
    nut_length: 40
axes:
  - id: a
    screw: s
    backlash_limt: 1 mm
  - id: a
    screw: t`;
    expect(problems(text)).toEqual(
      [
        /^f.yaml:1: timezone: /,
        /^f.yaml:8: root_diameter: /,
        /^f.yaml:9: nut_length: .*"40 mm"/,
        /^f.yaml:13: backlash_limt: .*"backlash_limit"/,
        /^f.yaml:14: id: .*line 11/,
        /^f.yaml:15: screw: "t"/,
      ].map((pattern) => expect.stringMatching(pattern)),
    );
  });

  it.each([
    ['2: rating_basis: is missing', file(BALL)],
    ['2: preload:', file(`${BALL}, rating_basis: inches, preload: 50 kN`)],
    ['2: kind: is missing', file('diameter: 3 mm')],
    ['2: pitch: a pitch', file('kind: lead, thread: acme, diameter: 5 mm, pitch: 6 mm')],
    ['2: mean_diameter:', file(`${LEAD}, mean_diameter: 20 mm`)],
    ['2: engaged_height:', file(`${LEAD}, engaged_height: 5 mm`)],
    ['2: engaged_threads:', file(`${LEAD}, engaged_threads: 9, nut_length: 30 mm`)],
    ['2: lead:', file(`${LEAD}, lead: 10 mm`)],
    ['2: starts:', file(`${LEAD}, starts: 100`)],
    ['2: diameter: contradicts', file('designation: Tr30x6, diameter: 40 mm')],
    ['2: material:', file(`${LEAD}, nut: { material: bronce }`)],
    ['2: nut: is not a block', file(`${LEAD}, nut: bronze`)],
    ['4: installed:', file(LEAD, 'installed: 2026-02-30')],
    ['4: max_gap: -1 s is out of range', file(LEAD, 'max_gap: -1 s')],
    ['4: initial_backlash:', file(LEAD, 'initial_backlash: 0.2 mm')],
    ['4: plant: holds', file(LEAD, 'plant: "a\\nb"')],
    ['4: constructor: unknown key', file(LEAD, 'constructor: 1')],
    ['4: screw: is already set', file(LEAD, 'screw: s')],
    ['4: <<: *b names no anchor', file(LEAD, '<<: *b')],
    ['3: screw: "t"', `${SCREWS}defaults: { screw: t }\naxes: [{ id: a }, { id: b }]`],
    ['1: axes: is missing', ''],
    ['1: fleet: is not a block', 'some text'],
    ['2: yaml:', 'axes:\n\t- id: a'],
  ])('gives %s', (start, text) => {
    expect(problems(text)).toEqual([expect.stringContaining(`f.yaml:${start}`)]);
  });

  it.each(['a/b', 'a+', '#a', 'a\\b', 'a\nb', ' a', 'a ', '.', '..', '', 'a'.repeat(129)])(
    'may not have the id %j',
    (id) => {
      const text = `${SCREWS}axes: [{ id: ${JSON.stringify(id)}, screw: s }]`;
      expect(problems(text)).toEqual([expect.stringContaining('f.yaml:3: id: ')]);
    },
  );
});

describe('on disk', () => {
  it('loads the example', async () => {
    const fleet = await loadFleet('examples/fleet.yaml');
    expect([...fleet.axes.values()].map(({ screw }) => screw.kind)).toEqual(['lead', 'ball']);
    expect(fleet.warnings).toEqual([]);
  });

  it('loads UTF-16 and refuses a missing file', async () => {
    const folder = await mkdtemp(join(tmpdir(), 'fleet-'));
    onTestFinished(() => rm(folder, { recursive: true }));
    const path = join(folder, 'fleet.yaml');
    await expect(loadFleet(path)).rejects.toBeInstanceOf(InputError);
    await writeFile(path, `\ufeff${file(LEAD, 'plant: Köln').replaceAll('\n', '\r\n')}`, 'utf16le');
    expect((await loadFleet(path)).axes.get('a')?.plant).toBe('Köln');
  });

  it('has every key in the reference page', async () => {
    const pages = ['fleet-file', 'sources'].map((name) => readFile(`docs/${name}.md`, 'utf8'));
    const page = (await Promise.all(pages)).join();
    const keys = Object.values(schemas).flatMap((schema) => Object.keys(schema));
    expect(keys).toContain('gear_ratio');
    expect(keys.filter((key) => !page.includes(`| \`${key}\``))).toEqual([]);
  });
});
