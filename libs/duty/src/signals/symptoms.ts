import { DAY_MS, isoTime } from '../time.js';
import { CAUSES, recoveryOf, type Cause } from './causes.js';
import type { SignalFault } from './signal-fault.js';

/** Something odd that a signal has shown. It is never changed in place. */
export interface Symptom {
  cause: Cause;
  signal: string;
  /** When it last showed. */
  ts: number;
  /** The figure that its cause's sentence quotes. */
  value: number;
  /** At 1 it is a fault. Anything less is a suspicion, which fades unless it shows again. */
  weight: number;
  /** How long the signal has behaved since, which counts towards clearing the fault. */
  calmMs: number;
}

export type Detection = Pick<Symptom, 'cause' | 'signal' | 'ts' | 'value'>;

/** What a suspicion loses with each record, so that a rare accident never adds up to a fault. */
const FADING = 1 / 32;
/** Even on an axis that hardly moves, a fault clears this long after it last showed. */
const LONGEST_MS = 7 * DAY_MS;

export const isFault = ({ weight }: Symptom): boolean => weight >= 1;

export const hasFault = (symptoms: readonly Symptom[], cause: Cause): boolean =>
  symptoms.some((symptom) => symptom.cause === cause && isFault(symptom));

export function withDetection(symptoms: readonly Symptom[], seen: Detection, weight: number) {
  const known = symptoms.find(
    ({ cause, signal }) => cause === seen.cause && signal === seen.signal,
  );
  const symptom = { ...seen, weight: Math.min(1, (known?.weight ?? 0) + weight), calmMs: 0 };
  return known ? symptoms.map((s) => (s === known ? symptom : s)) : [...symptoms, symptom];
}

/** Fades and clears symptoms after a record that added that much observed and moving time. */
export function aged(symptoms: readonly Symptom[], ts: number, seenMs: number, movedMs: number) {
  return symptoms.flatMap((symptom): Symptom[] => {
    if (symptom.ts === ts) return [symptom];
    if (!isFault(symptom)) {
      return symptom.weight > FADING ? [{ ...symptom, weight: symptom.weight - FADING }] : [];
    }
    const { ms, moving } = recoveryOf(symptom.cause);
    const calmMs = symptom.calmMs + Math.round(moving ? movedMs : seenMs);
    return calmMs < ms && ts - symptom.ts < LONGEST_MS ? [{ ...symptom, calmMs }] : [];
  });
}

/** Describes a detected fault as the axis report shows it. */
export function faultOf({ cause, signal, ts, value }: Detection): SignalFault {
  const { kind, seen, remedy } = CAUSES[cause];
  const when = isoTime(ts).slice(0, 16).replace('T', ' ');
  return { kind, signal, text: `At ${when} UTC, ${seen(signal, value)}. ${remedy}` };
}
