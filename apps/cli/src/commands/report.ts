import { writeFile } from 'node:fs/promises';
import { extname } from 'node:path';
import { lifeStart } from '#libs/duty';
import { InputError, messageOf, quote } from '#libs/errors';
import type { Fleet } from '#libs/fleet';
import { pastLives } from '#libs/prognosis';
import {
  fleetLifeReport,
  FORMATS,
  fromCheckpoints,
  renderReport,
  TABLES,
  type Format,
  type Layout,
  type ReportedAxis,
  type Scope,
} from '#libs/report';
import { forecastFiles, type AsOfFlags } from '../file-forecasts.js';
import { guardOutput } from '../output-guard.js';
import { printJson, tell } from '../output/print.js';
import { reportTables } from '../output/report-tables.js';
import { fleetOf } from '../record-files.js';
import type { StorageFlags } from '../settings.js';
import { readStoredFleet } from '../stored-fleet.js';

type ReportFlags = AsOfFlags &
  StorageFlags &
  Scope &
  Partial<Layout> & { units: Layout['units']; out?: string; json?: boolean };

/** Undefined where nothing is to be written but tables, or the JSON of `--json`. */
function formatOf({ format, out, json }: ReportFlags): Format | undefined {
  if (out === undefined) {
    if (json && format && format !== 'json') {
      throw new InputError(`--json and --format ${format} both need standard output. Add --out.`);
    }
    if (format === 'xlsx' && process.stdout.isTTY) {
      throw new InputError('A workbook cannot be shown in a terminal. Add --out report.xlsx.');
    }
    return json ? undefined : format;
  }
  const ending = extname(out).slice(1).toLowerCase().replace(/^htm$/, 'html');
  const named = FORMATS.find((known) => known === ending);
  if (format && named && format !== named) {
    throw new InputError(`--format ${format} does not fit --out ${quote(out)}. Leave it out.`);
  }
  if (format ?? named) return format ?? named;
  throw new InputError(`--out ${quote(out)} must end in ${FORMATS.join(', ')}, or add --format.`);
}

async function fromFiles(paths: string[], fleet: Fleet, flags: ReportFlags) {
  const { asOf, forecasts } = await forecastFiles(paths, fleet, flags);
  const axes = forecasts.map(({ axis, history, duty, lastDutyTs, report }): ReportedAxis => ({
    axis,
    report,
    fittedAt: lifeStart(axis, history.events, asOf),
    monitoredFrom: history.dutySpan?.from ?? null,
    lastDutyTs,
    observedHours: duty.observedHours,
    pastLives: pastLives(axis, history, asOf),
  }));
  return { axes, now: asOf };
}

function fromStore(fleet: Fleet, flags: ReportFlags) {
  if (flags.asOf)
    throw new InputError('--as-of needs files. Stored history is reported as of now.');
  return readStoredFleet(fleet, flags, ({ checkpoints }) => {
    const now = Date.now();
    return { axes: fromCheckpoints(fleet, checkpoints, now), now };
  });
}

export async function report(flags: ReportFlags, paths: string[]): Promise<void> {
  const { out, plant, machine, table, months, units } = flags;
  const format = formatOf(flags);
  if (out !== undefined) guardOutput(out, flags, paths);
  const fleet = await fleetOf(flags);
  const { axes, now } = await (paths.length > 0
    ? fromFiles(paths, fleet, flags)
    : fromStore(fleet, flags));
  const result = fleetLifeReport(fleet, axes, { plant, machine, months }, now);

  if (format) {
    const content = await renderReport(result, { format, units, table: table ?? 'axes' });
    if (out === undefined) return void process.stdout.write(content);
    await writeFile(out, content).catch((error: unknown) => {
      throw new InputError(`${out} cannot be written: ${messageOf(error)}`);
    });
    tell(`Wrote ${out}.`);
  }
  if (flags.json) printJson(result);
  else if (!format) console.log(reportTables(result, table ? [table] : TABLES, units));
}
