import { constants, setPriority } from 'node:os';
import { DamageError } from '#libs/errors';
import { forecastStored, type ForecastJob } from '#libs/ledger';
import { FleetExperience } from '#libs/prognosis';
import type { Store } from '#libs/store';
import { openStoreToRead } from './backend.js';
import type { StorageSettings } from './settings.js';
import { answerCalls } from './thread.js';

// Only Linux gives each thread a priority of its own. An acknowledgement is more pressing.
try {
  if (process.platform === 'linux') setPriority(constants.priority.PRIORITY_BELOW_NORMAL);
} catch {
  // The process is lower than that already.
}

let store: Store;
const experiences = new Map<string, FleetExperience>();

const calls = {
  async open(storage: StorageSettings): Promise<void> {
    // A reader would get round damage with a copy, which then misses what the service writes.
    store = await openStoreToRead(storage, (message) => {
      throw new DamageError(message);
    });
  },
  /** `lessons` come only when they have changed. */
  forecast(job: ForecastJob, lessons?: FleetExperience['lessonsByAxis']) {
    if (lessons) experiences.set(job.screw, new FleetExperience(lessons));
    return forecastStored(store, job, experiences.get(job.screw) as FleetExperience);
  },
};

export type ForecastCalls = typeof calls;

answerCalls(calls);
