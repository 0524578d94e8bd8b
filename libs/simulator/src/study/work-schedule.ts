import { HOUR_MS } from '#libs/duty';
import type { Random } from '../random.js';
import { shiftHoursPerDay, type Shifts } from '../shifts.js';
import type { ScrewType } from './screw-types.js';
import type { StudyTraits } from './study-kinds.js';

export const SHIFT_MS = 8 * HOUR_MS;
/** No run fills more of its shift than this. */
const LONGEST_RUN_MS = 0.85 * SHIFT_MS;

const PATTERNS: readonly Shifts[] = [
  { days: 5, fromHour: 7, hours: 8 },
  { days: 5, fromHour: 6, hours: 16 },
  { days: 5, fromHour: 6, hours: 16 },
  { days: 6, fromHour: 6, hours: 16 },
  { days: 7, fromHour: 0, hours: 24 },
];

/** The motion of one shift, gathered into one stretch from its start. */
export interface Run {
  from: number;
  to: number;
  loadN: number;
  rpm: number;
}

interface Job {
  /** The share of a shift in which the axis moves. */
  busy: number;
  loadN: number;
  rpm: number;
}

function isHoliday(date: Date, closesInSummer: boolean): boolean {
  const monthDay = 100 * (date.getUTCMonth() + 1) + date.getUTCDate();
  if (monthDay >= 1224 || monthDay === 101 || monthDay === 501) return true;
  return closesInSummer && monthDay >= 801 && monthDay <= 814;
}

/** What one axis is asked to do, day after day. */
export class WorkSchedule {
  private readonly shifts: Shifts;
  private readonly closesInSummer: boolean;
  private readonly jobChangesPerDay: number;
  /** Null for work that has no season. */
  private readonly busiestMonth: number | null;
  private readonly usual: Job;
  private job: Job;
  private orderBook = 1;

  /** The duty is sized so that a typical unit would last about `lifeDays`. */
  constructor(
    type: ScrewType,
    lifeDays: number,
    private readonly random: Random,
    private readonly traits: StudyTraits,
  ) {
    this.shifts = random.pick(PATTERNS);
    this.closesInSummer = random.chance(0.5);
    this.jobChangesPerDay = random.pick(
      traits.lastingJobs ? [1 / 180, 1 / 120, 1 / 90] : [0, 1 / 240, 1 / 120, 1 / 45],
    );
    this.busiestMonth = traits.yearly && random.chance(0.4) ? random.between(0, 12) : null;
    const busy = random.between(0.25, 0.65);
    const lifeMinutes = 60 * lifeDays * shiftHoursPerDay(this.shifts) * busy;
    const severity = type.lifeWorkN / (lifeMinutes * type.usualRpm * type.usualLoadN);
    const rpmFactor = severity ** 0.4 * random.logNormal(0.15);
    const loadFactor = (severity / rpmFactor) ** (1 / type.loadExponent);
    this.usual = { busy, rpm: type.usualRpm * rpmFactor, loadN: type.usualLoadN * loadFactor };
    this.job = this.usual;
  }

  /** To be called once for each UTC day, in order. */
  runsOn(day: number): Run[] {
    const { random, shifts, usual } = this;
    const date = new Date(day);
    const weekday = (date.getUTCDay() + 6) % 7;
    if (weekday === 0) this.orderBook = this.orderBook ** 0.6 * random.logNormal(0.12);
    if (random.chance(this.jobChangesPerDay)) {
      // A little of the way back each time, or a load could dwindle until the life never ended.
      const kept = this.traits.lastingJobs ? 0.9 : 0;
      const from = (key: keyof Job) => usual[key] * (this.job[key] / usual[key]) ** kept;
      this.job = {
        busy: from('busy') * random.logNormal(0.15),
        loadN: from('loadN') * random.logNormal(0.25),
        rpm: from('rpm') * random.logNormal(0.2),
      };
    }
    const months = date.getUTCMonth() - (this.busiestMonth ?? 0);
    const season = this.busiestMonth === null ? 1 : 1 + 0.9 * Math.cos((Math.PI * months) / 6);
    const closed = weekday >= shifts.days || isHoliday(date, this.closesInSummer);
    if (closed || random.chance(0.03)) return [];
    return Array.from({ length: (shifts.hours * HOUR_MS) / SHIFT_MS }, (_, shift) => {
      const from = day + shifts.fromHour * HOUR_MS + shift * SHIFT_MS;
      const runMs = SHIFT_MS * this.job.busy * this.orderBook * season * random.scatter(0.25);
      return {
        from,
        to: from + Math.round(Math.min(runMs, LONGEST_RUN_MS)),
        loadN: this.job.loadN * random.scatter(0.15),
        rpm: this.job.rpm * random.scatter(0.1),
      };
    });
  }
}
