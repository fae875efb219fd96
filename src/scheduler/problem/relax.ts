import { isNearlyEmpty } from '../../plan/nearly-empty.js';
import { TOLERANCE } from '../../plan/plan.js';
import type { Transit } from '../../plan/transit.js';
import { ownerOf } from '../../scenario/plants.js';
import { reservoirsOf } from '../../scenario/system.js';
import { total } from '../../support/numbers.js';
import { MINUTE, SAMPLE } from '../../support/time.js';
import { type Problem, withMoreKnots } from './problem.js';

/** The ends of each sample in which water that is now in transit arrives unevenly. In steps, it may also cease at once. */
function arrivalKnots(transit: Transit, now: number, steps: boolean): number[] {
  return transit
    .flatMap((ways) => Object.values(ways))
    .flatMap((pieces) =>
      pieces.flatMap((piece, i) => {
        const steady = [...piece, ...(pieces[i - 1] ?? [])].every(
          (m3s) => Math.abs(m3s - piece[0]) < TOLERANCE,
        );
        if (steady && steps && i === pieces.length - 1) return [now + (i + 1) * SAMPLE];
        return steady ? [] : [now + i * SAMPLE, now + (i + 1) * SAMPLE];
      }),
    );
}

/**
 * The one rule for a window that has no plan: of what it inherits, the water gives way. Gates and turbines may change at
 * every sample for as long as the opening or the water in transit dictates a flow, a reservoir that is nearly empty may pass
 * less than it did, and a full one may overflow.
 */
export function relax(problem: Problem): Problem {
  const { system, opening, grid, executedUntil = 0 } = problem;
  const [now] = grid.knots;
  const isDry = opening.reservoirs.map((own, m) => {
    const plant = reservoirsOf(system)[m];
    const pumped = system.pumps.map(({ from, mwPerM3s }, p) =>
      from === plant.id ? (opening.pumpsMw[p] ?? 0) / mwPerM3s : 0,
    );
    const outflow = total([
      own.dischargeM3s ?? 0,
      own.bypassM3s ?? 0,
      own.spillM3s ?? 0,
      ...pumped,
      Math.max(0, -problem.samples.inflow[m][0]),
    ]);
    return isNearlyEmpty(system, m, own.volumeMm3, outflow, problem.commitmentMinutes * MINUTE);
  });
  const hydro = opening.hydro.map((own, m) =>
    isDry[ownerOf(system, m)] ? { ...own, ongoing: undefined } : own,
  );
  const reservoirs = opening.reservoirs.map((own, m) => (isDry[m] ? { ...own, dry: true } : own));
  const knots = [
    ...(grid.degree === 3 ? [now + SAMPLE, now + 2 * SAMPLE, executedUntil] : []),
    ...arrivalKnots(opening.transit, now, grid.degree === 0),
  ];
  return withMoreKnots({ ...problem, opening: { ...opening, hydro, reservoirs }, relaxed: true }, knots);
}
