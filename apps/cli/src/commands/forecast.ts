import { parseWhatIf } from '#libs/fleet';
import { forecastFiles, type AsOfFlags } from '../file-forecasts.js';
import { lifeTable } from '../output/life-table.js';
import { printJson } from '../output/print.js';
import { fleetOf } from '../record-files.js';

type ForecastFlags = AsOfFlags & Parameters<typeof parseWhatIf>[0] & { json?: boolean };

const MOST_AXES_EXPLAINED = 5;

export async function forecast(flags: ForecastFlags, paths: string[]): Promise<void> {
  const fleet = await fleetOf(flags);
  const { forecasts } = await forecastFiles(paths, fleet, flags, parseWhatIf(flags));
  const axes = forecasts.map(({ report }) => report);
  if (flags.json) return printJson({ axes });

  console.log(lifeTable(axes, fleet.timezone));
  if (axes.length > MOST_AXES_EXPLAINED) return console.log('Add --json to see the reasons.');
  for (const { id, forecast, data_gaps, signal_faults } of axes) {
    const faults = signal_faults.map(({ text }) => text);
    console.log([`\n${id}`, ...faults, ...data_gaps, ...(forecast?.reasons ?? [])].join('\n  '));
  }
}
