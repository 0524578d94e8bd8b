import { InputError } from './input-error.js';

/** A server that we depend on did not do its part. Trying again later may work. */
export class OutageError extends Error {
  override readonly name = 'OutageError';
}

/** Stored data cannot be read. */
export class DamageError extends Error {
  override readonly name = 'DamageError';
}

/** Runs `prepare` on first use, and again on each later use until it has once succeeded. */
export function untilDone<Result>(prepare: () => Promise<Result>): () => Promise<Result> {
  let attempt: Promise<Result> | undefined;
  return () =>
    (attempt ??= prepare().catch((error: unknown) => {
      attempt = undefined;
      throw error;
    }));
}

/** Whether an error's message says all that is needed, so that no stack trace is wanted. */
export const isForUsers = (error: unknown): error is Error =>
  [InputError, OutageError, DamageError].some((kind) => error instanceof kind);
