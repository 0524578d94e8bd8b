import type { Fleet } from '#libs/fleet';
import { answerCalls, openBackend, type Backend, type StorageSettings } from '#libs/runtime';
import { countHere, type Counting } from './counting.js';
import { tell } from './output/print.js';

let backend: Backend | undefined;
let counting: Counting | undefined;

const counter = {
  /** The main thread has locked the folder. */
  async open(settings: StorageSettings, fleet: Fleet): Promise<void> {
    backend = await openBackend(settings, 'shared', tell);
    counting = await countHere(backend, fleet);
  },
  keepUp: async () => counting?.keepUp(),
  finish: async () => (await counting?.finish()) ?? false,
  async close(): Promise<void> {
    await backend?.close();
    // What was told goes by way of the main thread, and would be lost with this one.
    await new Promise((written) => process.stderr.write('', written));
  },
};

export type Counter = typeof counter;

answerCalls(counter);
