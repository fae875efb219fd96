import { operatingZones, touchingZones } from '../../scenario/pq-curve.js';
import type { Problem } from './problem.js';
import { thermalNodes } from './timeline.js';

/** All the integer decisions of a plan. */
export interface Commitment {
  /** Per unit and node: 1 for on. */
  readonly thermal: readonly (readonly number[])[];
  /** Per plant and interval: 0 for off, n for the n-th operating zone. */
  readonly hydro: readonly (readonly number[])[];
  /** Per cable or battery that turns at knots, and interval: 1 for forward, 0 for back. Then per pump with a minimum: 1 for on. An LP can choose them. */
  readonly directions?: readonly (readonly number[])[];
  readonly closedWays?: ClosedWays;
  readonly overflows?: Overflows;
}

/** Per weir whose spill is tied to its level, by its reservoir's position: 1 for each part of the window in which it is full. */
export type Overflows = readonly (readonly number[] | undefined)[];

/**
 * Per interval in which power would otherwise go round a ring of cables: the ways that it may not take. A cable's way
 * forward is twice its index, and its way back is the next number.
 */
export type ClosedWays = readonly (readonly number[] | undefined)[];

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
  readonly closedWays?: ClosedWays;
  readonly overflows?: Overflows;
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
export function fixedDomain({ thermal, hydro, directions, closedWays, overflows }: Commitment): Domain {
  return {
    thermal,
    directions,
    closedWays,
    overflows,
    hydro: hydro.map((levels) => levels.map((level) => ({ lowest: level, highest: level, form: 'integer' }))),
  };
}

/** Whether the domain cuts off no plan, so that a bound on its model is a bound on the problem. */
export function isWhole(
  { system }: Problem,
  { thermal, hydro, directions, closedWays, overflows }: Domain,
): boolean {
  const isOpen = (ranges: readonly LevelRange[], m: number): boolean => {
    const top = operatingZones(system.hydro[m]).length;
    return ranges.every(({ lowest, highest }) => lowest === 0 && highest === top);
  };
  return (
    thermal.every((states) => states.every((state) => state === undefined)) &&
    hydro.every(isOpen) &&
    !Array.isArray(directions) &&
    !closedWays &&
    !overflows
  );
}

/** Whether every plant has to be at one whole level in each interval. */
export function hasWholeLevels({ hydro }: Domain): boolean {
  return hydro.every((ranges) =>
    ranges.every(({ lowest, highest, form }) => lowest === highest || form === 'integer'),
  );
}

/** The commitment, but each running plant may move through the zones that touch its own. */
export function zonesFreed({ system }: Problem, commitment: Commitment): Domain {
  const hydro = commitment.hydro.map((levels, m) => {
    const zones = operatingZones(system.hydro[m]);
    return levels.map((level): LevelRange => {
      const [low, high] = level > 0 ? touchingZones(zones, level - 1) : [-1, -1];
      return { lowest: low + 1, highest: high + 1, form: 'loose' };
    });
  });
  return { ...fixedDomain(commitment), hydro };
}
