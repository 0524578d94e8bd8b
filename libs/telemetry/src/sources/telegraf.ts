import { InputError, quote } from '#libs/errors';
import { checkBatch, parseJson } from '../limits.js';
import { isObject, textOf, type Frame } from './frame.js';
import { listOf, type TextMessage } from './json-formats.js';

type Pairs = Array<[string, unknown]>;

function frameOf(
  labels: Frame['labels'],
  name: string,
  tags: Pairs,
  fields: Pairs,
  ts: unknown,
): Frame {
  const ofTags = Object.fromEntries(tags.map(([key, value]) => [key, textOf(value) ?? '']));
  return { ts, labels: { ...labels, ...ofTags, measurement: name }, values: new Map(fields) };
}

/** Splits at each separator that is neither escaped nor, if `quotes`, inside a string. */
function split(text: string, separator: string, quotes: boolean): string[] {
  const parts: string[] = [];
  let [start, quoted] = [0, false];
  for (let index = 0; index < text.length; index++) {
    const character = text[index];
    if (character === '\\') index++;
    else if (character === '"' && quotes) quoted = !quoted;
    else if (character === separator && !quoted) {
      parts.push(text.slice(start, index));
      start = index + 1;
    }
  }
  return [...parts, text.slice(start)];
}

const unescaped = (text: string) => text.replace(/\\([\\,= "])/g, '$1');

function fieldValue(text: string): string {
  if (text.startsWith('"')) return unescaped(text.slice(1, -1));
  if (/^(t|true)$/i.test(text)) return 'true';
  return text.replace(/(?<=\d)[iu]$/, '');
}

function pairs(texts: string[], valueOf: (text: string) => string): Pairs {
  return texts.map((text) => {
    const [key = ''] = split(text, '=', false);
    return [unescaped(key), valueOf(text.slice(key.length + 1))];
  });
}

function lineFrame(line: string, labels: Frame['labels']): Frame | InputError {
  const [series = ''] = split(line, ' ', false);
  const [fields = '', ts] = split(line.slice(series.length + 1), ' ', true);
  if (!fields.includes('=')) return new InputError(`${quote(line)} is not line protocol.`);
  const [name = '', ...tags] = split(series, ',', false);
  const values = pairs(split(fields, ',', true), fieldValue);
  return frameOf(labels, unescaped(name), pairs(tags, unescaped), values, ts);
}

/** Line protocol, or Telegraf's JSON. A bad line is returned as its error, and spoils no other. */
export function telegrafFrames({ text, labels }: TextMessage): Array<Frame | InputError> {
  if (!/^\s*[[{]/.test(text)) {
    const lines = checkBatch(text.split('\n')).map((line) => line.trim());
    return lines
      .filter((line) => line && !line.startsWith('#'))
      .map((line) => lineFrame(line, labels));
  }
  const payload = parseJson(text);
  return listOf(isObject(payload) ? (payload.metrics ?? payload) : payload).map((metric) => {
    if (!isObject(metric) || !isObject(metric.fields)) {
      return new InputError('A Telegraf metric needs "fields".');
    }
    const tags = Object.entries(isObject(metric.tags) ? metric.tags : {});
    const name = textOf(metric.name) ?? '';
    return frameOf(labels, name, tags, Object.entries(metric.fields), metric.timestamp);
  });
}
