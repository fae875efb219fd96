/** @module-tag slow */
import fc from 'fast-check';
import { test } from 'vitest';
import { PROPERTIES } from '../support/sense.js';

const seed = Number(process.env.HYDROTWIN_SEED ?? 1);
const numRuns = Number(process.env.HYDROTWIN_RUNS ?? 30);

test.each(Object.keys(PROPERTIES))('at any settings, %s', { timeout: numRuns * 60_000 }, (name) => {
  const [cases, check] = PROPERTIES[name];
  return fc.assert(fc.asyncProperty(cases, check), { seed, numRuns, endOnFailure: true });
});
