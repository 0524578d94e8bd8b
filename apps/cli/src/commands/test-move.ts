import { InputError, quote } from '#libs/errors';
import { loadFleet, suggestion } from '#libs/fleet';
import { flagQuantity } from '../flag-quantity.js';
import { guardOutput } from '../output-guard.js';
import { printJson, tell } from '../output/print.js';
import { testMoveProgram } from '../test-move-program.js';
import { createFile } from '../whole-file.js';

export interface TestMoveFlags {
  fleet: string;
  axis: string;
  feed: string;
  stroke?: string;
  from?: string;
  to?: string;
  letter?: string;
  units?: string;
  workOffset?: string;
  diameter?: boolean;
  latheCodes?: boolean;
  out?: string;
  force?: boolean;
  json?: boolean;
}

const AGREEMENT_MM = 0.01;

/** In mm, or mm/s. */
function quantity(flag: 'stroke' | 'from' | 'to' | 'feed', text: string): number {
  const position = flag === 'from' || flag === 'to';
  if (position && /^[+-]?0+(\.0*)?$/.test(text)) return 0;
  const value = 1000 * flagQuantity(`--${flag}`, text, flag === 'feed' ? 'speed' : 'length');
  if (position || value > 0) return value;
  throw new InputError(`--${flag}: ${quote(text)} must be above zero.`);
}

function endsOf(flags: TestMoveFlags): { fromMm: number; toMm: number } {
  const [stroke, from, to] = (['stroke', 'from', 'to'] as const).map((flag) =>
    flags[flag] === undefined ? undefined : quantity(flag, flags[flag]),
  );
  const span = stroke && stroke * (flags.diameter ? 2 : 1);
  if (from !== undefined && to !== undefined) {
    if (span && Math.abs(Math.abs(to - from) - span) > AGREEMENT_MM) {
      throw new InputError('--stroke is not the travel between --from and --to. Leave it out.');
    }
    return { fromMm: Math.min(from, to), toMm: Math.max(from, to) };
  }
  if (!span) throw new InputError('Give both --from and --to, or --stroke, such as "500 mm".');
  const fromMm = from ?? (to === undefined ? 0 : to - span);
  return { fromMm, toMm: fromMm + span };
}

function letterOf({ axis, letter }: TestMoveFlags): string {
  if (letter !== undefined) {
    if (/^[xyzuvw]$/i.test(letter)) return letter.toUpperCase();
    throw new InputError(`--letter: ${quote(letter)} is not X, Y, Z, U, V or W.`);
  }
  const ending = /(?<!\p{L})[xyz]$/iu.exec(axis)?.[0];
  if (ending) return ending.toUpperCase();
  throw new InputError(`${quote(axis)} does not end in an axis letter. Add one, as in --letter X.`);
}

function workOffsetOf({ workOffset }: TestMoveFlags): string | undefined {
  if (workOffset === undefined || /^G5[4-9]$/i.test(workOffset)) return workOffset?.toUpperCase();
  throw new InputError(`--work-offset: ${quote(workOffset)} is not one of G54 to G59.`);
}

/** Every metric length has an m in its unit, and no inch length has. */
const inInches = ({ units, stroke, from, to }: TestMoveFlags): boolean =>
  units ? units === 'inch' : !/m/i.test([stroke, from, to].join(''));

async function save(out: string, program: string, { fleet, force }: TestMoveFlags): Promise<void> {
  const inputs = { data: 'data', fleet };
  guardOutput(out, inputs);
  await createFile(out, program, force);
  tell(`Wrote ${out}. Read it before you run it.`);
}

export async function testMove(flags: TestMoveFlags): Promise<void> {
  const ends = endsOf(flags);
  const feedMmMin = 60 * quantity('feed', flags.feed);
  const fleet = await loadFleet(flags.fleet);
  const axis = fleet.axes.get(flags.axis);
  if (!axis) {
    const ids = [...fleet.axes.keys()];
    const mend = ids.length > 0 ? suggestion(flags.axis, ids) : 'Add it there.';
    throw new InputError(`--axis: ${quote(flags.axis)} is not in ${flags.fleet}. ${mend}`);
  }
  const result = testMoveProgram(axis, {
    ...ends,
    feedMmMin,
    letter: letterOf(flags),
    inch: inInches(flags),
    workOffset: workOffsetOf(flags),
    diameter: flags.diameter,
    latheCodes: flags.latheCodes,
  });
  for (const warning of [...fleet.warnings, ...result.warnings]) tell(`Warning: ${warning}`);
  if (flags.from === undefined && flags.to === undefined) {
    tell('The stroke runs up from machine zero. If it lies elsewhere, give --from and --to.');
  }
  if (flags.out !== undefined) await save(flags.out, result.program, flags);
  if (flags.json) printJson({ axis: axis.id, ...result });
  else if (flags.out === undefined) process.stdout.write(result.program);
}
