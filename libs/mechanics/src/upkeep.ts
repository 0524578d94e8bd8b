import type { ScrewAxis } from './screw.js';

/** Backlash of a lead screw: under `new` as delivered, under `normal` in service. */
export const BACKLASH_MM = { new: 0.05, normal: 0.1, replace: 0.15, precision: 0.05 } as const;

export const MEASUREMENT_INTERVAL_HOURS = 500;

/** Within the usual 100–300 h horizontal, 200–500 h vertical and 500–2,000 h rolling. */
export function lubricationIntervalHours(axis: Pick<ScrewAxis, 'screw' | 'orientation'>): number {
  if (axis.screw.kind !== 'lead') return 1000;
  return axis.orientation === 'vertical' ? 350 : 200;
}
