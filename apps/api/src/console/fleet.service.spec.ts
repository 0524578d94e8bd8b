import { expect, it } from 'vitest';
import { servedStandings } from '../../../../test/support/standings.js';
import { fleetPageSchema } from './fleet.schema.js';

it('divides ok by its evidence, and counts those to measure first', async () => {
  const page = (status?) => servedStandings(Date.now()).page({ status, offset: 0, limit: 50 });
  const ids = async (status) => (await page(status)).axes.map(({ id }) => id);
  expect(fleetPageSchema.parse(await page())).toMatchObject({
    counts: { replace: 1, plan: 3, ok: 3, proven: 1, unproven: 2 },
    measure_first: { replace: 0, plan: 2 },
  });
  expect(await ids('ok')).toEqual(['unlimited', 'guessed', 'sound']);
  expect(await ids('unproven')).toEqual(['unlimited', 'guessed']);
  expect(await ids('proven')).toEqual(['sound']);
});
