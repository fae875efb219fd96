// Small systems, solved once or rolled, and always validated.
import { expect } from 'vitest';
import { areaUnder, meanOver } from '../../src/curves/spline.js';
import { HOUR, isoTime } from '../../src/support/time.js';
import { near, rolled, solved } from './in-process.js';
import { at, writeScenario } from './scenarios.js';

export const solve = (keys, options = {}) => solved(writeScenario(keys), options);

/** Every five minutes is a window boundary, unless `replanMinutes` says otherwise. */
export async function roll(keys, options = {}) {
  const run = await rolled(writeScenario({ span: [0, 2 * (keys.hours ?? 4) + 2], ...keys }), options);
  expect(run.results.flatMap(({ replanning }) => replanning?.fallback ?? [])).toEqual([]);
  expect(run.violations).toEqual([]);
  return run;
}

export const flat = (mw) => ({ a: () => mw });
export const time = (hours) => isoTime(at(hours));
export const everywhere = (curve, value, digits = 5) =>
  expect(curve.flat()).toEqual(
    near(
      curve.flat().map(() => value),
      digits,
    ),
  );
export const integralOf = ({ knots }, curve) => areaUnder(knots, curve, HOUR);
export const meanOf = ({ knots }, curve, from, to) => meanOver(knots, curve, at(from), at(to));
/** The pieces that lie within [from, to], in hours. */
export const between = ({ knots }, curve, from, to) =>
  curve.filter((_, i) => knots[i] >= at(from) && knots[i + 1] <= at(to));
