// The result of a forecast as a checkpoint stores it. The public view of it is in report.ts.
import type { Basis, Forecast, Need, Quantiles } from '../report.js';

export interface WearCalibration {
  /** Archard's K: from this life's or its siblings' readings where `calibrated`, else as set. */
  wearCoefficient: number;
  calibrated: boolean;
}

export interface BacklashTrend {
  /** The latest believed reading at the worst place, with compensation added back. */
  backlashMm: number;
  mmPer1000h: number | null;
  readings: number;

  /** The latest readings that were not believed. */
  suspects: Array<{ ts: number; backlashMm: number; method?: 'drive' }>;
  /** The latest rise since any adjustment that stayed and that wear does not explain. */
  step: { ts: number; sizeMm: number } | null;
  /** Where there are traces: whether these figures are theirs, and what was taken off them. */
  drive?: { leads: boolean; lessMm: number };
}

/** The drive's friction at one speed, as the preload model takes it. */
export interface FrictionTrend {
  newNm: number;
  speedMmS: number;
  /** It shows more loss than drag torque does. */
  leads: boolean;
  /** Some of the believed traces, the first and the last among them, for charts. */
  points: Array<[ts: number, torqueNm: number]>;
}

/** How far the drive's friction stands above its usual level at one speed. */
export interface FrictionRise {
  ts: number;
  share: number;
  speedMmS: number;
  /** False while it could still be scatter, or is on its way back. */
  plain: boolean;
  /** It was up before the last lubrication too. */
  despiteLubrication: boolean;
}

export interface DragTrend {
  /** The torque of the new nut, of which `preloadLimit` is a share. */
  newNm: number;
  /** The latest readings that were not believed. */
  suspects: Array<{ ts: number; torqueNm: number }>;
}

/** What stands behind a forecast, and what it lacks. */
export interface Evidence {
  basis: Basis;
  overdue: boolean;
  needs: Array<{ need: Need } & Request>;
}

export interface Request {
  text: string;
  /** What would answer it, where that is a measurement. Older checkpoints lack it. */
  remedy?: 'backlash' | 'drag' | 'trace';
}

/** Where backlash is expected to be, in millimetres. */
export type BandPoint = { ts: number } & Quantiles<number>;

/** The chances for which a prognosis keeps a date. A plan needs the early ones most. */
export const DUE_SHARES = [0, 0.02, 0.05, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.95, 0.99];

/** All that one forecast produces. No number is infinite or NaN, so it survives JSON. */
export interface Prognosis {
  forecast: Forecast | null;
  /** When the chance of the limit reaches each of `DUE_SHARES`, as far as the horizon. */
  dueTimes?: number[];
  limitReached: boolean;
  /** Set if it has moved since it was retired. */
  runsRetired?: boolean;
  /** These four are absent from a prognosis that an earlier release saved. */
  evidence?: Evidence;
  /** If false, the totals may hold a wrong figure, so only a forecast can declare fatigue. */
  fatigueByTotals?: boolean;
  drag?: DragTrend | null;
  /** These two are absent without traces. */
  friction?: FrictionTrend;
  frictionRise?: FrictionRise;
  /** The backlash limit that stands in where the fleet file gives none. */
  assumedLimitMm?: number | null;
  /** Null for ball and roller screws. */
  wear: WearCalibration | null;
  trend: BacklashTrend | null;
  /** The chance of fatigue in the next 90 days, given none so far. */
  fatigueRisk: number | null;
  /** Drag torque as a share of its first value. */
  preloadLeft: number | null;
  /** Operating hours that the current life had run before monitoring began, stated or guessed. */
  priorHours: number;
  /** The life's operating hours at its last lubrication and its last backlash reading. */
  lubricatedAtHours: number;
  measuredAtHours: number;
  /** For charts; empty without a dated backlash forecast. */
  band: BandPoint[];
}
