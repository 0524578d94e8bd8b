import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';

const TICKS_A_SECOND = 100;

export const median = (values: number[]) => values.toSorted((a, b) => a - b)[values.length >> 1];
export const percentile = (values: number[], share: number) =>
  values.toSorted((a, b) => a - b)[Math.ceil(share * values.length) - 1];

/** The median of each figure of some runs. */
export const medians = (runs) =>
  Object.fromEntries(Object.keys(runs[0]).map((key) => [key, median(runs.map((run) => run[key]))]));

export async function seconds(work: () => Promise<unknown>) {
  const began = performance.now();
  await work();
  return (performance.now() - began) / 1000;
}

export async function until(what: string, done: () => unknown, everyMs = 50, limitS = 300) {
  for (const deadline = Date.now() + 1000 * limitS; !(await done()); await sleep(everyMs)) {
    if (Date.now() > deadline) throw new Error(`Gave up waiting until ${what}.`);
  }
}

/** A figure counts only if the work behind it was done right. */
export function verify(what: string, found: number, expected: number) {
  if (Math.abs(found - expected) > 1e-9 * expected || Number.isNaN(found)) {
    throw new Error(`${what}: found ${found}, expected ${expected}.`);
  }
}

export async function inScratch<Result>(work: (folder: string) => Promise<Result>) {
  const folder = mkdtempSync(join(tmpdir(), 'screwlife-bench-'));
  try {
    return await work(folder);
  } finally {
    rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
  }
}

/** A process whose processor time and memory are read from Linux's /proc. */
export function metered(args: string[], { command = process.execPath, env = {} } = {}) {
  const child = spawn(command, args, {
    env: { ...process.env, ...env },
    stdio: ['ignore', 'pipe', 'pipe'],
  });
  const stopWithUs = () => child.kill('SIGKILL');
  process.once('exit', stopWithUs);
  const exited = once(child, 'close').finally(() => process.off('exit', stopWithUs));
  let output = '';
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (text) => (output += text));
  const proc = (name: string) => readFileSync(`/proc/${child.pid}/${name}`, 'utf8');
  return {
    exited,
    output: () => output,
    running: () => child.exitCode === null,
    cpuSeconds() {
      const fields = proc('stat').split(') ')[1].split(' ');
      return (Number(fields[11]) + Number(fields[12])) / TICKS_A_SECOND;
    },
    nowMib: () => Number(/VmRSS:\s*(\d+)/.exec(proc('status'))?.[1]) / 1024,
    peakMib: () => Number(/VmHWM:\s*(\d+)/.exec(proc('status'))?.[1]) / 1024,
    async printed(pattern: RegExp) {
      await until(
        `it prints ${pattern}`,
        () => pattern.test(output) || child.exitCode !== null,
        10,
      );
      return pattern.exec(output) ?? Promise.reject(new Error(`It ended early: ${output}`));
    },
    async stop() {
      child.kill('SIGTERM');
      await exited;
    },
  };
}
