import { checkBatch, parseLooseJson } from '../limits.js';
import { flatten, isObject, textOf, type Frame } from './frame.js';
import { listOf, type TextMessage } from './json-formats.js';
import { isGood, isGoodStatus } from './quality.js';

const LABELS = ['PublisherId', 'WriterGroupName', 'DataSetWriterId', 'DataSetWriterName'];
const DATA_TYPES = /^ua-(data|keyframe|deltaframe|event)$/;
const WRAPPER_KEYS = [
  'Value',
  'Body',
  'Status',
  'StatusCode',
  'SourceTimestamp',
  'ServerTimestamp',
];

/** A status is left out when good, and else is a number, a name, or an object with either. */
function isTrusted(status: unknown): boolean {
  const said = isObject(status) ? (status.Code ?? status.Symbol) : status;
  if (typeof said === 'string') return /^\d+$/.test(said) ? isGoodStatus(+said) : isGood(said);
  return typeof said !== 'number' || isGoodStatus(said);
}

/** A field is a bare value, a Variant, or a DataValue around either. */
function unwrap(field: unknown): { value: unknown; ts?: unknown; trusted: boolean } {
  if (!isObject(field) || !WRAPPER_KEYS.some((key) => key in field)) {
    return { value: field, trusted: true };
  }
  return {
    value: unwrap(field.Value ?? field.Body ?? null).value,
    ts: field.SourceTimestamp ?? field.ServerTimestamp,
    trusted: isTrusted(field.Status ?? field.StatusCode),
  };
}

/** Each of the two headers may be left out, and so may the list around a single message. */
function framesOf(message: unknown, outer: Frame['labels'], onChange: boolean): Frame[] {
  if (!isObject(message)) return [];
  if (!DATA_TYPES.test(textOf(message.MessageType) ?? 'ua-data')) return [];
  const labels = { ...outer };
  for (const key of LABELS) if (key in message) labels[key] = textOf(message[key]) ?? '';
  if (message.Messages !== undefined) {
    return listOf(message.Messages).flatMap((inner) => framesOf(inner, labels, onChange));
  }
  const headed = isObject(message.Payload);
  const fields = Object.entries(isObject(message.Payload) ? message.Payload : message).map(
    ([name, field]) => ({ name, ...unwrap(field) }),
  );
  // A key frame repeats values with the stamps of their last change, and says that they still hold.
  const isKeyFrame = !onChange && message.MessageType === 'ua-keyframe';
  const byTime = new Map<unknown, Frame>();
  for (const { name, value, ts: own, trusted } of fields) {
    const ts = isKeyFrame ? (message.Timestamp ?? own) : (own ?? message.Timestamp);
    const frame = byTime.get(ts) ?? {
      ts,
      timezone: 'UTC',
      labels,
      values: new Map<string, unknown>(),
    };
    byTime.set(ts, frame);
    const good = trusted && (!headed || isTrusted(message.Status));
    for (const [path, scalar] of flatten(value, name)) frame.values.set(path, good ? scalar : null);
  }
  return [...byTime.values()];
}

/** OPC UA PubSub in its JSON encodings. Metadata, status and keep-alive messages give nothing. */
export function opcUaFrames({ text, labels, source }: TextMessage): Frame[] {
  const messages = listOf(parseLooseJson(text));
  return checkBatch(messages.flatMap((message) => framesOf(message, labels, source.onChange)));
}
