import { createReadStream, createWriteStream } from 'node:fs';
import { rename, rm } from 'node:fs/promises';
import { createInterface } from 'node:readline';
import { pipeline } from 'node:stream';
import { pipeline as pipe } from 'node:stream/promises';
import { createGunzip, createGzip } from 'node:zlib';
import type { AlertState } from '#libs/alerts';
import type { HourlyDuty, Mark, Sample } from '#libs/duty';
import { codeOf, InputError, messageOf } from '#libs/errors';
import type { LogEntry } from '#libs/log';

const FORMAT = 2;

export interface Header {
  created: string;
  /** The fleet file's text. */
  fleet: string;
}

/** Some of one axis's history. */
export interface Piece {
  id: string;
  hours?: HourlyDuty[];
  marks?: Mark[];
  samples?: Sample[];
  alerts?: AlertState;
  /** Acknowledged, and not yet counted. Since format 2. */
  entries?: LogEntry[];
}

/**
 * Writes gzipped JSON lines: a header, the pieces, and their count. It appears only when complete, at
 * the path that `finalPath` then gives.
 */
export async function writeArchive(
  path: string,
  header: Header,
  pieces: AsyncIterable<Piece>,
  finalPath = () => path,
): Promise<string> {
  async function* lines() {
    yield `${JSON.stringify({ screwlife_backup: FORMAT, ...header })}\n`;
    let count = 0;
    for await (const piece of pieces) {
      count += 1;
      yield `${JSON.stringify(piece)}\n`;
    }
    yield `${JSON.stringify({ pieces: count })}\n`;
  }
  const draft = `${path}.${process.pid}.part`;
  try {
    await pipe(lines, createGzip(), createWriteStream(draft, { mode: 0o600, flush: true }));
    const target = finalPath();
    await rename(draft, target);
    return target;
  } catch (error) {
    await rm(draft, { force: true });
    if (!/^E[A-Z]+$/.test(codeOf(error) ?? '')) throw error;
    throw new InputError(`${path} cannot be written: ${messageOf(error)}`);
  }
}

async function* linesOf(path: string): AsyncGenerator<Record<string, unknown>> {
  const input = pipeline(createReadStream(path), createGunzip(), () => {});
  try {
    for await (const text of createInterface({ input })) {
      yield JSON.parse(text) as Record<string, unknown>;
    }
  } catch (error) {
    throw new InputError(`${path} is not a whole screwlife backup: ${messageOf(error)}`);
  }
}

export async function* piecesOf(path: string): AsyncGenerator<Piece> {
  for await (const line of linesOf(path)) if ('id' in line) yield line as unknown as Piece;
}

/** Reads the whole file, so that a damaged one is refused before any of it is used. */
export async function verifyArchive(path: string): Promise<Header & { axes: Set<string> }> {
  let header: Record<string, unknown> | undefined;
  let missing = NaN;
  let pieces = 0;
  const axes = new Set<string>();
  for await (const line of linesOf(path)) {
    if (!header) header = line;
    else if (typeof line.id === 'string') {
      pieces += 1;
      axes.add(line.id);
    } else missing = Number(line.pieces) - pieces;
    if (Number(header.screwlife_backup) > FORMAT) {
      throw new InputError(`${path} was written by a newer screwlife. Upgrade to restore it.`);
    }
  }
  if (header?.screwlife_backup === undefined || missing !== 0) {
    throw new InputError(`${path} is not a whole screwlife backup.`);
  }
  return { ...(header as unknown as Header), axes };
}
