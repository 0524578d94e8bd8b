import { LOAD_SOURCES, type LoadSource } from '#libs/mechanics';
import { SPEED_SOURCES, type Sample, type SampleField, type SpeedSource } from '../record.js';
import { copyWatch, type Watch } from '../signals/watch.js';
import { copySpectrum, type Spectrum, type TravelUnit } from './spectrum.js';

export interface Signal<Source> {
  source: Source;
  value: number;
  ts: number;
}

export interface Counter {
  unit: TravelUnit;
  value: number;
  ts: number;
  operatingS?: number;
  /** Its travel for each ms of running, when that was last seen. */
  perMs?: number;
  /** Its last ordinary rise, and the time that took. */
  step?: number;
  stepMs?: number;
  /** How far it is below its count before a reset or fall, or above it (negative) after a jump. */
  offCourse?: number;
  /** When it left that earlier count, and how often it has risen since. */
  leftAt?: number;
  rises?: number;
  /** What it has stepped back, and has to make up before more is counted. */
  owed?: number;
  /** In older hours, in place of `offCourse`: its value before it fell to zero. */
  beforeReset?: number;
}

/** What the duty rule carries from one record to the next. */
export interface Held {
  /** The time of the last record that carried motion or load. */
  ts: number | null;
  speed: Signal<SpeedSource> | null;
  load: Signal<LoadSource> | null;
  position: {
    mm: number;
    /** Time since that position and its loads (weighted by ms), to share the next move over. */
    waitedMs: number;
    waited: Spectrum;
    /** Trails the position by up to `NOISE_MM`, so that it stays put while an encoder rocks. */
    restMm?: number;
  } | null;
  counter?: Counter;
  /** The end of the last interval summary. */
  summedTo?: number;
  /** The signal checks' state. It is absent before the first sample, and in older stored hours. */
  watch?: Watch;
}

export const nothingHeld = (): Held => ({ ts: null, speed: null, load: null, position: null });

/** Every field is named, because copies of one shape are faster to use than a spread's. */
export function copyHeld({ ts, speed, load, position, counter, summedTo, watch }: Held): Held {
  return {
    ts,
    speed,
    load,
    position: position && { ...position, waited: copySpectrum(position.waited) },
    counter,
    summedTo,
    watch: watch && copyWatch(watch),
  };
}

const textOf = ({ ts, speed, load, position, counter, summedTo, watch }: Held) =>
  JSON.stringify([ts, speed, load, position, counter, summedTo, watch]);

export const sameHeld = (a: Held, b: Held): boolean => textOf(a) === textOf(b);

/** The last value holds, but a less direct field does not displace one that is still streaming. */
function nextSignal<Source extends SampleField>(
  held: Signal<Source> | null,
  sources: readonly Source[],
  sample: Sample,
  maxGapMs: number,
): Signal<Source> | null {
  let signal = held;
  for (const source of sources) {
    const value = sample[source];
    if (value === undefined) continue;
    const outranked =
      signal !== null &&
      sample.ts - signal.ts <= maxGapMs &&
      sources.indexOf(signal.source) < sources.indexOf(source);
    if (value !== null && !outranked) return { source, value, ts: sample.ts };
    if (value === null && signal?.source === source) signal = null;
  }
  return signal;
}

/** The load that a sample itself carries. */
export const loadOf = (sample: Sample) => nextSignal(null, LOAD_SOURCES, sample, 0);

/** Whether a sample leaves a held value as it is. */
export function keeps(sample: Sample, held: Signal<SampleField> | null): boolean {
  const value = held && sample[held.source];
  return !held || value === undefined || value === held.value;
}

const NOISE_MM = 0.01;

export function restAfter({ position }: Held, mm: number): number {
  return Math.min(Math.max(position?.restMm ?? position?.mm ?? mm, mm - NOISE_MM), mm + NOISE_MM);
}

export function hold(held: Held, sample: Sample, maxGapMs: number): void {
  held.ts = sample.ts;
  held.speed = nextSignal(held.speed, SPEED_SOURCES, sample, maxGapMs);
  held.load = nextSignal(held.load, LOAD_SOURCES, sample, maxGapMs);
  const mm = sample.position_mm;
  if (mm === undefined) return;
  held.position = mm === null ? null : { mm, waitedMs: 0, waited: [], restMm: restAfter(held, mm) };
}
