import { backlashGrowthMm, type Screw } from '#libs/mechanics';
import { screwOf } from '../fleet-yaml.js';
import type { Random } from '../random.js';
import { MECHANISMS, type MechanismName, type WearProcess } from './wear-processes.js';

interface Part {
  name: string;
  /** As the fleet file spells it. */
  definition: Record<string, unknown>;
  newBacklashMm: number;
  backlashLimitMm: number;
  usualLoadN: number;
  usualRpm: number;
}

/** A part, and how it really wears, which its fleet file does not tell. */
export interface ScrewType extends Part {
  screw: Screw;
  mechanism: MechanismName;
  /** Σ revolutions · load that takes a typical unit to its limit at the usual load. */
  lifeWorkN: number;
  /** Archard's law has 1; real wear often rises a little faster than the load. */
  loadExponent: number;
  newProcess(random: Random): WearProcess;
}

const sliding = (designation: string, lengthMm: number, material: string) => ({
  kind: 'lead',
  designation,
  nut_length: `${lengthMm} mm`,
  nut: { material },
});

const rolling = (diameterMm: number, ratingKn: number) => ({
  kind: 'ball',
  diameter: `${diameterMm} mm`,
  lead: '10 mm',
  dynamic_load_rating: `${ratingKn} kN`,
  rating_basis: 'revolutions',
});

// prettier-ignore
const PARTS: readonly Part[] = [
  { name: 'tr16x4-acetal', definition: sliding('Tr16x4', 32, 'acetal'), newBacklashMm: 0.05, backlashLimitMm: 0.25, usualLoadN: 200, usualRpm: 200 },
  { name: 'tr20x4-peek', definition: sliding('Tr20x4', 40, 'peek'), newBacklashMm: 0.03, backlashLimitMm: 0.15, usualLoadN: 250, usualRpm: 180 },
  { name: 'tr20x4-bronze', definition: sliding('Tr20x4', 40, 'bronze'), newBacklashMm: 0.02, backlashLimitMm: 0.12, usualLoadN: 250, usualRpm: 180 },
  { name: 'tr24x5-bronze', definition: sliding('Tr24x5', 48, 'bronze'), newBacklashMm: 0.03, backlashLimitMm: 0.15, usualLoadN: 400, usualRpm: 160 },
  { name: 'tr30x6-bronze', definition: sliding('Tr30x6', 60, 'bronze'), newBacklashMm: 0.03, backlashLimitMm: 0.15, usualLoadN: 550, usualRpm: 140 },
  { name: 'tr40x7-bronze', definition: sliding('Tr40x7', 80, 'bronze'), newBacklashMm: 0.05, backlashLimitMm: 0.25, usualLoadN: 1400, usualRpm: 110 },
  { name: 'tr50x8-bronze', definition: sliding('Tr50x8', 100, 'bronze'), newBacklashMm: 0.06, backlashLimitMm: 0.3, usualLoadN: 2500, usualRpm: 90 },
  { name: 'acme3-4-6-acetal', definition: sliding('3/4-6 ACME', 38, 'acetal'), newBacklashMm: 0.05, backlashLimitMm: 0.25, usualLoadN: 260, usualRpm: 170 },
  { name: 'acme1-5-bronze', definition: sliding('1-5 ACME', 60, 'bronze'), newBacklashMm: 0.04, backlashLimitMm: 0.2, usualLoadN: 650, usualRpm: 140 },
  { name: 'bs25x10', definition: rolling(25, 25), newBacklashMm: 0.005, backlashLimitMm: 0.05, usualLoadN: 800, usualRpm: 600 },
  { name: 'bs32x10', definition: rolling(32, 40), newBacklashMm: 0.008, backlashLimitMm: 0.08, usualLoadN: 1300, usualRpm: 500 },
];

/** Dealt out, so that every fleet has each of them. */
const SLIDING_MECHANISMS: readonly MechanismName[] = [
  'steady',
  'asperities',
  'bedding',
  'debris',
  'coating',
  'preloaded',
  'contamination',
  'flaking',
];
const ROLLING_MECHANISMS: readonly MechanismName[] = ['preloaded', 'preloaded', 'debris'];
/** A ball screw in a dirty place wears out at its usual duty in about this time. */
const ROLLING_LIFE_HOURS = 1500;

function nominalLifeWorkN(part: Part, screw: Screw): number {
  if (screw.kind !== 'lead') return ROLLING_LIFE_HOURS * 60 * part.usualRpm * part.usualLoadN;
  return (part.backlashLimitMm - part.newBacklashMm) / backlashGrowthMm(screw, 1);
}

export function drawScrewTypes(random: Random, only?: MechanismName): ScrewType[] {
  const undealt = random.shuffled(SLIDING_MECHANISMS);
  return PARTS.map((part) => {
    const screw = screwOf(part.name, part.definition);
    const mechanism =
      only ??
      (screw.kind === 'lead'
        ? (undealt.pop() ?? random.pick(SLIDING_MECHANISMS))
        : random.pick(ROLLING_MECHANISMS));
    const offDefault =
      random.logBetween(1.5, screw.kind === 'lead' ? 5 : 2) ** random.pick([-1, 1]);
    return {
      ...part,
      screw,
      mechanism,
      lifeWorkN: nominalLifeWorkN(part, screw) * offDefault,
      loadExponent: random.between(1, screw.kind === 'lead' ? 1.2 : 1.5),
      newProcess: MECHANISMS[mechanism](random),
    };
  });
}
