// Merges samples that share a time, with the same result in whatever order they arrived.
import {
  CONTESTED_FIELDS,
  SAMPLE_FIELDS,
  STORED_FIELDS,
  type Sample,
  type TelemetryRecord,
} from '../record.js';

type Value = number | null | undefined;

/**
 * Settles two values for one field and time, whichever came first: a number beats unknown, the
 * larger magnitude wins (the safe side for wear), and of two equal magnitudes the positive one.
 */
export function mergeValue(a: Value, b: Value): Value {
  if (a == null) return b === undefined ? a : b;
  if (b == null) return a;
  const lead = Math.abs(a) - Math.abs(b);
  return lead > 0 ? a : lead < 0 ? b : Math.max(a, b);
}

/** A bit for each field that has had two different values. Their order does not matter. */
function contestedBy(a: Sample, b: Sample): number {
  return CONTESTED_FIELDS.reduce(
    (bits, field, bit) =>
      a[field] != null && b[field] != null && a[field] !== b[field] ? bits | (1 << bit) : bits,
    (a.contested ?? 0) | (b.contested ?? 0),
  );
}

export function mergeSample(a: Sample, b: Sample): Sample {
  const merged: Sample = { ts: a.ts };
  for (const field of SAMPLE_FIELDS) {
    const value = mergeValue(a[field], b[field]);
    if (value !== undefined) merged[field] = value;
  }
  const contested = contestedBy(a, b);
  if (contested) merged.contested = contested;
  return merged;
}

export const sameSample = (a: Sample, b: Sample): boolean =>
  STORED_FIELDS.every((field) => a[field] === b[field]);

/** In time order, one sample for each time. */
export function mergeSamples(samples: readonly Sample[]): Sample[] {
  if (samples.every(({ ts }, index) => index === 0 || (samples[index - 1] as Sample).ts < ts))
    return [...samples];
  const merged: Sample[] = [];
  for (const sample of samples.toSorted((a, b) => a.ts - b.ts)) {
    const last = merged[merged.length - 1];
    if (last?.ts === sample.ts) merged[merged.length - 1] = mergeSample(last, sample);
    else merged.push(sample);
  }
  return merged;
}

/** The streaming fields of a record; null if it has none. */
export function sampleOf(record: TelemetryRecord): Sample | null {
  const sample = hasMark(record) ? mergeSample(record, record) : record;
  for (const field in sample) if (field !== 'ts') return sample;
  return null;
}

/** Whether a record says something that is kept for good: a reading, an event or a remark. */
export const hasMark = (record: TelemetryRecord): boolean =>
  record.backlash_mm !== undefined ||
  record.event !== undefined ||
  record.at_mm !== undefined ||
  record.compensation_mm !== undefined ||
  record.friction_nm !== undefined ||
  record.friction_speed_mm_s !== undefined ||
  record.by !== undefined ||
  record.note !== undefined ||
  record.reason !== undefined;
