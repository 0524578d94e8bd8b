import { InputError, quote } from '#libs/errors';
import type { Trace } from '#libs/traces';
import type { DecimalMark } from '../files/file-options.js';
import { unreadable } from '../files/open-table.js';
import { CellNumbers } from './cell-reader.js';
import { openTrace, type OpenTrace } from './open-trace.js';
import { rangeOf } from './series.js';
import { takenAt } from './trace-clock.js';
import { MOST_TRACE_BYTES, tooManyBytes } from './trace-limits.js';
import { namesAnother, type TraceRequest } from './trace-request.js';
import { TraceRows } from './trace-rows.js';

export interface ReadTrace {
  /** Its times count from its earliest row. */
  trace: Trace;
  /** What was left out. */
  doubts: string[];
  /** When it was taken, if it says. */
  ts?: number;
  /** Why what it says of that cannot be read. It can be measured all the same. */
  timeFault?: string;
}

/** The first rows nearly always show the decimal mark, which saves reading all of them twice. */
function likelyMark({ headed }: OpenTrace): DecimalMark {
  const numbers = new CellNumbers('point', headed.table.decimalPoints);
  for (const { cells } of headed.head.slice(headed.headerAt + 1)) {
    for (const cell of cells) if (typeof cell === 'string') numbers.see(cell);
  }
  return numbers.marks.verdict ?? 'point';
}

async function readRows(
  opened: OpenTrace,
  request: TraceRequest,
  mark: DecimalMark,
): Promise<TraceRows> {
  const { table } = opened.headed;
  const numbers = new CellNumbers(mark, table.decimalPoints && mark === 'point');
  const rows = new TraceRows(opened, request, numbers);
  for await (const batch of table.rows()) for (const row of batch) rows.take(row);
  if (request.hints.decimal) return rows;
  const decimal =
    numbers.marks.settle(request.name, 'Give --decimal point or --decimal comma.') ?? mark;
  if (decimal === mark) return rows;
  return readRows(opened, { ...request, hints: { ...request.hints, decimal } }, decimal);
}

function timeOf(read: () => number | undefined): Pick<ReadTrace, 'ts' | 'timeFault'> {
  try {
    return { ts: read() };
  } catch (error) {
    if (error instanceof InputError) return { timeFault: error.message };
    throw error;
  }
}

/** The one reader of a file, a request's body and a message. Throws if nothing can be made of it. */
export async function readTrace(content: Buffer, request: TraceRequest): Promise<ReadTrace> {
  const { name, axis, hints } = request;
  if (content.length > MOST_TRACE_BYTES) throw tooManyBytes(name);
  try {
    const opened = await openTrace(content, request);
    const named = opened.notes.get('axis') ?? '';
    if (namesAnother(named, request)) {
      throw new InputError(
        `${name} names axis ${quote(named)}, but was given for ${quote(axis.id)}.`,
      );
    }
    const rows = await readRows(opened, request, hints.decimal ?? likelyMark(opened));
    const { trace, doubts } = rows.finish();
    const [leastS] = rangeOf(trace.timeS);
    return {
      trace: { ...trace, timeS: trace.timeS.map((time) => time - leastS) },
      doubts,
      ...timeOf(() => takenAt(opened, rows.sorter, leastS, request)),
    };
  } catch (error) {
    throw unreadable(name, error);
  }
}
