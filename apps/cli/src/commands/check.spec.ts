import { afterEach, expect, it, vi } from 'vitest';
import { InputError } from '#libs/errors';
import { check, type CheckOptions } from './check.js';

const lift = { fleet: 'examples/fleet.yaml', axis: 'saw1-lift', load: '785 N', rpm: '200' };

async function printed(options: Partial<CheckOptions>): Promise<string> {
  const write = vi.spyOn(process.stdout, 'write').mockReturnValue(true);
  await check({ ...lift, ...options });
  return write.mock.calls.map(([text]) => String(text)).join('');
}

afterEach(() => vi.restoreAllMocks());

it('prints one JSON document, with null for what does not apply', async () => {
  const point = JSON.parse(await printed({ axis: 'saw1-feed', load: '1 kN', json: true }));
  expect(point.raise_torque_nm).toBeCloseTo((1000 * 0.005) / (2 * Math.PI * 0.9));
  expect(point).toMatchObject({ self_locking: false, pv_mpa_m_s: null, warnings: [] });
});

it('prints a table with units, and the warnings', async () => {
  const text = await printed({ load: '2000 lbf', rpm: '5 rev/s' });
  expect(text).toMatch(/Screw speed\W+300\W+rpm/);
  expect(text).toContain('Warning: PV of');
  expect(text).not.toContain('L10');
});

it.each([
  [{ load: '785' }, '--load: 785 has no unit'],
  [{ rpm: 'fast' }, '--rpm: "fast"'],
  [{ axis: 'saw1-lft' }, 'Did you mean "saw1-lift"?'],
])('refuses %j', async (options, words) => {
  const result = printed(options);
  await expect(result).rejects.toBeInstanceOf(InputError);
  await expect(result).rejects.toThrow(words);
});
