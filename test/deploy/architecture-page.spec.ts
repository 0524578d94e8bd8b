import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { ROOT } from './compose-file.js';

const PAGE = readFileSync(join(ROOT, 'docs/architecture.md'), 'utf8');
const PATH = /(?<=[` ])(?:(?:apps|libs|test|docs|\.ci)\/[\w./-]+|[\w.-]+\.(?:ts|js|json))(?=[` ])/g;
const paths = PAGE.match(PATH);

test('every path and page that the architecture page names exists', () => {
  const pages = PAGE.match(/(?<=\]\()[\w-]+\.md/g).map((page) => `docs/${page}`);
  expect([...paths, ...pages].filter((path) => !existsSync(join(ROOT, path)))).toEqual([]);
});

test('it names every app and library', () => {
  const folders = ['apps', 'libs'].flatMap((top) =>
    readdirSync(join(ROOT, top))
      .filter((name) => existsSync(join(ROOT, top, name, 'src')))
      .map((name) => `${top}/${name}`),
  );
  expect(paths).toEqual(expect.arrayContaining(folders));
});
