import { groupBy } from '#libs/duty';
import type { AxisLog } from '#libs/ledger';
import type { Decoded } from '#libs/telemetry';
import type { Counting } from './counting.js';

const RECORDS_A_STEP = 50_000;

/**
 * Appends history to the log. Resolves to whether it has been counted too; if not, it is durable
 * and will be when a forecaster runs.
 */
export async function loadHistory(
  log: AxisLog,
  batches: AsyncIterable<Decoded> | Iterable<Decoded>,
  counting: Counting,
): Promise<boolean> {
  let records = 0;
  for await (const { accepted, rejects, recordCount } of batches) {
    const entries = [...groupBy(accepted, ({ axis }) => axis)].map(([axis, runs]) => ({
      axis,
      records: runs.flatMap((run) => run.records),
      imported: true,
    }));
    await log.append(entries, rejects);
    records += recordCount;
    if (records < RECORDS_A_STEP) continue;
    records = 0;
    await counting.keepUp();
  }
  return counting.finish();
}
