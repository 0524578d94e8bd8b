import { existsSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import type { AlertState } from '#libs/alerts';
import { piecesOf, verifyArchive } from '#libs/backup';
import { InputError, messageOf, quote } from '#libs/errors';
import type { Fleet } from '#libs/fleet';
import { recoverCheckpoint, type AxisCheckpoint } from '#libs/ledger';
import { openBackend, type Backend } from '#libs/runtime';
import { countHere } from '../counting.js';
import { count, printJson, tell } from '../output/print.js';
import { fleetOf } from '../record-files.js';
import { storageSettings, type StorageFlags } from '../settings.js';

async function refuseIfInUse(backend: Backend, axes: Iterable<string>): Promise<void> {
  if (await backend.inService()) {
    throw new InputError(`A forecaster is running on ${backend.name}. Stop it for the restore.`);
  }
  // Checkpoints come last, so a restore that was cut short can simply be run again.
  const checkpoints = await backend.log.checkpoints();
  const taken = [...axes].find((id) => checkpoints.get(id)?.lastSeen != null);
  if (taken !== undefined) {
    throw new InputError(
      `Axis ${quote(taken)} already has history in ${backend.name}. Restore into an empty --data folder or a new --influx-db.`,
    );
  }
}

async function load({ log, store }: Backend, fleet: Fleet, path: string): Promise<void> {
  const alertsByAxis = new Map<string, AlertState>();
  for await (const { alerts, entries, ...piece } of piecesOf(path)) {
    if (entries) await log.append(entries);
    if (alerts) alertsByAxis.set(piece.id, alerts);
    await store.write([{ ...piece, axis: fleet.axes.get(piece.id) }]);
  }
  const checkpoints: AxisCheckpoint[] = [];
  for (const [id, alerts] of alertsByAxis) {
    // As after an import, the first forecasts are provisional. What was waiting is old news.
    const resumed = { ...alerts, imported: true, outbox: [] };
    checkpoints.push({ ...(await recoverCheckpoint(store, id)), alerts: resumed });
  }
  await (await log.join()).save(checkpoints);
  await log.checkpoints('latest');
}

export async function restore(
  flags: StorageFlags & { fleet: string; json?: boolean },
  [path = '']: string[],
): Promise<void> {
  const archive = await verifyArchive(path);
  if (!existsSync(flags.fleet)) {
    await writeFile(flags.fleet, archive.fleet).catch((error: unknown) => {
      throw new InputError(`${flags.fleet} cannot be written: ${messageOf(error)}`);
    });
    tell(`Wrote the backup's fleet file to ${flags.fleet}.`);
  }
  const fleet = await fleetOf(flags);
  const backend = await openBackend(storageSettings(flags), 'exclusive', tell);
  try {
    await refuseIfInUse(backend, archive.axes);
    await load(backend, fleet, path);
    await (await countHere(backend, fleet)).finish();
    const { created, axes } = archive;
    if (flags.json) printJson({ created, axes: axes.size });
    else console.log(`Restored ${count(axes.size)} axes, as of ${created}, into ${backend.name}.`);
  } finally {
    await backend.close();
  }
}
