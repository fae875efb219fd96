import { machinesOf } from '../../scenario/plants.js';
import { isRunOfRiver, reservoirsOf } from '../../scenario/system.js';
import { plus, ZERO } from '../../solver/expression.js';
import { HOUR } from '../../support/time.js';
import { lengths } from '../problem/grid.js';
import { pricelessWater } from '../problem/penalties.js';
import { capIn, MM3_PER_M3S_HOUR } from '../problem/problem.js';
import { type Context, chargeIntegral, curveOf, type ModelCurve, shareOf } from './context.js';
import { gateCurve } from './continuity.js';

export interface Waterways {
  readonly dischargeM3s: ModelCurve;
  readonly bypassM3s: ModelCurve;
  readonly spillM3s: ModelCurve;
  /** The part of the spill that exceeds the gate's flow. */
  readonly overflow: ModelCurve;
  /** The part of a negative inflow that finds no water to take. */
  readonly unmet: ModelCurve;
}

/** A flow that no plan chooses. It is dearer the earlier it comes, so that it waits until there is no other way. */
function forcedFlow(context: Context, mostM3s: (h: number, k: number) => number): ModelCurve {
  const { builder, system, grid } = context;
  const end = grid.knots[grid.knots.length - 1];
  return curveOf(context, (h, k) => {
    if (mostM3s(h, k) <= 0) return ZERO;
    const time = grid.knots[h] + k * shareOf(context, h) * HOUR;
    const m3s = builder.variable(0, mostM3s(h, k));
    builder.addCost(2 * pricelessWater(system) * shareOf(context, h) * (5 + (end - time) / HOUR), m3s);
    return m3s;
  });
}

/** Per interval: whether a negative inflow would leave the reservoir empty even if nothing were released. */
function drainedByInflow({ grid, opening, inflowM3s }: Context, index: number): boolean[] {
  let volume = opening.reservoirs[index].volumeMm3;
  return lengths(grid, HOUR).map((hours, h) => {
    volume = Math.max(0, volume + inflowM3s[index][h] * hours * MM3_PER_M3S_HOUR);
    return volume === 0;
  });
}

/**
 * The gates of one plant, their penalties, and the creek that must pass turbine or bypass unless the plant is out. At a
 * window's edge gates keep their flow. A flood that was not forecast may then not fit, so a dear overflow is allowed
 * there. Over a weir, or with no storage, what leaves jumps whenever what comes does.
 */
export function waterways(context: Context, index: number, turbine: ModelCurve): Waterways {
  const { builder, system } = context;
  const plant = reservoirsOf(system)[index];
  const { maxBypassM3s, maxReleaseM3s, creekInflowM3s } = plant;
  const opening = context.opening.reservoirs[index];
  builder.part('waterways', index);
  const stores = !isRunOfRiver(plant);
  const jumping = (most: number): ModelCurve =>
    curveOf(context, () => (most > 0 ? builder.variable(0, most) : ZERO));
  const outlet = (most: number, inherited?: number): ModelCurve =>
    stores ? gateCurve(context, most, inherited, opening.dry) : jumping(most);
  const dischargeM3s = maxReleaseM3s ? outlet(maxReleaseM3s, opening.dischargeM3s) : turbine;
  const bypassM3s = outlet(maxBypassM3s, opening.bypassM3s);
  builder.part('spillway', index);
  const gate = plant.weir ? jumping(Infinity) : outlet(Infinity, opening.spillM3s);
  const floods = stores && !plant.weir && opening.spillM3s !== undefined;
  const overflow = forcedFlow(context, (h, k) => (floods && (context.relaxed || h + k === 0) ? Infinity : 0));
  const drained = drainedByInflow(context, index);
  const unmet = forcedFlow(context, (h) =>
    context.relaxed || drained[h] ? -context.inflowM3s[index][h] : 0,
  );
  const spillM3s = curveOf(context, (h, k) =>
    overflow[h][k] === ZERO ? gate[h][k] : plus(gate[h][k], 1, overflow[h][k]),
  );

  chargeIntegral(context, system.penalties.bypassPerMm3 * MM3_PER_M3S_HOUR, bypassM3s);
  chargeIntegral(context, system.penalties.spillPerMm3 * MM3_PER_M3S_HOUR, spillM3s);
  // One that varies may rise faster than gates follow, and is a soft limit.
  if (creekInflowM3s > 0 && !plant.varying?.creekInflowM3s) {
    curveOf(context, (h, k) => {
      if (machinesOf(system, index).every((g) => capIn(context, 'hydro', g, h) === Infinity))
        builder.within(creekInflowM3s, plus(dischargeM3s[h][k], 1, bypassM3s[h][k]), Infinity);
    });
  }
  return { dischargeM3s, bypassM3s, spillM3s, overflow, unmet };
}
