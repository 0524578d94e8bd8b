import { parentPort, Worker, type WorkerOptions } from 'node:worker_threads';
import { DamageError, InputError, messageOf, OutageError } from '#libs/errors';

type Calls<Api> = { [Name in keyof Api]: (...args: never[]) => unknown };
type Call = [id: number, name: string, args: unknown[]];
/** An error loses its class on the way, so it goes as data. */
type Failure = { kind: number; message: string; stack?: string };
type Reply = { id: number; result?: unknown; failure?: Failure } | { id?: undefined };

const KINDS = [InputError, OutageError, DamageError];

/** A worker thread whose module calls `answerCalls`. Arguments and results are copied. */
export class Thread<Api extends Calls<Api>> {
  /** Called when the thread calls `nudge`. */
  onNudge = () => {};
  /** Called if the thread fails by itself. Its calls are rejected in any case. */
  onFailure: (error: Error) => void = () => {};
  private readonly worker: Worker;
  private readonly waiting = new Map<number, [(result: never) => void, (error: Error) => void]>();
  private calls = 0;
  private ended?: Error;

  constructor(module: URL, options: WorkerOptions = {}) {
    this.worker = new Worker(module, options)
      .on('message', (reply: Reply) => this.hear(reply))
      .on('error', (error: Error) => {
        this.rejectAll(error);
        this.onFailure(error);
      });
  }

  call<Name extends keyof Api & string>(name: Name, ...args: Parameters<Api[Name]>) {
    return new Promise<Awaited<ReturnType<Api[Name]>>>((resolve, reject) => {
      if (this.ended) return reject(this.ended);
      this.worker.postMessage([++this.calls, name, args] satisfies Call);
      this.waiting.set(this.calls, [resolve, reject]);
    });
  }

  private hear(reply: Reply): void {
    if (reply.id === undefined) return this.onNudge();
    const [resolve, reject] = this.waiting.get(reply.id) ?? [];
    this.waiting.delete(reply.id);
    if (!reply.failure) return resolve?.(reply.result as never);
    const { kind, message, stack } = reply.failure;
    reject?.(Object.assign(new (KINDS[kind] ?? Error)(message), { stack }));
  }

  private rejectAll(error: Error): void {
    this.ended ??= error;
    for (const [, reject] of this.waiting.values()) reject(error);
    this.waiting.clear();
  }

  async end(): Promise<void> {
    this.rejectAll(new OutageError('The service is stopping.'));
    await this.worker.terminate();
  }
}

export function answerCalls<Api extends Calls<Api>>(api: Api): void {
  const answer = async ([id, name, args]: Call) => {
    try {
      const result = await api[name as keyof Api](...(args as never[]));
      parentPort?.postMessage({ id, result } satisfies Reply);
    } catch (error) {
      const kind = KINDS.findIndex((known) => error instanceof known);
      const failure = { kind, message: messageOf(error), stack: (error as Error | null)?.stack };
      parentPort?.postMessage({ id, failure } satisfies Reply);
    }
  };
  parentPort?.on('message', (call: Call) => void answer(call));
}

export const nudge = (): void => parentPort?.postMessage({} satisfies Reply);
