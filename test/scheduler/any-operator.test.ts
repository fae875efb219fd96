/** @module-tag slow */
import { test } from 'vitest';
import { holds, PROPERTIES, WITHIN } from '../support/sense.js';

for (const name of Object.keys(PROPERTIES).filter((own) => own.startsWith('any operator'))) {
  test(`at any settings, ${name}`, { ...WITHIN, tags: 'long' }, () => holds(name));
}
