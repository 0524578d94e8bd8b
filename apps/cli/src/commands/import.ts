import { existsSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { quote } from '#libs/errors';
import type { Fleet } from '#libs/fleet';
import { openBackend, type Backend, type StorageSettings } from '#libs/runtime';
import { countApart } from '../counting-thread.js';
import { countHere, leaveToService, type Counting } from '../counting.js';
import { loadHistory } from '../history-loader.js';
import { count, printJson, tell } from '../output/print.js';
import { fleetOf, RecordFiles, type FileFlags } from '../record-files.js';
import { storageSettings, type StorageFlags } from '../settings.js';
import { faultLine, SignalSurvey } from '../signal-survey.js';

/** Less than this is counted before a second thread has started and warmed up. */
const BYTES_WORTH_A_THREAD = 4_000_000;

async function chooseCounting(
  backend: Backend,
  settings: StorageSettings,
  fleet: Fleet,
  bytes: number,
): Promise<Counting> {
  if (await backend.inService()) return { ...leaveToService(backend), sharesLog: !settings.kafka };
  // Servers do their part of the work on other cores already.
  const isEmbedded = !settings.kafka && !settings.influx;
  const isWorthIt = isEmbedded && bytes >= BYTES_WORTH_A_THREAD && availableParallelism() > 1;
  return isWorthIt ? countApart(settings, fleet) : countHere(backend, fleet);
}

export async function importFiles(
  flags: FileFlags & StorageFlags & { json?: boolean },
  paths: string[],
): Promise<void> {
  const fleet = await fleetOf(flags);
  const files = await RecordFiles.open(paths, fleet, flags);
  if (!flags.influxUrl && !existsSync(flags.data)) tell(`Creating the data folder ${flags.data}.`);
  const settings = storageSettings(flags);
  const backend = await openBackend(settings, 'shared', tell);
  try {
    const counting = await chooseCounting(backend, settings, fleet, files.bytes);
    const survey = new SignalSurvey(fleet);
    const batches = survey.over(files.read(Date.now()));
    const taken = await loadHistory(backend.log, batches, counting).finally(() =>
      counting.close?.(),
    );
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
