import { areaUnder, type Curve } from '../../curves/spline.js';
import { MM3_PER_M3S_MS } from '../../plan/plan.js';
import { upstreamFirst } from '../../scenario/cascade.js';
import { isRunOfRiver, reserveMm3PerMw, reservoirsOf } from '../../scenario/system.js';
import { evaluate } from '../../solver/expression.js';
import { total } from '../../support/numbers.js';
import { HOUR } from '../../support/time.js';
import type { Commitment, Overflows } from '../problem/domain.js';
import { goesRound, ringCables, waysToClose } from '../problem/rings.js';
import type { ModelCurve } from './context.js';
import type { Model } from './model.js';
import { upwardReserve } from './reserves.js';
import type { Weir } from './weirs.js';
import { spillsEarly, trueOverflows } from './weirs.js';

/** Solver noise around zero would otherwise show as −0 and 1e-15. */
export function tidy(value: number): number {
  return Math.abs(value) < 1e-10 ? 0 : value;
}

export function curveAt(curve: ModelCurve, values: Float64Array): Curve {
  const read: number[][] = new Array(curve.length);
  for (let h = 0; h < curve.length; h++) {
    const piece: number[] = new Array(curve[h].length);
    for (let k = 0; k < piece.length; k++) piece[k] = tidy(evaluate(curve[h][k], values));
    read[h] = piece;
  }
  return read;
}

/** The coefficients of one reservoir's volume in Mm³, each once. It is one degree above the net flow, on the same knots. */
function volumesOf(model: Model, index: number, values: Float64Array): number[] {
  const { knots, bounded, spilled } = model.reservoirs[index].net;
  let volume = model.problem.opening.reservoirs[index].volumeMm3;
  const volumes = [volume];
  for (let i = 0; i < bounded.length; i++) {
    const share = ((knots[i + 1] - knots[i]) * MM3_PER_M3S_MS) / bounded[i].length;
    for (let k = 0; k < bounded[i].length; k++) {
      volume += share * (tidy(evaluate(bounded[i][k], values)) + tidy(evaluate(spilled[i][k], values)));
      volumes.push(volume);
    }
  }
  return volumes;
}

/** The volume of one reservoir at the end of each interval. */
export function closingVolumes(model: Model, index: number, values: Float64Array): number[] {
  const { system, grid } = model.problem;
  if (isRunOfRiver(reservoirsOf(system)[index])) return grid.knots.slice(1).map(() => 0);
  const { intervals } = model.reservoirs[index].net;
  const volumes = volumesOf(model, index, values);
  const closing: number[] = [];
  for (let i = 0; i < intervals.length; i++) closing[intervals[i]] = volumes[(i + 1) * (grid.degree + 1)];
  return closing;
}

/** Whether the solution also keeps the volume limits that the model had no rows for, with the water for its reserve and what is held back. */
export function keepsVolumeLimits(model: Model, values: Float64Array): boolean {
  const { system } = model.problem;
  return reservoirsOf(system).every((plant, m) => {
    if (plant.maxMm3 === 0) return true;
    const upMw = curveAt(upwardReserve(model.problem, model.reserves, m) ?? [], values).flat();
    const reserved = upMw.length > 0 ? reserveMm3PerMw(system, plant) * Math.max(...upMw) : 0;
    const { guarded } = model.reservoirs[m];
    const heldBack = model.problem.heldBackMm3?.[m] ?? 0;
    return volumesOf(model, m, values).every((mm3, n) => {
      const least = guarded?.[n - 1] === false ? Math.max(reserved, heldBack) : reserved;
      return mm3 > least - 5e-7 && mm3 < plant.maxMm3 + 5e-7;
    });
  });
}

/** The position of the highest reservoir whose weir the solution spills over before it is full, if there is one. */
export function earlyWeir(model: Model, values: Float64Array): number | undefined {
  const reservoirs = reservoirsOf(model.problem.system);
  return (model.weirs.some(Boolean) ? upstreamFirst(reservoirs) : [])
    .map((plant) => reservoirs.indexOf(plant))
    .find((m) => {
      const weir = model.weirs[m];
      return weir && spillsEarly(weir, reservoirs[m].maxMm3, volumesOf(model, m, values), values);
    });
}

