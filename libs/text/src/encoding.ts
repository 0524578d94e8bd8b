import { isUtf8 } from 'node:buffer';
import iconv from 'iconv-lite';

const MARKS = { fffe0000: 'utf-32le', '0000feff': 'utf-32be', fffe: 'utf-16le', feff: 'utf-16be' };

/** UTF-16 or UTF-32, by a byte-order mark or else by where the zero bytes fall. */
export function wideEncoding(bytes: Uint8Array): string | undefined {
  const start = Buffer.from(bytes.subarray(0, 4)).toString('hex');
  const marked = Object.entries(MARKS).find(([mark]) => start.startsWith(mark));
  if (marked) return marked[1];
  const head = bytes.subarray(0, 400);
  const [even = 0, odd = 0] = [0, 1].map(
    (side) => head.filter((byte, index) => byte === 0 && index % 2 === side).length / head.length,
  );
  if (odd > 0.25 && even < 0.05) return 'utf-16le';
  return even > 0.25 && odd < 0.05 ? 'utf-16be' : undefined;
}

/** Whether `decodeText` has nothing to go by, and so takes Windows-1252. */
export const isCodePage = (bytes: Uint8Array): boolean => !wideEncoding(bytes) && !isUtf8(bytes);

/** Decodes a text file as the Unicode that it is, or else as Windows-1252. */
export function decodeText(bytes: Uint8Array): string {
  const encoding = wideEncoding(bytes) ?? (isUtf8(bytes) ? 'utf-8' : 'windows-1252');
  return iconv.decode(Buffer.from(bytes), encoding);
}
