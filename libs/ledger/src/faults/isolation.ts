import { OutageError } from '#libs/errors';
import { Reassigned } from '#libs/log';
import type { AxisChanges, Store } from '#libs/store';
import { takingTurns } from '../taking-turns.js';

/** Keeps the failure of one axis from the others. An outage affects all, and is thrown on. */
export class Isolation {
  constructor(
    private readonly store: Store,
    private readonly setAside: (axis: string, error: unknown) => void,
  ) {}

  fail(axis: string, error: unknown): void {
    if (error instanceof OutageError || error instanceof Reassigned) throw error;
    this.setAside(axis, error);
  }

  each<Item extends { axis: { id: string } }>(
    items: Iterable<Item>,
    work: (item: Item) => unknown,
  ) {
    return takingTurns(items, (item) => {
      try {
        const result = work(item);
        if (!(result instanceof Promise)) return undefined;
        return result.catch((error: unknown) => this.fail(item.axis.id, error));
      } catch (error) {
        return this.fail(item.axis.id, error);
      }
    });
  }

  write(changes: readonly AxisChanges[]): Promise<void> {
    return writeEach(this.store, changes, (axis, error) => this.fail(axis, error));
  }
}

/** Writes all at once, or else one by one to find whose write it is that fails. */
export async function writeEach(
  store: Store,
  changes: readonly AxisChanges[],
  fail: (axis: string, error: unknown) => void,
): Promise<void> {
  try {
    if (changes.length > 0) await store.write(changes);
  } catch (error) {
    if (error instanceof OutageError) throw error;
    await store.ping();
    await takingTurns(changes, (change) =>
      store.write([change]).catch((own: unknown) => fail(change.id, own)),
    );
  }
}
