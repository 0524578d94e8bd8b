import type { StrokeTally } from '#libs/duty';

/** Neighbouring bins hold much the same, so each is stored as its difference from the last. */
export type StrokeRow = [
  at: number,
  turnedAt: number,
  width: number,
  first: number,
  travel: number[],
  cubes: number[],
  source: StrokeTally['source'],
  fullLoad: number,
  strokes: StrokeTally['strokes'],
  jumped: number,
];

const differences = (bins: number[]) => bins.map((value, index) => value - (bins[index - 1] ?? 0));

function sums(steps: number[]): number[] {
  let sum = 0;
  return steps.map((step) => (sum += step));
}

export function packStroke(tally: StrokeTally): StrokeRow {
  const { at, turnedAt, width, first, source, fullLoad, strokes, jumped } = tally;
  const [travel, cubes] = [differences(tally.travel), differences(tally.cubes)];
  return [at, turnedAt, width, first, travel, cubes, source, fullLoad, strokes, jumped];
}

export function unpackStroke(row: StrokeRow): StrokeTally {
  const [at, turnedAt, width, first, travelSteps, cubeSteps, source, fullLoad, strokes, jumped] =
    row;
  const [travel, cubes] = [sums(travelSteps), sums(cubeSteps)];
  return { at, turnedAt, width, first, travel, cubes, source, fullLoad, strokes, jumped };
}
