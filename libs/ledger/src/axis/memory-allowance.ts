import { LRUCache } from 'lru-cache';

/** Something in memory that only saves reading the store. */
export interface Cache {
  clear(): void;
}

/** Bounds caches together, by clearing those that have gone longest unused. */
export class MemoryAllowance {
  private readonly caches: LRUCache<Cache, true>;

  constructor(private readonly most: number) {
    const disposeAfter = (_: true, cache: Cache, why: string) => why === 'evict' && cache.clear();
    this.caches = new LRUCache({ maxSize: most, disposeAfter });
  }

  /** Notes a use of `cache`, and its size now. One that is too large alone is cleared at once. */
  use(cache: Cache, size: number): void {
    this.caches.delete(cache);
    if (size > this.most) cache.clear();
    else if (size > 0) this.caches.set(cache, true, { size });
  }
}

/** In samples of about 100 bytes, for all axes of the process. */
export const PROCESS_ALLOWANCE = new MemoryAllowance(1_000_000);
