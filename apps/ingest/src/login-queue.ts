import { setTimeout as sleep } from 'node:timers/promises';

const MOST_WAITING = 10_000;
const MOST_COUNTED = 20_000;
const FORGET_MS = 600_000;
const PAUSE_STEP_MS = 10;
const MOST_PAUSE_MS = 1000;

export interface Caller {
  name: string;
  address: string;
}

interface Turn {
  caller: Caller;
  work(): Promise<void>;
  refuse(error: Error): void;
}

/** Failed logins cost their address and user name time and precedence, but never bar them. */
export class LoginQueue {
  private readonly byAddress = new Map<string, number>();
  private readonly byName = new Map<string, number>();
  private countedSince = performance.now();
  private readonly waiting: Turn[] = [];
  private isWorking = false;

  /** Counts a failure, and resolves when the caller may be told. */
  async failed({ name, address }: Caller): Promise<void> {
    const { byAddress, byName } = this;
    const now = performance.now();
    if (now - this.countedSince > FORGET_MS || byAddress.size > MOST_COUNTED) {
      for (const counts of [byAddress, byName]) counts.clear();
      this.countedSince = now;
    }
    const before = byAddress.get(address) ?? 0;
    byAddress.set(address, before + 1);
    byName.set(name, (byName.get(name) ?? 0) + 1);
    await sleep(Math.min(MOST_PAUSE_MS, before * PAUSE_STEP_MS), undefined, { ref: false });
  }

  /** Runs one at a time, so that wrong guesses cannot fill the thread pool. */
  inTurn<Result>(caller: Caller, work: () => Promise<Result>): Promise<Result> {
    return new Promise((resolve, refuse) => {
      this.waiting.push({ caller, refuse, work: () => work().then(resolve, refuse) });
      if (this.waiting.length > MOST_WAITING)
        this.waiting.shift()?.refuse(new Error('too many logins are waiting'));
      if (!this.isWorking) void this.work();
    });
  }

  private async work(): Promise<void> {
    this.isWorking = true;
    for (let turn = this.next(); turn; turn = this.next()) await turn.work();
    this.isWorking = false;
  }

  /** The one with the fewest failures, and of those the newest, which has a crowd ahead of it. */
  private next(): Turn | undefined {
    let [best, fewest] = [0, Infinity];
    this.waiting.forEach(({ caller: { name, address } }, index) => {
      const failures = (this.byAddress.get(address) ?? 0) + (this.byName.get(name) ?? 0);
      if (failures <= fewest) [best, fewest] = [index, failures];
    });
    return this.waiting.splice(best, 1)[0];
  }
}
