import { crc32 } from 'node:zlib';
import { codeOf, InputError, messageOf } from '#libs/errors';

export const checksum = (body: string | Buffer): number => crc32(body);

/** A row from format version 1 has no checksum, and is taken on trust. */
export const isIntact = (body: string | Buffer, crc: number | null): boolean =>
  crc === null || crc === checksum(body);

export const isDamage = (error: unknown): boolean =>
  /^SQLITE_(CORRUPT|NOTADB)/.test(codeOf(error) ?? '') ||
  /malformed|not a database/.test(messageOf(error));

export function damaged(path: string, cause: string): InputError {
  return new InputError(
    `${path} is damaged (${cause}). It was not changed. Restore a backup into an empty data folder; "screwlife backup" saves whatever of this file can still be read.`,
  );
}
