// What an operator prefers among plans of equal cost. Each weight is per MWh, or per m³/s over an hour, and only their
// order matters.

import { type Curve, combineCurves, pieceOver } from '../../curves/spline.js';
import { type Plan, TOLERANCE, unitPlan } from '../../plan/plan.js';
import type { Reservoir } from '../../scenario/hydro-schema.js';
import { machinesOf } from '../../scenario/plants.js';
import type { PerKind } from '../../scenario/system.js';
import { reservoirsOf, UNIT_LISTS } from '../../scenario/system.js';
import { combine, constant, type Expression, minus, plus, type Term, ZERO } from '../../solver/expression.js';
import { HOUR } from '../../support/time.js';
import { type Context, curveOf, type ModelCurve, shareOf } from './context.js';
import type { Model } from './model.js';

/** First, the forecast is followed where to miss it saves nothing. */
const MISS = 100;
/** Water and charge are kept, and cables and pumps are left idle. */
const USE = 10;
/** Upward reserve lies with other units before farms, whose own is gone when the weather turns. */
const UNFIRM = 5;
/** Next, the plan in force stands. That outweighs lateness, so that nothing is put off for ever. */
const CHANGE = 3;
/** Last, output is steady, and what has to be given up goes as late as it can. */
const UNSTEADY = 0.2;
const EARLY = 1;
/** Power takes the shortest way over lines, where nothing else decides. */
const TRANSFER = 0.01;

/** Collects a second objective, and adds the columns and rows that it needs. */
class Preferences {
  readonly terms: Term[] = [];

  /** `isOpen` says whether an expression may differ between optima. */
  constructor(
    private readonly context: Context,
    private readonly isOpen: (expression: Expression) => boolean,
  ) {}

  /** The share of the window that lies after the coefficient `k` of an interval. */
  ahead(h: number, k: number): number {
    const { knots } = this.context.grid;
    const end = knots[knots.length - 1];
    return (end - knots[h] - (k + 0.5) * shareOf(this.context, h) * HOUR) / (end - knots[0]);
  }

  /** Weighs ∫ curve dt. `early` is added at the window's opening, and fades towards its end. */
  integral(curve: ModelCurve, weight: number, early = 0): void {
    for (let h = 0; h < curve.length; h++)
      for (let k = 0; k < curve[h].length; k++)
        if (this.isOpen(curve[h][k]))
          this.terms.push([(weight + early * this.ahead(h, k)) * shareOf(this.context, h), curve[h][k]]);
  }

  /** What an expression has above zero, or else its size. */
  excess(value: Expression, eitherWay = false): Expression {
    if (!this.isOpen(value)) return ZERO;
    const { builder } = this.context;
    const above = builder.variable(0, Infinity);
    const below = eitherWay ? builder.variable(0, Infinity) : undefined;
    builder.within(below ? 0 : -Infinity, plus(minus(value, above), 1, below ?? ZERO), 0);
    return plus(above, 1, below ?? ZERO);
  }

  /** The size of a curve, or with `eitherWay` off its part above zero. */
  sizeOf(curve: ModelCurve, eitherWay = true): ModelCurve {
    return curveOf(this.context, (h, k) => this.excess(curve[h][k], eitherWay));
  }

  steady(curve: ModelCurve): void {
    let before: Expression | undefined;
    for (const piece of curve) {
      for (const value of piece) {
        if (before && value !== before && (this.isOpen(value) || this.isOpen(before)))
          this.terms.push([UNSTEADY, this.excess(minus(value, before), true)]);
        before = value;
      }
    }
  }

  /** Weighs how far a curve is from what the plan in force has for it, or with `eitherWay` off, how far below. */
  near(curve: ModelCurve, of: (plan: Plan) => Curve, eitherWay = true, weight = CHANGE): void {
    const { inForce, grid } = this.context;
    const open = curve.map((piece) => piece.some(this.isOpen));
    if (!inForce || !open.includes(true)) return;
    const [planned, end] = [of(inForce), inForce.knots[inForce.knots.length - 1]];
    const gaps = curve.map((piece, h) => {
      if (!open[h] || grid.knots[h + 1] > end) return [];
      const before = pieceOver(inForce.knots, planned, grid.knots[h], grid.knots[h + 1]);
      return piece.map((value, k) =>
        eitherWay || before[k] > TOLERANCE ? this.excess(minus(constant(before[k]), value), eitherWay) : ZERO,
      );
    });
    this.integral(gaps, weight);
  }
}

/** What a plan lets through a gate by choice. From a reservoir that it fills, that is nothing. */
function chosen(plan: Plan, { id, maxMm3 }: Reservoir, gate: 'bypassM3s' | 'spillM3s'): Curve {
  const curves = plan.hydro[id];
  return curves.volumeMm3.some((mm3) => mm3 >= 0.99 * maxMm3)
    ? combineCurves(curves[gate], [])
    : curves[gate];
}

