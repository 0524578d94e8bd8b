import { LOAD_SOURCES, type LoadSource } from '#libs/mechanics';

export type TravelUnit = 'revolutions' | 'mm';

/**
 * Travel by load, in the units that were measured, so that any rating can be applied later.
 * A bin spans one octave of one sign of one load field, and holds Σ travel · |load|^k, k = 0..3.
 */
export type Spectrum = Bin[];
type Bin = [key: number, m0: number, m1: number, m2: number, m3: number];

// A key's bits, from the lowest: travel in mm (1), load field or 0 (3), negative (1), octave.
const MM_BIT = 1;
const NEGATIVE_BIT = 16;
const LOWEST_OCTAVE = -4;

export interface MeasuredLoad {
  source: LoadSource;
  value: number;
}

function binOf(spectrum: Spectrum, key: number): Bin {
  for (const bin of spectrum) if (bin[0] === key) return bin;
  const bin: Bin = [key, 0, 0, 0, 0];
  spectrum.push(bin);
  return bin;
}

function loadKey({ source, value }: MeasuredLoad): number {
  const octave = Math.max(LOWEST_OCTAVE, Math.floor(Math.log2(Math.abs(value))));
  const field = LOAD_SOURCES.indexOf(source) + 1;
  return (field << 1) | (value < 0 ? NEGATIVE_BIT : 0) | ((octave - LOWEST_OCTAVE) << 5);
}

export function addTravel(
  spectrum: Spectrum,
  unit: TravelUnit,
  travel: number,
  load: MeasuredLoad | null,
): void {
  const bin = binOf(spectrum, (load ? loadKey(load) : 0) | (unit === 'mm' ? MM_BIT : 0));
  const size = load ? Math.abs(load.value) : 0;
  bin[1] += travel;
  bin[2] += travel * size;
  bin[3] += travel * size * size;
  bin[4] += travel * size * size * size;
}

export function addSpectrum(spectrum: Spectrum, more: Spectrum, scale: number): void {
  for (const [key, m0, m1, m2, m3] of more) {
    const bin = binOf(spectrum, key);
    bin[1] += m0 * scale;
    bin[2] += m1 * scale;
    bin[3] += m2 * scale;
    bin[4] += m3 * scale;
  }
}

export function travelMm(spectrum: Spectrum, leadMm: number): number {
  let mm = 0;
  for (const [key, travel] of spectrum) mm += key & MM_BIT ? travel : travel * leadMm;
  return mm;
}

export const copySpectrum = (spectrum: Spectrum): Spectrum => spectrum.map((bin) => [...bin]);

/**
 * Replays each bin as at most two loads with the same four moments (Gauss quadrature). That is
 * exact for Archard's first power and fatigue's third, and close for the preload curve.
 */
export function forEachLoad(
  spectrum: Spectrum,
  visit: (unit: TravelUnit, travel: number, load: MeasuredLoad | null) => void,
): void {
  // By index, since taking an array apart walks an iterator.
  for (const { 0: key, 1: travel, 2: m1, 3: m2, 4: m3 } of spectrum) {
    if (!(travel > 0)) continue;
    const unit = key & MM_BIT ? 'mm' : 'revolutions';
    const source = LOAD_SOURCES[((key >> 1) & 7) - 1];
    if (source === undefined) {
      visit(unit, travel, null);
      continue;
    }
    const sign = key & NEGATIVE_BIT ? -1 : 1;
    const mean = m1 / travel;
    const variance = m2 / travel - mean * mean;
    if (variance <= 1e-10 * mean * mean + 1e-30) {
      visit(unit, travel, { source, value: sign * mean });
      continue;
    }
    const halfSkew = (m3 / travel - 3 * mean * variance - mean ** 3) / (2 * variance);
    const reach = Math.sqrt(variance + halfSkew * halfSkew);
    const upperShare = (reach - halfSkew) / (2 * reach);
    const lower = Math.max(0, mean + halfSkew - reach);
    visit(unit, travel * upperShare, { source, value: sign * (mean + halfSkew + reach) });
    visit(unit, travel * (1 - upperShare), { source, value: sign * lower });
  }
}
