import { isRunOfRiver, waterValue } from '../../scenario/system.js';
import { type Expression, plus, ZERO } from '../../solver/expression.js';
import { pricelessWater } from '../penalties.js';
import { capIn, MM3_PER_M3S_HOUR } from '../problem.js';
import { type Context, chargeIntegral, curveOf, type ModelCurve } from './context.js';
import { gateCurve } from './continuity.js';

/** Where nothing else speaks against it, a plan might empty a reservoir for no gain, and leave the next one a flood. */
const TRIFLE_PER_MM3 = 0.1;

export interface Waterways {
  readonly dischargeM3s: ModelCurve;
  readonly bypassM3s: ModelCurve;
  readonly spillM3s: ModelCurve;
  /** The part of the first spill coefficient that exceeds the gate's inherited flow. */
  readonly overflow: Expression;
}

/**
 * The gates of one plant, their penalties, and the creek that must pass turbine or bypass unless the plant is out. At a
 * window's edge gates keep their flow. A flood that was not forecast may then not fit, so a dear overflow is allowed
 * there. With no storage, what leaves jumps whenever what comes does.
 */
export function waterways(context: Context, index: number, turbine: ModelCurve): Waterways {
  const { builder, system } = context;
  const plant = system.hydro[index];
  const { maxBypassM3s, maxReleaseM3s, creekInflowM3s } = plant;
  const opening = context.opening.hydro[index];
  const stores = !isRunOfRiver(plant);
  const outlet = (most: number, inherited?: number): ModelCurve =>
    stores
      ? gateCurve(context, most, inherited, opening.dry)
      : curveOf(context, () => (most > 0 ? builder.variable(0, most) : ZERO));
  const dischargeM3s = maxReleaseM3s ? outlet(maxReleaseM3s, opening.dischargeM3s) : turbine;
  const bypassM3s = outlet(maxBypassM3s, opening.bypassM3s);
  const gate = outlet(Infinity, opening.spillM3s);
  const overflow = stores && opening.spillM3s !== undefined ? builder.variable(0, Infinity) : ZERO;
  const spillM3s = gate.with(0, gate[0].with(0, plus(gate[0][0], 1, overflow)));

  builder.addCost(10 * pricelessWater(system), overflow);
  chargeIntegral(context, system.penalties.bypassPerMm3 * MM3_PER_M3S_HOUR, bypassM3s);
  chargeIntegral(context, system.penalties.spillPerMm3 * MM3_PER_M3S_HOUR, spillM3s);
  const worthless = system.cuts.every((cut) => waterValue(system, cut, plant) === 0);
  if (context.rolling && stores && worthless && system.penalties.spillPerMm3 === 0)
    chargeIntegral(context, TRIFLE_PER_MM3 * MM3_PER_M3S_HOUR, spillM3s);
  if (creekInflowM3s > 0) {
    curveOf(context, (h, k) => {
      if (capIn(context, 'hydro', index, h) === Infinity)
        builder.within(creekInflowM3s, plus(dischargeM3s[h][k], 1, bypassM3s[h][k]), Infinity);
    });
  }
  return { dischargeM3s, bypassM3s, spillM3s, overflow };
}
