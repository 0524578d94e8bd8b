import { Counter, Gauge, Registry } from 'prom-client';
import { messageOf } from '#libs/errors';
import type { Logger } from './logger.js';

export interface Readiness {
  ready: boolean;
  /** For each part, "ok" or what is wrong with it. */
  checks: Record<string, string>;
}

const PROBE_TIMEOUT_MS = 2000;

/** Settles as `work` does, or rejects once `ms` have passed. */
export async function within<Result>(ms: number, work: Promise<Result>): Promise<Result> {
  let timer: NodeJS.Timeout | undefined;
  const timeout = new Promise<never>((_, reject) => {
    timer = setTimeout(() => reject(new Error(`no answer within ${ms / 1000} s`)), ms);
  });
  try {
    return await Promise.race([work, timeout]);
  } finally {
    clearTimeout(timer);
  }
}

/** How a process tells the outside how it is doing: its log, its metrics and its readiness. */
export class Monitor {
  readonly registry = new Registry();
  private readonly probes = new Map<string, () => unknown>();
  private readonly optional = new Set<string>();

  constructor(readonly logger: Logger) {
    const readiness = () => this.readiness();
    new Gauge({
      name: 'screwlife_part_up',
      help: 'Whether each part that readiness depends on is working.',
      labelNames: ['part'],
      registers: [this.registry],
      async collect() {
        const { checks } = await readiness();
        for (const [part, state] of Object.entries(checks)) {
          this.set({ part }, Number(state === 'ok'));
        }
      },
    });
  }

  counter(name: string, help: string): Counter {
    return new Counter({ name: `screwlife_${name}`, help, registers: [this.registry] });
  }

  /** A gauge that is read at each scrape. It keeps its last value while it cannot be read. */
  gauge(name: string, help: string, read: () => number | Promise<number>): void {
    new Gauge({
      name: `screwlife_${name}`,
      help,
      registers: [this.registry],
      async collect() {
        const value = await within(PROBE_TIMEOUT_MS, (async () => read())()).catch(() => null);
        if (value !== null) this.set(value);
      },
    });
  }

  /** Readiness needs `probe` to return, or resolve, without an error. */
  require(part: string, probe: () => unknown): void {
    this.probes.set(part, probe);
  }

  /** Readiness names what `probe` throws, and is not lost by it: the rest still works. */
  mention(part: string, probe: () => unknown): void {
    this.optional.add(part);
    this.require(part, probe);
  }

  async readiness(): Promise<Readiness> {
    const states = await Promise.all(
      [...this.probes].map(async ([part, probe]): Promise<[string, string]> => {
        const outcome = within(PROBE_TIMEOUT_MS, (async () => probe())());
        return [part, await outcome.then(() => 'ok', messageOf)];
      }),
    );
    return {
      ready: states.every(([part, state]) => state === 'ok' || this.optional.has(part)),
      checks: Object.fromEntries(states),
    };
  }
}
