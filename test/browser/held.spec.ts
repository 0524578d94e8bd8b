import { expect, it } from 'vitest';
import { tamper } from '../support/damage.js';
import { FLEET, gateway, hoursAgo, steadyRun } from '../support/plant.js';
import { scratchFile, scratchFolder } from '../support/scratch.js';
import { serve } from '../support/screwlife.js';
import { region, textOf, useChromium } from './chromium.js';

const open = useChromium();

it('names an axis that is set aside and one that is unlisted, and shows neither as sound', async () => {
  const data = scratchFolder();
  const args = ['--fleet', scratchFile('fleet.yaml', FLEET), '--data', data];
  const before = await serve(args);
  await before.postRecords('x', steadyRun(hoursAgo(2), 120, { rpm: 10, load_n: 2000 }));
  await expect.poll(async () => (await before.axis('x')).status).toBe('ok');
  await before.kill('SIGTERM');
  tamper(data, "UPDATE hours SET body = replace(body, '2000', '2700')");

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
