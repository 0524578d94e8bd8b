import { createHash } from 'node:crypto';

/** A short name for a text. Checkpoints hold these, so it must not change. */
export const digestOf = (text: string): string =>
  createHash('sha256').update(text).digest('base64url').slice(0, 12);
