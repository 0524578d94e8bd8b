import { expect, it } from 'vitest';
import { spoilHours, tamper } from '../support/damage.js';
import { FLEET, gateway, hoursAgo, SCREWS, steadyRun } from '../support/plant.js';
import { scratchFile, scratchFolder } from '../support/scratch.js';
import { serve } from '../support/screwlife.js';
import { expectAccessible } from './accessibility.js';
import { region, textOf, useChromium } from './chromium.js';

const open = useChromium();

it('names an axis that is set aside and one that is unlisted, and shows neither as sound', async () => {
  const data = scratchFolder();
  const args = ['--fleet', scratchFile('fleet.yaml', FLEET), '--data', data];
  const before = await serve(args);
  await before.postRecords('x', steadyRun(hoursAgo(2), 120, { rpm: 10, load_n: 2000 }));
  await expect.poll(async () => (await before.axis('x')).status).toBe('ok');
  await before.kill('SIGTERM');
  tamper(data, spoilHours());

  const service = await serve(args);
  await (await gateway(service.mqttUrl)).send('<b>y', { rpm: 1 });
  const page = await open(service.url);
  await textOf(region(page, 'Held records')).toMatch(
    /x is set aside[^]*is damaged[^]*<b>y is not in the fleet file\. 1 record is held/,
  );
  const link = page.getByRole('link', { name: 'x', exact: true });
  await textOf(page.getByRole('row').filter({ has: link })).toContain('Set aside');
  await link.click();
  await textOf(region(page, 'Verdict')).toContain('do not rely on its figures');
});

it('shows a retired axis under its former id, and history that no axis owns', async () => {
  const data = scratchFolder();
  const start = (text) => serve(['--fleet', scratchFile('fleet.yaml', text), '--data', data]);
  const before = await start(FLEET);
  for (const id of ['x', 'z']) {
    await before.postRecords(id, { ts: '2024-06-01T12:00Z', backlash_mm: 0.05 });
    await expect.poll(async () => (await before.axis(id)).last_seen).not.toBeNull();
  }
  await before.kill('SIGTERM');

  const axis =
    '{ id: w, former_ids: [z], screw: lead, installed: 2024-01-10, retired: 2025-01-31 }';
  const { url } = await start(`${SCREWS}axes: [${axis}]`);
  // Far behind the fleet's zone, where a date taken for an instant would show a day early.
  const page = await open(url, { timezoneId: 'Pacific/Pago_Pago' });
  await textOf(region(page, 'Held records')).toMatch(/^x: It has stored history[^]*former_ids/);
  await textOf(page.getByRole('row', { name: /^w/ })).toContain('Retired');
  await expectAccessible(page);
  await page.goto(`${url}/#/axes/z`);
  await textOf(region(page, 'Verdict')).toMatch(/^Retired on 31 Jan 2025/);
  await textOf(page.getByRole('heading', { level: 1 })).toBe('w');
  await textOf(region(page, 'Earlier lives')).toMatch(/10 Jan 2024 – 31 Jan 2025[^]*Retired/);
  await expectAccessible(page);
});
