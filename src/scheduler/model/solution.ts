import { integral } from '../../curves/bernstein.js';
import { areaUnder, type Curve, combineCurves } from '../../curves/spline.js';
import { MM3_PER_M3S_MS } from '../../plan/plan.js';
import { isRunOfRiver, reserveMm3PerMw } from '../../scenario/system.js';
import { evaluate } from '../../solver/expression.js';
import { total } from '../../support/numbers.js';
import { HOUR } from '../../support/time.js';
import type { Commitment } from '../problem/domain.js';
import type { ModelCurve } from './context.js';
import type { Model } from './model.js';

/** Solver noise around zero would otherwise show as −0 and 1e-15. */
export function tidy(value: number): number {
  return Math.abs(value) < 1e-10 ? 0 : value;
}

export function curveAt(curve: ModelCurve, values: Float64Array): Curve {
  return curve.map((piece) => piece.map((coefficient) => tidy(evaluate(coefficient, values))));
}

/** The volume of one reservoir in Mm³, on the knots of its net flow and one degree above it. */
function volumeCurve(model: Model, index: number, values: Float64Array): Curve {
  const { knots, bounded, spilled } = model.reservoirs[index].net;
  const parts = [bounded, spilled].map((part) => [1, curveAt(part, values)] as const);
  let volume = model.problem.opening.hydro[index].volumeMm3;
  return combineCurves(parts[0][1], parts).map((net, i) => {
    const piece = integral(net, (knots[i + 1] - knots[i]) * MM3_PER_M3S_MS, volume);
    volume = piece[piece.length - 1];
    return piece;
  });
}

/** The volume of one reservoir at the end of each interval. */
export function closingVolumes(model: Model, index: number, values: Float64Array): number[] {
  const { system, grid } = model.problem;
  if (isRunOfRiver(system.hydro[index])) return grid.knots.slice(1).map(() => 0);
  const { intervals } = model.reservoirs[index].net;
  return volumeCurve(model, index, values)
    .filter((_, i) => intervals[i + 1] !== intervals[i])
    .map((piece) => piece[piece.length - 1]);
}

/** Whether the solution also keeps the volume limits that the model had no rows for, with water left for its reserve. */
export function keepsVolumeLimits(model: Model, values: Float64Array): boolean {
  const { system } = model.problem;
  return system.hydro.every((plant, m) => {
    if (plant.maxMm3 === 0) return true;
    const upMw = curveAt(model.reserves?.units.hydro?.[m]?.reserveUpMw ?? [], values).flat();
    const reserved = upMw.length > 0 ? reserveMm3PerMw(system, plant) * Math.max(...upMw) : 0;
    return volumeCurve(model, m, values).every((piece) =>
      piece.every((mm3) => mm3 > reserved - 5e-7 && mm3 < plant.maxMm3 + 5e-7),
    );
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

/** It has directions only if no flow goes both ways. */
export function commitmentAt(model: Model, values: Float64Array): Commitment {
  const directions = directionsAt(model, values);
  const settled = directions.length > 0 && !directions.flat().includes(undefined);
  return {
    ...(settled && { directions: directions as number[][] }),
    thermal: model.thermal.map(({ on }) => on.map((state) => Math.abs(Math.round(evaluate(state, values))))),
    hydro: model.hydro.map(({ cells }) =>
      cells.map(({ level }) => Math.abs(Math.round(evaluate(level, values)))),
    ),
  };
}
