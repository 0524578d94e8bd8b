import { InputError, OutageError } from '#libs/errors';
import type { Fleet } from '#libs/fleet';
import { countInDraft, type Counted } from '#libs/ledger';
import { openBackend, type Backend } from '#libs/runtime';
import { leaveToService } from './counting.js';
import { tell, tellOfAxis } from './output/print.js';
import { storageSettings, type StorageFlags } from './settings.js';

export async function readingBackend<Result>(
  flags: StorageFlags,
  read: (backend: Backend) => Promise<Result>,
): Promise<Result> {
  const backend = await openBackend(storageSettings(flags), 'read', tell);
  try {
    // Also finds a mistyped name of a topic, which must not pass for an empty log.
    await backend.inService();
    return await read(backend);
  } finally {
    await backend.close();
  }
}

export const noHistory = ({ name }: Backend) =>
  new InputError(
    `There is no history of this fleet in ${name}. Check --data, or the Kafka and InfluxDB flags.`,
  );

async function counted(fleet: Fleet, backend: Backend): Promise<Counted> {
  const context = { now: Date.now, warn: tellOfAxis };
  if ((await backend.inService()) && (await leaveToService(backend).finish())) {
    const { store, log } = backend;
    // The service's own fleet file may lack an axis that this one has.
    const held = (await store.holds()).map(({ axis }) => axis).filter((id) => fleet.axes.has(id));
    if (held.length > 0) return countInDraft(fleet, backend, context, new Set(held));
    return { store, checkpoints: await log.checkpoints('latest') };
  }
  if (await backend.inService()) {
    throw new OutageError('The forecaster is not keeping up, so records would be missed.');
  }
  return countInDraft(fleet, backend, context);
}

/** Reads a running or stopped service's history, with all that it acknowledged counted. */
export function readStoredFleet<Result>(
  fleet: Fleet,
  flags: StorageFlags,
  read: (stored: Counted) => Result | Promise<Result>,
): Promise<Result> {
  return readingBackend(flags, async (backend) => {
    const stored = await counted(fleet, backend);
    const found = [...fleet.axes.keys()].map((id) => stored.checkpoints.get(id));
    if (found.some((saved) => saved?.lastSeen != null || saved?.setAside)) return read(stored);
    throw noHistory(backend);
  });
}
