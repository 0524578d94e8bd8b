import {
  dutyRuleOf,
  firstUnthinnedDay,
  lifeStart,
  standingReplacements,
  standInLoadN,
  type AxisHistory,
  type MonitoredAxis,
} from '#libs/duty';
import {
  forecastAxis,
  learnLessons,
  pastLives,
  type BandPoint,
  type FleetExperience,
} from '#libs/prognosis';
import type { Store, StoredDay } from '#libs/store';
import type { AxisCheckpoint } from '../checkpoints/checkpoint.js';
import type { CondensedMarks } from '../history/condensed-marks.js';
import { readHistory } from '../history/stored-history.js';
import { extend, nothingClosed } from './running-totals.js';

/** Plain data, which can go to another thread. */
export interface ForecastJob {
  axis: MonitoredAxis;
  state: AxisCheckpoint;
  asOf: number;
  /** The screw that it has now, whose siblings it learns from. */
  screw: string;
  /** Its siblings are yet to teach it, so it only finds its own lessons, and stays due. */
  onlyLearning?: boolean;
}

export interface StoredForecast {
  /** What changes in the axis's checkpoint. */
  state: Partial<AxisCheckpoint>;
  /** The days that had to be made, and should be cached. */
  days: StoredDay[];
  /** What was wrong with the cached ones. */
  damage?: string;
  /** Only for a store that keeps charts. */
  chart?: { band: BandPoint[]; history?: AxisHistory };
}

/** Makes forecasts on another core. */
export interface ForecastHelper {
  /** Whether it can take jobs now. It gets ready if this much work is worth its start. */
  isReadyFor(workMs: () => number, ingestIsBusy: boolean): boolean;
  /** Nothing if it failed: the job is then done without it, where a fault can be dealt with. */
  forecast(job: ForecastJob, experience: FleetExperience): Promise<StoredForecast | undefined>;
}

export type Forecasting = Pick<ForecastJob, 'onlyLearning'> & { helper?: ForecastHelper };

/** Sums an axis's life from the store and forecasts it. It writes nothing. */
export async function forecastStored(
  store: Store,
  { axis, state, asOf, onlyLearning }: ForecastJob,
  experience: FleetExperience,
  condensed?: CondensedMarks,
): Promise<StoredForecast> {
  const stored = await readHistory(store, axis, state, condensed);
  const { history } = stored;
  const start = lifeStart(axis, standingReplacements(state.milestones), asOf);
  const unthinned = firstUnthinnedDay(history.readings, dutyRuleOf(axis, state.milestones).cuts);
  const lessons = learnLessons(axis, history, { asOf, known: state.lessons });
  const learnt = {
    closed: extend(nothingClosed(start, standInLoadN(axis, history)), stored.closedHistory),
    rolledUpTo: Math.min(stored.rolledUpTo, unthinned),
    rating: stored.rating,
    lessons,
  };
  const { newDays: days, damage } = stored;
  if (onlyLearning) return { state: { ...learnt, hasNews: true }, days, damage };
  const prognosis = forecastAxis(axis, history, { asOf, experience, band: store.keepsCharts });
  return {
    state: {
      ...learnt,
      hasNews: false,
      forecastAt: asOf,
      // Checkpoints are written every few seconds, and only charts need the band.
      prognosis: { ...prognosis, band: [] },
      pastLives: pastLives(axis, history, asOf),
    },
    days,
    damage,
    chart: store.keepsCharts ? { band: prognosis.band, history } : undefined,
  };
}
