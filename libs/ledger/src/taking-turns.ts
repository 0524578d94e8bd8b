import { setImmediate } from 'node:timers/promises';

const TURN_MS = 10;

let turnBegan = 0;

/** Does `work` for each item, and lets others run now and then: the API shares this thread. */
export async function takingTurns<Item>(items: Iterable<Item>, work: (item: Item) => unknown) {
  for (const item of items) {
    const result = work(item);
    if (result instanceof Promise) await result;
    if (performance.now() - turnBegan < TURN_MS) continue;
    await setImmediate();
    turnBegan = performance.now();
  }
}
