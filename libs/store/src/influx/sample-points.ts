import { groupBy, startOfHour, STORED_FIELDS, type Sample } from '#libs/duty';
import type { Series } from './connection.js';
import { line } from './line.js';

// A string field holds 64 kB.
const SAMPLES_A_CHUNK = 150;

/** InfluxDB has no null, so `unknown` lists those fields. A number written later outranks it. */
export function sampleLine(series: string, sample: Sample): string {
  let fields = '';
  let unknown = '';
  for (const field of STORED_FIELDS) {
    const value = sample[field];
    if (value === null) unknown += ` ${field}`;
    else if (value !== undefined) fields += `,${field}=${value}`;
  }
  if (unknown) fields += `,unknown="${unknown.slice(1)}"`;
  return `${series} ${fields.slice(1)} ${sample.ts}`;
}

export function samplesOf({ columns, values }: Series): Sample[] {
  const places = STORED_FIELDS.map((field) => [field, columns.indexOf(field)] as const);
  const unknownAt = columns.indexOf('unknown');
  return values.map((row) => {
    const sample: Sample = { ts: row[0] as number };
    const unknown = (row[unknownAt] as string | null | undefined)?.split(' ');
    for (const [field, place] of places) {
      const value = row[place];
      if (typeof value === 'number') sample[field] = value;
      else if (unknown?.includes(field)) sample[field] = null;
    }
    return sample;
  });
}

/**
 * The server refuses a point that is older than its policy. Old samples therefore go in as
 * chunks stamped with the time of writing, and expire from then.
 */
export function backfillLines(series: string, samples: Sample[], stamp: () => number): string[] {
  const lines: string[] = [];
  for (const [hour, ofHour] of groupBy(samples, ({ ts }) => startOfHour(ts))) {
    for (let first = 0; first < ofHour.length; first += SAMPLES_A_CHUNK) {
      const body = JSON.stringify(ofHour.slice(first, first + SAMPLES_A_CHUNK));
      lines.push(line(series, { hour, body }, stamp()));
    }
  }
  return lines;
}
