import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { TestContext } from 'vitest';

export const PUBLIC_DATA =
  process.env.SCREWLIFE_PUBLIC_DATA ??
  fileURLToPath(new URL('../../../shared/data', import.meta.url));

/** Skips a test, saying why. In CI nothing may be missing, so there it fails instead. */
export function skipUnless(context: TestContext, present: boolean, reason: string) {
  if (present) return;
  if (process.env.CI === 'true') throw new Error(reason);
  console.warn(`Skipped "${context.task.name}": ${reason}`);
  context.skip(reason);
}

/** The path of a public data set, which is not part of the repository. */
export function publicData(context: TestContext, name: string) {
  const path = join(PUBLIC_DATA, name);
  const reason = `${name} was not found. Set SCREWLIFE_PUBLIC_DATA to the folder that holds it.`;
  skipUnless(context, existsSync(path), reason);
  return path;
}
