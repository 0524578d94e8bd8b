import type { Fleet } from '#libs/fleet';
import { messageOf, quote } from '#libs/input';
import { Decoded } from './decoded.js';
import { checkBatch, parseJson } from './limits.js';
import type { RecordContext } from './record-reader.js';
import { takeRecord } from './take-record.js';

export const unknownAxis = (axis: string): string =>
  `Axis ${quote(axis)} is not in the fleet file.`;

/** screwlife's own payload: one JSON record, or an array of them. */
export function decodeJsonRecords(
  fleet: Fleet,
  message: { source: string; axis: string; text: string },
  context: RecordContext,
): Decoded {
  const { source, axis, text } = message;
  const decoded = new Decoded(context.now);
  const monitored = fleet.axes.get(axis);
  if (!monitored) return decoded.reject(source, axis, unknownAxis(axis), text);
  let raws: unknown[];
  try {
    const parsed = parseJson(text);
    raws = Array.isArray(parsed) ? checkBatch(parsed as unknown[]) : [parsed];
  } catch (error) {
    return decoded.reject(source, axis, messageOf(error), text);
  }
  for (const raw of raws) {
    takeRecord(decoded, source, monitored, raw, context);
  }
  return decoded;
}
