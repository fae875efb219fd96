import { addCurves, type Curve, combineCurves } from '../curves/spline.js';
import { withKnown } from '../plan/known.js';
import { byId, type Plan, TOLERANCE, unitPlan } from '../plan/plan.js';
import type { System } from '../scenario/system.js';
import type { Known } from '../scenario/varying.js';
import { clamp } from '../support/numbers.js';

/**
 * One sample of a plan under the prices and limits that came. A trade that was made is delivered or paid for, whatever
 * the plan had, and what the units then miss of it is imbalance.
 */
export function asTraded(system: System, planned: Plan, known: Known | undefined): Plan {
  const piece = withKnown(system, planned, known);
  const markets = byId(system.markets, ({ id }) => {
    const { mw, leastMw, mostMw } = unitPlan(piece, 'markets', id);
    const [[[least]], [[most]]] = [leastMw, mostMw] as Curve[];
    const within = mw[0].every((own) => own >= least - TOLERANCE && own <= most + TOLERANCE);
    return { mw: within ? mw : [mw[0].map((own) => clamp(own, least, most))] };
  });
  const moved = system.markets.filter(({ id }) => markets[id].mw !== unitPlan(piece, 'markets', id).mw);
  if (moved.length === 0) return piece;
  const areas = byId(system.areas, ({ id: area }) => {
    const own = piece.areas[area];
    const changes = moved.filter((market) => market.area === area);
    const miss = combineCurves(
      own.loadMw,
      changes.flatMap(({ id }) => [
        [1, unitPlan(piece, 'markets', id).mw] as const,
        [-1, markets[id].mw] as const,
      ]),
    );
    if (changes.length === 0) return own;
    const blockMissMw = own.blockMissMw ? addCurves(own.blockMissMw, 1, miss) : miss;
    return { ...own, shortfallMw: addCurves(own.shortfallMw, 1, miss), blockMissMw };
  });
  return withKnown(system, { ...piece, areas, markets }, known);
}
