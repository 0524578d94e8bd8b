import { DAY_MS } from '#libs/duty';
import { InputError, quote } from '#libs/errors';
import { parseTimestamp } from '../timestamp.js';
import { numberIn, plainNumber } from './cell-numbers.js';
import type { DateOrder } from './file-options.js';
import type { Cell } from './table.js';

/** Epoch ms, or with `local` what a wall clock showed, counted as if it were UTC. */
export interface CellTime {
  ms: number;
  local: boolean;
}

const ISO = /^\d{4}-\d\d-\d\d[T ](?:[01]\d|2[0-3]):[0-5]\d:[0-5]\d(?:\.\d+)?Z?$/;
const EPOCH = /^1\d{9,18}(?:\.\d+)?$/;
const DIGITS = /^\d+(?:\.\d+)?$/;
const NUMERIC_DATE = /^(\d{4}|\d\d?)([./-]) ?(\d\d?)\2 ?(\d{4}|\d\d?)(?!\d)\.?(.*)$/;
const COMPACT = /^(20\d\d)(\d\d)(\d\d)(?:[T _-]?(\d\d)(\d\d)(\d\d)(.*))?$/;
const DAY_FIRST = /^(\d\d?)(?:st|nd|rd|th|\.)?[ /-]?(\p{L}{3,})\.?,?[ /-]?(\d{4}|\d\d)(?!\d)(.*)$/u;
const MONTH_FIRST = /^(\p{L}{3,})\.?[ -](\d\d?)(?:st|nd|rd|th)?,?[ -](\d{4})(.*)$/u;
const WEEKDAY = /^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? /i;
const CLOCK =
  /^(?:[T_, -]+|,? at )(\d\d?)(?:[:.](\d\d)(?:[:.](\d\d)(?:[.,:](\d+))?)?)? ?(?:([ap])\.?m\.?)? ?(Z|UTC|GMT)?(?: ?([+-])(\d\d?):?([0-5]\d)?)?$/i;
const MONTHS = 'jan feb mar|mär|mrz apr may|mai jun jul aug sep oct|okt nov dec|dez'.split(' ');
/** Excel's day numbers for 1970, 2000 and 2100. As epoch times they would be an unset clock. */
const [EXCEL_1970, EXCEL_2000, EXCEL_2100] = [25_569, 36_526, 73_051];

const monthOf = (name: string) =>
  1 + MONTHS.findIndex((names) => names.includes(name.slice(0, 3).toLowerCase()));

function fromParts(year: number, month: number, day: number, clock: string): CellTime | null {
  const fullYear = year < 100 ? year + (year < 70 ? 2000 : 1900) : year;
  const midnight = Date.UTC(fullYear, month - 1, day);
  if (month < 1 || month > 12 || day < 1) return null;
  if (day > 28 && midnight >= Date.UTC(fullYear, month, 1)) return null;
  if (clock === '') return { ms: midnight, local: true };
  const match = CLOCK.exec(clock);
  if (!match) return null;
  const [, h = '', m = '0', s = '0', fraction = '', half, utc, sign, zoneH = '0', zoneM = '0'] =
    match;
  const hour = half ? (+h % 12) + (half.toLowerCase() === 'p' ? 12 : 0) : +h;
  const seconds = 3600 * hour + 60 * +m + +s;
  if ((half && +h > 12) || +m > 59 || +s > 59 || seconds > 86_400 || +zoneH > 14) return null;
  const offset = (sign === '-' ? -60 : 60) * (60 * +zoneH + +zoneM);
  const ms = midnight + 1000 * (seconds - offset) + +fraction.slice(0, 3).padEnd(3, '0');
  return { ms, local: !utc && !sign };
}

/** The number that some digits make. Any that are missing count as zeros. */
function digitsAt(text: string, from: number, count: number, end = text.length): number {
  let value = 0;
  for (let at = from; at < from + count; at++)
    value = 10 * value + (at < end ? text.charCodeAt(at) - 0x30 : 0);
  return value;
}

let lastDate = { digits: NaN, midnight: NaN };

/** What most logs write. Row after row has the same date, which is worked out once. */
function fromIso(text: string): CellTime | null {
  const [year, month, day] = [digitsAt(text, 0, 4), digitsAt(text, 5, 2), digitsAt(text, 8, 2)];
  const digits = 10_000 * year + 100 * month + day;
  if (digits !== lastDate.digits) {
    const midnight = Date.parse(text.slice(0, 10));
    // Date.parse would read 30 February as a day in March.
    if (new Date(midnight).getUTCDate() !== day) return null;
    lastDate = { digits, midnight };
  }
  const local = !text.endsWith('Z');
  const seconds = 3600 * digitsAt(text, 11, 2) + 60 * digitsAt(text, 14, 2) + digitsAt(text, 17, 2);
  const ms = digitsAt(text, 20, 3, local ? text.length : text.length - 1);
  return { ms: lastDate.midnight + 1000 * seconds + ms, local };
}

