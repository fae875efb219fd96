/** @module-tag slow */
import { testProperties } from '../support/sense.js';

testProperties(
  (name) => !name.startsWith('any '),
  (name) => name.startsWith('nothing is spilled'),
);
