import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { gunzipSync, gzipSync } from 'node:zlib';

export const TODAY = fileURLToPath(new URL('../..', import.meta.url));
export const FLEET = fileURLToPath(new URL('fleet.yaml', import.meta.url));
const RELEASES = fileURLToPath(new URL('releases', import.meta.url));

export const releaseNames = () => readdirSync(RELEASES);

/** The folder of one release's recording. */
export function recordingOf(name: string) {
  const path = (...parts: string[]) => join(RELEASES, name, ...parts);
  return {
    path,
    read: (file: string) =>
      JSON.parse(gunzipSync(readFileSync(path(`${file}.json.gz`))).toString()),
    write: (file: string, document: unknown) =>
      writeFileSync(path(`${file}.json.gz`), gzipSync(JSON.stringify(document), { level: 9 })),
    packFolder(folder: string) {
      mkdirSync(path('folder'));
      for (const file of readdirSync(folder)) {
        const packed = gzipSync(readFileSync(join(folder, file)), { level: 9 });
        writeFileSync(path('folder', `${file}.gz`), packed);
      }
    },
    unpackFolder(folder: string) {
      mkdirSync(folder);
      for (const file of readdirSync(path('folder'))) {
        const bytes = gunzipSync(readFileSync(path('folder', file)));
        writeFileSync(join(folder, file.replace(/\.gz$/, '')), bytes);
      }
    },
  };
}
