import { InputError } from '#libs/errors';
import { DIMENSIONS, type Dimension, findUnit } from './units.js';

const FRACTION = /^([+-]?)(?:(\d+)[ -]+)?(\d+)\/(\d+)(.*)$/s;
const DECIMAL = /^([+-]?(?:\d[\d.,]*|[.,]\d+)(?:e[+-]?\d+)?)(.*)$/is;
const THOUSANDS_OR_DECIMAL = /^[+-]?[1-9]\d{0,2},\d{3}$/;

/** Undoes the typography that comes with text pasted from a catalogue. */
function plain(text: string): string {
  return text
    .replace(/[¼-¾⅐-⅞]/g, ' $&')
    .replace(/[″”“]|''/g, '"')
    .replace(/º/g, '°')
    .normalize('NFKC')
    .replace(/⁄/g, '/')
    .replace(/[−–]/g, '-')
    .trim();
}

function leadingNumber(text: string): { value: number; rest: string } {
  // In "200 1/min" the fraction pattern finds no denominator, so the 1 stays with the unit.
  const [, sign, whole = '0', over, under, afterFraction = ''] = FRACTION.exec(text) ?? [];
  if (over !== undefined) {
    const size = Number(whole) + Number(over) / Number(under);
    return { value: sign === '-' ? -size : size, rest: afterFraction.trim() };
  }
  const [, digits, rest = ''] = DECIMAL.exec(text) ?? [];
  if (digits === undefined) return { value: NaN, rest: text };
  if (THOUSANDS_OR_DECIMAL.test(digits)) {
    const [large, small] = [digits.replace(',', ''), Number(digits.replace(',', '.'))];
    throw new InputError(
      `the comma in "${text}" is ambiguous. Write "${large}${rest}" or "${small}${rest}".`,
    );
  }
  const value = Number(digits.replace(',', '.'));
  if (Number.isNaN(value) || /^[ '_]\d{3}/.test(rest)) {
    throw new InputError(`"${text}" has separators in its number. Write it like 12500.5.`);
  }
  return { value, rest: rest.trim().replace(/^1\//, '/') };
}

/** Drops the binary noise of a unit conversion, so that 0.15 mm comes back as 0.15. */
export function tidy(value: number): number {
  return Number(value.toPrecision(14));
}

/** A number without a unit; a percentage gives its fraction. */
export function parseNumber(text: string): number {
  const { value, rest } = leadingNumber(plain(text));
  if (!Number.isFinite(value) || (rest !== '' && rest !== '%')) {
    throw new InputError(`"${text}" is not a plain number. Write one like 1.5, without a unit.`);
  }
  return rest === '%' ? tidy(value / 100) : value;
}

/** In m, N, Pa, N·m, N·m/A, s or Pa·m/s; as in the mechanics, temperature is °C and speed rpm. */
export function parseQuantity(text: string, dimension: Dimension): number {
  const { value, rest } = leadingNumber(plain(text));
  const unit = findUnit(rest, dimension);
  const converted = unit ? tidy((value - unit.zero) * unit.size) : value;
  if (unit && Number.isFinite(converted)) return converted;

  const { usual } = DIMENSIONS[dimension];
  const units = `${usual.slice(0, -1).join(', ')} or ${usual.at(-1)}`;
  if (!Number.isFinite(converted)) {
    throw new InputError(`"${text}" is not a ${dimension}. Write a number and then ${units}.`);
  }
  if (rest === '') {
    throw new InputError(`${text} has no unit. Add ${units}, as in "${text} ${usual[0]}".`);
  }
  throw new InputError(`"${rest}" is not a unit of ${dimension}. Use ${units}.`);
}
