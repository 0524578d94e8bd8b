import { figure, parseDecimal } from './figures.js';

export type LengthUnit = 'mm' | 'in';

/** A length remembers the unit that it was typed in, so switching units cannot change it. */
export interface TypedLength {
  text: string;
  unit: LengthUnit;
}

const MM_PER = { mm: 1, in: 25.4 };
const N_PER_LBF = 4.448_221_615;

const rounded = (value: number, places: number) => Number(value.toFixed(places));

/** The same for a torque, which is in lbf·in beside inches. */
export type TypedTorque = TypedLength;

const NM_PER = { mm: 1, in: (N_PER_LBF * MM_PER.in) / 1000 };

export const typedNm = (nm?: number): TypedTorque => ({
  text: nm === undefined ? '' : String(rounded(nm, 6)),
  unit: 'mm',
});

/** Undefined for an empty field, and NaN for one that holds no number. */
export function newtonMetresOf({ text, unit }: TypedTorque): number | undefined {
  return text.trim() === '' ? undefined : rounded(parseDecimal(text) * NM_PER[unit], 9);
}

export const typedMm = (mm?: number): TypedLength => ({ text: String(mm ?? ''), unit: 'mm' });

/** Undefined for an empty field, and NaN for one that holds no number. */
export function millimetresOf({ text, unit }: TypedLength): number | undefined {
  return text.trim() === '' ? undefined : rounded(parseDecimal(text) * MM_PER[unit], 9);
}

export function unitsOf(unit: LengthUnit) {
  const inch = unit === 'in';
  const lengthOf = (mm: number) => mm / MM_PER[unit];
  const digits = (mm: number) => lengthOf(mm).toFixed(inch ? 4 : 3);
  const length = (mm: number) => `${digits(mm)} ${unit}`;
  const forceUnit = inch ? 'lbf' : 'N';
  const forceOf = (newtons: number) => (inch ? newtons / N_PER_LBF : newtons);
  const torqueUnit = inch ? 'lbf·in' : 'N·m';
  const torqueOf = (nm: number) => nm / NM_PER[unit];
  return {
    unit,
    lengthOf,
    digits,
    length,
    forceUnit,
    forceOf,
    torqueUnit,
    torqueOf,
    torque: (nm: number) => `${figure(torqueOf(nm))} ${torqueUnit}`,
    torqueText: (typed: TypedTorque): string => {
      const nm = newtonMetresOf(typed) ?? NaN;
      return typed.unit === unit || Number.isNaN(nm) ? typed.text : `${rounded(torqueOf(nm), 5)}`;
    },
    force: (newtons: number) => `${figure(forceOf(newtons))} ${forceUnit}`,
    place: (mm: number) => `${rounded(lengthOf(mm), inch ? 2 : 1)} ${unit}`,
    travel: (km: number) => (inch ? `${figure(km / 1.609344)} mi` : `${figure(km)} km`),
    fieldText: (typed: TypedLength): string => {
      const mm = millimetresOf(typed) ?? NaN;
      return typed.unit === unit || Number.isNaN(mm) ? typed.text : `${rounded(lengthOf(mm), 5)}`;
    },
    /** The service words its sentences in millimetres. */
    sentence: (text: string) =>
      inch
        ? text.replace(/(\d[\d,]*(?:\.\d+)?) mm\b(?![/·²])/g, (_, mm: string) =>
            length(Number(mm.replaceAll(',', ''))),
          )
        : text,
  };
}

export type Units = ReturnType<typeof unitsOf>;
