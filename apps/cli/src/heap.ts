// V8's defaults suit a short program on a machine of its own. These are for a service.
import { setFlagsFromString } from 'node:v8';

const SMALL_FLEET = 2000;

let youngGrowth = 1;
const setYoungGrowth = () => setFlagsFromString(`--semi-space-growth-factor=${youngGrowth}`);

/** Before the service's modules are loaded, which would grow the young heap for good. */
export function keepYoungHeapsSmall(): void {
  // Nearly all that a message makes is garbage within milliseconds, and 4 MB stay in the cache.
  setFlagsFromString('--min-semi-space-size=4');
  setYoungGrowth();
  // Making a thread's heap puts the factor back to 2.
  process.on('worker', (worker) => worker.once('online', setYoungGrowth));
  // V8 would take the objects of one long batch as a sign that all later ones will last.
  setFlagsFromString('--no-allocation-site-pretenuring');
  // The other cores have our own threads to run, so a collection would wait for its helpers.
  setFlagsFromString('--no-parallel-scavenge');
}

/**
 * On a machine with much memory V8 lets the heap grow to four times what is live. A small heap is
 * cheap to collect often. A large fleet's is not, and its rounds outlast a small young heap, as
 * Kafka's fetches do.
 */
export function limitHeapGrowth(axes: number, onKafka: boolean): void {
  const isSmall = axes <= SMALL_FLEET;
  setFlagsFromString(`--heap-growing-percent=${onKafka ? 150 : isSmall ? 30 : 50}`);
  if (isSmall && !onKafka) return;
  youngGrowth = 2;
  setYoungGrowth();
}
