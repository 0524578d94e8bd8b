import { expect, it } from 'vitest';
import { fleetOfBallScrews, gateway, hoursAgo } from '../support/plant.js';
import { scratchFile, scratchFolder } from '../support/scratch.js';
import { serve } from '../support/screwlife.js';

it('takes 50,000 places and late records, and has them all after a SIGKILL', async () => {
  const fleet = scratchFile('fleet.yaml', fleetOfBallScrews(['places', 'late']));
  const args = ['--fleet', fleet, '--data', scratchFolder()];
  const start = hoursAgo(3);
  let service = await serve(args);
  const { send } = await gateway(service.mqttUrl);
  const revolutions = async () => (await service.axis('late')).duty.revolutions;

  // Each second turns the screw once, and its late record adds another.
  for (let second = 0; second < 12; second++) {
    const ts = start + 1000 * second;
    const records = Array.from({ length: 101 }, (_, n) => ({ ts: ts + 10 * n, rpm: 60 }));
    await send('late', second < 2 ? records : [...records, { ts: ts - 1995, rpm: 12_060 }]);
    if (second >= 6) continue;
    await expect.poll(revolutions).toBeCloseTo(second + Math.max(1, second), 6);
  }
  const places = Array.from({ length: 50_000 }, (_, n) => ({
    ts: start,
    at_mm: n / 50,
    backlash_mm: n === 777 ? 0.03 : 0.02,
  }));
  await send('places', places);
  await service.kill('SIGKILL');

  service = await serve(args);
  await expect.poll(revolutions).toBeCloseTo(22, 6);
  await expect
    .poll(async () => (await service.axis('places')).models.backlash_trend?.backlash_mm)
    .toBe(0.03);
});
