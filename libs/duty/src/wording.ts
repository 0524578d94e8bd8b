import { isoTime } from './time.js';

const threeDigits = new Intl.NumberFormat('en-US', { maximumSignificantDigits: 3 });

export const figure = (value: number): string => threeDigits.format(value);
export const percent = (share: number): string => `${figure(share * 100)} %`;
export const counted = (count: number, noun: string): string =>
  `${count} ${noun}${count === 1 ? '' : 's'}`;
export const dayOf = (ts: number): string => isoTime(ts).slice(0, 10);
export const placeOf = ({ atMm }: { atMm?: number }): string =>
  atMm === undefined ? '' : ` at position ${atMm} mm`;
