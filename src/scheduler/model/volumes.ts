import { combine, type Expression, minus, plus, sum, type Term, ZERO } from '../../solver/expression.js';
import { HOUR } from '../../time.js';
import { lengths } from '../grid.js';
import { dearestWaterPerMm3, MM3_PER_M3S_HOUR, pricelessWater } from '../problem.js';
import type { Context } from './context.js';
import type { NetFlow } from './waterways.js';

/** Levels are the volume less the opening volume, in m³/s over one hour. */
export interface Reservoir {
  readonly net: NetFlow;
  readonly finalLevel: Expression;
  /** Per coefficient, in order: the row that counts its net flow, whose dual is the price of water then. */
  readonly rows: readonly (number | undefined)[];
}

/** A tenth of a m³, so that rounding in the flows inherited by an empty reservoir cannot make a window infeasible. */
const ROUNDING_LEVEL = 1e-7 / MM3_PER_M3S_HOUR;

/**
 * How far below its reserve the reservoir goes in an interval. That costs as much as the dearest water. In the first
 * hour the lower half costs more than the shortfall it could spare, since water that may not come cannot be promised.
 */
function dipInto({ builder, system, grid }: Context, reserve: number, h: number): Expression {
  if (reserve === 0) return ZERO;
  const dear = dearestWaterPerMm3(system) * MM3_PER_M3S_HOUR;
  const prices = grid.knots[h] < grid.knots[0] + HOUR ? [dear, pricelessWater(system)] : [dear];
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
  const rows: (number | undefined)[] = [];
  let level = ZERO;
  let pending: Term[] = [];
  let [lowest, highest] = [0, 0];
  let done = 0;

  for (const [h, hours] of lengths(grid, HOUR).entries()) {
    const share = hours / (grid.degree + 1);
    for (const [k, bounded] of net.bounded[h].entries()) {
      pending.push([share, bounded], [share, net.spilled[h][k]]);
      const [least, most] = builder.range(bounded);
      [lowest, highest] = [lowest + share * least, highest + share * most];
      done++;
      const mayEmpty = everyRow || lowest < empty + reserve;
      if (!mayEmpty && highest <= full && done < count) continue;

      const inherited = done === 1 && opening.spillM3s !== undefined;
      const margin = mayEmpty ? reserve + (inherited ? ROUNDING_LEVEL : 0) : 0;
      const floor = empty + (mayEmpty ? reserve : 0);
      const next = minus(builder.variable(floor, full), dipInto(context, margin, h));
      const row = builder.equal(next, plus(level, 1, combine(pending)));
      while (rows.length < done) rows.push(row);
      [level, pending] = [next, []];
      [lowest, highest] = [Math.max(lowest, empty), Math.min(highest, full)];
    }
  }
  return { net, finalLevel: level, rows };
}
