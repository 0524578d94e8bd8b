import { basename } from 'node:path';
import { IANAZone } from 'luxon';
import { InputError, quote } from '#libs/errors';
import { parseFleet } from '#libs/fleet';
import { fleetText, problemLines, readAssets, screwTypes, type AssetOptions } from '#libs/setup';
import { guardOutput } from '../output-guard.js';
import { count, printable, printJson, tell } from '../output/print.js';
import { createFile, replaceFile } from '../whole-file.js';

interface InitFlags extends Omit<AssetOptions, 'now'> {
  out: string;
  force?: boolean;
  timezone?: string;
  json?: boolean;
}

function timezoneOf({ timezone }: InitFlags) {
  if (timezone === undefined) {
    const own = Intl.DateTimeFormat().resolvedOptions().timeZone;
    const value = IANAZone.isValidZone(own) ? own : 'UTC';
    return { value, remark: "assumed: this computer's" };
  }
  if (IANAZone.isValidZone(timezone)) return { value: timezone };
  throw new InputError(`--timezone ${quote(timezone)} is unknown. Use one like Europe/Berlin.`);
}

/** Writes a fleet file from an asset list. */
export async function init(flags: InitFlags, [path = '']: string[]): Promise<void> {
  const { out } = flags;
  guardOutput(out, { data: 'data' }, [path]);
  const timezone = timezoneOf(flags);
  const list = await readAssets(path, { ...flags, now: Date.now() });
  const problems = problemLines(list.problems).map((line) => `${path}, ${line}`);
  if (list.axes.size === 0) {
    for (const line of [...list.notes, ...problems]) tell(line);
    throw new InputError(`No row of ${path} could be read, so ${out} is not written.`);
  }
  const text = fleetText(list, basename(path), timezone);
  const { axes, warnings } = parseFleet(text, out);
  await (flags.force ? replaceFile(out, text) : createFile(out, text));

  const types = [...screwTypes(list)];
  const assumptions = types.flatMap(([, type]) => type.assumptions);
  const estimated = types
    .filter(([, { entries }]) => entries.some(({ value }) => value === 'estimated'))
    .map(([name]) => name);
  for (const line of [...list.notes, ...assumptions, ...problems, ...warnings]) tell(line);
  if (estimated.length > 0) tell(`The load rating is estimated for ${estimated.join(', ')}.`);
  if (flags.json) {
    const { problems, notes } = list;
    return printJson({ out, axes: [...axes.keys()], estimated, assumptions, problems, notes });
  }
  const leftOut = list.problems.filter(({ left_out }) => left_out === 'row').length;
  console.log(
    printable(`Wrote ${out}. Axes: ${count(axes.size)}. Screw types: ${types.length}. Rows left out: ${count(leftOut)}.
If your gateway does not publish on topics like screwlife/${[...axes.keys()][0]}/telemetry, map its own:
  screwlife inspect --fleet ${out} --mqtt-url mqtt://BROKER --write
Then:
  screwlife serve --fleet ${out} --mqtt-url mqtt://BROKER`),
  );
}
