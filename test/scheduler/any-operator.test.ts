/** @module-tag slow */
import { testProperties } from '../support/sense.js';

testProperties(
  (name) => name.startsWith('any operator'),
  () => true,
);
