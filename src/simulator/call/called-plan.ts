import { constantPiece, elevate } from '../../curves/bernstein.js';
import { withUnit } from '../../plan/delivered.js';
import { outputOf, type Plan, TOLERANCE } from '../../plan/plan.js';
import { dischargesFor } from '../../scenario/head.js';
import { unitKey } from '../../scenario/outages.js';
import { machinesOf, siteAt } from '../../scenario/plants.js';
import { dischargeAt, operatingZones } from '../../scenario/pq-curve.js';
import { reservoirsOf, type System, UNIT_LISTS } from '../../scenario/system.js';
import { total } from '../../support/numbers.js';
import { meanOf } from './room.js';
import type { CallsWithStarts } from './starts.js';

/** What the plant at position `m` discharges when its machines have these outputs. */
function dischargeFor(
  system: System,
  m: number,
  volumesMm3: readonly number[],
  outputs: readonly number[],
): number {
  const site = siteAt(system, m, volumesMm3);
  if (site)
    return total(
      dischargesFor(
        site,
        outputs.map((mw) => (mw > TOLERANCE ? mw : 0)),
      ),
    );
  const flows = machinesOf(system, m).map((g, n) => {
    const zones = operatingZones(system.hydro[g]);
    const zone = zones.findLast(({ minMw }) => minMw <= outputs[n] + TOLERANCE);
    if (zone) return dischargeAt(zone, outputs[n]);
    // On its way to or from its minimum, it has the efficiency of that.
    return outputs[n] > 0 ? (outputs[n] * zones[0].minM3s) / zones[0].minMw : 0;
  });
  return total(flows);
}

/** One sample of a plan, with the calls on its units and the water that those take. */
export function withCalls(
  system: System,
  planned: Plan,
  { calledMw, productsMw, commitments }: CallsWithStarts,
  volumesMm3: readonly number[],
): Plan {
  let piece = planned;
  for (const list of UNIT_LISTS) {
    for (const { id } of system[list]) {
      const [mw, ends] = [calledMw.get(unitKey(list, id)), commitments?.get(unitKey(list, id))];
      if (mw) piece = withUnit(piece, list, id, { calledMw: [constantPiece(mw)] });
      if (ends) piece = withUnit(piece, list, id, { calledCommitment: [elevate(elevate(ends))] });
    }
  }
  for (const [id, mw] of productsMw) {
    const products = piece.reserves as NonNullable<Plan['reserves']>;
    piece = { ...piece, reserves: { ...products, [id]: { ...products[id], calledMw: [constantPiece(mw)] } } };
  }
  for (const [m, { id }] of reservoirsOf(system).entries()) {
    const machines = machinesOf(system, m).map((g) => piece.hydro[system.hydro[g].id]);
    if (!machines.some((machine) => machine.calledMw)) continue;
    const [given, scheduled] = [machines.map(outputOf), machines.map(({ mw }) => mw)].map((curves) =>
      dischargeFor(system, m, volumesMm3, curves.map(meanOf)),
    );
    piece = {
      ...piece,
      hydro: { ...piece.hydro, [id]: { ...piece.hydro[id], calledM3s: [constantPiece(given - scheduled)] } },
    };
  }
  return piece;
}
