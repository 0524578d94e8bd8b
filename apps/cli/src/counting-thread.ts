import { setFlagsFromString } from 'node:v8';
import type { Fleet } from '#libs/fleet';
import { Thread, type StorageSettings } from '#libs/runtime';
import type { Counter } from './counting-worker.js';
import type { Counting } from './counting.js';

/** Room for a step's hours to be stored before a collection has to move them. */
const YOUNG_HEAP_MB = 96;

/** Counts on a second thread, one step behind this one, which goes on reading and appending. */
export function countApart(settings: StorageSettings, fleet: Fleet): Counting {
  // Once a few hours have outlived a collection, V8 would make all later ones in the old heap.
  setFlagsFromString('--no-allocation-site-pretenuring');
  const thread = new Thread<Counter>(new URL('./counting-worker.js', import.meta.url), {
    resourceLimits: { maxYoungGenerationSizeMb: YOUNG_HEAP_MB },
  });
  let underWay: Promise<unknown>;
  /** A failure is thrown by whatever waits for the call next. */
  const begin = (call: Promise<unknown>) => void (underWay = call).catch(() => {});
  const opened = thread.call('open', settings, fleet);
  begin(opened);
  return {
    opened,
    async keepUp() {
      await underWay;
      begin(thread.call('keepUp'));
    },
    async finish() {
      await underWay;
      return thread.call('finish');
    },
    async close() {
      await underWay.catch(() => {});
      await thread.call('close').finally(() => thread.end());
    },
  };
}
