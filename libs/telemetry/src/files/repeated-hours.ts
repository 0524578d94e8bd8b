import { DAY_MS } from '#libs/duty';

/** One axis's rows in one repeated hour. */
interface Passage {
  firstLine: number;
  /** Whether the row before it was earlier, if there was one. */
  fromEarlier?: boolean;
  rows: number;
  lastLine: number;
  lastWall: number;
  /** How often time steps on or back, and the last line at which it does. */
  on: [count: number, line: number];
  back: [count: number, line: number];
  /** Rows from outside the hour lie among them. */
  scattered: boolean;
}

const keyOf = (axis: string, wall: number) => `${Math.round(wall / DAY_MS / 2)} ${axis}`;

/** Tells apart the two runs of the hour that repeats when clocks go back, by where time jumps. */
export class RepeatedHours {
  private readonly passages = new Map<string, Passage>();
  private readonly previous = new Map<string, number>();

  see(axis: string, line: number, wall: number, repeated: boolean): void {
    const previous = this.previous.get(axis);
    this.previous.set(axis, wall);
    if (!repeated) return;
    const passage = this.passages.get(keyOf(axis, wall));
    if (!passage) {
      this.passages.set(keyOf(axis, wall), {
        firstLine: line,
        fromEarlier: previous === undefined ? undefined : previous < wall,
        rows: 1,
        lastLine: line,
        lastWall: wall,
        on: [0, 0],
        back: [0, 0],
        scattered: false,
      });
      return;
    }
    if (previous !== passage.lastWall) passage.scattered = true;
    if (wall > passage.lastWall) passage.on = [passage.on[0] + 1, line];
    if (wall < passage.lastWall) passage.back = [passage.back[0] + 1, line];
    passage.rows += 1;
    passage.lastLine = line;
    passage.lastWall = wall;
  }

  /** 0 for the first run and 1 for the second, or the hour's first line if order does not tell. */
  runOf(axis: string, line: number, wall: number): 0 | 1 | { unsettledFrom: number } {
    const passage = this.passages.get(keyOf(axis, wall));
    if (!passage) return { unsettledFrom: line };
    const { on, back, rows, fromEarlier } = passage;
    const rising = fromEarlier ?? on[0] > back[0];
    const hourly = rows === 2 && on[0] + back[0] === 0;
    const [jumps, jumpLine] = hourly ? [1, passage.lastLine] : rising ? back : on;
    if (jumps !== 1 || passage.scattered || (fromEarlier === undefined && on[0] === back[0])) {
      return { unsettledFrom: passage.firstLine };
    }
    return line >= jumpLine === rising ? 1 : 0;
  }
}
