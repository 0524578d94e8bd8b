import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { chromium, type Browser } from 'playwright-core';
import { CHROMIUM, LOOPBACK_ONLY } from '../../test/browser/executable.js';
import type { Board, Series, View } from './model.js';

const PAGE = fileURLToPath(new URL('page', import.meta.url));
/** Nothing listens there: every request is answered from this process. */
const ORIGIN = 'http://127.0.0.1';
const HTML =
  '<!doctype html><meta charset="utf-8"><link rel="stylesheet" href="main.css"><body><script src="main.js"></script>';

export type Ask = (query: string) => Promise<Series[]>;

/** The icons and the font that a Grafana server would serve. Widths depend on the font. */
function assetAt(pathname: string): string {
  const [, icon] = /\/icons\/(.+\.svg)$/.exec(pathname) ?? [];
  if (icon) return join(PAGE, 'node_modules/@grafana/ui/dist/public/img/icons', icon);
  if (!pathname.includes('/Inter-')) return '';
  const weight = pathname.includes('Medium') ? 500 : 400;
  return join(PAGE, `node_modules/@fontsource/inter/files/inter-latin-${weight}-normal.woff2`);
}

async function bundle(): Promise<Map<string, string>> {
  const { outputFiles } = await build({
    entryPoints: [join(PAGE, 'main.tsx')],
    outdir: '/',
    bundle: true,
    write: false,
    // The code editor, which is loaded on use.
    external: ['monaco-editor'],
    define: { 'process.env.NODE_ENV': '"production"', global: 'window' },
    banner: { js: 'var process = { env: {} };' },
    logLevel: 'error',
  });
  const files = outputFiles.map(({ path, text }) => [path.replace(/.*[\\/]/, '/'), text] as const);
  return new Map([['/', HTML], ...files]);
}

/** Chromium with Grafana's components loaded. It does one thing at a time. */
export async function openGrafana() {
  const files = await bundle();
  const browser = await chromium.launch({ executablePath: CHROMIUM, args: LOOPBACK_ONLY });
  return loaded(browser, files).catch(async (error: unknown) => {
    await browser.close();
    throw error;
  });
}

async function loaded(browser: Browser, files: Map<string, string>) {
  const page = await browser.newPage({ viewport: { width: 1280, height: 600 } });
  const errors: Error[] = [];
  let source: Ask;
  page.on('pageerror', (error) => errors.push(error));
  await page.exposeFunction('influx', (query: string) => source(query));
  await page.route('**/*', (route) => {
    const { pathname } = new URL(route.request().url());
    const path = assetAt(pathname);
    if (existsSync(path)) return route.fulfill({ path });
    return route.fulfill({ status: files.has(pathname) ? 200 : 404, body: files.get(pathname) });
  });
  await page.goto(ORIGIN);

  const call =
    (name: string) =>
    async (ask: Ask, board: Board, view: View = {}) => {
      source = ask;
      const script = `preview.${name}(${JSON.stringify(board)}, ${JSON.stringify(view)})`;
      const result = await page.evaluate(script).catch((error: Error) => void errors.push(error));
      const [error] = errors.splice(0);
      if (error) throw error;
      return result;
    };
  return { page, draw: call('draw'), read: call('read'), close: () => browser.close() };
}
