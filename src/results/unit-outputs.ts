// What each unit of each schedule was told to give in one sample, and what it gave.

import { deliveredOf, unitPlan } from '../plan/plan.js';
import { unitKey } from '../scenario/outages.js';
import { hasGenerators } from '../scenario/plants.js';
import { type System, UNIT_LISTS, type UnitList } from '../scenario/system.js';
import { mean } from '../support/numbers.js';
import type { LineFlows } from './grid.js';
import type { Operation, Results } from './results.js';

/** Means over the five minutes from `time`, with the sign of the unit's `mw` in a plan. */
export interface UnitOutput {
  readonly time: number;
  readonly schedule: string;
  readonly kind: UnitList;
  readonly unit: string;
  /** Of a cable or a line: the one that a positive flow leaves. */
  readonly area: string;
  readonly scheduledMw: number;
  /** Without the reserve that was called. A line carries that too, and all imbalance. */
  readonly deliveredMw: number;
  readonly calledMw: number;
}

/** A plant with generators has a row for each of those instead. */
function outputsIn(
  system: System,
  schedule: string,
  { piece, cutMw, farms }: Operation,
  flows?: LineFlows,
): UnitOutput[] {
  return UNIT_LISTS.flatMap((kind) =>
    system[kind].flatMap((unit, i) => {
      if (hasGenerators(system, kind, i)) return [];
      const curves = unitPlan(piece, kind, unit.id);
      const realMw =
        (kind === 'renewables' ? farms?.[i].mw : undefined) ?? (kind === 'lines' ? flows?.mw[i] : undefined);
      return {
        ...{
          time: piece.knots[0],
          schedule,
          kind,
          unit: unit.id,
          area: 'area' in unit ? unit.area : unit.from,
        },
        scheduledMw: mean(curves.mw[0]) + (cutMw?.[unitKey(kind, unit.id)] ?? 0),
        deliveredMw: realMw ?? mean(deliveredOf(curves)[0]),
        calledMw: mean(curves.calledMw?.[0] ?? [0]),
      };
    }),
  );
}

export function unitOutputs(
  system: System,
  { mainSchedule = 'continuous', operation, rivals = [], flows }: Results,
): UnitOutput[] {
  return [{ schedule: mainSchedule, operation }, ...rivals].flatMap((own) =>
    own.operation
      ? outputsIn(
          system,
          own.schedule,
          own.operation,
          flows?.find(({ schedule }) => schedule === own.schedule),
        )
      : [],
  );
}
