// A day as it is cached. Each forecast parses all of an axis's days, so their figures have no names.
import type { DailyHistory, DutySegment } from '#libs/duty';

export interface PackedDay {
  day: number;
  /** The two ends of its duty, and then each segment's figures. Times count from the day's start. */
  duty: number[];
  /** What few days and segments have. */
  rest?: Partial<DailyHistory>;
  restOfSegments?: Array<Partial<DutySegment>>;
}

const FIGURES_A_SEGMENT = 12;

const isFilled = (object: object) => Object.keys(object).length > 0;

export function packDay({ day, dutySpan, segments, ...lists }: DailyHistory): PackedDay {
  const duty = dutySpan ? [dutySpan.from - day, dutySpan.to - day] : [0, 0];
  const restOfSegments = segments.map((segment) => {
    const { from, to, observedHours, operatingHours, revolutions, ...loads } = segment;
    duty.push(from - day, to - day, observedHours, operatingHours, revolutions);
    const {
      unknownLoadRevolutions,
      derivedLoadRevolutions,
      suspectRevolutions = 0,
      ...wear
    } = loads;
    duty.push(unknownLoadRevolutions, derivedLoadRevolutions, suspectRevolutions);
    const { loadCubedN3, wearLoadN, positiveFlankDamage, negativeFlankDamage, ...rest } = wear;
    duty.push(loadCubedN3, wearLoadN, positiveFlankDamage, negativeFlankDamage);
    return rest;
  });
  const rest = Object.fromEntries(Object.entries(lists).filter(([, list]) => list?.length !== 0));
  return {
    day,
    duty,
    rest: dutySpan ? (isFilled(rest) ? rest : undefined) : { ...rest, dutySpan },
    restOfSegments: restOfSegments.some(isFilled) ? restOfSegments : undefined,
  };
}

export function unpackDay({ day, duty, rest, restOfSegments }: PackedDay): DailyHistory {
  const segments = new Array<DutySegment>((duty.length - 2) / FIGURES_A_SEGMENT);
  for (let index = 0, at = 2; at < duty.length; index++, at += FIGURES_A_SEGMENT) {
    const segment = {
      observedHours: duty[at + 2] as number,
      operatingHours: duty[at + 3] as number,
      revolutions: duty[at + 4] as number,
      unknownLoadRevolutions: duty[at + 5] as number,
      derivedLoadRevolutions: duty[at + 6] as number,
      suspectRevolutions: duty[at + 7] as number,
      loadCubedN3: duty[at + 8] as number,
      wearLoadN: duty[at + 9] as number,
      positiveFlankDamage: duty[at + 10] as number,
      negativeFlankDamage: duty[at + 11] as number,
      from: day + (duty[at] as number),
      to: day + (duty[at + 1] as number),
    };
    segments[index] = restOfSegments ? Object.assign(segment, restOfSegments[index]) : segment;
  }
  const dutySpan = { from: day + (duty[0] as number), to: day + (duty[1] as number) };
  const unpacked = { day, segments, readings: [], dragReadings: [], events: [], dutySpan };
  return rest ? Object.assign(unpacked, rest) : unpacked;
}
