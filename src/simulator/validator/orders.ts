// By how much a plan's set-points miss their orders.

import { readings } from '../../curves/bernstein.js';
import { type Curve, combineCurves, intervalAt, pieceOver } from '../../curves/spline.js';
import { asPlanned, isMoving } from '../../plan/delivered.js';
import { type Plan, unitPlan } from '../../plan/plan.js';
import type { OrderedRange } from '../../scenario/ordered-ranges.js';
import { orderedOver, orderedRanges } from '../../scenario/ordered-ranges.js';
import { mergeOrders } from '../../scenario/orders.js';
import { mergeOutages } from '../../scenario/outages.js';
import { curveJumpM3s } from '../../scenario/plants.js';
import { WATERWAYS } from '../../scenario/system.js';
import { SAMPLE } from '../../support/time.js';
import type { Context } from './rules.js';

/** One order in one sample. A value of `amounts` below zero keeps it. */
export interface OrderMiss {
  readonly subject: string;
  readonly limit: string;
  readonly amounts: readonly number[];
  /** It came too late to be kept, so it costs the schedule nothing. */
  readonly isLate: boolean;
}

function curveOf({ system }: Context, plan: Plan, { list, index, members, waterway }: OrderedRange): Curve {
  const way = WATERWAYS.find(({ name }) => name === waterway);
  if (way) return plan.hydro[system.hydro[index].id][way.flow];
  const outputs = members.map((i) => unitPlan(plan, list, system[list][i].id).mw);
  return combineCurves(
    outputs[0],
    outputs.map((mw) => [1, mw]),
  );
}

/** For the sample that begins at a time. Orders that only the plan knows of, from a stream, count too. */
export function orderMisses(context: Context, given: Plan): (time: number) => OrderMiss[] {
  const { system } = context;
  const ranges = orderedRanges({
    ...context,
    orders: mergeOrders([context.orders, given.orders]),
    outages: mergeOutages([context.outages, given.outages ?? []]),
  });
  const plan = ranges.length > 0 ? asPlanned(given) : given;
  const curves = ranges.map((range) => curveOf(context, plan, range));
  return (time) =>
    ranges.flatMap((range, n) => {
      const { unit, index, members, waterway } = range;
      const own = orderedOver(range, time, time + SAMPLE);
      if (!own || own.excuse === 'turning') return [];
      // A dispatch has the water that was really taken, which lags a step and follows the true curves.
      const turbines = waterway ? members.map((g) => given.hydro[system.hydro[g].id]) : [];
      if (turbines.some((curves) => isMoving(curves, intervalAt(plan.knots, time)))) return [];
      const margin = turbines.length > 0 ? curveJumpM3s(system, index) : 0;
      const amounts = readings(pieceOver(plan.knots, curves[n], time, time + SAMPLE)).map(
        (value) => Math.max(own.least - value, value - own.most) - margin,
      );
      return {
        subject: unit,
        limit: waterway ? `${waterway}Order` : 'order',
        amounts,
        isLate: own.excuse === 'late',
      };
    });
}
