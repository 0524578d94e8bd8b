import { inflateRawSync } from 'node:zlib';
import { codeOf, InputError } from '#libs/errors';

const MOST_UNPACKED_BYTES = 200 * 1024 * 1024;
const DIRECTORY_END = Buffer.from('504b0506', 'hex');
const DIRECTORY_ENTRY = 0x02014b50;

const tooLarge = (name: string) =>
  new InputError(
    `${name} unpacks to over ${MOST_UNPACKED_BYTES / 2 ** 20} MB. Save it as CSV, which has no limit.`,
  );

/** Gives a function that unpacks an entry as text, within one limit for the whole archive. */
export async function openZip(name: string, bytes: AsyncIterable<Buffer>) {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of bytes) {
    if ((size += chunk.length) > MOST_UNPACKED_BYTES) throw tooLarge(name);
    chunks.push(chunk);
  }
  const zip = Buffer.concat(chunks);
  const damaged = () => new InputError(`${name} is a damaged workbook. Save it again.`);
  const numberAt = (at: number, length: number) => {
    if (at + length > zip.length) throw damaged();
    return zip.readUIntLE(at, length);
  };
  const end = zip.lastIndexOf(DIRECTORY_END);
  if (end < 0) throw damaged();
  const entries = new Map<string, number>();
  for (let at = numberAt(end + 16, 4); numberAt(at, 4) === DIRECTORY_ENTRY;) {
    const nameEnd = at + 46 + numberAt(at + 28, 2);
    entries.set(zip.toString('utf8', at + 46, nameEnd).toLowerCase(), at);
    at = nameEnd + numberAt(at + 30, 2) + numberAt(at + 32, 2);
  }

  let room = MOST_UNPACKED_BYTES;
  return (entry: string): string => {
    const at = entries.get(entry.toLowerCase());
    if (at === undefined) return '';
    const header = numberAt(at + 42, 4);
    const start = header + 30 + numberAt(header + 26, 2) + numberAt(header + 28, 2);
    let content = zip.subarray(start, start + numberAt(at + 20, 4));
    try {
      // The size that an archive states is not to be trusted.
      if (numberAt(at + 10, 2) !== 0) content = inflateRawSync(content, { maxOutputLength: room });
    } catch (error) {
      throw codeOf(error) === 'ERR_BUFFER_TOO_LARGE' ? tooLarge(name) : damaged();
    }
    if ((room -= content.length) <= 0) throw tooLarge(name);
    return content.toString();
  };
}
