// Raw samples in SQLite. A write adds to its axis's one tail, and a full tail is sealed into
// blocks, which never change. Samples that share a time are merged when sealed or read.
import { crc32 } from 'node:zlib';
import { DAY_MS, HOUR_MS, mergeSamples, type Sample } from '#libs/duty';
import { checksum, type Database } from '#libs/sqlite';
import { checkedRows, inserter, type Row } from '../many-rows.js';
import type { TimeRange } from '../store.js';
import { MOST_IN_A_BLOCK, packBlock, unpackBlock } from './block.js';
import { warnOfLoss } from './loss.js';
import { extendTail, packTail, unpackTail } from './tail.js';

/** An axis has a second tail for samples of an older format, which expire sooner than new ones. */
export const [LIVE, CONVERTED] = [0, 1];

/** A tail is full at between one and two times this, by its axis, so that few fill in one round. */
const LEAST_SEALED = 150;
/** A tail that grows by small writes is packed after so many. */
const MOST_WRITES = 32;
/** Three blocks fill a page. Larger ones would leave much of it empty. */
const MOST_BLOCK_BYTES = 1300;
const BLOCKS_AN_EXPIRY = 2000;

/** A block of reach r spans less than 16^r hours, which bounds how far back a search must look. */
const REACHES = [0, 1, 2, 3, 4, 5, 6, 7].map((reach) => HOUR_MS * 16 ** reach);
const BLOCKS_IN_RANGE = `SELECT first, span, body, crc
  FROM (VALUES ${REACHES.map((ms, reach) => `(${reach}, ${ms})`).join()}) CROSS JOIN
  (SELECT * FROM sample_blocks) WHERE axis = ?1 AND reach = column1
  AND first > ?2 - column2 AND first < ?3 AND first + span >= ?2`;
const TAILS_IN_RANGE = `SELECT first, span, body, crc FROM sample_tails
  WHERE axis = ?1 AND first < ?3 AND first + span >= ?2`;
/** Tails first: one that another connection seals meanwhile is then found among the blocks. */
const READINGS = [
  [TAILS_IN_RANGE, unpackTail],
  [BLOCKS_IN_RANGE, unpackBlock],
] as const;

const insertBlocks = inserter('INSERT OR FAIL INTO sample_blocks', 7);
const putTails = inserter(
  'INSERT INTO sample_tails',
  10,
  `ON CONFLICT DO UPDATE SET (first, span, samples, writes, opened, expires_from, body, crc) =
    (excluded.first, excluded.span, excluded.samples, excluded.writes, excluded.opened,
     excluded.expires_from, excluded.body, excluded.crc)`,
);

interface Tail {
  first: number;
  last: number;
  samples: number;
  writes: number;
  /** The stamps of its oldest and its newest write. */
  opened: number;
  stamp: number;
  body: Buffer;
}

/** Adds the rows of samples that are in time order to `blocks`, in even parts. */
function seal(blocks: Row[], axis: string, samples: Sample[], stamp: number): void {
  const body = samples.length <= MOST_IN_A_BLOCK ? packBlock(samples) : null;
  if (body && body.length <= MOST_BLOCK_BYTES) {
    const first = samples[0]?.ts ?? 0;
    const span = (samples.at(-1)?.ts ?? 0) - first;
    const reach = REACHES.findIndex((ms) => span < ms);
    return void blocks.push([axis, reach, first, span, stamp, body, checksum(body)]);
  }
  const parts = Math.ceil(
    body ? body.length / MOST_BLOCK_BYTES : samples.length / (2 * LEAST_SEALED),
  );
  const end = (part: number) => Math.floor((part * samples.length) / parts);
  for (let part = 0; part < parts; part++) {
    seal(blocks, axis, samples.slice(end(part), end(part + 1)), stamp);
  }
}

export class SampleTables {
  constructor(private readonly database: Database) {}

