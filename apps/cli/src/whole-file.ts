import { chmod, realpath, rename, rm, stat, writeFile } from 'node:fs/promises';
import { codeOf, InputError, messageOf } from '#libs/errors';

export const createFile = (path: string, text: string, force = false) =>
  writeFile(path, text, { flag: force ? 'w' : 'wx' }).catch((error: unknown) => {
    throw new InputError(
      codeOf(error) === 'EEXIST'
        ? `${path} exists already. Choose another --out, or add --force to overwrite it.`
        : `${path} cannot be written: ${messageOf(error)}`,
    );
  });

/** Replaces a file in one step, as a running service reads the fleet file whenever it changes. */
export async function replaceFile(path: string, text: string): Promise<void> {
  const target = await realpath(path).catch(() => path);
  const draft = `${target}.${process.pid}.tmp`;
  try {
    const old = await stat(target).catch(() => undefined);
    if (old && !old.isFile()) throw new Error('it is not a plain file');
    await writeFile(draft, text, { flag: 'wx' });
    if (old) await chmod(draft, old.mode);
    await rename(draft, target);
  } catch (error) {
    await rm(draft, { force: true });
    throw new InputError(`${path} cannot be written: ${messageOf(error)}`);
  }
}
