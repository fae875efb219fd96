// What the lines really carry. Imbalance takes no heed of their limits.
import { TOLERANCE } from '../../plan/plan.js';
import { positionIn } from '../../scenario/positions.js';
import type { System } from '../../scenario/system.js';
import { synchronousAreas } from '../../scenario/topology.js';
import { total } from '../../support/numbers.js';
import { bestUse, detours } from './best-use.js';
import { type LineState, overloadsOf, withChanges } from './line-state.js';
import { loadFlow } from './load-flow.js';

/** Per area: the size of the units that could answer to the frequency. */
function governedMw({ areas, thermal, hydro, batteries }: System): number[] {
  const sizes = areas.map(() => 0);
  for (const { area, maxMw } of [...thermal, ...hydro, ...batteries]) sizes[positionIn(areas, area)] += maxMw;
  return sizes;
}

/** Flows round loops without reactances are free, so they are taken to overload the lines as little as they can. */
function eased(lines: LineState): LineState {
  const levers = overloadsOf(lines).some((mw) => mw > TOLERANCE) ? detours(lines) : [];
  if (levers.length === 0) return lines;
  const rooms = lines.rangesMw.map(
    ([least, most], l) => [least - lines.flowsMw[l], most - lines.flowsMw[l]] as const,
  );
  return withChanges(lines, bestUse(levers, rooms, 1).changesMw);
}

/**
 * The lines when each area exports `errorsMw` beyond its schedule. What a synchronous area lacks as a whole is made up by all its
 * units, in proportion to their size.
 */
export function realFlows(scheduled: LineState, errorsMw: readonly number[]): LineState {
  const { system, topology } = scheduled;
  const [sizes, exportsMw] = [governedMw(system), [...errorsMw]];
  for (const members of synchronousAreas(topology)) {
    const [surplus, size] = [errorsMw, sizes].map((own) => total(members.map((a) => own[a])));
    for (const a of members) exportsMw[a] -= surplus * (size > 0 ? sizes[a] / size : 1 / members.length);
  }
  return eased(withChanges(scheduled, loadFlow(system, topology, exportsMw)));
}
