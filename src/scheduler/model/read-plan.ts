import { constantPiece, type Piece } from '../../curves/bernstein.js';
import type { Curve } from '../../curves/spline.js';
import { addCurves, combineCurves } from '../../curves/spline.js';
import { KINDS } from '../../plan/kinds.js';
import { withKnown } from '../../plan/known.js';
import { withoutWater } from '../../plan/nesting.js';
import {
  type AreaPlan,
  byId,
  type HydroPlan,
  type Plan,
  type ProductPlan,
  type ReservePlan,
  TOLERANCE,
  type UnitPlan,
} from '../../plan/plan.js';
import { generatorsOf, ownerOf } from '../../scenario/plants.js';
import { hasOutputRamps } from '../../scenario/pq-curve.js';
import { hasMinimumTimes, isTimed } from '../../scenario/start-times.js';
import { isRunOfRiver, reservoirsOf, type UnitList } from '../../scenario/system.js';
import { evaluate } from '../../solver/expression.js';
import type { Solution } from '../../solver/solve.js';
import { total } from '../../support/numbers.js';
import { expectedLevel } from '../problem/expected.js';
import type { Balances } from '../problem/leeway.js';
import type { ModelCurve } from './context.js';
import { areaPrice, productPrices, waterValues } from './marginal.js';
import type { Model } from './model.js';
import type { Reserves } from './reserves.js';
import { closingVolumes, curveAt, tidy } from './solution.js';
import type { Reserve } from './unit-reserve.js';

function cubic(piece: Piece): Piece {
  return piece.length === 4 ? piece : constantPiece(piece[0]);
}

/** The little of a plan that it takes to judge its shortfall. */
export function balancesAt({ model, values }: { model: Model; values: Float64Array }): Balances {
  const { system, grid, loadMw } = model.problem;
  return {
    knots: grid.knots,
    areas: byId(system.areas, (_, a) => ({
      loadMw: loadMw[a].map(cubic),
      shortfallMw: curveAt(model.balances[a].shortfall, values).map(cubic),
    })),
  };
}

/** The solution of an LP with its duals, and the model whose rows they are of. */
export interface Priced {
  readonly model: Model;
  readonly values: Float64Array;
  readonly duals: Float64Array;
}

