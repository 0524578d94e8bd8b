import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import semver from 'semver';
import { expect, test } from 'vitest';
import { ROOT } from './compose-file.js';

const read = (name) => JSON.parse(readFileSync(join(ROOT, name), 'utf8'));

// Nest asks for a file-type, and Fastify for a cookie, that want Node 22. The overrides in
// package.json hold both back a major version, and can go when Node 20 does.
test('every locked package accepts every Node that screwlife does, so npm has no warning', () => {
  const supported = read('package.json').engines.node;
  const narrower = Object.entries(read('package-lock.json').packages)
    .filter(([, { engines }]) => !semver.subset(supported, engines?.node ?? '*'))
    .map(([path, { engines }]) => `${path} ${engines.node}`);
  expect(narrower).toEqual([]);
});
