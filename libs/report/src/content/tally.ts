import { groupBy as groupByKey } from '#libs/duty';

export function groupBy<Item>(items: readonly Item[], keyOf: (item: Item) => unknown[]) {
  const groups = groupByKey(items, (item) => JSON.stringify(keyOf(item)));
  return [...groups.values()] as Array<[Item, ...Item[]]>;
}

/** Null, which is "not known", counts nothing. */
export function sum<Item>(items: readonly Item[], of: (item: Item) => number | null | undefined) {
  return items.reduce((total, item) => total + (of(item) ?? 0), 0);
}

/** Null where no item has a value, so that "not known" is not read as zero. */
export function knownSum<Item>(items: readonly Item[], of: (item: Item) => number | null) {
  return items.length > 0 && items.every((item) => of(item) === null) ? null : sum(items, of);
}

export function median(values: ReadonlyArray<number | null>): number | null {
  const sorted = values.filter((value) => value !== null).sort((a, b) => a - b);
  const [low, high] = [sorted[(sorted.length - 1) >> 1], sorted[sorted.length >> 1]];
  return low === undefined || high === undefined ? null : (low + high) / 2;
}

const collator = new Intl.Collator('en', { numeric: true });
export const byName = (a: string | null, b: string | null) => collator.compare(a ?? '', b ?? '');
