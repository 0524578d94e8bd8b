import type { Random } from '../random.js';

/**
 * One nut's wear over a small step of work. Wear is a share of the backlash allowance, and a dose
 * of 1 is the work that would use all of it at the nut's nominal rate.
 */
export type WearProcess = (dose: number, worn: number) => number;

/** Draws what is typical of a type of screw, and returns the maker of its units. */
type Mechanism = (ofType: Random) => (ofUnit: Random) => WearProcess;

const UNIT_SCATTER = 0.2;

const smoothStep = (x: number): number => 1 / (1 + Math.exp(-x));

/** A factor on the rate that drifts, and forgets where it was over `memoryDose`. */
export function drift(sigma: number, memoryDose: number, random: Random): (dose: number) => number {
  let logFactor = sigma * random.normal();
  return (dose) => {
    const kept = Math.exp(-dose / memoryDose);
    logFactor = kept * logFactor + sigma * Math.sqrt(1 - kept ** 2) * random.normal();
    return Math.exp(logFactor - sigma ** 2 / 2);
  };
}

export const MECHANISMS = {
  steady: () => () => (dose) => dose,

  /** Machining marks wear off in proportion to what is left of them. */
  asperities(ofType) {
    const [height, settlingDose] = [ofType.between(0.12, 0.35), ofType.between(0.03, 0.12)];
    return (ofUnit) => {
      let left = height * ofUnit.logNormal(UNIT_SCATTER);
      const ownSettlingDose = settlingDose * ofUnit.logNormal(UNIT_SCATTER);
      return (dose) => {
        const removed = left * -Math.expm1(-dose / ownSettlingDose);
        left -= removed;
        return removed + (1 - height) * dose;
      };
    };
  },

  /** More turns of the thread take load as it beds in, so the extra wear is logarithmic. */
  bedding(ofType) {
    const [depth, firstRate] = [ofType.between(0.07, 0.16), ofType.between(4, 10)];
    return (ofUnit) => {
      const ownDepth = depth * ofUnit.logNormal(UNIT_SCATTER);
      let bedded = 0;
      return (dose) => {
        const rate = firstRate * Math.exp(-bedded / ownDepth);
        const removed = ownDepth * Math.log1p((rate * dose) / ownDepth);
        bedded += removed;
        return removed + 0.55 * dose;
      };
    };
  },

  /** Debris and hammering at reversals grow with the play that they cause. */
  debris(ofType) {
    const gain = ofType.between(1.5, 5);
    const firstRate = Math.log1p(gain) / gain;
    return (ofUnit) => {
      const ownGain = gain * ofUnit.logNormal(UNIT_SCATTER);
      return (dose, worn) => dose * firstRate * (1 + ownGain * worn);
    };
  },

  /** A coating wears through, and the bare flank wears several times as fast. */
  coating(ofType) {
    const [thickness, bareFactor] = [ofType.between(0.35, 0.6), ofType.between(2, 4)];
    const coatedRate = thickness + (1 - thickness) / bareFactor;
    return (ofUnit) => {
      const ownThickness = thickness * ofUnit.logNormal(UNIT_SCATTER);
      const extra = (bareFactor - 1) * ofUnit.logNormal(UNIT_SCATTER);
      return (dose, worn) =>
        dose * coatedRate * (1 + extra * smoothStep((worn - ownThickness) / 0.03));
    };
  },

  /** Preload hides the wear until it is gone; then play opens, and feeds on itself. */
  preloaded(ofType) {
    const hiddenDose = ofType.between(0.3, 0.6);
    const openRate = 0.65 / (1 - hiddenDose);
    return (ofUnit) => {
      let left = hiddenDose * ofUnit.logNormal(UNIT_SCATTER);
      return (dose, worn) => {
        left -= dose;
        return dose * (0.1 + openRate * (1 + worn) * smoothStep(-left / 0.04));
      };
    };
  },

  /** Dust and grease come and go. */
  contamination(ofType) {
    const [sigma, memoryDose] = [ofType.between(0.3, 0.5), ofType.between(0.1, 0.3)];
    return (ofUnit) => {
      const factor = drift(sigma, memoryDose, ofUnit);
      return (dose) => dose * factor(dose);
    };
  },

  /** Material leaves in flakes: a gamma process. */
  flaking(ofType) {
    const flake = ofType.between(0.015, 0.04);
    return (ofUnit) => (dose) => flake * ofUnit.gamma(dose / flake);
  },

  /** Steady wear in small flakes, which in most nuts quickens a little late in life. */
  mildKnee(ofType) {
    const [onset, factor] = [ofType.between(0.55, 0.85), ofType.between(1.3, 2.5)];
    const flake = ofType.logBetween(0.002, 0.015);
    return (ofUnit) => {
      const ownOnset = onset * ofUnit.logNormal(UNIT_SCATTER / 2);
      const extra = ofUnit.chance(0.75) ? (factor - 1) * ofUnit.logNormal(UNIT_SCATTER) : 0;
      return (dose, worn) =>
        flake * ofUnit.gamma((dose * (1 + extra * smoothStep((worn - ownOnset) / 0.04))) / flake);
    };
  },
} satisfies Record<string, Mechanism>;

export type MechanismName = keyof typeof MECHANISMS;
