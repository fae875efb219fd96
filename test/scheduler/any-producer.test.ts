/** @module-tag slow */
import { test } from 'vitest';
import { holds, PROPERTIES, WITHIN } from '../support/sense.js';

const names = Object.keys(PROPERTIES).filter((name) => name.startsWith('any producer'));

test.each(names)('at any settings, %s', WITHIN, holds);
