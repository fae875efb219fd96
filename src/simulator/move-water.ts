import { constantPiece, type Piece } from '../curves/bernstein.js';
import { addCurves } from '../curves/spline.js';
import { creekIn } from '../plan/known.js';
import { withoutWater } from '../plan/nesting.js';
import { netFlow, type Stretches, streamsOf } from '../plan/net-flow.js';
import {
  byId,
  gateSpill,
  type HydroPlan,
  MM3_PER_M3S_MS,
  type Plan,
  TOLERANCE_MM3,
  tunnelFlow,
  unitPlan,
} from '../plan/plan.js';
import { initialTransit } from '../plan/transit.js';
import { upstreamFirst } from '../scenario/cascade.js';
import type { Reservoir } from '../scenario/hydro-schema.js';
import { isRunOfRiver, reservoirsOf, type System } from '../scenario/system.js';
import { clamp, mean, total } from '../support/numbers.js';
import { rebalanced } from './cut-output.js';
import { lackOf, withOutletCut, withReserveBacked } from './run-dry.js';
import { withTunnelFlows } from './tunnel-flows.js';

export interface Moved {
  /** With its volumes, and with any overflow added to the spill. */
  readonly piece: Plan;
  readonly overflowMm3: number;
  /** Water that the plan drew on, but that its reservoirs lacked. */
  readonly deficitMm3: number;
}

/** A litre. Less than this beyond a limit is rounding. */
const ROUNDING_MM3 = 1e-9;

/** What a plan may overdraw by the solver's rounding. */
const SOLVER_MM3 = TOLERANCE_MM3 / 2;

/** The flows as the gates were set, without what the plan expected to overflow or to go unmet. */
function asSet(plant: Reservoir, planned: HydroPlan): HydroPlan {
  const { overflowM3s: _overflow, unmetM3s: _unmet, ...curves } = planned;
  return { ...curves, spillM3s: isRunOfRiver(plant) ? [constantPiece(0)] : gateSpill(planned) };
}

/**
 * Runs one sample of a plan with the realised inflow. What does not fit leaves by the spillway, and goes on to the
 * reservoir below. What is not there is not released. Lists follow the order of the reservoirs, and `pumps`
 * is what is left of the plan's once some were cut.
 */
export function moveWater(
  system: System,
  planned: Plan,
  volumesMm3: readonly number[],
  inflowM3s: readonly number[],
  transit = initialTransit(system),
  pumps = planned.pumps,
): Moved {
  const reservoirs = reservoirsOf(system);
  let piece: Plan = {
    ...planned,
    ...(pumps && { pumps }),
    hydro: byId(system.hydro, ({ id }, g) =>
      g < reservoirs.length ? asSet(reservoirs[g], planned.hydro[id]) : withoutWater(planned.hydro[id]),
    ),
  };
  // Each flow coefficient moves the volume's next coefficient by a quarter of the interval.
  const mm3PerM3s = ((piece.knots[1] - piece.knots[0]) * MM3_PER_M3S_MS) / 4;
  let [overflowMm3, deficitMm3, cut] = [0, 0, pumps !== planned.pumps];
  const underWay = { time: piece.knots[0], transit };
  let known: { readonly piece: Plan; readonly m: number; readonly net: Piece } | undefined;
  function netInto(m: number): Piece {
    if (known?.piece === piece && known.m === m) return known.net;
    const streams = streamsOf(system, piece, m, underWay);
    const [net] = (netFlow(streams, piece, 0, inflowM3s[m] + creekIn(piece, reservoirs[m], 0)) as Stretches)
      .curve;
    known = { piece, m, net };
    return net;
  }

  const plannedInto = (m: number): number =>
    total(
      (system.tunnels ?? []).map(
        ({ id, from, to }) =>
          mean(tunnelFlow(planned, id)[0]) *
          (Number(to === reservoirs[m].id) - Number(from === reservoirs[m].id)),
      ),
    );
  piece = withTunnelFlows(system, piece, volumesMm3, (m) => mean(netInto(m)) - plannedInto(m));

  for (const plant of upstreamFirst(reservoirs)) {
    const m = reservoirs.indexOf(plant);
    const stores = !isRunOfRiver(plant);
    const lacking = (): Piece =>
      stores ? lackOf(netInto(m), volumesMm3[m] / mm3PerM3s) : netInto(m).flatMap((m3s) => lackOf([m3s], 0));
    const wanted = total(netInto(m));
    const rounding = stores && total(lacking()) * mm3PerM3s < SOLVER_MM3;
    for (let lack = lacking(); !rounding && lack.some(Boolean); lack = lacking())
      [piece, cut] = [withOutletCut(system, piece, plant, lack), true];
    // A pump that is cut takes water from a reservoir that may have been run already.
    if (piece.pumps !== pumps) return moveWater(system, planned, volumesMm3, inflowM3s, transit, piece.pumps);
    const curves = piece.hydro[plant.id];
    let volume = volumesMm3[m];
    const overflow = netInto(m).map((m3s) => {
      volume += m3s * mm3PerM3s;
      const excess = volume > plant.maxMm3 + ROUNDING_MM3 ? volume - plant.maxMm3 : 0;
      volume -= excess;
      return excess / mm3PerM3s;
    });
    const unpumped = system.pumps
      .filter(({ from }) => from === plant.id)
      .map(
        ({ id, mwPerM3s }) =>
          (total(unitPlan(planned, 'pumps', id).mw[0]) - total(unitPlan(piece, 'pumps', id).mw[0])) /
          mwPerM3s,
      );
    const withheld = stores
      ? (total(netInto(m)) - wanted - total(curves.unmetM3s?.[0] ?? []) + total(unpumped)) * mm3PerM3s
      : 0;
    if (stores) overflowMm3 += total(overflow) * mm3PerM3s;
    deficitMm3 += withheld > ROUNDING_MM3 ? withheld : 0;
    const moved = {
      ...curves,
      spillM3s: addCurves(curves.spillM3s, 1, [overflow]),
      ...(overflow.some((m3s) => m3s > 0) && { overflowM3s: [overflow] }),
      ...(withheld > ROUNDING_MM3 && { deficitMm3: [withheld] }),
      volumeMm3: [volumesMm3[m], clamp(volume, 0, plant.maxMm3)],
    };
    const filled = { ...piece, hydro: { ...piece.hydro, [plant.id]: moved } };
    piece = withReserveBacked(system, filled, m);
    cut ||= piece !== filled;
  }
  return { piece: cut ? rebalanced(system, piece) : piece, overflowMm3, deficitMm3 };
}
