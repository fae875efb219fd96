import { derivative } from '../../curves/bernstein.js';
import type { Tangent } from '../../curves/fit.js';
import { type Curve, intervalAt, pieceOver } from '../../curves/spline.js';
import { gateSpill, type Plan, unitPlan } from '../../plan/plan.js';
import { operatingZones } from '../../scenario/pq-curve.js';
import type { System } from '../../scenario/system.js';
import { clamp } from '../../support/numbers.js';
import type { Commitment } from './domain.js';
import type { Grid } from './grid.js';
import type { HydroOpening, Opening, ThermalOpening } from './problem.js';

/** A plan in force, with what the next window needs to continue it. */
export interface Standing {
  readonly plan: Plan;
  readonly grid: Grid;
  readonly opening: Pick<Opening, 'thermal'>;
  readonly commitment: Commitment;
  readonly slackMwh: number;
  readonly penalty?: number;
}

/** The value and slope with which a C¹ curve leaves `now`. */
export function tangentAt(knots: readonly number[], curve: Curve, now: number): Tangent {
  const end = knots[intervalAt(knots, now) + 1];
  const piece = pieceOver(knots, curve, now, end);
  return { value: piece[0], slope: derivative(piece, end - now)[0] };
}

/** The interval that ends at `now`, or runs through it. */
function intervalBefore(knots: readonly number[], now: number): number {
  return intervalAt(knots, now - 1);
}

function valueBefore(knots: readonly number[], curve: Curve, now: number): number {
  return pieceOver(knots, curve, knots[intervalBefore(knots, now)], now)[3];
}

function thermalOpening(
  { plan, grid, opening, commitment }: Standing,
  system: System,
  j: number,
  now: number,
): ThermalOpening {
  const on = commitment.thermal[j];
  const period = intervalAt(grid.nodes, now);
  const last = grid.nodes[period] === now ? period : period + 1;
  const changed = on.findLastIndex((state, i) => i > 0 && i <= last && state !== on[i - 1]);
  return {
    ...tangentAt(plan.knots, plan.thermal[system.thermal[j].id].mw, now),
    settled: on.slice(period, last + 1),
    since: changed > 0 ? grid.nodes[changed] : opening.thermal[j].since,
  };
}

function hydroOpening(
  { plan, commitment }: Standing,
  system: System,
  m: number,
  now: number,
  volumeMm3: number,
): HydroOpening {
  const curves = plan.hydro[system.hydro[m].id];
  const zone = operatingZones(system.hydro[m])[commitment.hydro[m][intervalBefore(plan.knots, now)] - 1];
  const before = (curve: Curve): number => Math.max(0, valueBefore(plan.knots, curve, now));
  return {
    volumeMm3,
    mw: zone && clamp(before(curves.mw), zone.minMw, zone.maxMw),
    bypassM3s: before(curves.bypassM3s),
    spillM3s: before(gateSpill(curves)),
    wasOn: zone !== undefined,
    dischargeM3s: before(curves.dischargeM3s),
  };
}

/** What the simulator keeps: the water in reservoirs and between them, and the energy in batteries. */
export interface Stores extends Pick<Opening, 'transit' | 'batteriesMwh'> {
  readonly volumesMm3: readonly number[];
}

/** What a window that opens at `now` inherits: the curves from the plan in force, the stores from the simulator. */
export function openingAt(
  standing: Standing,
  system: System,
  now: number,
  { volumesMm3, transit, batteriesMwh }: Stores,
): Opening {
  const { plan } = standing;
  return {
    thermal: system.thermal.map((_, j) => thermalOpening(standing, system, j, now)),
    cables: system.cables.map(({ id }) => tangentAt(plan.knots, plan.cables[id].mw, now)),
    hydro: system.hydro.map((_, m) => hydroOpening(standing, system, m, now, volumesMm3[m])),
    transit,
    pumpsMw: system.pumps.map(({ id, maxMw }) =>
      clamp(valueBefore(plan.knots, unitPlan(plan, 'pumps', id).mw, now), 0, maxMw),
    ),
    batteriesMwh,
  };
}

/** The standing commitment on a later grid. Beyond its end, everything stays as it last was. */
export function carryCommitment({ grid, commitment }: Standing, onto: Grid): Commitment {
  const nodes = onto.nodes.map((time) =>
    Math.max(
      0,
      grid.nodes.findLastIndex((node) => node <= time),
    ),
  );
  const end = grid.knots[grid.knots.length - 1];
  const intervals = onto.knots.slice(0, -1).map((time) => intervalAt(grid.knots, Math.min(time, end)));
  return {
    thermal: commitment.thermal.map((on) => nodes.map((i) => on[i])),
    hydro: commitment.hydro.map((levels) => intervals.map((h) => levels[h])),
    directions: commitment.directions?.map((ways) => intervals.map((h) => ways[h])),
  };
}
