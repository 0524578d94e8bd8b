import type { Fleet } from '#libs/fleet';
import { forecastRecorded, type WhatIf } from '#libs/prognosis';
import { parseTimestamp } from '#libs/telemetry';
import { RecordFiles, type FileFlags } from './record-files.js';

export type AsOfFlags = FileFlags & { asOf?: string };

/** Forecasts every axis from files of records, as of `--as-of` or else the newest record. */
export async function forecastFiles(
  paths: string[],
  fleet: Fleet,
  flags: AsOfFlags,
  whatIf?: WhatIf,
) {
  const until = flags.asOf ? parseTimestamp(flags.asOf, fleet.timezone, '--as-of') : undefined;
  const recorded = await (await RecordFiles.open(paths, fleet, flags)).histories(until);
  return forecastRecorded(recorded, { until, now: Date.now(), whatIf });
}
