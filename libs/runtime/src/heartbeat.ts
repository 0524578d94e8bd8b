import type { Store } from '#libs/store';
import type { Monitor } from './monitor.js';

const PERIOD_MS = 10_000;
const WANTED = /^(screwlife_|process_(cpu_seconds_total|resident_memory_bytes)$)/;

/** Copies this process's metrics into the store, for dashboards. Returns the means to stop. */
export function startHeartbeat(
  monitor: Monitor,
  store: Store,
  process: Parameters<Store['note']>[0],
) {
  const beat = async () => {
    const figures: Record<string, number> = {};
    for (const { name, values } of await (await monitor.registry()).getMetricsAsJSON()) {
      // The least of a metric with labels: for the parts, 1 only if all are up.
      const least = Math.min(...values.map(({ value }) => value));
      if (WANTED.test(name)) figures[name.replace('screwlife_', '')] = least;
    }
    await store.note(process, figures);
  };
  // A missed beat is itself the signal, and readiness already names the cause.
  const quietly = () => void beat().catch(() => {});
  const timer = setInterval(quietly, PERIOD_MS);
  quietly();
  return async () => clearInterval(timer);
}
