// The starts and stops of the units in a plan or dispatch.
import type { Curve } from '../curves/spline.js';
import type { System } from '../scenario/system.js';
import { commitmentOf, outputOf, type Plan, type ThermalPlan, TOLERANCE, unitPlan } from './plan.js';

const SWITCHED_LISTS = ['thermal', 'hydro', 'pumps'] as const;

export interface Switch {
  readonly list: (typeof SWITCHED_LISTS)[number];
  /** The unit's id in that list. */
  readonly id: string;
  readonly kind: 'start' | 'stop';
  /** The beginning of the interval in which the start or stop begins. */
  readonly time: number;
}

/** 0 when off and 1 when on. A unit without a commitment curve is on in each interval in which it has any output. */
function onCurve(curves: ThermalPlan): Curve {
  if (curves.commitment) return commitmentOf(curves);
  return outputOf(curves).map((piece) => [Number(piece.some((mw) => mw > TOLERANCE))]);
}

/** A start or stop that lasts several intervals counts once. One that is under way as the plan opens does not count. */
function switchesIn(knots: Plan['knots'], on: Curve, wasOn?: boolean): Pick<Switch, 'kind' | 'time'>[] {
  const found: Pick<Switch, 'kind' | 'time'>[] = [];
  let level = wasOn === undefined ? on[0][0] : Number(wasOn);
  let last: Switch['kind'] | undefined;
  const opensMidway = level > TOLERANCE && level < 1 - TOLERANCE;
  for (const [i, piece] of on.entries()) {
    for (const next of piece) {
      if (Math.abs(next - level) <= TOLERANCE) continue;
      const kind = next > level ? 'start' : 'stop';
      if (kind !== last && (last !== undefined || !opensMidway)) found.push({ kind, time: knots[i] });
      [last, level] = [kind, next];
    }
  }
  return found;
}

/**
 * Those of thermal units, hydro machines and pumps, in the order of time. `start` is the time of the units' `initial`
 * states. If the plan begins then, a unit that opens in the other state starts or stops at once.
 */
export function switchesOf(system: System, plan: Plan, start?: number): Switch[] {
  const switches = SWITCHED_LISTS.flatMap((list) =>
    system[list].flatMap((unit) => {
      // A plant that has generators is a machine of no size, and its generators are listed on their own.
      if (unit.maxMw === 0) return [];
      const wasOn = plan.knots[0] === start && 'initial' in unit ? unit.initial?.on : undefined;
      const on = onCurve(unitPlan(plan, list, unit.id));
      return switchesIn(plan.knots, on, wasOn).map((own) => ({ list, id: unit.id, ...own }));
    }),
  );
  return switches.sort((a, b) => a.time - b.time);
}
