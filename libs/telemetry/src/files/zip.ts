import { inflateRawSync } from 'node:zlib';
import type { Entry } from 'yauzl';
import { codeOf, InputError } from '#libs/errors';

const MOST_UNPACKED_BYTES = 200 * 1024 * 1024;
const MOST_ENTRIES = 100_000;
const TOO_LARGE = `unpacks to over ${MOST_UNPACKED_BYTES / 2 ** 20} MB. Save it as CSV, which has no limit.`;

async function readDirectory(file: Buffer) {
  // Loaded on use, so that no service carries it.
  const { default: yauzl } = await import('yauzl');
  // Web exports may add text after the archive's end record and comment, which yauzl refuses.
  const end = file.lastIndexOf('PK\x05\x06');
  const archive = file.subarray(0, end + 22 + file.readUInt16LE(end + 20));
  const zip = await yauzl.fromBufferPromise(archive, { decodeStrings: false });
  if (zip.entryCount > MOST_ENTRIES) throw new RangeError('No workbook has so many entries.');
  const entries = new Map<string, Entry>();
  for await (const entry of zip.eachEntry())
    entries.set(String(entry.fileName).toLowerCase(), entry);
  return { zip, entries };
}

/** Gives a function that unpacks an entry as text, within one limit for the whole archive. */
export async function openZip(name: string, bytes: AsyncIterable<Buffer>) {
  const refuse = (reason = 'is a damaged workbook. Save it again.'): never => {
    throw new InputError(`${name} ${reason}`);
  };
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of bytes) {
    if ((size += chunk.length) > MOST_UNPACKED_BYTES) refuse(TOO_LARGE);
    chunks.push(chunk);
  }
  const file = Buffer.concat(chunks);
  const { zip, entries } = await readDirectory(file).catch(() => refuse());

  let room = MOST_UNPACKED_BYTES;
  return async (path: string): Promise<string> => {
    const entry = entries.get(path.toLowerCase());
    if (!entry) return '';
    if (entry.isEncrypted()) refuse('has a password. Save it as plain XLSX or CSV.');
    let content: Buffer;
    try {
      const { fileDataStart } = await zip.readLocalFileHeaderPromise(entry, { minimal: true });
      content = file.subarray(fileDataStart, fileDataStart + entry.compressedSize);
      // Inflated here, as yauzl's stream takes three times as long and knows no limit of ours.
      if (entry.compressionMethod) content = inflateRawSync(content, { maxOutputLength: room });
    } catch (error) {
      return codeOf(error) === 'ERR_BUFFER_TOO_LARGE' ? refuse(TOO_LARGE) : refuse();
    }
    return (room -= content.length) > 0 ? content.toString() : refuse(TOO_LARGE);
  };
}
