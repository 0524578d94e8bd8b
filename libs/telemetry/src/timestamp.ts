import { DateTime } from 'luxon';
import { InputError, quote } from '#libs/errors';

const DECIMAL = /^\d+(\.\d+)?([eE]\+?\d+)?$/;
const UTC_ISO = /^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(\.\d+)?Z$/;
const STARTS_WITH_DATE = /^\d{4}-?\d\d-?\d\d/;

/** Seconds, ms, µs and ns since 1970 cannot be mistaken for each other between 1973 and 5138. */
function fromEpoch(value: number): number {
  if (value >= 1e11 && value < 1e14) return Math.floor(value);
  const microseconds = value < 1e11 ? value * 1e6 : value < 1e17 ? value : value / 1e3;
  // Rounded first, because a double holds neither decimal seconds nor nanoseconds exactly.
  return Math.floor(Math.round(microseconds) / 1000);
}

function fromText(text: string, timezone: string): number {
  if (DECIMAL.test(text)) return fromEpoch(Number(text));
  // Date.parse is far quicker, but would read 30 February as a day in March.
  if (UTC_ISO.test(text)) {
    const [ts, day] = [Date.parse(text), Number(text.slice(8, 10))];
    if (day <= 28 || new Date(ts).getUTCDate() === day) return ts;
  }
  if (!STARTS_WITH_DATE.test(text)) return NaN;
  return DateTime.fromISO(text.replace(/^(\S{10}) /, '$1T'), { zone: timezone }).toMillis();
}

/** Epoch milliseconds from ISO 8601 or an epoch number. `timezone` serves where none is given. */
export function parseTimestamp(value: unknown, timezone: string, name = 'ts'): number {
  let ts = NaN;
  if (typeof value === 'number') ts = fromEpoch(value);
  if (typeof value === 'string') ts = fromText(value.trim(), timezone);
  if (!(Math.abs(ts) < 1e14)) {
    throw new InputError(
      `${name} ${quote(value)} is not a time. Use ISO 8601 (2026-06-01T12:00:00Z) or epoch s, ms, µs or ns.`,
    );
  }
  return ts;
}