  /** Call it in a transaction. The samples expire by `stamp`, or up to a day later. */
  append(byAxis: ReadonlyMap<string, readonly Sample[]>, lane: number, stamp: number): void {
    if (byAxis.size === 0) return;
    const stored = this.tails([...byAxis.keys()], lane);
    const [blocks, tails, emptied]: [Row[], Row[], string[]] = [[], [], []];
    for (const [axis, samples] of byAxis) {
      let old = stored.get(axis);
      if (old && Math.max(stamp - old.opened, old.stamp - stamp) > DAY_MS) {
        seal(
          blocks,
          axis,
          mergeSamples(unpackTail(old.body)),
          Math.min(old.stamp, old.opened + DAY_MS),
        );
        old = undefined;
      }
      const opened = Math.min(stamp, old?.opened ?? stamp);
      const newest = Math.max(stamp, old?.stamp ?? stamp);
      const count = (old?.samples ?? 0) + samples.length;
      const all = () => mergeSamples(old ? unpackTail(old.body).concat(samples) : samples);
      if (count >= LEAST_SEALED + (crc32(axis) % LEAST_SEALED)) {
        seal(blocks, axis, all(), newest);
        emptied.push(axis);
        continue;
      }
      const writes = ((old?.writes ?? 0) + 1) % MOST_WRITES;
      const body = writes === 0 ? packTail(all()) : extendTail(old?.body, samples);
      const first = samples.reduce((least, { ts }) => Math.min(least, ts), old?.first ?? Infinity);
      const span = samples.reduce((most, { ts }) => Math.max(most, ts), old?.last ?? first) - first;
      tails.push([axis, lane, first, span, count, writes, opened, newest, body, checksum(body)]);
    }
    insertBlocks(this.database, blocks);
    putTails(this.database, tails);
    if (emptied.length === 0) return;
    this.database.run(
      'DELETE FROM sample_tails WHERE lane = ? AND axis IN (SELECT value FROM json_each(?))',
      ...[lane, JSON.stringify(emptied)],
    );
  }

  private tails(axes: readonly string[], lane: number): Map<string, Tail> {
    const rows = checkedRows<[string, number, number, number, number, number, number]>(
      this.database,
      'axis, first, span, samples, writes, opened, expires_from',
      'SELECT * FROM sample_tails WHERE lane = ? AND axis IN (SELECT value FROM json_each(?))',
      ...[lane, JSON.stringify(axes)],
    );
    const tails = new Map<string, Tail>();
    for (const [body, axis, first, span, samples, writes, opened, stamp] of rows) {
      if (body)
        tails.set(axis, { first, last: first + span, samples, writes, opened, stamp, body });
      else warnOfLoss(this.database, axis, first, first + span);
    }
    return tails;
  }

  /** In no order, and some perhaps twice. */
  read(axis: string, { from, to }: TimeRange): Sample[] {
    const samples: Sample[] = [];
    for (const [select, unpack] of READINGS) {
      const rows = checkedRows<[number, number]>(
        this.database,
        'first, span',
        select,
        axis,
        from,
        to,
      );
      for (const [body, first, span] of rows) {
        if (!body) warnOfLoss(this.database, axis, first, first + span);
        for (const one of body ? unpack(body) : []) {
          if (one.ts >= from && one.ts < to) samples.push(one);
        }
      }
    }
    return samples;
  }

  /** No checksum covers a stamp, and one that is far ahead would expire every row. */
  newestStamps(): number[] {
    return ['sample_blocks', `sample_tails WHERE expires_from <= opened + ${DAY_MS}`].flatMap(
      (rows) => this.database.value<number | null>(`SELECT max(expires_from) FROM ${rows}`) ?? [],
    );
  }

  /** Drops some of the rows that were last written before `cutoff`, and returns how many. */
  expire(cutoff: number): number {
    const expireIn = (table: string) =>
      this.database.run(
        `DELETE FROM ${table} WHERE rowid IN (SELECT rowid FROM ${table} WHERE expires_from < ? LIMIT ?)`,
        ...[cutoff, BLOCKS_AN_EXPIRY],
      ).changes;
    return expireIn('sample_blocks') || expireIn('sample_tails');
  }
}
