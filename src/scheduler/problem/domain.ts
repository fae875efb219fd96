import { operatingZones } from '../../scenario/pq-curve.js';
import { total } from '../../support/numbers.js';
import type { Problem } from './problem.js';
import { thermalNodes } from './timeline.js';

/** All the integer decisions of a plan. */
export interface Commitment {
  /** Per unit and node: 1 for on. */
  readonly thermal: readonly (readonly number[])[];
  /** Per plant and interval: 0 for off, n for the n-th operating zone. */
  readonly hydro: readonly (readonly number[])[];
  /** Per cable or battery that turns at knots, and interval: 1 for forward, 0 for back. An LP can choose them. */
  readonly directions?: readonly (readonly number[])[];
}

/** The levels that a plant may take in one interval. */
export interface LevelRange {
  readonly lowest: number;
  readonly highest: number;
  /**
   * `integer` picks one level. `relaxed` lets the binaries be fractions. `loose` also leaves out what ties
   * them to the output where the PQ curve is concave, which is far smaller and nearly as tight.
   */
  readonly form: 'integer' | 'relaxed' | 'loose';
}

/** The choices left open in a model. The whole problem, its relaxations and its restrictions differ in this. */
export interface Domain {
  /** Thermal units hold the named reserve products as one pool. That bounds the cost, but makes no plan. */
  readonly pooled?: boolean;
  /** Per unit and node: fixed, or undefined for a binary. */
  readonly thermal: readonly (readonly (number | undefined)[])[];
  readonly hydro: readonly (readonly LevelRange[])[];
  /** All binaries, or each fixed or left out. One that is left out may be a fraction. */
  readonly directions?: 'integer' | readonly (readonly (number | undefined)[])[];
}

export function wholeDomain({ system, grid, opening }: Problem, form: LevelRange['form']): Domain {
  return {
    thermal: system.thermal.map((unit, j) =>
      thermalNodes(unit, grid, opening.thermal[j]).map(() => undefined),
    ),
    hydro: system.hydro.map((plant) => {
      const highest = operatingZones(plant).length;
      return grid.knots.slice(1).map(() => ({ lowest: 0, highest, form }));
    }),
    ...(form === 'integer' && { directions: form }),
  };
}

/** Leaves nothing open, so the model is an LP. */
export function fixedDomain({ thermal, hydro, directions }: Commitment): Domain {
  return {
    thermal,
    directions,
    hydro: hydro.map((levels) => levels.map((level) => ({ lowest: level, highest: level, form: 'integer' }))),
  };
}

export function binariesIn({ thermal, hydro }: Domain): number {
  return (
    thermal.flat().filter((state) => state === undefined).length +
    total(hydro.flat().map(({ lowest, highest }) => highest - lowest))
  );
}
