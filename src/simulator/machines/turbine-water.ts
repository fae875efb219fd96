// The water that delivered output takes, and the output that a turbine's limit leaves. Each plan here has one interval.

import { constantPiece, meanAbove } from '../../curves/bernstein.js';
import { addCurves, areaUnder } from '../../curves/spline.js';
import { type Paths, withUnit } from '../../plan/delivered.js';
import { creekIn, valueIn } from '../../plan/known.js';
import type { Stretches } from '../../plan/net-flow.js';
import { type Plan, TOLERANCE } from '../../plan/plan.js';
import { withPlantSummed } from '../../plan/plant-sum.js';
import type { Turbine } from '../../scenario/generator-schema.js';
import { dischargesFor, flowRange, grossHead, netHead, outputAt, type Site } from '../../scenario/head.js';
import type { Reservoir } from '../../scenario/hydro-schema.js';
import { unitKey } from '../../scenario/outages.js';
import { generatorsOf, machinesOf, siteAt } from '../../scenario/plants.js';
import { slantsOf } from '../../scenario/pq-curve.js';
import type { HydroMachine, System } from '../../scenario/system.js';
import { reservoirsOf } from '../../scenario/system.js';
import { clamp, mean, total } from '../../support/numbers.js';
import { SAMPLE } from '../../support/time.js';

/** The mean discharge along a PQ curve. */
function dischargeAlong(plant: HydroMachine, { knots, curve }: Stretches): number {
  const above = (mw: number): number =>
    areaUnder(
      knots,
      curve.map((piece) => [meanAbove(piece, mw)]),
      SAMPLE,
    );
  const slants = slantsOf(plant);
  return total(
    slants.map(({ topMw, mwPerM3s }, n) => (above(slants[n - 1]?.topMw ?? 0) - above(topMw)) / mwPerM3s),
  );
}

/** The outputs and discharges of a plant's generators, when none takes more than its turbine can pass at that head. */
function withinTurbines(site: Site, wantedMw: readonly number[]): [number[], number[]] {
  let outputs = wantedMw.map((mw) => (grossHead(site) > 0 ? mw : 0));
  for (let round = 0; ; round++) {
    const wanted = dischargesFor(site, outputs);
    const flows = wanted.map((m3s, n) =>
      Math.min(m3s, flowRange(site.machines[n].turbine as Turbine, netHead(site, n, wanted))[1]),
    );
    // Less water loses less head, so each round may find a new limit.
    if (round === 8 || flows.every((m3s, n) => m3s > wanted[n] - TOLERANCE)) return [outputs, flows];
    outputs = outputs.map((mw, n) => (flows[n] < wanted[n] ? Math.min(mw, outputAt(site, n, flows)) : mw));
  }
}

/** The plant at position `m` on its true curves. Its output is cut to its turbines' limits if `isLimited`. */
function onHead(system: System, given: Plan, m: number, site: Site, isLimited: boolean): Plan {
  const ids = generatorsOf(system, m).map((g) => system.hydro[g].id);
  const wanted = [0, 1, 2, 3].map((k) =>
    ids.map((id) => given.hydro[id].mw[0][k]).map((mw) => (mw > TOLERANCE ? mw : 0)),
  );
  const runs = wanted.map((mw) => (isLimited ? withinTurbines(site, mw) : [mw, dischargesFor(site, mw)]));
  return ids.reduce((piece, id, n) => {
    const isCut = runs.some(([mw], k) => mw[n] < wanted[k][n]);
    return withUnit(piece, 'hydro', id, {
      dischargeM3s: [runs.map(([, flows]) => flows[n])],
      ...(isCut && { mw: [runs.map(([mw]) => mw[n])] }),
    });
  }, given);
}

/** While a turbine is on its way between two steps, the gates make up what the river's least flow or the creek would lack. */
function withGatesOpened(planned: Plan, piece: Plan, plant: Reservoir): Plan {
  const { dischargeM3s, bypassM3s, spillM3s } = piece.hydro[plant.id];
  const [discharge, bypass, spill] = [dischargeM3s, bypassM3s, spillM3s].map(([flow]) => mean(flow));
  const lessM3s = mean(planned.hydro[plant.id].dischargeM3s[0]) - discharge;
  if (lessM3s <= 0) return piece;
  const [river, creek] = [
    (valueIn(piece, 'hydro', plant, 'minFlowM3s', 0) ?? 0) - spill,
    creekIn(piece, plant, 0),
  ].map((least) => clamp(least - discharge - bypass, 0, lessM3s));
  const bypassed = clamp(plant.maxBypassM3s - bypass, 0, Math.max(river, creek));
  return withUnit(piece, 'hydro', plant.id, {
    bypassM3s: addCurves(bypassM3s, bypassed, [constantPiece(1)]),
    spillM3s: addCurves(spillM3s, plant.weir ? 0 : Math.max(0, river - bypassed), [constantPiece(1)]),
  });
}

/** `delivered` with the discharge of its own output, where it still has that of the `planned` one. */
export function withTurbineWater(
  system: System,
  planned: Plan,
  delivered: { readonly piece: Plan; readonly paths: Paths },
  volumesMm3: readonly number[],
  isLimited: boolean,
): Plan {
  let { piece } = delivered;
  for (const [m, plant] of reservoirsOf(system).entries()) {
    const moved = machinesOf(system, m).flatMap((g) => {
      const machine = system.hydro[g];
      const path = delivered.paths[unitKey('hydro', machine.id)];
      const [[mw], [plannedMw]] = [piece, planned].map(({ hydro }) => hydro[machine.id].mw[0]);
      return path && mw !== plannedMw ? { machine, path } : [];
    });
    const site = siteAt(system, m, volumesMm3);
    if (moved.length === 0 && !(site && isLimited)) continue;
    if (site) piece = onHead(system, piece, m, site, isLimited);
    for (const { machine, path } of site ? [] : moved)
      piece = withUnit(piece, 'hydro', machine.id, {
        dischargeM3s: [constantPiece(dischargeAlong(machine, path))],
      });
    if (generatorsOf(system, m).length > 0) piece = withPlantSummed(system, piece, m);
    if (moved.length > 0 && piece.steps) piece = withGatesOpened(planned, piece, plant);
  }
  return piece;
}
