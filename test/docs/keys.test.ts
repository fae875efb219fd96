import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { allKeys } from '../../scripts/docs/keys.js';
import { KEYS_PAGE, keysPage } from '../../scripts/docs/keys-page.js';

test('the page of keys is what `npm run docs` writes', () => {
  expect(readFileSync(KEYS_PAGE, 'utf8')).toBe(keysPage());
});

test('every number has a unit, unless it is a bare factor', () => {
  const bare = allKeys().filter(({ type, unit }) => type === 'number' && !unit);
  expect(bare.map(({ path }) => path).filter((path) => !/\.(scale|factor)$/.test(path))).toEqual([]);
});
