import { existsSync } from 'node:fs';
import { quote } from '#libs/errors';
import { openBackend } from '#libs/runtime';
import { countingFor } from '../counting.js';
import { loadHistory } from '../history-loader.js';
import { count, printJson, tell } from '../output/print.js';
import { fleetOf, RecordFiles, type FileFlags } from '../record-files.js';
import { storageSettings, type StorageFlags } from '../settings.js';
import { faultLine, SignalSurvey } from '../signal-survey.js';

export async function importFiles(
  flags: FileFlags & StorageFlags & { json?: boolean },
  paths: string[],
): Promise<void> {
  const fleet = await fleetOf(flags);
  const files = await RecordFiles.open(paths, fleet, flags);
  if (!flags.influxUrl && !existsSync(flags.data)) tell(`Creating the data folder ${flags.data}.`);
  const backend = await openBackend(storageSettings(flags), 'shared', tell);
  try {
    const counting = await countingFor(backend, fleet);
    const survey = new SignalSurvey(fleet);
    const taken = await loadHistory(backend.log, survey.over(files.read(Date.now())), counting);
    const held = (await backend.store.holds()).filter(({ axis }) => fleet.axes.has(axis));
    const counted = taken && held.length === 0;
    files.failIfAllRejected();
    const { accepted, rejected } = files;
    const signal_faults = survey.finish();
    for (const fault of signal_faults) tell(faultLine(fault));
    if (flags.json)
      printJson({
        accepted,
        rejected,
        counted,
        ...(signal_faults.length > 0 && { signal_faults }),
      });
    else
      console.log(
        `Imported ${count(accepted)} records into ${backend.name} and rejected ${count(rejected)}. A record that was there already counts once.`,
      );
    if (!taken) tell('They are in the log, and will be counted when a forecaster runs.');
    for (const { axis, records } of held) {
      tell(
        `Axis ${quote(axis)} has ${count(records)} records held and not yet counted: it is set aside, or is not in the running service's fleet file.`,
      );
    }
  } finally {
    await backend.close();
  }
}
