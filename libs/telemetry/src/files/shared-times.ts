import { InputError } from '#libs/errors';
import type { FileHints, Tell } from './file-options.js';
import type { Layout } from './layout.js';
import type { RowTimes } from './row-times.js';
import { isFilled, type Cell, type Row } from './table.js';

/** The resolutions that a logger's clock may have. */
const GRAINS_MS = [60_000, 1000, 100, 10];
/** A clash is two values under one time. Fewer than this are taken as corrections, and merge. */
const LEAST_CLASHES = 5;

/** Rows of one axis or tag that follow each other under one time. */
interface Run {
  ts: number;
  firstLine: number;
  rows: number;
  values: Map<number, Cell>;
}

/** Finds motion that was logged more often than its clock ticks, and gives each row a time again. */
export class SharedTimes {
  private readonly open = new Map<string, Run>();
  /** The length of each run of several rows, by its first line. */
  private readonly lengths = new Map<number, number>();
  private grains = GRAINS_MS;
  private stepMs = Infinity;
  private direction = 0;
  private readonly count = { values: 0, repeats: 0, clashes: 0 };
  private firstClash = 0;

  constructor(private readonly timeOf: RowTimes) {}

  see(row: Row, layout: Layout): void {
    let ts: number;
    try {
      ts = this.timeOf(row, layout);
    } catch (error) {
      if (error instanceof InputError) return;
      throw error;
    }
    const series = layout.seriesOf(row.cells);
    let run = this.open.get(series);
    if (run?.ts === ts) this.lengths.set(run.firstLine, ++run.rows);
    else {
      if (run) {
        this.stepMs = Math.min(this.stepMs, Math.abs(ts - run.ts));
        this.direction += Math.sign(ts - run.ts);
      }
      this.grains = this.grains.filter((grain) => ts % grain === 0);
      this.open.set(series, (run = { ts, firstLine: row.line, rows: 1, values: new Map() }));
    }
    for (const { index } of layout.duty) {
      const [cell = '', before] = [row.cells[index], run.values.get(index)];
      if (!isFilled(cell)) continue;
      run.values.set(index, cell);
      this.count.values += 1;
      if (before === undefined) continue;
      this.count.repeats += 1;
      if (before !== cell && this.count.clashes++ === 0) this.firstClash = row.line;
    }
  }

  /** `timeOf`, with rows that share a time spread evenly if the clock is coarse or `rule` asks. */
  settle(timeOf: RowTimes, rule: FileHints['sameTime'], tell: Tell): RowTimes {
    const { values, repeats, clashes } = this.count;
    const [grain] = this.grains;
    const stepMs = this.stepMs === Infinity ? (grain ?? 1) : this.stepMs;
    const isCoarse = stepMs === grain && clashes >= LEAST_CLASHES && repeats >= values / 3;
    if (rule !== 'spread' && !isCoarse) {
      if (clashes >= Math.max(LEAST_CLASHES, values / 20)) {
        tell(
          this.firstClash,
          'many rows share a time and differ, so only the largest of their values count. If they followed one another, give --same-time spread.',
        );
      }
      return timeOf;
    }
    if (clashes > 0) {
      tell(
        this.firstClash,
        `rows share a time, and are spread evenly over its ${stepMs / 1000} s in their order. If they are repeats, give --same-time merge.`,
      );
    }
    const runs = new Map<string, { ts: number; rows: number; taken: number }>();
    return (row, layout) => {
      const ts = timeOf(row, layout);
      if (layout.faultIn(row)) return ts;
      const series = layout.seriesOf(row.cells);
      let run = runs.get(series);
      if (run?.ts !== ts)
        runs.set(series, (run = { ts, rows: this.lengths.get(row.line) ?? 1, taken: 0 }));
      const index = this.direction < 0 ? run.rows - ++run.taken : run.taken++;
      return ts + Math.floor((stepMs * index) / run.rows);
    };
  }
}
