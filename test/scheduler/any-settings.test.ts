/** @module-tag slow */
import { test } from 'vitest';
import { holds, PROPERTIES, WITHIN } from '../support/sense.js';

const names = Object.keys(PROPERTIES).filter((name) => name.startsWith('any system'));

for (const name of names) {
  const tags = name.startsWith('any system rolls without') ? ['long'] : [];
  test(`at any settings, ${name}`, { ...WITHIN, tags }, () => holds(name));
}
