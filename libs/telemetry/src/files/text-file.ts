import { isAscii, isUtf8 } from 'node:buffer';
import { createReadStream } from 'node:fs';
import { pipeline, Readable } from 'node:stream';
import { createGunzip } from 'node:zlib';
import iconv from 'iconv-lite';
import { InputError, quote } from '#libs/errors';
import { wideEncoding } from '#libs/text';

export const LONGEST_ROW = 64 * 1024;
export const TOO_LONG = `The row is over ${LONGEST_ROW / 1024} kB long.`;

export interface Line {
  line: number;
  /** Cut just past `LONGEST_ROW`. */
  text: string;
  guessed: boolean;
}

/** Content that is already in memory. `tooLarge` is thrown once it has unzipped past `mostBytes`. */
export interface Upload {
  content: Buffer;
  mostBytes: number;
  tooLarge(): Error;
}

const CHUNK_BYTES = 64 * 1024;

function* chunksOf(content: Buffer): Generator<Buffer> {
  for (let at = 0; at < content.length; at += CHUNK_BYTES)
    yield content.subarray(at, at + CHUNK_BYTES);
}

const LINE_END = /\r\r\n|\r\n?|\n/;
const NOT_ASCII = /[\x80-\xff]/;

/** A file's bytes or lines, unzipped and decoded, as often as they are asked for. */
export class TextFile {
  bytesRead = 0;
  head: Buffer = Buffer.alloc(0);
  private gzipped = false;
  private encoding?: string;

  private constructor(private readonly from: string | Upload) {}

  static async open(from: string | Upload, encoding?: string): Promise<TextFile> {
    if (encoding !== undefined && !iconv.encodingExists(encoding)) {
      throw new InputError(`--encoding ${quote(encoding)} is unknown. Try one like windows-1250.`);
    }
    const file = new TextFile(from);
    await file.readHead();
    file.gzipped = file.startsWith('1f8b');
    if (file.gzipped) await file.readHead();
    file.encoding = wideEncoding(file.head) ?? (file.startsWith('efbbbf') ? undefined : encoding);
    return file;
  }

  startsWith(hex: string): boolean {
    return this.head.toString('hex', 0, hex.length / 2) === hex;
  }

  decode(bytes: Buffer): string {
    return iconv.decode(bytes, this.encoding ?? 'utf-8');
  }

  /** A power cut leaves zeros in a log, so they alone do not make a file binary. */
  get isBinary(): boolean {
    const head = this.decode(this.head.subarray(0, 2000));
    const controls = head.match(/[^\P{Cc}\s\0]/gu)?.length ?? 0;
    return controls > 2 + head.length / 50 || head.startsWith('\0');
  }

  private async readHead(): Promise<void> {
    for await (const chunk of this.bytes()) {
      this.head = chunk;
      return;
    }
    this.head = Buffer.alloc(0);
  }

  async *bytes(): AsyncGenerator<Buffer> {
    const { from } = this;
    const file =
      typeof from === 'string' ? createReadStream(from) : Readable.from(chunksOf(from.content));
    let size = 0;
    const stream = this.gzipped ? pipeline(file, createGunzip(), () => {}) : file;
    for await (const chunk of stream as AsyncIterable<Buffer>) {
      if ('bytesRead' in file) this.bytesRead = file.bytesRead;
      size += chunk.length;
      if (typeof from !== 'string' && size > from.mostBytes) throw from.tooLarge();
      yield chunk;
    }
  }

  /** For a format that has no lines. */
  async *texts(): AsyncGenerator<string> {
    const decoder = iconv.getDecoder(this.encoding ?? 'utf-8');
    for await (const chunk of this.bytes()) yield decoder.write(chunk);
    yield decoder.end() ?? '';
  }

  /** Without a known encoding each line is decoded alone, as the first accent may come late. */
  async *lines(): AsyncGenerator<Line[]> {
    const decoder = this.encoding === undefined ? null : iconv.getDecoder(this.encoding);
    let line = 0;
    let isDecoded = true;
    const toLine = (whole: string): Line => {
      const text = whole.length > LONGEST_ROW ? whole.slice(0, LONGEST_ROW + 1) : whole;
      line += 1;
      if (isDecoded || text.length > LONGEST_ROW || !NOT_ASCII.test(text)) {
        return { line, text, guessed: false };
      }
      const bytes = Buffer.from(text, 'latin1');
      const guessed = !isUtf8(bytes);
      return { line, text: iconv.decode(bytes, guessed ? 'windows-1252' : 'utf-8'), guessed };
    };
    let [rest, returns] = ['', ''];
    for await (const chunk of this.bytes()) {
      const text = rest + returns + (decoder ? decoder.write(chunk) : chunk.toString('latin1'));
      // The next chunk may hold the rest of this line end.
      returns = /\r*$/.exec(text.slice(-2))?.[0] ?? '';
      isDecoded = decoder !== null || (isAscii(chunk) && !NOT_ASCII.test(rest));
      const lineEnd = text.includes('\r') ? LINE_END : '\n';
      const parts = text.slice(0, text.length - returns.length).split(lineEnd);
      rest = (parts.pop() ?? '').slice(0, LONGEST_ROW + 1);
      yield parts.map(toLine);
    }
    // DOS programs end a file with Ctrl-Z.
    yield [toLine((rest + (decoder?.end() ?? '')).replace('\x1a', ''))];
  }
}
