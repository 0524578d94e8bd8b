/** Something in memory that only saves reading the store. */
export interface Cache {
  clear(): void;
}

/** Bounds caches together, by clearing those that have gone longest unused. */
export class MemoryAllowance {
  private readonly sizes = new Map<Cache, number>();
  private total = 0;

  constructor(private readonly most: number) {}

  /** Notes a use of `cache`, and its size now. It may be cleared at once. */
  use(cache: Cache, size: number): void {
    this.total += size - (this.sizes.get(cache) ?? 0);
    this.sizes.delete(cache);
    if (size === 0) return;
    this.sizes.set(cache, size);
    if (this.total <= this.most) return;
    for (const [oldest, oldestSize] of this.sizes) {
      this.sizes.delete(oldest);
      this.total -= oldestSize;
      oldest.clear();
      if (this.total <= this.most) return;
    }
  }
}

/** In samples of about 100 bytes, for all axes of the process. */
export const PROCESS_ALLOWANCE = new MemoryAllowance(1_000_000);
