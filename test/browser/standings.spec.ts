import { expect, it } from 'vitest';
import { DAY_MS } from '#libs/duty';
import { standingOf } from '#libs/prognosis';
import { fleetLifeReport } from '#libs/report';
import { servedStandings, STANDING_AXES, standings } from '../support/standings.js';
import { PHONE, region, tab, textOf, useChromium } from './chromium.js';
import { historyOf, serveAxes } from './worn-plant.js';

const open = useChromium();

/** The real console, answered with made-up forecasts. `more` changes an axis's history. */
async function consoleAt(path, { more = () => ({}), ...options } = {}) {
  const service = await serveAxes(STANDING_AXES);
  const now = Date.now();
  const axes = standings(now);
  const page = await open(`${service.url}/#/rejects`, options);
  await page.route('**/api/v1/fleet?*', async (route) => {
    const status = new URL(route.request().url()).searchParams.get('status');
    await route.fulfill({
      json: await servedStandings(now).page({ status, offset: 0, limit: 50 }),
    });
  });
  await page.route('**/api/v1/reports/*', (route) =>
    route.fulfill({ json: fleetLifeReport({ timezone: 'UTC' }, axes, { months: 12 }, now) }),
  );
  for (const { report } of axes) {
    const blank = await historyOf(service, report.id);
    const json = { ...blank, axis: report, standing: standingOf(report), ...more(blank) };
    await page.route(`**/axes/${report.id}/history`, (route) => route.fulfill({ json }));
  }
  const go = (to) => page.goto(`${service.url}/#/${to}`);
  await go(path);
  return { page, go };
}

it('shows green only on evidence, and leads with what must be measured', async () => {
  const { page } = await consoleAt('');
  await textOf(page.getByRole('heading', { level: 1 })).toBe(
    '2 axes to measure first, 1 to replace now, 1 to plan for',
  );
  const row = (id) =>
    page.getByRole('row').filter({ has: page.getByRole('link', { name: id, exact: true }) });
  await textOf(row('overdue')).toMatch(/Measure, then plan[^]*Overdue/);
  await textOf(row('unlimited')).toMatch(/Needs a limit\s+And a load[^]*assumed limit\s+~\d/);
  await textOf(row('sound')).not.toContain('~');
  const colours = await page
    .locator('tbody .status')
    .evaluateAll((badges) => badges.map((badge) => getComputedStyle(badge).color));
  expect(colours.indexOf(colours.at(-1))).toBe(6);

  const shown = () => page.getByRole('table').getByRole('link').allInnerTexts();
  await page.getByRole('button', { name: '1 OK' }).click();
  await expect.poll(shown).toEqual(['sound']);
  await page.getByRole('button', { name: '2 Unproven' }).click();
  await expect.poll(shown).toEqual(['unlimited', 'guessed']);
  await tab(page, 'Reports').click();
  await textOf(page.getByRole('main')).toMatch(
    /Measure before you order.*overdue, typo[^]*Expected cost/,
  );
});

it('gives each axis its advice, with what it needs beneath', async () => {
  const { page, go } = await consoleAt('', PHONE);
  for (const [id, words] of Object.entries({
    typo: /^Measure it again before you order a part[^]*<b>typo<\/b> lacks[^]*measurement\s+Now/,
    overdue: /^Measure it before you order a part\. It is overdue[^]*Likely due\s+Overdue/,
    unlimited:
      /^Set its backlash limit.*assumed backlash limit[^]*its backlash_limit[^]*its load[^]*estimated\s+~/,
    guessed: /^Probably nothing to order yet.*an estimate/,
    due: /^Plan a replacement/,
    spent: /^Replace at the next stop/,
    sound: /^Nothing to order yet/,
  })) {
    await go(`axes/${id}`);
    await textOf(region(page, 'Verdict')).toMatch(words);
    expect(await page.locator('.verdict.ok, .status.ok').count(), id).toBe(id === 'sound' ? 2 : 0);
    expect(await page.evaluate('document.documentElement.scrollWidth')).toBe(PHONE.viewport.width);
  }
});

it('tells of a signal fault in place of green', async () => {
  const more = ({ now }) => {
    const { report } = standings(now).find(({ axis }) => axis.id === 'sound');
    const fault = { kind: 'frozen', signal: 'rpm', text: 'rpm stayed at <b>612.4</b>.' };
    const axis = { ...report, signal_faults: [fault] };
    return { axis, standing: standingOf(axis) };
  };
  const { page } = await consoleAt('axes/sound', { more });
  await textOf(region(page, 'Verdict')).toMatch(/^Check its signals[^]*stayed at <b>612\.4/);
  expect(await page.locator('.verdict.ok, .status.ok').count()).toBe(0);
});

it('names an assumed limit, and marks a suspect drag reading', async () => {
  const more = ({ now, limits }) => {
    const weekly = (values) =>
      values.map((value, n) => [now - (values.length - n) * 7 * DAY_MS, value]);
    const drag = weekly([0.31, 0.3, 0.3, 0.29, 0.03]).map(([ts, nm]) => ({
      ts,
      drag_torque_nm: nm,
      suspect: nm < 0.1,
    }));
    return {
      limits: { ...limits, assumed_backlash_mm: 0.05, drag_torque_nm: 0.1 },
      readings: weekly([0.02, 0.025, 0.03]).map(([ts, mm]) => ({
        ts,
        backlash_mm: mm,
        compensation_mm: 0,
      })),
      drag_readings: drag,
      drag: drag.slice(0, -1),
    };
  };
  const { page } = await consoleAt('axes/unlimited', { more });
  await textOf(region(page, 'Verdict')).toMatch(/0\.03 N·m, is suspect[^]*Assumed limit 0\.050 mm/);
  await textOf(region(page, 'Readings and events')).toContain('0.03 N·m drag Suspect');
  await page.getByRole('radio', { name: 'Drag torque' }).check();
  await textOf(region(page, 'Wear and forecast')).toContain('Suspect');
});
