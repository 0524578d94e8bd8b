import { currentLifeDuty } from '#libs/duty';
import type { Fleet } from '#libs/fleet';
import { axisReport, forecastAxis, learnLessons, Siblings, type WhatIf } from '#libs/prognosis';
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
  const newest = recorded.reduce((ts, { lastSeen }) => Math.max(ts, lastSeen ?? 0), 0);
  const asOf = until ?? (newest || Date.now());

  const siblings = new Siblings();
  for (const { axis, history } of recorded)
    siblings.take(axis, learnLessons(axis, history, { asOf }));
  const forecasts = recorded.map(({ axis, history, lastSeen, lastDutyTs }) => {
    const options = { asOf, whatIf, experience: siblings.experienceFor(axis) };
    const prognosis = lastSeen === null ? null : forecastAxis(axis, history, options);
    const duty = currentLifeDuty(axis, history, asOf);
    const { faults } = history;
    const report = axisReport(axis, {
      duty,
      prognosis,
      asOf,
      lastSeen,
      lastDutyTs,
      faults,
      now: asOf,
    });
    return { axis, history, duty, lastDutyTs, report };
  });
  return { asOf, forecasts };
}
