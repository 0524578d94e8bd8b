import { availableParallelism } from 'node:os';
import { messageOf } from '#libs/errors';
import type { ForecastHelper, ForecastJob } from '#libs/ledger';
import type { FleetExperience } from '#libs/prognosis';
import type { ForecastCalls } from './forecast-worker.js';
import type { StorageSettings } from './settings.js';
import { Thread } from './thread.js';

const CORES = availableParallelism();
/** A thread takes a second or two to load and to become fast. */
const WORTH_STARTING_MS = 3000;
const IDLE_MS = 5000;
const REST_AFTER_FAULT_MS = 60_000;

/** Shares a long queue of forecasts. It ends when it is idle, and so frees its memory. */
export class ForecastThread implements ForecastHelper {
  private thread?: Thread<ForecastCalls>;
  private ready = false;
  private busy = 0;
  private idle?: NodeJS.Timeout;
  private restUntil = 0;
  /** The siblings' experience that the thread has, by screw. */
  private readonly sent = new Map<string, FleetExperience>();

  constructor(
    private readonly storage: StorageSettings,
    private readonly warn: (message: string) => void,
  ) {}

  isReadyFor(workMs: () => number, ingestIsBusy: boolean): boolean {
    const hasCore = CORES > 1 + Number(ingestIsBusy);
    const mayStart = hasCore && !this.thread && performance.now() >= this.restUntil;
    if (mayStart && workMs() >= WORTH_STARTING_MS) void this.start();
    return this.ready && hasCore;
  }

  private async start(): Promise<void> {
    const thread = new Thread<ForecastCalls>(new URL('./forecast-worker.js', import.meta.url));
    this.thread = thread;
    this.idle = setTimeout(() => this.endIfIdle(), IDLE_MS).unref();
    await this.attempt(() => thread.call('open', this.storage));
    this.ready = this.thread === thread;
  }

  async forecast(job: ForecastJob, experience: FleetExperience) {
    const { thread, sent } = this;
    if (!thread) return undefined;
    const lessons = sent.get(job.screw) === experience ? undefined : experience.lessonsByAxis;
    sent.set(job.screw, experience);
    return this.attempt(() => thread.call('forecast', job, lessons));
  }

  private async attempt<Result>(work: () => Promise<Result>): Promise<Result | undefined> {
    const { thread } = this;
    this.busy += 1;
    try {
      return await work();
    } catch (error) {
      // Its other jobs end with it, and are no news.
      if (thread !== this.thread) return undefined;
      this.warn(`Forecasts go on in one thread for a minute: ${messageOf(error)}`);
      this.restUntil = performance.now() + REST_AFTER_FAULT_MS;
      await this.close();
      return undefined;
    } finally {
      this.busy -= 1;
      this.idle?.refresh();
    }
  }

  private endIfIdle(): void {
    if (this.busy === 0) void this.close();
  }

  async close(): Promise<void> {
    const { thread } = this;
    clearTimeout(this.idle);
    [this.thread, this.idle, this.ready] = [undefined, undefined, false];
    this.sent.clear();
    await thread?.end();
  }
}
