// An axis's newest samples: a block's length in two bytes, that block, and then a chunk.
import type { Sample } from '#libs/duty';
import { packBlock, unpackBlock } from './block.js';
import { extendChunk, unpackChunk } from './chunk.js';

const NO_BLOCK = Buffer.alloc(2);

export const extendTail = (body: Buffer | undefined, samples: readonly Sample[]): Buffer =>
  extendChunk(body ?? NO_BLOCK, samples);

/** Up to 300 samples fit, even with a full double in every field. */
export function packTail(samples: readonly Sample[]): Buffer {
  const body = Buffer.concat([NO_BLOCK, packBlock(samples)]);
  body.writeUInt16LE(body.length - 2);
  return body;
}

export function unpackTail(body: Buffer): Sample[] {
  const end = 2 + body.readUInt16LE();
  const loose = unpackChunk(body.subarray(end));
  return end > 2 ? unpackBlock(body.subarray(2, end)).concat(loose) : loose;
}
