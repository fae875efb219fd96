// A generator holds the output that it is told to, and takes the water that its true head and efficiency ask for.

import { constantPiece } from '../curves/bernstein.js';
import { intervalAt } from '../curves/spline.js';
import { type HydroPlan, MM3_PER_M3S_MS, type Plan, TOLERANCE } from '../plan/plan.js';
import { withPlantSummed } from '../plan/plant-sum.js';
import { slicePlan } from '../plan/splice.js';
import { dischargesFor, levelAt } from '../scenario/head.js';
import { generatorsOf, hasHead, siteAt } from '../scenario/plants.js';
import type { System } from '../scenario/system.js';
import { reservoirsOf } from '../scenario/system.js';
import { mean } from '../support/numbers.js';
import { SAMPLE, timesBetween } from '../support/time.js';

/** One sample of a plan, at the levels of these volumes. */
export function onTrueCurves(system: System, planned: Plan, volumesMm3: readonly number[]): Plan {
  let piece = planned;
  for (const [m, plant] of reservoirsOf(system).entries()) {
    const ids = generatorsOf(system, m).map((g) => system.hydro[g].id);
    if (ids.length > 0) piece = withPlantSummed(system, piece, m);
    if (!plant.levels) continue;
    const changed: Record<string, HydroPlan> = {};
    let own = { ...piece.hydro[plant.id], levelM: [constantPiece(levelAt(plant, volumesMm3[m]) as number)] };
    const site = siteAt(system, m, volumesMm3);
    if (site) {
      const outputs = (k: number): number[] =>
        ids.map((id) => piece.hydro[id].mw[0][k]).map((mw) => (mw > TOLERANCE ? mw : 0));
      const flows = [0, 1, 2, 3].map((k) => dischargesFor(site, outputs(k)));
      for (const [n, id] of ids.entries())
        changed[id] = { ...piece.hydro[id], dischargeM3s: [flows.map((all) => all[n])] };
      const whole = flows.map((all) => all.reduce((sum, m3s) => sum + m3s));
      const errorMm3 = (mean(whole) - mean(own.dischargeM3s[0])) * SAMPLE * MM3_PER_M3S_MS;
      own = { ...own, dischargeM3s: [whole], curveErrorMm3: [errorMm3] };
    }
    piece = { ...piece, hydro: { ...piece.hydro, ...changed, [plant.id]: own } };
  }
  return piece;
}

/** Each sample of a plan on the true curves, at the volumes that the plan has then. None if no output follows a head. */
export function trueSamples(system: System, plan: Plan): Plan[] {
  const { knots } = plan;
  return (hasHead(system) ? timesBetween(knots[0], knots[knots.length - 1]) : []).map((time) => {
    const h = intervalAt(knots, time);
    const share = (time - knots[h]) / (knots[h + 1] - knots[h]);
    const volumesMm3 = reservoirsOf(system).map(({ id }) => {
      const { volumeMm3 } = plan.hydro[id];
      return volumeMm3[h] + share * (volumeMm3[h + 1] - volumeMm3[h]);
    });
    return onTrueCurves(system, slicePlan(plan, time, time + SAMPLE), volumesMm3);
  });
}