/** Water is used as little and as steadily as may be, and as the plan in force has it. */
function sparing(wishes: Preferences, curve: ModelCurve, of: (plan: Plan) => Curve): void {
  wishes.integral(curve, USE);
  wishes.near(curve, of);
  wishes.steady(curve);
}

function water(wishes: Preferences, { problem: { system }, flows }: Model, m: number): void {
  const plant = reservoirsOf(system)[m];
  const { dischargeM3s } = flows[m];
  const machines = machinesOf(system, m).map((g) => system.hydro[g]);
  const slopes = machines.flatMap(({ segments }) => segments.map(({ mwPerM3s }) => mwPerM3s));
  const mwPerM3s = Math.max(1, ...slopes);
  // A turbine that took more than its curve says would be a gate, and must be the last that is opened.
  if (machines[0].turbine) wishes.integral(dischargeM3s, 3 * USE * mwPerM3s);
  if (slopes.length === 0) sparing(wishes, dischargeM3s, (plan) => plan.hydro[plant.id].dischargeM3s);
  for (const [n, gate] of (['bypassM3s', 'spillM3s'] as const).entries()) {
    wishes.integral(flows[m][gate], 2 * USE * mwPerM3s + n / 100, EARLY);
    wishes.near(flows[m][gate], (plan) => chosen(plan, plant, gate), false);
  }
}

/** What is wished of the unit at position `i` of each kind. `planned` reads its power off a plan. */
const OF_UNIT: PerKind<
  (wishes: Preferences, model: Model, i: number, planned: (plan: Plan) => Curve) => void
> = {
  thermal(wishes, { thermal }, j, planned) {
    wishes.steady(thermal[j].mw);
    wishes.near(thermal[j].mw, planned);
  },
  hydro(wishes, { hydro, problem }, g, planned) {
    if (problem.system.hydro[g].segments.length > 0) sparing(wishes, hydro[g].mw, planned);
  },
  cables(wishes, { cables }, l, planned) {
    wishes.integral(wishes.sizeOf(cables[l].mw), USE);
    wishes.near(cables[l].mw, planned);
  },
  // A farm gives way to all else, but not to another farm.
  renewables: (wishes, { renewables }, r, planned) =>
    wishes.near(renewables[r].mw, planned, false, EARLY / 1000),
  batteries(wishes, { batteries, problem }, b, planned) {
    const { mw, energyMwh } = batteries[b];
    wishes.terms.push([-USE, energyMwh[energyMwh.length - 1][problem.grid.degree + 1]]);
    wishes.integral(wishes.sizeOf(mw, false), USE);
    wishes.integral(mw, 0, EARLY);
    wishes.near(mw, planned, false);
  },
  pumps: (wishes, { pumps }, p, planned) => sparing(wishes, pumps[p].mw, planned),
  markets(wishes, { markets }, i, planned) {
    wishes.integral(wishes.sizeOf(markets[i].traded), USE / 10);
    wishes.near(markets[i].traded, planned, true, CHANGE / 10);
  },
  // Flows that obey the voltage law follow from the supply, and have no ties of their own.
  lines(wishes, { lines, problem }, l) {
    if (problem.system.lines[l].reactance === undefined)
      wishes.integral(wishes.sizeOf(lines[l].mw), TRANSFER);
  },
};

/** The second objective of a model that has been solved. It adds to the model's builder. */
export function preferences(model: Model, isOpen: (expression: Expression) => boolean): Expression {
  const { context, problem } = model;
  const wishes = new Preferences(context, isOpen);
  for (const m of model.flows.keys()) water(wishes, model, m);
  for (const [t, { gated }] of (problem.system.tunnels ?? []).entries())
    if (gated) wishes.steady(model.tunnels[t]);
  for (const list of UNIT_LISTS)
    for (const [i, { id }] of problem.system[list].entries())
      OF_UNIT[list](wishes, model, i, (plan) => unitPlan(plan, list, id).mw);
  for (const { holder, key, mw } of model.reserves?.products.flatMap(({ shares }) => shares) ?? [])
    if (holder.list === 'renewables' && key === 'reserveUpMw') wishes.integral(mw, UNFIRM);
  for (const { forward, back } of model.twoWays)
    for (const part of [forward, back]) wishes.integral(part, USE / 100);
  for (const curve of model.balances.flatMap(({ slack }) => slack)) wishes.integral(curve, 0, USE);
  for (const curve of model.balances.flatMap(({ chosen }) => chosen)) wishes.integral(curve, MISS);
  for (const { miss, h } of context.misses)
    wishes.terms.push([USE * wishes.ahead(h, problem.grid.degree / 2) * shareOf(context, h), miss]);
  return combine(wishes.terms);
}
