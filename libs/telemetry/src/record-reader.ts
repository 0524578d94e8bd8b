import {
  DAY_MS,
  DUTY_FIELDS,
  hasMark,
  isoTime,
  MAINTENANCE_EVENTS,
  READING_METHODS,
  type MaintenanceEvent,
  type NumberField,
  type TelemetryRecord,
} from '#libs/duty';
import { InputError, quote } from '#libs/errors';
import { FieldError } from './field-error.js';
import { isNoValue } from './no-value.js';
import { PLAUSIBLE } from './plausibility.js';
import { isRemarkField, readRemarks } from './remarks.js';
import { parseTimestamp } from './timestamp.js';

export interface RecordContext {
  timezone: string;
  now: number;
  /** The latest that the time may be, where the host's clock has just been set. Default `now`. */
  latest?: number;
  /** A live record without `ts` takes the time of receipt. */
  live: boolean;
  /** Motion and load from before this are refused: their hour can no longer be recomputed. */
  oldestDutyTs?: number;
}

/** For a record that comes now. While the wall clock disagrees with `now`, either may be right. */
export function liveContext(
  timezone: string,
  now: number,
  wallTime: number,
  rawRetentionMs: number,
): RecordContext {
  const oldestDutyTs = Math.min(now, wallTime) - rawRetentionMs;
  return { timezone, now, latest: Math.max(now, wallTime), live: true, oldestDutyTs };
}

const EARLIEST_TS = Date.UTC(2000, 0, 1);
const LOOKS_LIKE_TIME = /^(ts|time|timestamp|date|datetime)$/i;
const NUMBER = /^[+-]?(\d+(\.\d*)?|\.\d+)([eE][+-]?\d+)?$/;

const EVENT_WORDS: Record<MaintenanceEvent, RegExp> = {
  replaced: /^replace(d|ment)?$/,
  adjusted: /^adjust(ed|ment)?$/,
  lubricated: /^((re)?lubricat(ed?|ion)|(re)?greas(ed?|ing)|lubed?|oiled)$/,
};

/** "Nut replaced" is an event of the screw, and "belt replaced" is not. */
const THE_SCREW = /\b((ball|lead|roller) ?)?(screw|nut)\b|\b(backlash|preload|and)\b/g;
/** What a log says of a visit that changed nothing. */
const NO_EVENT = /^(as[ -](found|left)|measure(d|ment)|inspect(ed|ion)|check(ed)?|reading)$/;

const RANGES = new Map(Object.entries(PLAUSIBLE));

export const isNumberField = (name: string): name is NumberField => RANGES.has(name);

/** A number, or text that is one; else null. */
export function asNumber(raw: unknown): number | null {
  if (typeof raw === 'number') return raw;
  return typeof raw === 'string' && raw.length < 400 && NUMBER.test(raw.trim())
    ? Number(raw)
    : null;
}

/** An encoder's count may stand anywhere in its register, however far that is in mm. */
const isWithinWrap = (field: NumberField, value: number, fields: Record<string, unknown>) =>
  field === 'position_mm' && Math.abs(value) <= (asNumber(fields.position_wrap_mm) ?? 0);

/** Minus zero would not survive JSON, and stored totals must equal those in memory. */
const withoutMinusZero = (value: number) => (value === 0 ? 0 : value);

function readNumber(
  field: NumberField,
  fields: Record<string, unknown>,
): number | null | undefined {
  const raw = fields[field];
  const value = asNumber(raw) ?? (field === 'on_change' && typeof raw === 'boolean' ? +raw : raw);
  if (typeof value === 'string') {
    if (value.trim() === '') return undefined;
    // In a message written for screwlife, NaN is a fault of arithmetic that its sender should hear of.
    if (isNoValue(value) && !/nan/i.test(value)) return null;
  }
  if (value === null || value === undefined) return value;
  if (typeof value !== 'number' || !Number.isFinite(value)) {
    throw new FieldError(field, `${field} ${quote(raw)} is not a finite number.`);
  }
  const [low, high] = PLAUSIBLE[field];
  if ((value < low || value > high) && !isWithinWrap(field, value, fields)) {
    throw new FieldError(
      field,
      `${field} ${value} is implausible: it must be from ${low} to ${high}.`,
    );
  }
  return withoutMinusZero(value);
}