/** The plan of an LP's solution. Its prices may come from another LP of the same problem. */
export function planAt(
  model: Model,
  { values, duals }: Solution,
  priced: Priced = { model, values, duals },
): Plan {
  const { system, grid, loadMw, availableMw, opening, outages, orders } = model.problem;
  const read = (curve: ModelCurve): Curve => curveAt(curve, values).map(cubic);
  const reserve = (held?: Reserve): ReservePlan =>
    held ? { reserveUpMw: read(held.reserveUpMw), reserveDownMw: read(held.reserveDownMw) } : {};
  const unit = (list: UnitList, index: number): UnitPlan => ({
    mw: read(model[list][index].mw),
    ...reserve(model.reserves?.units[list]?.[index]),
  });

  /** With its share of the water that is lost in the tunnel and the penstock that it uses. */
  function generatorDischarge(g: number): Curve {
    const m = ownerOf(system, g);
    const generators = generatorsOf(system, m);
    const [parts, n] = [generators.map((own) => read(model.hydro[own].discharge)), generators.indexOf(g)];
    return parts[n].map((piece, h) => {
      const shares = (model.discharges.get(m)?.lossesIn(h) ?? [])
        .filter(({ members }) => members.includes(n))
        .map(({ members, m3s: lost }) => {
          const over = total(members.map((member) => total(parts[member][h])));
          return read([lost])[0].map((m3s, k) => {
            const all = total(members.map((member) => parts[member][h][k]));
            if (all > TOLERANCE) return (m3s * piece[k]) / all;
            return over > TOLERANCE ? (m3s * total(piece)) / over : 0;
          });
        });
      return piece.map((m3s, k) => m3s + total(shares.map((share) => share[k])));
    });
  }

  function areaBalance(a: number): Pick<AreaPlan, 'shortfallMw' | 'blockMissMw'> {
    const shortfallMw = read(model.balances[a].shortfall);
    const misses = model.markets.flatMap(({ mw, traded }, i) =>
      system.markets[i].area === system.areas[a].id
        ? [[1, read(mw)] as const, [-1, read(traded)] as const]
        : [],
    );
    const blockMissMw = combineCurves(shortfallMw, misses).map((piece) => piece.map(tidy));
    return blockMissMw.some((piece) => piece.some(Boolean))
      ? { shortfallMw: addCurves(shortfallMw, 1, blockMissMw), blockMissMw }
      : { shortfallMw };
  }

  function machinePlan(g: number): Pick<HydroPlan, keyof UnitPlan | 'commitment'> {
    const machine = system.hydro[g];
    const declares =
      isTimed(machine) ||
      hasMinimumTimes(machine) ||
      machine.owner ||
      hasOutputRamps(machine) ||
      machine.startupCost ||
      machine.shutdownCost ||
      model.reserves?.units.hydro?.[g];
    return { ...unit('hydro', g), ...(declares ? { commitment: read(model.hydro[g].envelope) } : {}) };
  }

  function plantPlan(m: number): HydroPlan {
    const plant = reservoirsOf(system)[m];
    const { dischargeM3s, bypassM3s, spillM3s } = model.flows[m];
    const [overflowM3s, unmetM3s] = [model.flows[m].overflow, model.flows[m].unmet].map((curve) =>
      curve.some((piece) => piece.some((m3s) => tidy(evaluate(m3s, values)) > 0)) ? read(curve) : undefined,
    );
    return {
      ...machinePlan(m),
      dischargeM3s: read(dischargeM3s),
      bypassM3s: read(bypassM3s),
      spillM3s: read(spillM3s),
      ...(overflowM3s && { overflowM3s }),
      ...((isRunOfRiver(plant) || plant.weir) && { overflowM3s: read(spillM3s) }),
      ...(unmetM3s && { unmetM3s }),
      volumeMm3: [opening.reservoirs[m].volumeMm3, ...closingVolumes(model, m, values)],
      waterValuePerMm3: waterValues(priced.model, m, priced.duals).map((value) => constantPiece(tidy(value))),
      ...(plant.levels && {
        levelM: bypassM3s.map((piece, h) =>
          cubic(
            piece.map(
              (_, k) => expectedLevel(model.problem, m, h, grid.degree === 0 ? 0.5 : k / 3) as number,
            ),
          ),
        ),
      }),
    };
  }

  function productPlan(p: number): ProductPlan {
    const { mw, shares } = (model.reserves as Reserves).products[p];
    const held = new Map<string, Curve>();
    for (const share of shares) {
      const [own, other] = [read(share.mw), held.get(share.holder.key)];
      held.set(share.holder.key, other ? addCurves(other, 1, own) : own);
    }
    return {
      mw: read(mw),
      pricePerMwh: productPrices(priced.model, p, priced).map((price) => constantPiece(tidy(price))),
      ...Object.fromEntries([...held].filter(([, own]) => own.some(([first]) => first !== 0))),
    };
  }

  const readers: { [List in UnitList]: (index: number) => NonNullable<Plan[List]>[string] } = {
    thermal: (j) => ({ ...unit('thermal', j), commitment: read(model.thermal[j].envelope) }),
    cables: (l) => unit('cables', l),
    hydro: (g) =>
      system.hydro[g].owner
        ? withoutWater({ ...machinePlan(g), dischargeM3s: generatorDischarge(g) })
        : plantPlan(g),
    renewables: (r) => ({ ...unit('renewables', r), availableMw: availableMw[r].map(cubic) }),
    batteries: (b) => ({
      ...unit('batteries', b),
      energyMwh: [
        evaluate(model.batteries[b].energyMwh[0][0], values),
        ...curveAt(model.batteries[b].energyMwh, values).map((piece) => piece[piece.length - 1]),
      ],
    }),
    pumps: (p) => unit('pumps', p),
    markets: (i) => ({ mw: read(model.markets[i].traded) }),
    lines: (l) => unit('lines', l),
  };
  const sections = (Object.keys(readers) as UnitList[])
    .filter((list) => KINDS[list].always || system[list].length > 0)
    .map((list) => [list, byId<{ id: string }, UnitPlan>(system[list], (_, i) => readers[list](i))]);
  const generators = system.hydro.flatMap(({ id, owner }) => (owner ? [[id, owner.id]] : []));
  const plan: Plan = {
    ...(grid.degree === 0 && { steps: true }),
    ...(generators.length > 0 && { generators: Object.fromEntries(generators) }),
    knots: grid.knots,
    areas: byId(system.areas, (_, a) => ({
      loadMw: loadMw[a].map(cubic),
      ...areaBalance(a),
      pricePerMwh: areaPrice(priced.model, a, priced.duals).map((piece) => cubic(piece.map(tidy))),
      ...reserve(model.reserves?.areas[a]),
    })),
    ...(Object.fromEntries(sections) as Pick<Plan, UnitList>),
    ...(system.reserves.length > 0 && { reserves: byId(system.reserves, (_, p) => productPlan(p)) }),
    ...(system.tunnels && { tunnels: byId(system.tunnels, (_, t) => ({ m3s: read(model.tunnels[t]) })) }),
    ...(outages.length > 0 && { outages }),
    ...(orders && { orders }),
  };
  return withKnown(system, plan, model.problem.samples.known);
}
