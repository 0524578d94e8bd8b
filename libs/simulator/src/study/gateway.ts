import { DAY_MS, HOUR_MS, type TelemetryRecord } from '#libs/duty';
import type { Random } from '../random.js';
import type { StudyTraits } from './study-kinds.js';
import { SHIFT_MS, type Run } from './work-schedule.js';

const OUTAGES_PER_DAY = 1 / 500;

/** What one axis's duty looks like from outside. */
export class Gateway {
  /** Longer than any silence in which the gateway is on, and shorter than its nights off. */
  readonly maxGapHours: number;
  private readonly power: 'always' | 'shifts' | 'none';
  /** The load signal's calibration error. */
  private readonly loadGain: number;
  private downUntil = -Infinity;

  constructor(
    private readonly random: Random,
    { yearly }: StudyTraits,
  ) {
    this.power = random.chance(yearly ? 0.5 : 0.04)
      ? 'none'
      : random.chance(0.35)
        ? 'shifts'
        : 'always';
    this.maxGapHours = this.power === 'shifts' ? SHIFT_MS / HOUR_MS - 0.5 : 36;
    this.loadGain = random.logNormal(0.05);
  }

  recordsOn(day: number, runs: readonly Run[]): TelemetryRecord[] {
    const { random, power } = this;
    if (random.chance(OUTAGES_PER_DAY)) this.downUntil = day + random.between(2, 10) * DAY_MS;
    if (power === 'none' || day < this.downUntil) return [];
    const still = (ts: number) => ({ ts, rpm: 0, load_n: 0 });
    const records = runs.flatMap(({ from, to, rpm, loadN }) => [
      { ts: from, rpm: Number(rpm.toFixed(1)), load_n: Number((loadN * this.loadGain).toFixed(1)) },
      still(to),
    ]);
    const last = runs.at(-1);
    if (power === 'shifts') return last ? [...records, still(last.from + SHIFT_MS - 1000)] : [];
    return last ? records : [still(day + DAY_MS / 2)];
  }
}
