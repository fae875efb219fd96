// Water that has left one reservoir and not yet reached the next.

import { constantPiece } from '../curves/bernstein.js';
import { type Curve, pieceOver } from '../curves/spline.js';
import {
  type Reservoir,
  reservoirsOf,
  type System,
  travelTime,
  WATERWAYS,
  type Waterway,
} from '../scenario/system.js';
import { mean, total } from '../support/numbers.js';
import { SAMPLE, timesBetween } from '../support/time.js';
import { flowOf, MM3_PER_M3S_MS, type Plan } from './plan.js';

/** Per plant and waterway with a travel time: what entered it in each sample of that time, oldest first. */
export type Transit = readonly Partial<Record<Waterway['flow'], Curve>>[];

function transitOf(system: System, flows: (plant: Reservoir, m: number, way: Waterway) => Curve): Transit {
  return reservoirsOf(system).map((plant, m) => {
    const slow = WATERWAYS.filter((way) => travelTime(plant, way) > 0);
    return Object.fromEntries(slow.map((way) => [way.flow, flows(plant, m, way)]));
  });
}

/** What the system's `priorM3s` have left on the way at the start. */
export function initialTransit(system: System): Transit {
  return transitOf(system, (plant, _, way) => {
    const flows = [plant.priorM3s?.[way.name] ?? 0].flat();
    return timesBetween(-travelTime(plant, way), 0).map((time) =>
      constantPiece(flows.at(time / SAMPLE) ?? flows[0]),
    );
  });
}

/** The `priorM3s` that leave this on the way from one plant, if it has a waterway that takes time. */
export function asPriorFlows(onTheWay: Transit[number]): Reservoir['priorM3s'] {
  const flows = WATERWAYS.flatMap(({ name, flow }) => {
    const pieces = onTheWay[flow];
    return pieces ? [[name, pieces.map((piece) => Math.max(0, mean(piece)))]] : [];
  });
  return flows.length > 0 ? Object.fromEntries(flows) : undefined;
}

/** What is on the way at the end of a plan, given what was at its beginning. */
export function transitAfter(system: System, before: Transit, { knots, hydro }: Plan): Transit {
  const end = knots[knots.length - 1];
  return transitOf(system, (plant, m, way) => {
    const travel = travelTime(plant, way);
    const own = timesBetween(Math.max(knots[0], end - travel), end).map((time) =>
      pieceOver(knots, flowOf(hydro[plant.id], way), time, time + SAMPLE),
    );
    return [...(before[m][way.flow] ?? []), ...own].slice(-travel / SAMPLE);
  });
}

/** Per plant: the water on its way to it. */
export function transitMm3(system: System, transit: Transit): number[] {
  const amounts = reservoirsOf(system).map(() => 0);
  for (const [m, plant] of reservoirsOf(system).entries()) {
    for (const { to, flow } of WATERWAYS) {
      const pieces = transit[m][flow];
      if (!pieces) continue;
      amounts[reservoirsOf(system).findIndex(({ id }) => id === plant[to])] +=
        total(pieces.map(mean)) * SAMPLE * MM3_PER_M3S_MS;
    }
  }
  return amounts;
}
