/** @module-tag slow */
import { testProperties } from '../support/sense.js';

testProperties(
  (name) => name.startsWith('any river under orders'),
  () => true,
);