function fromNumber(value: number, excelDays: boolean): CellTime | null {
  if (excelDays && value >= EXCEL_2000 && value < EXCEL_2100) {
    return { ms: Math.round((value - EXCEL_1970) * DAY_MS), local: true };
  }
  return value >= 0 && value < 1e20 ? { ms: parseTimestamp(value, 'UTC'), local: false } : null;
}

/** The order that a date proves, or `either`. Dotted dates have the day first by custom. */
export function orderIn(cell: Cell): DateOrder | 'either' | undefined {
  const [, first = '', mark, second = ''] =
    NUMERIC_DATE.exec(String(cell).replace(WEEKDAY, '')) ?? [];
  if (!mark || first.length === 4 || +first === +second) return undefined;
  const [dmy, mdy] = [timeIn(cell, 'dmy'), timeIn(cell, 'mdy')];
  if (dmy && mdy) return mark === '.' ? undefined : 'either';
  return dmy ? 'dmy' : mdy ? 'mdy' : undefined;
}

/** Null if the cell is not a time. */
export function timeIn(cell: Cell, order: DateOrder = 'dmy', excelDays = true): CellTime | null {
  if (typeof cell === 'number') {
    return COMPACT.test(String(cell)) ? timeIn(String(cell)) : fromNumber(cell, excelDays);
  }
  if (EPOCH.test(cell)) return fromNumber(plainNumber(cell), false);
  if (ISO.test(cell)) return fromIso(cell);
  if (cell.length > 80) return null;
  const compact = COMPACT.exec(cell);
  if (compact) {
    const [, year = '', month = '', day = '', h, m, s, rest] = compact;
    return fromParts(+year, +month, +day, h ? ` ${h}:${m}:${s}${rest}` : '');
  }
  if (DIGITS.test(cell)) return fromNumber(Number(cell), excelDays);
  const text = cell.replace(WEEKDAY, '');
  const [, a = '', mark, b = '', c = '', clock = ''] = NUMERIC_DATE.exec(text) ?? [];
  if (mark) {
    if (a.length === 4 || (order === 'ymd' && c.length < 4)) return fromParts(+a, +b, +c, clock);
    return order === 'mdy' ? fromParts(+c, +a, +b, clock) : fromParts(+c, +b, +a, clock);
  }
  const worded = DAY_FIRST.exec(text) ?? MONTH_FIRST.exec(text);
  if (worded) {
    const [, first = '', second = '', year = '', rest = ''] = worded;
    const [day, month] = DIGITS.test(first) ? [first, second] : [second, first];
    return fromParts(+year, monthOf(month), +day, rest);
  }
  // A spreadsheet's 1.77244E+12 has lost the digits that tell the rows apart.
  if (/^\d([.,]\d{0,8})?e/i.test(text)) return null;
  const number = numberIn(text, 'point');
  return number?.[1] === '' ? fromNumber(number[0], excelDays) : null;
}

/** Whether a cell is a time of this century, in either order of day and month. */
export const isDated = (cell: Cell, excelDays = true): boolean =>
  (['dmy', 'mdy'] as const).some(
    (order) => (timeIn(cell, order, excelDays)?.ms ?? 0) > Date.UTC(2000, 0),
  );

/** A date and a time of day from two columns, either of which may be Excel's number. */
export function joinDateAndTime(date: Cell, time: Cell): Cell {
  if (time === '') return date;
  const clock =
    typeof time === 'number' || /^0([.,]\d+)?$/.test(time)
      ? Number(String(time).replace(',', '.'))
      : NaN;
  if (
    date === '' ||
    (Number.isNaN(clock)
      ? NUMERIC_DATE.test(String(time)) && String(time).length > 12
      : clock >= EXCEL_2000)
  ) {
    return time;
  }
  const iso = (ms: number) => new Date(ms).toISOString();
  const serial = DIGITS.test(String(date)) ? timeIn(date) : null;
  const day = serial ? iso(serial.ms).slice(0, 10) : String(date).replace(/[T ]00:00(:00)?$/, '');
  return `${day} ${clock >= 0 && clock < 1 ? iso(Math.min(Math.round(clock * DAY_MS), DAY_MS - 1)).slice(11, 23) : time}`;
}

export const notATime = (cell: Cell, name = 'ts') =>
  new InputError(
    cell === ''
      ? `${name} is missing.`
      : `${name} ${quote(cell)} is not a time. Write it in full, like 2026-06-01 12:00:00.`,
  );
