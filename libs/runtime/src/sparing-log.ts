import type { Logger } from './logger.js';

const PERIOD_MS = 5000;

/** Warnings that a client can cause at will: one of each kind a period, counting the others. */
export class SparingLog {
  private readonly kinds = new Map<string, { at: number; skipped: number }>();

  constructor(private readonly logger: Logger) {}

  warn(fields: object, message: string): void {
    const at = performance.now();
    const last = this.kinds.get(message);
    if (last && at - last.at < PERIOD_MS) {
      last.skipped += 1;
      return;
    }
    this.kinds.set(message, { at, skipped: 0 });
    this.logger.warn({ ...fields, not_logged: last?.skipped || undefined }, message);
  }
}
