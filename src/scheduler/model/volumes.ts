import {
  combine,
  type Expression,
  minus,
  plus,
  sum,
  type Term,
  times,
  ZERO,
} from '../../solver/expression.js';
import { HOUR } from '../../support/time.js';
import { dearestWaterPerMm3, pricelessWater, riverPenalties } from '../problem/penalties.js';
import { MM3_PER_M3S_HOUR } from '../problem/problem.js';
import { type Context, type ModelCurve, softMiss } from './context.js';
import { type NetFlow, partOver } from './net-flow.js';

/** Levels are the volume less the opening volume, in m³/s over one hour. */
export interface Reservoir {
  readonly net: NetFlow;
  readonly finalLevel: Expression;
  /** Per coefficient of the net flow, in order: the rows that count it, whose duals make the price of water then. */
  readonly rows: readonly (readonly (number | undefined)[])[];
}

/** A tenth of a m³, so that rounding in the flows inherited by an empty reservoir cannot make a window infeasible. */
const ROUNDING_LEVEL = 1e-7 / MM3_PER_M3S_HOUR;

/**
 * How far below its reserve the reservoir goes in an interval. That costs as much as the dearest water. In the first
 * hour the lower half costs more than the shortfall it could spare, since water that may not come cannot be promised.
 */
function dipInto({ builder, system, grid }: Context, reserve: number, time: number): Expression {
  if (reserve === 0) return ZERO;
  const dear = dearestWaterPerMm3(system) * MM3_PER_M3S_HOUR;
  const prices = time < grid.knots[0] + HOUR ? [dear, pricelessWater(system)] : [dear];
  const parts = prices.map((price) => {
    const part = builder.variable(0, reserve / prices.length);
    builder.addCost(price, part);
    return part;
  });
  return sum(parts);
}

/**
 * The volume balance, and the limits on each coefficient of the volume, a polynomial one degree above the flows.
 * A coefficient that only spill could take past a limit gets no row unless `everyRow` is set, so the solution
 * must be checked. A window opens at the simulator's volume.
 */
export function reservoir(context: Context, index: number, net: NetFlow, everyRow: boolean): Reservoir {
  const { builder, grid } = context;
  const opening = context.opening.hydro[index];
  const empty = -opening.volumeMm3 / MM3_PER_M3S_HOUR;
  const full = empty + context.system.hydro[index].maxMm3 / MM3_PER_M3S_HOUR;
  const reserve = (context.reserveMm3?.[index] ?? 0) / MM3_PER_M3S_HOUR;
  const count = net.bounded.length * (grid.degree + 1);
  const rows: (number | undefined)[][] = [];
  const { minMm3 } = context.system.hydro[index];
  const lowPrice = minMm3 ? riverPenalties(context.system).volume : 0;
  let level = ZERO;
  let pending: Term[] = [];
  let [lowest, highest] = [0, 0];
  let done = 0;

  for (const [h, piece] of net.bounded.entries()) {
    const share = (net.knots[h + 1] - net.knots[h]) / HOUR / piece.length;
    for (const [k, bounded] of piece.entries()) {
      pending.push([share, bounded], [share, net.spilled[h][k]]);
      const [least, most] = builder.range(bounded);
      [lowest, highest] = [lowest + share * least, highest + share * most];
      done++;
      const mayEmpty = everyRow || Boolean(minMm3) || lowest < empty + reserve;
      if (!mayEmpty && highest <= full && done < count) continue;

      const inherited = done === 1 && opening.spillM3s !== undefined;
      const margin = mayEmpty ? reserve + (inherited ? ROUNDING_LEVEL : 0) : 0;
      const floor = empty + (mayEmpty ? reserve : 0);
      const next = minus(builder.variable(floor, full), dipInto(context, margin, net.knots[h]));
      const row = builder.equal(next, plus(level, 1, combine(pending)));
      if (minMm3) {
        const miss = softMiss(context, lowPrice * share);
        builder.within(empty + minMm3 / MM3_PER_M3S_HOUR, plus(next, 1, miss), Infinity);
      }
      while (rows.length < done) rows.push([row]);
      [level, pending] = [next, []];
      [lowest, highest] = [Math.max(lowest, empty), Math.min(highest, full)];
    }
  }
  return { net, finalLevel: level, rows };
}

/**
 * With no storage, the net flow is zero at all times. Where late water changes inside an interval, no cubic can spill
 * exactly what is left over. Turbine and bypass then stay below what comes, and the spill is the mean of the rest.
 */
export function runOfRiver({ builder, grid }: Context, net: NetFlow, spill: ModelCurve): Reservoir {
  const rows = spill.flatMap((own, h) => {
    const pieces = [...net.intervals.keys()].filter((i) => net.intervals[i] === h);
    const parts = pieces.flatMap((i) => {
      const weight = (net.knots[i] - net.knots[i + 1]) / HOUR / own.length;
      const spilled = partOver({ knots: grid.knots, curve: spill }, net.knots[i], net.knots[i + 1]);
      return spilled.map((m3s, k) => ({ weight, m3s, flow: plus(net.bounded[i][k], 1, net.spilled[i][k]) }));
    });
    if (pieces.length === 1)
      return parts.map(({ weight, flow }) => [builder.within(0, times(weight, flow), 0, true)]);
    for (const m3s of own.slice(1)) builder.equal(m3s, own[0]);
    const whole = builder.within(0, combine(parts.map(({ weight, flow }) => [weight, flow])), 0, true);
    return parts.map(({ weight, m3s, flow }) => [
      whole,
      builder.within(-Infinity, times(weight, plus(flow, 1, m3s)), 0, true),
    ]);
  });
  return { net, finalLevel: ZERO, rows };
}
