import { CLOCK_TOLERANCE_MS } from '#libs/duty';

const PROBATION_MS = 30_000;

/** The wall clock, except that a large step of it is believed only once it has lasted. */
export class HostClock {
  /** Told when a step is first seen, and when it is believed. */
  onStep: (stepMs: number, believed: boolean) => void = () => {};
  private offset: number;
  private doubted?: { offset: number; since: number };

  constructor(
    readonly wall = () => Date.now(),
    private readonly elapsed = () => performance.now(),
  ) {
    this.offset = wall() - elapsed();
  }

  readonly now = (): number => {
    const [wall, elapsed] = [this.wall(), this.elapsed()];
    const offset = wall - elapsed;
    const step = offset - this.offset;
    if (Math.abs(step) > CLOCK_TOLERANCE_MS) {
      if (!this.doubted || Math.abs(offset - this.doubted.offset) > CLOCK_TOLERANCE_MS) {
        this.doubted = { offset, since: elapsed };
        this.onStep(step, false);
      }
      if (elapsed - this.doubted.since < PROBATION_MS) return Math.round(elapsed + this.offset);
      this.onStep(step, true);
    }
    this.doubted = undefined;
    this.offset = offset;
    return wall;
  };

  readonly latest = (): number => Math.max(this.now(), this.wall());

  /** While a step is doubted, a sender's stamp tells which time it arrived at. */
  arrivalOf(ts: number, now: number): number {
    if (!this.doubted) return now;
    const stepped = Math.round(now + this.doubted.offset - this.offset);
    return Math.abs(ts - stepped) < Math.abs(ts - now) ? stepped : now;
  }
}

export const hostClock = new HostClock();
