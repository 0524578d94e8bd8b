import { z } from 'zod';
import { InputError, messageOf } from '#libs/input';
import { VOID_SCOPES } from '#libs/prognosis';
import { readRecord } from '#libs/telemetry';
import type { LogEntry } from '../log.js';

// Well under Kafka's megabyte, even if every record has every field.
const MOST_RECORDS_A_MESSAGE = 1500;

export function encodeEntry(entry: LogEntry): string[] {
  const { records = [] } = entry;
  if (records.length <= MOST_RECORDS_A_MESSAGE) return [JSON.stringify(entry)];
  const values: string[] = [];
  for (let first = 0; first < records.length; first += MOST_RECORDS_A_MESSAGE) {
    const part = records.slice(first, first + MOST_RECORDS_A_MESSAGE);
    values.push(JSON.stringify({ ...entry, records: part }));
  }
  return values;
}

const time = z.int().min(0).max(1e13);

const entrySchema = z.strictObject({
  axis: z.string(),
  records: z.array(z.unknown()).optional(),
  imported: z.boolean().optional(),
  receivedAt: time.optional(),
  response: z
    .discriminatedUnion('action', [
      z.object({
        action: z.literal('acknowledge'),
        id: z.string(),
        at: time,
        by: z.string().optional(),
      }),
      z.object({ action: z.literal('snooze'), id: z.string(), at: time, until: time }),
    ])
    .optional(),
  void: z
    .object({ from: time, to: time, scope: z.enum(VOID_SCOPES), reason: z.string().optional() })
    .optional(),
});

/** Anyone may have written to the topic, so its messages are checked as any input is. */
export function decodeEntry(value: string, now: number): LogEntry {
  try {
    const entry = entrySchema.parse(JSON.parse(value));
    const context = { timezone: 'UTC', now, live: false };
    return { ...entry, records: entry.records?.map((raw) => readRecord(raw, context)) };
  } catch (error) {
    const cause = error instanceof z.ZodError ? z.prettifyError(error) : messageOf(error);
    throw new InputError(`The message is not a log entry: ${cause.slice(0, 300)}`);
  }
}
