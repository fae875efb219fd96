/** @module-tag slow */
import { test } from 'vitest';
import { holds, PROPERTIES, WITHIN } from '../support/sense.js';

const names = Object.keys(PROPERTIES).filter((name) => !name.startsWith('any '));

for (const name of names) {
  const tags = name.startsWith('nothing is spilled') ? ['long'] : [];
  test(`at any settings, ${name}`, { ...WITHIN, tags }, () => holds(name));
}
