import { expect, it } from 'vitest';
import { Stops } from './stops.js';

it('stops every part, last first, even if one fails', async () => {
  const [stops, stopped] = [new Stops(), []];
  stops.push(
    async () => stopped.push('store'),
    () => Promise.reject(new Error('disk full')),
    async () => stopped.push('api'),
  );
  await expect(stops.run()).rejects.toThrow('disk full');
  expect(stopped).toEqual(['api', 'store']);
});
