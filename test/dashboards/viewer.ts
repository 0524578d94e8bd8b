import { afterAll, beforeEach } from 'vitest';
import { openGrafana } from '../../dashboards/preview/browser.js';
import { askerOf } from '../../dashboards/preview/influx.js';
import { hasPackages, PREVIEW } from '../../scripts/packages.mjs';
import { CHROMIUM, NO_CHROMIUM } from '../browser/executable.js';
import { skipUnless } from '../support/public-data.js';
import { BOARDS } from './provisioned.js';

const NO_PACKAGES = "Grafana's components are not installed. Run npm run dashboards:install.";

/** The preview's browser for the tests of a file, which are skipped where it cannot run. */
export function useGrafana() {
  let opened;
  beforeEach((context) => {
    skipUnless(context, hasPackages(PREVIEW), NO_PACKAGES);
    skipUnless(context, CHROMIUM !== undefined, NO_CHROMIUM);
  });
  afterAll(async () => (await opened)?.close());

  /** The dashboards on one database, at the time that `clock` gives. */
  return async function viewer({ url, token }, db, clock = Date.now) {
    const grafana = await (opened ??= openGrafana());
    const ask = (query) => askerOf({ url, db, token })(query.replaceAll('now()', `${clock()}ms`));
    const on =
      (action) =>
      (board, choices = {}, more = {}) =>
        grafana[action](ask, BOARDS[board] ?? board, { choices, now: clock(), ...more });
    return { page: grafana.page, ask, read: on('read'), draw: on('draw') };
  };
}

export const WEAR = 'Wear and forecast ${measure}';
export const COST = 'Cost ${currency}';

/** What a tile says. */
export const textOf = (panel) => panel.figures.map(({ text }) => text).join();

/** What a table says, cell by cell. */
export const textsOf = (panel) =>
  panel.cells.map((row) =>
    Object.fromEntries(Object.entries(row).map(([name, { text }]) => [name, text.trim()])),
  );

/** One series of a chart, as pairs of time and value. */
export const pointsOf = ({ rows }, name) =>
  rows.filter((row) => row[name] != null).map((row) => [row.Date ?? row.Time, row[name]]);

export const valuesOf = (panel, name) => pointsOf(panel, name).map(([, value]) => value);

export function isGreen(color) {
  const [red, green, blue] = /^#(..)(..)(..)/.exec(color)?.slice(1) ?? [];
  return parseInt(green, 16) > 1.3 * Math.max(parseInt(red, 16), parseInt(blue, 16));
}

/** The titles of the panels that have a green figure or cell. */
export const greenPanels = ({ panels }) =>
  Object.values(panels)
    .filter(({ figures, cells }) =>
      [...figures, ...cells.flatMap(Object.values)].some(({ color }) => isGreen(color)),
    )
    .map(({ title }) => title);
