import { constantPiece, integral, type Piece } from '../../curves/bernstein.js';
import { areaUnder, type Curve, combineCurves } from '../../curves/spline.js';
import { total } from '../../numbers.js';
import { byId, MM3_PER_M3S_MS, type Plan } from '../../plan/plan.js';
import { evaluate } from '../../solver/expression.js';
import { HOUR } from '../../time.js';
import type { Commitment } from '../domain.js';
import { lengths } from '../grid.js';
import type { ModelCurve } from './context.js';
import type { Model } from './model.js';

/** Solver noise around zero would otherwise show as −0 and 1e-15. */
function tidy(value: number): number {
  return Math.abs(value) < 1e-10 ? 0 : value;
}

export function curveAt(curve: ModelCurve, values: Float64Array): Curve {
  return curve.map((piece) => piece.map((coefficient) => tidy(evaluate(coefficient, values))));
}

/** The volume of one reservoir in Mm³, one degree above its flows. */
export function volumeCurve(model: Model, index: number, values: Float64Array): Curve {
  const { bounded, spilled } = model.reservoirs[index].net;
  const parts = [bounded, spilled].map((part) => [1, curveAt(part, values)] as const);
  const net = combineCurves(parts[0][1], parts);
  let volume = model.problem.opening.hydro[index].volumeMm3;
  return lengths(model.problem.grid, 1).map((length, h) => {
    const piece = integral(net[h], length * MM3_PER_M3S_MS, volume);
    volume = piece[piece.length - 1];
    return piece;
  });
}

/** Whether the solution also keeps the volume limits that the model had no rows for. */
export function keepsVolumeLimits(model: Model, values: Float64Array): boolean {
  return model.problem.system.hydro.every(({ maxMm3 }, m) =>
    volumeCurve(model, m, values).every((piece) => piece.every((v) => v > -5e-7 && v < maxMm3 + 5e-7)),
  );
}

/** Shortfall and surplus together, as the objective prices them. */
export function slackMwh(model: Model, values: Float64Array): number {
  const sizes = model.balances.map(({ shortfall }) =>
    curveAt(shortfall, values).map((piece) => piece.map(Math.abs)),
  );
  return total(sizes.map((size) => areaUnder(model.problem.grid.knots, size, HOUR)));
}

export function commitmentAt(model: Model, values: Float64Array): Commitment {
  return {
    thermal: model.thermal.map(({ on }) => on.map((state) => Math.abs(Math.round(evaluate(state, values))))),
    hydro: model.plants.map(({ level }) =>
      level.map((count) => Math.abs(Math.round(evaluate(count, values)))),
    ),
  };
}

export function planAt(model: Model, values: Float64Array): Plan {
  const { system, grid, loadMw, opening } = model.problem;
  const cubic = (piece: Piece): Piece => (piece.length === 4 ? piece : constantPiece(piece[0]));
  const read = (curve: ModelCurve): Curve => curveAt(curve, values).map(cubic);
  return {
    ...(grid.degree === 0 && { steps: true }),
    knots: grid.knots,
    areas: byId(system.areas, (_, a) => ({
      loadMw: loadMw[a].map(cubic),
      shortfallMw: read(model.balances[a].shortfall),
    })),
    thermal: byId(system.thermal, (_, j) => ({
      mw: read(model.thermal[j].mw),
      commitment: read(model.thermal[j].envelope),
    })),
    cables: byId(system.cables, (_, l) => ({ mw: read(model.cables[l]) })),
    hydro: byId(system.hydro, (_, m) => {
      const { dischargeM3s, bypassM3s, spillM3s } = model.flows[m];
      const overflow = tidy(evaluate(model.flows[m].overflow, values));
      return {
        mw: read(model.plants[m].mw),
        dischargeM3s: read(dischargeM3s),
        bypassM3s: read(bypassM3s),
        spillM3s: read(spillM3s),
        ...(overflow > 0 && { overflowM3s: spillM3s.map((_, h) => [h === 0 ? overflow : 0, 0, 0, 0]) }),
        volumeMm3: [
          opening.hydro[m].volumeMm3,
          ...volumeCurve(model, m, values).map((piece) => piece[piece.length - 1]),
        ],
      };
    }),
  };
}
