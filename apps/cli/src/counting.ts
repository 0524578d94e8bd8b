import { setTimeout as sleep } from 'node:timers/promises';
import type { Fleet } from '#libs/fleet';
import { FleetLedger } from '#libs/ledger';
import { Reassigned } from '#libs/log';
import { ForecastThread, type Backend } from '#libs/runtime';
import { tell, tellOfAxis } from './output/print.js';

const PATIENCE_MS = 60_000;

/** Sees that what is in the log gets counted: by this process, or by a running service. */
export interface Counting {
  /** Live records wait while this process appends, as the embedded log has one writer. */
  sharesLog?: boolean;
  byService?: boolean;
  /** Rejects if the stored state cannot be counted on from. Nothing is appended before. */
  opened?: Promise<void>;
  keepUp(): Promise<void>;
  /** False if a service was relied on, and did not get there. */
  finish(): Promise<boolean>;
  close?(): Promise<void>;
}

export async function countHere(backend: Backend, fleet: Fleet): Promise<Counting> {
  const { log, store } = backend;
  const helper = new ForecastThread(backend.settings, tell);
  const ledger = await FleetLedger.open(fleet, log, store, Date.now, { warn: tellOfAxis, helper });
  let relieved = false;
  const keepUp = async () => {
    const committed = await log.bookmark();
    try {
      while (!relieved && (ledger.isReplaying || !(await committed()))) {
        await ledger.read(100);
        await ledger.flush('none');
      }
    } catch (error) {
      // A forecaster has joined the group, and takes over when this process leaves it.
      if (!(error instanceof Reassigned)) throw error;
      relieved = true;
    }
  };
  return {
    keepUp,
    async finish() {
      await keepUp();
      if (!relieved) await ledger.flush('all').finally(() => helper.close());
      return !relieved;
    },
  };
}

/** `isRunning` is for a service in this process, which the backend does not count as one. */
export function leaveToService(backend: Backend, isRunning = () => backend.inService()): Counting {
  const { log } = backend;
  let attended = true;
  let earlier = async () => true;
  const waitFor = async (committed: () => Promise<boolean>) => {
    const deadline = performance.now() + PATIENCE_MS;
    while (attended && !(await committed())) {
      // Kafka counts a forecaster that was killed as a member for some seconds more.
      attended = performance.now() < deadline && (await isRunning());
      await sleep(50);
    }
    return attended;
  };
  return {
    byService: true,
    // Staying close behind keeps live records from queueing behind a whole file.
    async keepUp() {
      await waitFor(earlier);
      earlier = await log.bookmark();
    },
    finish: async () => waitFor(await log.bookmark()),
  };
}

export async function countingFor(backend: Backend, fleet: Fleet): Promise<Counting> {
  return (await backend.inService()) ? leaveToService(backend) : countHere(backend, fleet);
}
