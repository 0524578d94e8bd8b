import type { DecimalMark } from './file-options.js';

const NUMBER = /^([+-]?) ?(\d[\d.,]*(?:[ '’]\d{3}[\d.,]*)*|[.,]\d+)(e[+-]?\d+)?(?![\d.,])(.*)$/i;
const MARK = /[.,．，]/;
const EITHER = /^[1-9]\d{0,2}[.,]\d{3}$/;
const FORMS = {
  point: /^(\d*|[1-9]\d{0,2}((,\d\d)*(,\d{3})+|([ '’]\d{3})+))(\.\d*)?$/,
  comma: /^(\d*|[1-9]\d{0,2}((\.\d{3})+|([ '’]\d{3})+))(,\d*)?$/,
};
const LONGEST_NUMBER = 60;

const [MINUS, POINT, ZERO] = [0x2d, 0x2e, 0x30];
/** A double holds this many digits exactly, so that one division rounds as `Number` does. */
const EXACT_DIGITS = 15;

/** The value of digits with perhaps a minus sign and a decimal point between them; else NaN. */
export function plainNumber(text: string): number {
  const first = text.charCodeAt(0) === MINUS ? 1 : 0;
  let [digits, divisor, hasPoint] = [0, 1, false];
  for (let at = first; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code >= ZERO && code <= ZERO + 9) {
      digits = 10 * digits + (code - ZERO);
      if (hasPoint) divisor *= 10;
    } else if (code === POINT && !hasPoint && at > first && at < text.length - 1) hasPoint = true;
    else return NaN;
  }
  if (text.length === first) return NaN;
  if (text.length > EXACT_DIGITS) return Number(text);
  return first ? -digits / divisor : digits / divisor;
}

function partsOf(text: string) {
  if (text.length > LONGEST_NUMBER) return null;
  const plain = text.normalize('NFKC').replace(/[−–]/g, '-');
  // Ledgers and ERP exports write -240 as (240) or 240-.
  return NUMBER.exec(plain.replace(/^\((\d.*)\)$|^(\d.*)-$/, '-$1$2'));
}

/** The decimal mark that a cell proves, or `either` if it reads as two different numbers. */
export function markIn(text: string): DecimalMark | 'either' | undefined {
  const plain = plainNumber(text);
  if (Number.isNaN(plain) ? !MARK.test(text) : !text.includes('.')) return undefined;
  if (!Number.isNaN(plain) && text.at(-4) !== '.') return 'point';
  const [, , digits = '', exponent] = partsOf(text) ?? [];
  if (!exponent && EITHER.test(digits)) return 'either';
  const [point, comma] = [FORMS.point.test(digits), FORMS.comma.test(digits)];
  return point === comma ? undefined : point ? 'point' : 'comma';
}

/** A cell's number and the unit after it. `mark` settles only what could be read both ways. */
export function numberIn(text: string, mark: DecimalMark): [value: number, unit: string] | null {
  const plain = mark === 'point' ? plainNumber(text) : NaN;
  if (!Number.isNaN(plain)) return [plain, ''];
  const [, sign, digits, exponent = '', unit = ''] = partsOf(text) ?? [];
  if (digits === undefined) return null;
  const proven = exponent ? (digits.includes(',') ? 'comma' : 'point') : markIn(text);
  const used = proven === undefined || proven === 'either' ? mark : proven;
  if (!FORMS[used].test(digits)) return null;
  const bare = digits.replace(used === 'point' ? /[^\d.]/g : /[^\d,]/g, '').replace(',', '.');
  return [Number(`${sign}${bare}${exponent}`), unit.trim()];
}
