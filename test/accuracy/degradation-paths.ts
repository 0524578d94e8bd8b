import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { groupBy } from '#libs/duty';

/** One tested unit. `worn` is 0 when new and 1 at the limit. */
export interface Path {
  unit: string;
  points: { hours: number; worn: number }[];
}

type Row<Column extends string> = Record<Column, number>;

const rowsOf = <Column extends string>(folder: string, file: string) =>
  parse<Row<Column>>(readFileSync(join(folder, file)), { columns: true, cast: true });

function pathsOf<Item>(
  rows: Item[],
  unitOf: (row: Item) => number,
  pointOf: (row: Item) => Path['points'][number],
): Path[] {
  return [...groupBy(rows, unitOf)].map(([unit, own]) => ({
    unit: `unit-${unit}`,
    points: own.map(pointOf),
  }));
}

/** Nearly straight: a laser's operating current, in percent over new. */
export const laserPaths = (folder: string, limitPercent: number): Path[] =>
  pathsOf(
    rowsOf<'increase' | 'unit' | 'hours'>(folder, 'laser.csv'),
    ({ unit }) => unit,
    ({ hours, increase }) => ({ hours, worn: increase / limitPercent }),
  );

/** Accelerating: a fatigue crack, from its 0.9 inch notch to 1.6 inches. */
export const alloyPaths = (folder: string): Path[] =>
  pathsOf(
    rowsOf<'inches' | 'specimen' | 'megacycles'>(folder, 'alloy-a.csv'),
    ({ specimen }) => specimen,
    ({ megacycles, inches }) => ({
      hours: Math.round(megacycles * 24_000),
      worn: (inches - 0.9) / (1.6 - 0.9),
    }),
  );

/**
 * All run-in: a sliding wear scar. The test had no limit, and its three loads leave scars of very
 * different widths, so each load's limit is 90 % of its narrowest final scar: every unit passes it.
 */
export function metalWearPaths(folder: string): Path[] {
  const rows = rowsOf<'microns' | 'unit' | 'cycles' | 'grams'>(folder, 'metal-wear.csv');
  const lastCycle = Math.max(...rows.map(({ cycles }) => cycles));
  const finals = rows.filter(({ cycles }) => cycles === lastCycle);
  const limitMicrons = (grams: number) =>
    0.9 * Math.min(...finals.filter((row) => row.grams === grams).map(({ microns }) => microns));
  return pathsOf(
    rows,
    ({ unit }) => unit,
    ({ cycles, microns, grams }) => ({ hours: cycles * 8, worn: microns / limitMicrons(grams) }),
  ).map(({ unit, points }) => ({ unit, points: [{ hours: 0, worn: 0 }, ...points] }));
}
