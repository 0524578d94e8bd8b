import { holdOf, type AxisChanges, type HeldChunk, type Hold } from '../store.js';
import { literal, type Series } from './connection.js';
import { line, tag } from './line.js';

type Query = (statement: string) => Promise<Series[]>;

// Without an upper bound, version 1 stops at the server's present time.
const STANDING = `"records" > 0 AND time < '2200-01-01T00:00:00Z'`;

export const heldLines = ({ id, held = [] }: AxisChanges): string[] =>
  held.map(({ ts, ...fields }) => line(`held,axis=${tag(id)}`, fields, ts));

/** Not every version can delete a point, so it is written over. */
export const releasedLines = ({ id, released = [] }: AxisChanges): string[] =>
  released.map((ts) => line(`held,axis=${tag(id)}`, { records: 0, body: '' }, ts));

const headOf = ([ts, earlier, records]: unknown[]) => ({ ts, earlier, records }) as Hold['first'];

export async function readHeld(query: Query, axis: string, after: number, limit: number) {
  const [series] = await query(
    `SELECT "earlier", "records", "body" FROM "held" WHERE "axis" = ${literal(axis)} AND time > ${after}ms AND ${STANDING} LIMIT ${limit}`,
  );
  return (series?.values ?? []).map((row): HeldChunk => ({ ...headOf(row), body: String(row[3]) }));
}

export async function readHolds(query: Query): Promise<Hold[]> {
  const ends = async (order: 'ASC' | 'DESC') => {
    const series = await query(
      `SELECT "earlier", "records" FROM "held" WHERE time >= 0 AND ${STANDING} GROUP BY "axis" ORDER BY time ${order} LIMIT 1`,
    );
    return new Map(series.map(({ tags, values }) => [tags?.axis ?? '', headOf(values[0] ?? [])]));
  };
  const firsts = await ends('ASC');
  const lasts = firsts.size > 0 ? await ends('DESC') : firsts;
  return [...firsts].map(([axis, first]) => holdOf(axis, first, lasts.get(axis) ?? first));
}
