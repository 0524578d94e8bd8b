import type { Frame } from './frame.js';

/** A line of an adapter's log: `time|item|value|item|value...`. Null for any other line. */
export function mtconnectLogFrame(line: string): Frame | null {
  const [ts = '', ...rest] = line.trim().split('|');
  if (!/^\d{4}-\d\d-\d\dT/.test(ts) || rest.length < 2) return null;
  const values = new Map<string, unknown>();
  for (let index = 0; index + 1 < rest.length; index += 2)
    values.set(rest[index] ?? '', rest[index + 1]);
  return { ts, timezone: 'UTC', labels: {}, values };
}