/** The domain's overflows with those that the weir at position `m` really has. The weirs below it are open again. */
export function overflowsWith(model: Model, m: number, values: Float64Array): Overflows {
  const reservoirs = reservoirsOf(model.problem.system);
  const order = upstreamFirst(reservoirs);
  return reservoirs.map((plant, n) => {
    if (n === m)
      return trueOverflows(model.weirs[m] as Weir, plant.maxMm3, volumesOf(model, m, values), values);
    return order.indexOf(plant) < order.indexOf(reservoirs[m])
      ? model.context.domain.overflows?.[n]
      : undefined;
  });
}

/** Shortfall and surplus together, as far as they are penalised. */
export function slackMwh(model: Model, values: Float64Array): number {
  if (model.problem.tracking) return 0;
  const sizes = model.balances.map(({ shortfall }) =>
    curveAt(shortfall, values).map((piece) => piece.map(Math.abs)),
  );
  return total(sizes.map((size) => areaUnder(model.problem.grid.knots, size, HOUR)));
}

/** Per two-way flow and interval: its direction, or nothing where it goes both ways. One at rest keeps its last. */
export function directionsAt({ twoWays }: Model, values: Float64Array): (number | undefined)[][] {
  return twoWays.map(({ forward, back }) => {
    let last = 1;
    return forward.map((piece, h) => {
      const [ahead, behind] = [piece, back[h]].map((part) => part.some((mw) => evaluate(mw, values) > 1e-6));
      if (ahead !== behind) last = Number(ahead);
      return ahead && behind ? undefined : last;
    });
  });
}

/** The flow of each cable in one interval. */
function flowsIn({ cables }: Model, values: Float64Array, h: number): number[][] {
  return cables.map(({ mw }) => mw[h].map((coefficient) => evaluate(coefficient, values)));
}

/** The intervals in which power goes round a ring with losses, and the model has no rule against it. */
export function circlingIntervals(model: Model, values: Float64Array): number[] {
  const { system, grid, domain } = model.context;
  if (model.choosesWays || ringCables(system).length === 0) return [];
  return [...grid.knots.slice(1).keys()].filter(
    (h) => !domain.closedWays?.[h] && goesRound(system, flowsIn(model, values, h)),
  );
}

/** The ways to close in one interval, so that most of the solution's flow stays and none can go round. */
export function waysToCloseAt(model: Model, values: Float64Array, h: number): number[] {
  const { system, continues } = model.problem;
  return waysToClose(system, flowsIn(model, values, h), h === 0 && continues === true);
}

/** It has directions only if no flow goes both ways, or round a ring. */
export function commitmentAt(model: Model, values: Float64Array): Commitment {
  const directions = directionsAt(model, values);
  const settled =
    directions.length > 0 &&
    !directions.flat().includes(undefined) &&
    circlingIntervals(model, values).length === 0;
  const { system, grid, domain } = model.context;
  const closedWays =
    model.choosesWays && ringCables(system).length > 0
      ? grid.knots.slice(1).map((_, h) => waysToCloseAt(model, values, h))
      : domain.closedWays;
  const overflows = model.weirs.map((weir) =>
    weir?.overflows?.map((isFull) => Math.abs(Math.round(evaluate(isFull, values)))),
  );
  return {
    ...(overflows.some(Boolean) && { overflows }),
    ...(closedWays && { closedWays }),
    ...(settled && { directions: directions as number[][] }),
    thermal: model.thermal.map(({ on }) => on.map((state) => Math.abs(Math.round(evaluate(state, values))))),
    hydro: model.hydro.map(({ cells }) =>
      cells.map(({ level }) => Math.abs(Math.round(evaluate(level, values)))),
    ),
  };
}
