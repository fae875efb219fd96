import { machinesOf } from '../../scenario/plants.js';
import { reserveMm3PerMw, reservoirsOf } from '../../scenario/system.js';
import { combine, type Expression, minus, plus, times, ZERO } from '../../solver/expression.js';
import { total } from '../../support/numbers.js';
import { HOUR } from '../../support/time.js';
import { riverPenalties, softPerMwh } from '../problem/penalties.js';
import { MM3_PER_M3S_HOUR } from '../problem/problem.js';
import { type Context, type ModelCurve, softMiss, valuesOf } from './context.js';
import { type NetFlow, partOver } from './net-flow.js';

/** Levels are the volume less the opening volume, in m³/s over one hour. */
export interface ReservoirModel {
  readonly net: NetFlow;
  readonly finalLevel: Expression;
  /** The columns of its volume. */
  readonly levels?: readonly Expression[];
  /** With every row: the level after each coefficient of the net flow. */
  readonly track?: readonly Expression[];
  /** Per coefficient of the net flow: whether a dip into the water that is held back has its price there. */
  readonly guarded?: readonly boolean[];
  /** Per coefficient of the net flow, in order: the rows that count it, whose duals make the price of water then. */
  readonly rows: readonly (readonly (number | undefined)[])[];
}

/** A tenth of a m³, so that rounding in the flows inherited by an empty reservoir cannot make a window infeasible. */
const ROUNDING_LEVEL = 1e-7 / MM3_PER_M3S_HOUR;

/** How far the reservoir goes into the water that is held back. To stay there throughout costs far less than shortfall. */
function dipInto({ builder, system, grid }: Context, heldBack: number, hours: number): Expression {
  if (heldBack === 0) return ZERO;
  const window = (grid.knots[grid.knots.length - 1] - grid.knots[0]) / HOUR;
  const dip = builder.variable(0, heldBack);
  builder.addCost((softPerMwh(system) * hours) / window / 2, dip);
  return dip;
}

/** The water that a plant's upward reserve would take, on the pieces of the net flow. */
function reservedWater({ system, grid }: Context, index: number, net: NetFlow, upMw: ModelCurve): ModelCurve {
  const perMw = reserveMm3PerMw(system, reservoirsOf(system)[index]) / MM3_PER_M3S_HOUR;
  return net.intervals.map((_, i) =>
    partOver({ knots: grid.knots, curve: upMw }, net.knots[i], net.knots[i + 1]).map((mw) =>
      times(perMw, mw),
    ),
  );
}

/**
 * The volume balance, and the limits on each coefficient of the volume, a polynomial one degree above the flows.
 * A coefficient that only spill could take past a limit gets no row unless `everyRow` is set, so the solution
 * must be checked. A window opens at the simulator's volume. Upward reserve needs its water in the reservoir.
 */
export function reservoir(
  context: Context,
  index: number,
  net: NetFlow,
  everyRow: boolean,
  upMw?: ModelCurve,
): ReservoirModel {
  const { builder, grid } = context;
  const [plant, opening] = [reservoirsOf(context.system)[index], context.opening.reservoirs[index]];
  const empty = -opening.volumeMm3 / MM3_PER_M3S_HOUR;
  const full = empty + plant.maxMm3 / MM3_PER_M3S_HOUR;
  const heldBack = (context.heldBackMm3?.[index] ?? 0) / MM3_PER_M3S_HOUR;
  const count = net.bounded.length * (grid.degree + 1);
  const rows: (number | undefined)[][] = [];
  const [floors, ceilings] = (['minMm3', 'ceilingMm3'] as const).map((key) =>
    valuesOf(context, 'hydro', index, key),
  );
  const softPrice = floors || ceilings ? riverPenalties(context.system).volume : 0;
  const mostMw = total(machinesOf(context.system, index).map((g) => context.system.hydro[g].maxMw));
  const reserved = upMw && reservedWater(context, index, net, upMw);
  const mostReserved = reserved ? (reserveMm3PerMw(context.system, plant) * mostMw) / MM3_PER_M3S_HOUR : 0;
  builder.part('reservoir', index);
  const levels: Expression[] = [];
  const guarded: boolean[] = [];
  const track: Expression[] = [];
  let level = ZERO;
  let lowest = 0;
  let highest = 0;
  let done = 0;
  if (reserved && empty + mostReserved > 0) builder.within(-Infinity, reserved[0][0], -empty);

  for (const [h, piece] of net.bounded.entries()) {
    const share = (net.knots[h + 1] - net.knots[h]) / HOUR / piece.length;
    for (let k = 0; k < piece.length; k++) {
      // The sum holds the net flow since the last level that has a row.
      builder.addToSum(share, piece[k]);
      builder.addToSum(share, net.spilled[h][k]);
      lowest += share * builder.reach(piece[k], -1);
      highest += share * builder.reach(piece[k], 1);
      done++;
      // The volume at a knot also opens the next piece, so it keeps the stricter limits of the two.
      const here = net.intervals[h];
      const after = k === piece.length - 1 ? (net.intervals[h + 1] ?? here) : here;
      const minMm3 = floors ? Math.max(floors[here], floors[after]) : 0;
      const ceilingMm3 = ceilings ? Math.min(ceilings[here], ceilings[after]) : Infinity;
      const capped = ceilingMm3 < plant.maxMm3;
      const mayEmpty = everyRow || Boolean(minMm3) || capped || lowest < empty + heldBack + mostReserved;
      guarded.push(mayEmpty);
      if (!mayEmpty && highest <= full && done < count) continue;

      builder.at(here, k);
      const inherited = done === 1 && opening.spillM3s !== undefined;
      const margin = mayEmpty ? heldBack + (inherited ? ROUNDING_LEVEL : 0) : 0;
      const floor = empty + (mayEmpty ? heldBack : 0);
      levels.push(builder.variable(floor, full));
      const next = minus(levels[levels.length - 1], dipInto(context, margin, share));
      track.push(next);
      builder.addToSum(1, level);
      const row = builder.equalToSum(next);
      const beside =
        reserved && mayEmpty ? [reserved[h][k], reserved[h][k + 1] ?? reserved[h + 1]?.[0] ?? ZERO] : [];
      for (const water of beside)
        builder.within(empty - (inherited ? ROUNDING_LEVEL : 0), minus(next, water), Infinity);
      if (minMm3) {
        const miss = softMiss(context, softPrice * share);
        builder.within(empty + minMm3 / MM3_PER_M3S_HOUR, plus(next, 1, miss), Infinity);
      }
      if (capped)
        builder.within(
          -Infinity,
          minus(next, softMiss(context, softPrice * share)),
          empty + ceilingMm3 / MM3_PER_M3S_HOUR,
        );
      const counting = [row];
      while (rows.length < done) rows.push(counting);
      level = next;
      lowest = Math.max(lowest, empty);
      highest = Math.min(highest, full);
    }
  }
  return { net, finalLevel: level, levels, guarded, rows, ...(everyRow && { track }) };
}

/**
 * With no storage, the net flow is zero at all times. Where late water changes inside an interval, no cubic can spill
 * exactly what is left over. Turbine and bypass then stay below what comes, and the spill is the mean of the rest.
 */
export function runOfRiver(
  { builder, grid }: Context,
  index: number,
  net: NetFlow,
  spill: ModelCurve,
): ReservoirModel {
  builder.part('reservoir', index);
  const rows = spill.flatMap((own, h) => {
    builder.at(h);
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
