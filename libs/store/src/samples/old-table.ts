// The table in which format versions 1 and 2 kept a chunk of raw samples for each write and hour.
import { groupBy, HOUR_MS, type Sample } from '#libs/duty';
import type { Database } from '#libs/sqlite';
import { checkedRows } from '../many-rows.js';
import type { TimeRange } from '../store.js';
import { warnOfLoss } from './loss.js';
import { unpackChunk } from './chunk.js';
import { CONVERTED, type SampleTables } from './sample-tables.js';

/** A step takes some tens of milliseconds. */
const [CHUNKS_A_STEP, BYTES_A_STEP] = [1000, 150_000];

function samplesOf(database: Database, body: Buffer | null, axis: string, hour: number): Sample[] {
  try {
    const samples = body && unpackChunk(body, hour);
    if (samples?.every(({ ts }) => ts >= hour && ts < hour + HOUR_MS)) return samples;
  } catch {
    // A chunk without a checksum shows its damage only by this, or by a time outside its hour.
  }
  warnOfLoss(database, axis, hour, hour);
  return [];
}

export function oldSamples(database: Database, axis: string, { from, to }: TimeRange): Sample[] {
  const chunks: Sample[][] = [];
  const next = 'SELECT min(hour) FROM samples WHERE hour >= ? AND hour < ?';
  // The index leads with the hour, so it is probed hour by hour.
  let hour = database.value<number | null>(next, from, to);
  while (hour != null) {
    const select = 'SELECT hour, body, crc FROM samples WHERE hour = ? AND axis = ?';
    for (const [body] of checkedRows(database, 'hour', select, hour, axis)) {
      chunks.push(samplesOf(database, body, axis, hour));
    }
    hour = database.value<number | null>(next, hour + HOUR_MS, to);
  }
  return chunks.flat();
}

/**
 * Moves some chunks to `tables` in one transaction; false if there were none. The newest go first:
 * the oldest may expire before their turn, and the ageing clock resumes from the newest stamp.
 */
export function convertSome(database: Database, tables: SampleTables, age: number): boolean {
  const first = database.value<number | null>(
    `SELECT min(id) FROM (SELECT id, sum(size) OVER (ORDER BY id DESC) - size AS before FROM
       (SELECT id, length(body) AS size FROM samples ORDER BY id DESC LIMIT ?)) WHERE before < ?`,
    ...[CHUNKS_A_STEP, BYTES_A_STEP],
  );
  if (first == null) return false;
  database.transaction(() => {
    const rows = checkedRows<[string, number, number]>(
      database,
      'axis, hour, expires_from',
      'SELECT * FROM samples WHERE id >= ? ORDER BY id DESC',
      first,
    );
    const chunks = rows.map(([body, axis, hour, stamp]) => ({
      axis,
      samples: samplesOf(database, body, axis, hour),
      // A wall clock that was ahead stamped some rows of format version 1.
      stamp: Math.min(stamp, age),
    }));
    const sound = chunks.filter(({ samples }) => samples.length > 0);
    for (const group of groupBy(sound, ({ stamp }) => Math.floor(stamp / HOUR_MS)).values()) {
      const byAxis = [...groupBy(group, ({ axis }) => axis)].map(
        ([axis, own]) => [axis, own.flatMap(({ samples }) => samples)] as const,
      );
      tables.append(new Map(byAxis), CONVERTED, Math.max(...group.map(({ stamp }) => stamp)));
    }
    database.run('DELETE FROM samples WHERE id >= ?', first);
  });
  return true;
}
