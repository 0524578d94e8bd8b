import { InputError, quote } from '#libs/errors';
import type { Source } from '#libs/fleet';
import { parseTimestamp } from '../timestamp.js';

type Values = ReadonlyMap<string, unknown>;

const USUAL_KEYS = ['ts', 'timestamp', 'timestamp_ms', 'time'];
/** In order of preference: when a value was sampled says more than when it was sent. */
const TIME_NAMES = [
  /^(source|sample|device|event)(ts|time|timestamp)$/,
  /^(t|ts|(utc|unix|epoch)?(time|timestamp)|datetime|epoch)(utc|s|ms|us|ns|millis)?$/,
  /^servertimestamp$/,
];
const ENVELOPE = /^(header|meta|metadata)\.$/i;
const WRITTEN_TIME = /^\d{1,4}[-./]\d\d?[-./]\d{1,4}[T ,]+\d\d?:\d\d/;
const [YEAR_2000, YEAR_2100] = [Date.UTC(2000, 0), Date.UTC(2100, 0)];

/** Not a cycle time, an uptime or a bare date. */
function isInstant(value: unknown): boolean {
  if (typeof value === 'string' && !/^\d{9,}(\.\d+)?$|^\d{4}-.*:/.test(value)) return false;
  try {
    const ts = parseTimestamp(value, 'UTC');
    return ts >= YEAR_2000 && ts < YEAR_2100;
  } catch {
    return false;
  }
}

const parentOf = (path: string) => path.slice(0, path.lastIndexOf('.') + 1);

function rankOf(path: string): number {
  const name = path.slice(path.lastIndexOf('.') + 1).replace(/[_@$ -]/g, '');
  return TIME_NAMES.findIndex((pattern) => pattern.test(name.toLowerCase()));
}

/** A time under another name or deeper down. It must lie on the way to a signal, or in a header. */
function otherKey(values: Values, { signals }: Source): string | undefined {
  const isAbove = (parent: string) =>
    parent === '' ||
    ENVELOPE.test(parent) ||
    signals.some(({ from }) => from.startsWith(parent) && values.has(from));
  return [...values.keys()]
    .filter((key) => rankOf(key) >= 0 && isAbove(parentOf(key)) && isInstant(values.get(key)))
    .sort((a, b) => rankOf(a) - rankOf(b) || parentOf(b).length - parentOf(a).length)[0];
}

/** The time of an item, from its own values or else those around it. Undefined if it has none. */
export function timeOf(
  layers: readonly Values[],
  source: Source,
  warn: (text: string) => void,
): unknown {
  const { time } = source;
  for (const values of layers) {
    const key = time ?? USUAL_KEYS.find((usual) => values.has(usual)) ?? otherKey(values, source);
    const found = key === undefined ? undefined : values.get(key);
    if (found != null) return found;
  }
  // Falling back to the time of receipt would hide a wrong path.
  if (time !== undefined) throw new InputError(`The payload has no time at ${quote(time)}.`);
  for (const [key, value] of layers.flatMap((values) => [...values])) {
    const written = typeof value === 'string' && WRITTEN_TIME.test(value);
    if (!written && !(/time|date|stamp|ts$|at$/i.test(key) && isInstant(value))) continue;
    warn(
      `Source ${quote(source.name)} takes the time of receipt, though ${quote(key)} looks like a time. To use that, name it with "time".`,
    );
    break;
  }
  return undefined;
}
