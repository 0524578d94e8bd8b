/** What a sender said at one time, under its own names. Every format is decoded into these. */
export interface Frame {
  /** As it was sent. Without one, a live message takes the time of receipt. */
  ts?: unknown;
  /** Where the format says that times without a zone are not local. */
  timezone?: string;
  /** What says whose values they are: topic levels, tags, a device. */
  labels: Record<string, string>;
  values: Map<string, unknown>;
  /** A table's own way with numbers, and the units that its header gives. */
  notation?: Notation;
}

export interface Notation {
  numberIn(text: string): readonly [value: number, unit: string] | null;
  unitOf(signal: string): string | undefined;
}

export const isObject = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

const LONGEST_PATH = 256;

/** Every scalar under its path, with dots between keys. A key may hold dots of its own. */
export function flatten(value: unknown, path = '', values = new Map<string, unknown>()) {
  if (typeof value !== 'object' || value === null) values.set(path, value);
  else if (path.length < LONGEST_PATH) {
    for (const [key, inner] of Object.entries(value)) {
      flatten(inner, path ? `${path}.${key}` : key, values);
    }
  }
  return values;
}

export const textOf = (value: unknown): string | undefined =>
  typeof value === 'string' || typeof value === 'number' || typeof value === 'boolean'
    ? String(value)
    : undefined;
