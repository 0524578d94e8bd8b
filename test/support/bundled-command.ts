// The tests start the command hundreds of times, and Node takes longer to find and compile its 1,500
// modules than most of those runs take to work. So they start the build as one precompiled script.
import { spawn } from 'node:child_process';
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import * as fs from 'node:fs';
import { isBuiltin } from 'node:module';
import { dirname, join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';

const ROOT = fileURLToPath(new URL('../..', import.meta.url));
const CACHE = join(ROOT, '.cache/command');
const DAY_MS = 86_400_000;
const STARTER = fileURLToPath(new URL('bundle-starter.cjs', import.meta.url));
/** One has a binary, and we patch the other's inner modules. */
const NOT_BUNDLED = /^(libsql|kafkajs)$/;
/** Optional parts of Nest. */
const NOT_INSTALLED = [
  ...['class-transformer', 'class-validator'],
  ...['microservices', 'platform-express', 'websockets'].map((name) => `@nestjs/${name}`),
  ...['multipart', 'static', 'view'].map((name) => `@fastify/${name}`),
];

export const MAIN = join(ROOT, 'dist/apps/cli/src/main.js');
const INGEST_WORKER = join(ROOT, 'dist/apps/ingest/src/ingest-worker.js');

function buildDigest() {
  const built = fs
    .readdirSync(join(ROOT, 'dist'), { recursive: true })
    .filter((name) => name.endsWith('.js') && !name.includes('assets'))
    .map((name) => join(ROOT, 'dist', name));
  const inputs = [join(ROOT, 'package-lock.json'), fileURLToPath(import.meta.url), STARTER];
  const hash = createHash('sha256').update(process.version + ROOT);
  for (const path of [...inputs, ...built.sort()]) hash.update(fs.readFileSync(path));
  return hash.digest('hex').slice(0, 12);
}

const asScript = {
  name: 'as-script',
  setup(build) {
    // A script has no `import`.
    build.onResolve({ filter: /^[\w:/]+$/ }, ({ path, kind }) => {
      if (!isBuiltin(path) && !NOT_BUNDLED.test(path)) return;
      return kind === 'require-call' ? { path, external: true } : { path, namespace: 'required' };
    });
    build.onLoad({ filter: /./, namespace: 'required' }, ({ path }) => ({
      contents: `module.exports = require('${path}');`,
    }));
    // Each module goes on finding the files that lie beside it.
    build.onLoad({ filter: /\.[cm]?js$/ }, ({ path }) => ({
      contents: fs
        .readFileSync(path, 'utf8')
        .replace(/new URL\('\.\/(ingest-worker)\.js', import\.meta\.url\)/, "workerPath('$1')")
        .replaceAll('import.meta.url', JSON.stringify(pathToFileURL(path)))
        .replace(/(?<!(const|let|var) )\b__dirname\b/g, JSON.stringify(dirname(path))),
    }));
  },
};

async function bundleInto(folder: string) {
  const { build } = await import('esbuild');
  const entryPoints = { main: MAIN, 'ingest-worker': INGEST_WORKER };
  await build({
    entryPoints,
    outdir: folder,
    bundle: true,
    platform: 'node',
    format: 'esm',
    external: NOT_INSTALLED,
    supported: { 'dynamic-import': false },
    ignoreAnnotations: true,
    tsconfigRaw: {},
    legalComments: 'none',
    minifyWhitespace: true,
    lineLimit: 200,
    logLevel: 'error',
    plugins: [asScript],
  });
  for (const name in entryPoints) fs.copyFileSync(STARTER, join(folder, `${name}.cjs`));
}

/** A short demo runs most of the code, and so leaves it compiled. */
async function compileIn(folder: string) {
  const args = 'demo --axes 2 --days 2 --http-port 0 --mqtt-port 0'.split(' ');
  const demo = spawn(process.execPath, [join(folder, 'main.cjs'), ...args], {
    stdio: ['ignore', 'pipe', 'ignore'],
    timeout: 60_000,
  });
  demo.stdout.on('data', (text) => text.includes('Ctrl-C') && demo.kill());
  await once(demo, 'close');
}

function removeOldBundles() {
  for (const name of fs.readdirSync(CACHE)) {
    const made = fs.statSync(join(CACHE, name), { throwIfNoEntry: false })?.mtimeMs ?? 0;
    if (made < Date.now() - DAY_MS) fs.rmSync(join(CACHE, name), { recursive: true, force: true });
  }
}

/** The script to give Node. Its folder appears whole, so of two that make it either may win. */
export async function bundledCommand() {
  const folder = join(CACHE, buildDigest());
  if (!fs.existsSync(folder)) {
    fs.mkdirSync(CACHE, { recursive: true });
    removeOldBundles();
    const draft = fs.mkdtempSync(`${folder}-draft-`);
    try {
      await bundleInto(draft);
      await compileIn(draft);
      fs.renameSync(draft, folder);
    } catch (error) {
      if (!fs.existsSync(folder)) throw error;
    } finally {
      fs.rmSync(draft, { recursive: true, force: true });
    }
  }
  return join(folder, 'main.cjs');
}
