import { WATERWAYS } from '../../scenario/system.js';
import { combine, constant, type Expression, plus, type Term, ZERO } from '../../solver/expression.js';
import { MM3_PER_M3S_HOUR, pricelessWater } from '../problem.js';
import { type Context, chargeIntegral, curveOf, type ModelCurve } from './context.js';
import { gateCurve } from './continuity.js';

export interface Waterways {
  readonly dischargeM3s: ModelCurve;
  readonly bypassM3s: ModelCurve;
  readonly spillM3s: ModelCurve;
  /** The part of the first spill coefficient that exceeds the gate's inherited flow. */
  readonly overflow: Expression;
}

/**
 * The gates of one plant, their penalties, and the creek that must pass turbine or bypass. At a window's edge
 * gates keep their flow. A flood that was not forecast may then not fit, so a dear overflow is allowed there.
 */
export function waterways(context: Context, index: number, dischargeM3s: ModelCurve): Waterways {
  const { builder, system } = context;
  const { maxBypassM3s, creekInflowM3s } = system.hydro[index];
  const opening = context.opening.hydro[index];
  const bypassM3s = gateCurve(context, maxBypassM3s, opening.bypassM3s);
  const gate = gateCurve(context, Infinity, opening.spillM3s);
  const overflow = opening.spillM3s === undefined ? ZERO : builder.variable(0, Infinity);
  const spillM3s = gate.with(0, gate[0].with(0, plus(gate[0][0], 1, overflow)));

  builder.addCost(10 * pricelessWater(system), overflow);
  chargeIntegral(context, system.penalties.bypassPerMm3 * MM3_PER_M3S_HOUR, bypassM3s);
  chargeIntegral(context, system.penalties.spillPerMm3 * MM3_PER_M3S_HOUR, spillM3s);
  if (creekInflowM3s > 0) {
    curveOf(context, (h, k) =>
      builder.within(creekInflowM3s, plus(dischargeM3s[h][k], 1, bypassM3s[h][k]), Infinity),
    );
  }
  return { dischargeM3s, bypassM3s, spillM3s, overflow };
}

export interface NetFlow {
  /** Inflow, creek, turbines and bypass gates, which all have limits. */
  readonly bounded: ModelCurve;
  /** Spill from upstream less the plant's own. */
  readonly spilled: ModelCurve;
}

/** The paper's net flow into one reservoir, in two parts. */
export function netFlow(context: Context, index: number, all: readonly Waterways[]): NetFlow {
  const { hydro } = context.system;
  const routes = WATERWAYS.flatMap(({ to, flow }) => [
    { flow, sign: -1, curve: all[index][flow] },
    ...hydro.flatMap((other, i) =>
      other[to] === hydro[index].id ? [{ flow, sign: 1, curve: all[i][flow] }] : [],
    ),
  ]);
  const terms = (spill: boolean, h: number, k: number): Term[] =>
    routes
      .filter(({ flow }) => (flow === 'spillM3s') === spill)
      .map(({ sign, curve }) => [sign, curve[h][k]]);
  const natural = (h: number): Term => [
    1,
    constant(context.inflowM3s[index][h] + hydro[index].creekInflowM3s),
  ];
  return {
    bounded: curveOf(context, (h, k) => combine([natural(h), ...terms(false, h, k)])),
    spilled: curveOf(context, (h, k) => combine(terms(true, h, k))),
  };
}
