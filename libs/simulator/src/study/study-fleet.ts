import { stringify } from 'yaml';
import { DAY_MS, isoTime, type TelemetryRecord } from '#libs/duty';
import { Random } from '../random.js';
import { Gateway } from './gateway.js';
import { Gauge } from './gauge.js';
import { Nut } from './nut.js';
import { drawScrewTypes, type ScrewType } from './screw-types.js';
import { STUDY_KINDS, type StudyKind, type StudyTraits } from './study-kinds.js';
import { WorkSchedule } from './work-schedule.js';

const FIRST_DAY = Date.UTC(2019, 0, 7);
/** Readings and repairs come after the day's last run. */
const END_OF_DAY_MS = DAY_MS - 10 * 60_000;

export interface StudyOptions {
  axes: number;
  seed: number;
  kind?: StudyKind;
}

export interface StudyAxis {
  id: string;
  /** In time order. */
  records: TelemetryRecord[];
  /** For each finished life, when the true backlash met the limit. */
  limitsReachedAt: number[];
}

export interface StudyFleet {
  fleetYaml: string;
  axes: StudyAxis[];
  /** How each screw in the fleet file really wears. */
  mechanisms: Map<string, string>;
}

function lifeDays({ fittedTogether, yearly }: StudyTraits, random: Random): number {
  if (yearly) return random.logBetween(1200, 3000);
  return fittedTogether ? random.logBetween(220, 280) : random.logBetween(85, 380);
}

/** The count of lives is settled first: a closing date would keep only the short ones. */
function runLives(
  type: ScrewType,
  traits: StudyTraits,
  firstDay: number,
  gateway: Gateway,
  random: Random,
) {
  const lives = random.chance(0.25) && !traits.fittedTogether ? 2 : 1;
  const schedule = new WorkSchedule(type, lifeDays(traits, random), random, traits);
  const gauge = new Gauge(type, random, traits);
  const harshness = random.logNormal(0.15);
  const repairDelayMs = random.between(5, 25) * DAY_MS;
  const limitsReachedAt: number[] = [];
  let nut = new Nut(type, harshness, random);
  const records = gauge.readNew(nut, firstDay);
  for (let day = firstDay; limitsReachedAt.length < lives; day += DAY_MS) {
    const runs = schedule.runsOn(day);
    for (const run of runs) nut.work(run);
    records.push(...gateway.recordsOn(day, runs));
    if (runs.length === 0) continue;
    const ts = day + END_OF_DAY_MS;
    if (nut.limitReachedAt === null || ts < nut.limitReachedAt + repairDelayMs) {
      records.push(...gauge.readIfDue(nut, ts));
      continue;
    }
    limitsReachedAt.push(nut.limitReachedAt);
    records.push(...gauge.readIfDue(nut, ts), { ts: ts + 60_000, event: 'replaced' });
    nut = new Nut(type, harshness, random);
    records.push(...gauge.readNew(nut, ts + 120_000));
  }
  return { records: records.sort((a, b) => a.ts - b.ts), limitsReachedAt };
}

/** A fleet whose every axis is run to its limit, to judge forecasts against a known truth. */
export function studyFleet({ axes: count, seed, kind = 'mixed' }: StudyOptions): StudyFleet {
  if (!Number.isInteger(count) || count < 1) {
    throw new RangeError(`A fleet needs a whole number of axes, 1 or more, not ${count}.`);
  }
  const random = new Random(seed);
  const traits: StudyTraits = STUDY_KINDS[kind];
  const types = drawScrewTypes(random, traits.mildKnees ? 'mildKnee' : undefined);
  const staggerDays = traits.fittedTogether ? 30 : traits.yearly ? 3000 : 540;
  // A plant has many of some screws and few of others.
  const stock = types.flatMap((type) => Array<ScrewType>(random.pick([1, 2, 4])).fill(type));
  const made = Array.from({ length: count }, (_, index) => {
    const own = new Random(random.nextSeed());
    const type = own.pick(stock);
    const id = `study-${String(index + 1).padStart(3, '0')}`;
    const firstDay = FIRST_DAY + Math.floor(own.between(0, staggerDays)) * DAY_MS;
    const gateway = new Gateway(own, traits);
    const entry = {
      id,
      screw: type.name,
      installed: isoTime(firstDay).slice(0, 10),
      backlash_limit: `${type.backlashLimitMm} mm`,
      initial_backlash: own.chance(0.5) ? `${type.newBacklashMm} mm` : undefined,
      max_gap: `${gateway.maxGapHours} h`,
    };
    return { entry, axis: { id, ...runLives(type, traits, firstDay, gateway, own) } };
  });
  const document = stringify({
    timezone: 'UTC',
    screws: new Map(types.map(({ name, definition }) => [name, definition])),
    axes: made.map(({ entry }) => entry),
  });
  return {
    fleetYaml: `# A simulated study fleet. Each shift's motion is one record, hence the long max_gap.\n${document}`,
    axes: made.map(({ axis }) => axis),
    mechanisms: new Map(types.map(({ name, mechanism }) => [name, mechanism])),
  };
}
