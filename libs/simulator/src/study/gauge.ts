import { DAY_MS, type TelemetryRecord } from '#libs/duty';
import type { Random } from '../random.js';
import type { Nut } from './nut.js';
import type { ScrewType } from './screw-types.js';
import type { StudyTraits } from './study-kinds.js';

const YEAR_MS = 365.25 * DAY_MS;
const REFERENCE_C = 20;

const tidyMm = (mm: number): number => Number(mm.toFixed(4));

/** How one axis's backlash is measured: how often, where, and how well. */
export class Gauge {
  private readonly intervalDays: number;
  private readonly allowanceMm: number;
  private readonly noiseMm: number;
  private readonly resolutionMm: number;
  private readonly misreadChance: number;
  private readonly mmPerK: number;
  private readonly notesTemperature: boolean;
  private readonly compensates: boolean;
  private readonly places: { atMm?: number; wearShare: number }[];
  private compensationMm = 0;
  private dueAt = -Infinity;

  constructor(
    type: ScrewType,
    private readonly random: Random,
    { yearly }: StudyTraits,
  ) {
    this.intervalDays = random.pick(yearly ? [182, 365, 365] : [1, 2, 3, 7, 7, 14]);
    this.allowanceMm = type.backlashLimitMm - type.newBacklashMm;
    this.noiseMm = this.allowanceMm * random.logBetween(0.01, 0.05);
    this.resolutionMm = random.pick(
      type.screw.kind === 'lead' ? [0.001, 0.002, 0.005, 0.01] : [0.001, 0.002],
    );
    this.misreadChance = random.pick([0, 0.01, 0.03]);
    this.mmPerK = random.chance(0.4) ? -this.allowanceMm * random.between(0.002, 0.006) : 0;
    this.notesTemperature = random.chance(0.6);
    this.compensates = random.chance(0.2);
    this.places = random.chance(0.2)
      ? [
          { atMm: 50, wearShare: random.between(0.55, 0.9) },
          { atMm: 300, wearShare: 1 },
          { atMm: 550, wearShare: random.between(0.55, 0.9) },
        ]
      : [{ wearShare: 1 }];
  }

  /** A new nut is measured at once, with the controller's compensation cleared. */
  readNew(nut: Nut, ts: number): TelemetryRecord[] {
    this.compensationMm = 0;
    return this.read(nut, ts);
  }

  readIfDue(nut: Nut, ts: number): TelemetryRecord[] {
    return ts < this.dueAt || this.random.chance(0.08) ? [] : this.read(nut, ts);
  }

  private read(nut: Nut, ts: number): TelemetryRecord[] {
    const { random, compensationMm } = this;
    this.dueAt = ts + (this.intervalDays - 0.5) * DAY_MS;
    const temperatureC = 23 - 4 * Math.cos((2 * Math.PI * ts) / YEAR_MS) + 2.5 * random.normal();
    const thermalMm = this.mmPerK * (temperatureC - REFERENCE_C);
    const records = this.places.map(({ atMm, wearShare }) => {
      const record: TelemetryRecord = { ts };
      record.backlash_mm = this.shownMm(nut.backlashMm(wearShare) + thermalMm - compensationMm);
      if (atMm !== undefined) record.at_mm = atMm;
      if (this.compensates) record.compensation_mm = compensationMm;
      if (this.notesTemperature) record.temperature_c = Number(temperatureC.toFixed(1));
      return record;
    });
    // Only part of the least play is taken up, so that no place is overcompensated.
    const leastMm = Math.min(...this.places.map(({ wearShare }) => nut.backlashMm(wearShare)));
    if (this.compensates && leastMm - compensationMm > 0.4 * this.allowanceMm) {
      this.compensationMm = Number((leastMm - 0.15 * this.allowanceMm).toFixed(3));
    }
    return records;
  }

  private shownMm(playMm: number): number {
    const { random, resolutionMm } = this;
    // A slipped decimal point, a dial that was not zeroed, or too little or too much force.
    const slip = random.chance(this.misreadChance) ? random.pick([0.1, 0.5, 0.6, 1.5, 2, 10]) : 1;
    const dialMm = Math.max(0, playMm + this.noiseMm * random.normal());
    return tidyMm(Math.round((dialMm * slip) / resolutionMm) * resolutionMm);
  }
}
