import { InputError, quote } from '#libs/errors';
import type { Source } from '#libs/fleet';
import { checkBatch, parseJson, parseLooseJson } from '../limits.js';
import { flatten, isObject, textOf, type Frame } from './frame.js';
import { timeOf } from './payload-time.js';
import { isGood } from './quality.js';

export interface TextMessage {
  text: string;
  /** The topic's labels. `signal` is its last level unless the pattern names another. */
  labels: Record<string, string>;
  source: Source;
  warn: (warning: string) => void;
}

type Values = Map<string, unknown>;

const MOST_VALUES_AROUND = 32;

export const listOf = (value: unknown): unknown[] =>
  checkBatch(Array.isArray(value) ? value : [value]);

type Item = { value: unknown; around: Values } | InputError;

/** The items at a path, through any lists on the way. Each sees the values around its list. */
function* itemsAt(
  node: unknown,
  list: string,
  steps: string[],
  around: Values,
  path = '',
): Generator<Item> {
  const [step, ...rest] = steps;
  for (const value of listOf(node)) {
    if (step === undefined) yield { value, around };
    else if (!isObject(value) || value[step] == null) {
      yield new InputError(`The payload has nothing at ${quote(list)}.`);
    } else {
      const beside = Object.entries(value).filter(([key]) => key !== step);
      // Plain values first, since a machine's name or a time is most often one.
      const found = beside
        .sort(([, a], [, b]) => Number(typeof a === 'object') - Number(typeof b === 'object'))
        .flatMap(([key, inner]) => [...flatten(inner, path + key)]);
      const wider = new Map([...around, ...found.slice(0, MOST_VALUES_AROUND)]);
      yield* itemsAt(value[step], list, rest, wider, `${path}${step}.`);
    }
  }
}

/** An item without its time is returned as its error, and spoils no other. */
export function jsonFrames({ text, labels, source, warn }: TextMessage): Array<Frame | InputError> {
  const { list } = source;
  const items = itemsAt(parseLooseJson(text), list ?? '', list?.split('.') ?? [], new Map());
  return checkBatch([...items]).map((item) => {
    if (item instanceof InputError) return item;
    const own = flatten(item.value);
    const values = item.around.size > 0 ? new Map([...item.around, ...own]) : own;
    try {
      return { ts: timeOf([own, item.around], source, warn), labels, values };
    } catch (error) {
      if (error instanceof InputError) return error;
      throw error;
    }
  });
}

/** One signal a topic: a bare value, or an object with `value` and perhaps a time. */
export function valueFrames({ text, labels, source, warn }: TextMessage): Frame[] {
  const name = labels.signal ?? '';
  const trimmed = text.trim();
  if (!/^["[{]/.test(trimmed)) return [{ labels, values: new Map([[name, trimmed]]) }];
  return listOf(parseLooseJson(trimmed)).map((item) => {
    if (!isObject(item)) return { labels, values: new Map([[name, item]]) };
    const values = flatten(item);
    const key = ['value', 'Value'].find((known) => values.has(known));
    if (key) values.set(name, values.get(key));
    return { ts: timeOf([values], source, warn), labels, values };
  });
}

export function kepwareFrames({ text, labels }: TextMessage): Frame[] {
  const payload = parseJson(text);
  if (!isObject(payload) || !Array.isArray(payload.values)) {
    throw new InputError('A Kepware payload needs a list of "values".');
  }
  return listOf(payload.values)
    .filter(isObject)
    .map(({ id, v, q = true, t }) => {
      const good = isGood(textOf(q) ?? '');
      return {
        ts: t ?? payload.timestamp,
        labels,
        values: new Map([[textOf(id) ?? '', good ? v : null]]),
      };
    });
}
