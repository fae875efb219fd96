import { operatingZones } from '../scenario/pq-curve.js';
import type { Problem } from './problem.js';

/** All the integer decisions of a plan. */
export interface Commitment {
  /** Per unit and node: 1 for on. */
  readonly thermal: readonly (readonly number[])[];
  /** Per plant and interval: 0 for off, n for the n-th operating zone. */
  readonly hydro: readonly (readonly number[])[];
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
  /** Per unit and node: fixed, or undefined for a binary. */
  readonly thermal: readonly (readonly (number | undefined)[])[];
  readonly hydro: readonly (readonly LevelRange[])[];
}

export function wholeDomain({ system, grid }: Problem, form: LevelRange['form']): Domain {
  return {
    thermal: system.thermal.map(() => grid.nodes.map(() => undefined)),
    hydro: system.hydro.map((plant) => {
      const highest = operatingZones(plant).length;
      return grid.knots.slice(1).map(() => ({ lowest: 0, highest, form }));
    }),
  };
}

/** Leaves nothing open, so the model is an LP. */
export function fixedDomain({ thermal, hydro }: Commitment): Domain {
  return {
    thermal,
    hydro: hydro.map((levels) => levels.map((level) => ({ lowest: level, highest: level, form: 'integer' }))),
  };
}
