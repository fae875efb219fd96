/** @module-tag slow */
import { testProperties } from '../support/sense.js';

testProperties(
  (name) => name.startsWith('any system'),
  (name) => name.startsWith('any system rolls without'),
);
