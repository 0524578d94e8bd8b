import { messageOf } from '#libs/errors';
import type { Logger } from './logger.js';

export interface Readiness {
  ready: boolean;
  /** For each part, "ok" or what is wrong with it. */
  checks: Record<string, string>;
}

export interface Figure {
  help: string;
  value: number;
  isCounter: boolean;
}

/** The monitor of another thread. */
type Other = Pick<Monitor, 'figures' | 'readiness'>;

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

/** Begins to count the process's own figures. A thread does without the Prometheus client. */
export const loadMetrics = () => import('./metrics.js');

const probed = <Result>(probe: () => Result | Promise<Result>) =>
  within(PROBE_TIMEOUT_MS, (async () => probe())());

/** How a process tells the outside how it is doing: its log, its metrics and its readiness. */
export class Monitor {
  private readonly own = new Map<string, Figure & { read?: () => number | Promise<number> }>();
  private readonly probes = new Map<string, () => unknown>();
  private readonly optional = new Set<string>();
  private other?: Other;
  private ofOther = new Map<string, Figure>();

  constructor(readonly logger: Logger) {}

  counter(name: string, help: string): { inc(by?: number): void } {
    const figure = { help, value: 0, isCounter: true };
    this.own.set(name, figure);
    return { inc: (by = 1) => void (figure.value += by) };
  }

  /** A gauge that is read at each scrape. It keeps its last value while it cannot be read. */
  gauge(name: string, help: string, read: () => number | Promise<number>): void {
    this.own.set(name, { help, value: 0, isCounter: false, read });
  }

  /** Adds the figures and the checks of the ingest thread to these. */
  include(other: Other): void {
    this.other = other;
  }

  async figures(): Promise<Map<string, Figure>> {
    const reading = [...this.own.values()].map(async (figure) => {
      if (figure.read) figure.value = await probed(figure.read).catch(() => figure.value);
    });
    const ofOther = await probed(() => this.other?.figures()).catch(() => undefined);
    await Promise.all(reading);
    const figures = new Map((this.ofOther = ofOther ?? this.ofOther));
    for (const [name, { help, value, isCounter }] of this.own) {
      figures.set(name, { help, value: value + (figures.get(name)?.value ?? 0), isCounter });
    }
    return figures;
  }

  async registry() {
    return (await loadMetrics()).registryOf(this);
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
    const ofOther = probed(() => this.other?.readiness()).then(
      (other) => Object.entries(other?.checks ?? {}),
      (error): Array<[string, string]> => [['mqtt', messageOf(error)]],
    );
    const own = await Promise.all(
      [...this.probes].map(async ([part, probe]): Promise<[string, string]> => {
        return [part, await probed(probe).then(() => 'ok', messageOf)];
      }),
    );
    const others = (await ofOther).filter(
      ([part, state]) => state !== 'ok' || !this.probes.has(part),
    );
    const states = [...own, ...others];
    return {
      ready: states.every(([part, state]) => state === 'ok' || this.optional.has(part)),
      checks: Object.fromEntries(states),
    };
  }
}
