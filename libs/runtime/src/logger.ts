import { writeSync } from 'node:fs';
import { pino, stdTimeFunctions, type Logger } from 'pino';
import { codeOf } from '#libs/errors';

export type { Logger };

/** Of a millisecond each, for a pipe whose reader is slow. */
const MOST_WAITS_A_LINE = 100;

/** A line that cannot be written, as on a full disk, is dropped: the service matters more. */
function writeLine(line: string): void {
  const bytes = Buffer.from(line);
  for (let at = 0, waits = 0; at < bytes.length;) {
    try {
      at += writeSync(2, bytes, at);
    } catch (error) {
      if (codeOf(error) !== 'EAGAIN' || ++waits > MOST_WAITS_A_LINE) return;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1);
    }
  }
}

/** JSON lines on standard error, which leaves standard output to results. */
export const createLogger = (level: string): Logger =>
  pino(
    {
      level,
      base: undefined,
      timestamp: stdTimeFunctions.isoTime,
      formatters: { level: (label) => ({ level: label }) },
    },
    { write: writeLine },
  );