function readEvent(raw: unknown): MaintenanceEvent | undefined {
  const text = typeof raw === 'string' ? raw.trim().toLowerCase() : raw;
  if (text == null || text === '' || isNoValue(text)) return undefined;
  const word =
    typeof text === 'string'
      ? text.normalize('NFKC').replace(THE_SCREW, '').replace(/[.!]$/, '').trim()
      : '';
  if (NO_EVENT.test(word)) return undefined;
  const event = MAINTENANCE_EVENTS.find((known) => EVENT_WORDS[known].test(word));
  if (event) return event;
  throw new FieldError(
    'event',
    `event ${quote(raw)} is not one of ${MAINTENANCE_EVENTS.join(', ')}.`,
  );
}

/** False for a word that is no method. Logs use such a column for other things, so it is no error. */
function readMethod(raw: unknown, record: TelemetryRecord): boolean {
  const word = typeof raw === 'string' ? raw.trim().toLowerCase() : raw;
  if (word == null || word === '' || isNoValue(word)) return true;
  const method = READING_METHODS.find((known) => known === word);
  if (method === 'drive' && hasMark(record)) record.method = method;
  if (method || record.friction_nm == null) return method !== undefined;
  throw new FieldError(
    'method',
    `method ${quote(raw)} is not one of ${READING_METHODS.join(', ')}.`,
  );
}

function readTime(raw: unknown, { timezone, now, latest = now, live }: RecordContext): number {
  if (raw == null || raw === '') {
    if (live) return now;
    throw new InputError('ts is missing. A retained message or a row of a file needs one.');
  }
  const ts = parseTimestamp(raw, timezone);
  if (ts < EARLIEST_TS) {
    throw new InputError(`ts ${isoTime(ts)} is before 2000. The sender's clock looks unset.`);
  }
  if (ts > latest + DAY_MS) {
    throw new InputError(
      `ts ${isoTime(ts)} is over a day in the future. Check the sender's clock.`,
    );
  }
  return ts;
}

/** Makes a record of an object with the wire's field names, or throws an InputError. */
export function readRecord(
  raw: unknown,
  context: RecordContext,
  ignore?: (field: string) => void,
  warn?: (warning: string) => void,
): TelemetryRecord {
  if (typeof raw !== 'object' || raw === null || Array.isArray(raw)) {
    throw new InputError(`A record must be a JSON object, not ${quote(raw)}.`);
  }
  const fields = raw as Record<string, unknown>;
  const record: TelemetryRecord = { ts: readTime(fields.ts, context) };
  let known = false;
  let remarked = false;
  let unknown: string | undefined;
  for (const name in fields) {
    const range = RANGES.get(name);
    if (range) {
      const [field, given] = [name as NumberField, fields[name]];
      const isPlain = typeof given === 'number' && given >= range[0] && given <= range[1];
      const value = isPlain ? withoutMinusZero(given) : readNumber(field, fields);
      if (value !== undefined) record[field] = value;
      known = true;
    } else if (name === 'event') {
      const event = readEvent(fields.event);
      if (event) record.event = event;
      known = true;
    } else if (isRemarkField(name)) {
      remarked = true;
      if (fields.ts == null) unknown ??= name;
    } else if (name !== 'ts' && name !== 'axis') {
      if (fields.ts === undefined && LOOKS_LIKE_TIME.test(name)) {
        throw new InputError(`The time is in ${quote(name)}, but must be in "ts".`);
      }
      unknown ??= name;
      if (name !== 'method') ignore?.(name);
    }
  }
  if (fields.method !== undefined && !readMethod(fields.method, record)) ignore?.('method');
  if (remarked) readRemarks(fields, record, ignore, warn);
  if (record.friction_nm != null && !record.friction_speed_mm_s) {
    throw new FieldError(
      'friction_nm',
      'friction_nm needs a friction_speed_mm_s above 0, since friction is compared at like speeds.',
    );
  }
  if (!known && unknown !== undefined) {
    throw new InputError(
      `${quote(unknown)} is not a known field, and there is no other. Use rpm, load_n, backlash_mm and the like, or map it in the fleet file's sources.`,
    );
  }
  const { oldestDutyTs = -Infinity } = context;
  if (record.ts < oldestDutyTs && DUTY_FIELDS.some((field) => record[field] !== undefined)) {
    throw new InputError(
      `ts ${isoTime(record.ts)} is older than the raw retention. Load old history with "screwlife import".`,
    );
  }
  return record;
}
