// The locked packages of a folder. Needs only Node.
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const ROOT = fileURLToPath(new URL('..', import.meta.url));
/** Grafana's own components, which are too large to be among the product's packages. */
export const PREVIEW = join(ROOT, 'dashboards/preview/page');

const readJson = (path) => JSON.parse(readFileSync(path, 'utf8'));

export function hasPackages(folder) {
  const { packages } = readJson(join(folder, 'package-lock.json'));
  return Object.entries(packages).every(([path, locked]) => {
    if (path === '' || locked.optional) return true;
    const manifest = join(folder, path, 'package.json');
    // Some packages write their version with a leading v, which the lock leaves out.
    return existsSync(manifest) && readJson(manifest).version.replace(/^v/, '') === locked.version;
  });
}

export function installPackages(folder, what) {
  if (hasPackages(folder)) return;
  console.error(`Installing ${what}...`);
  const { status } = spawnSync('npm ci --include=dev --ignore-scripts --no-audit --no-fund', {
    cwd: folder,
    shell: true,
    stdio: ['ignore', 2, 2],
  });
  if (status !== 0) process.exit(status ?? 1);
}
