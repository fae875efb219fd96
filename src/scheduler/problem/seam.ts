import { type Curve, intervalAt, pieceOver, type Tangent, tangentAt } from '../../curves/spline.js';
import { gateSpill, type Plan, unitPlan } from '../../plan/plan.js';
import { aboveMinimum } from '../../plan/plant-sum.js';
import { hasOutputRamps, operatingZones } from '../../scenario/pq-curve.js';
import { hasMinimumTimes, isTimed } from '../../scenario/start-times.js';
import type { HydroMachine, System } from '../../scenario/system.js';
import { reservoirsOf } from '../../scenario/system.js';
import { clamp } from '../../support/numbers.js';
import type { Commitment } from './domain.js';
import type { Grid } from './grid.js';
import type { HydroOpening, Ongoing, Opening, Problem, ThermalOpening } from './problem.js';
import { plantSpans, reachedAt, thermalNodes, thermalTimeline } from './timeline.js';

/** A plan in force, with what the next window needs to continue it. */
export interface Standing {
  readonly plan: Plan;
  readonly grid: Grid;
  /** `ongoing` and `since` are per plant. */
  readonly opening: Pick<Opening, 'thermal'> & {
    readonly ongoing?: readonly (Ongoing | null)[];
    readonly since?: readonly number[];
  };
  readonly commitment: Commitment;
  readonly slackMwh: number;
  readonly penalty?: number;
}

/** The interval that ends at `now`, or runs through it. */
function intervalBefore(knots: readonly number[], now: number): number {
  return intervalAt(knots, now - 1);
}

export function valueBefore(knots: readonly number[], curve: Curve, now: number): number {
  return pieceOver(knots, curve, knots[intervalBefore(knots, now)], now)[3];
}

/** A curve goes on with its value and slope, and a step is reached from the one before it. */
function leftOff({ knots, steps }: Plan, curve: Curve, now: number): Partial<Tangent> {
  return steps ? { value: valueBefore(knots, curve, now) } : tangentAt(knots, curve, now);
}

/** A start or stop is under way if it began before `begunBy`. */
export function thermalOpening(
  { plan, grid, opening, commitment }: Standing,
  system: System,
  j: number,
  now: number,
  begunBy = now,
): ThermalOpening {
  const [unit, on] = [system.thermal[j], commitment.thermal[j]];
  const timeline = thermalTimeline(unit, grid, opening.thermal[j]);
  const { nodes } = timeline;
  const begun = on.slice(1).flatMap((state, p): Ongoing[] => {
    const change = state ? 'start' : 'stop';
    const span = timeline[change][p] ?? { from: nodes[p], to: nodes[p + 1], topMw: unit.maxMw };
    return state !== on[p] && span.from < begunBy ? [{ ...span, change }] : [];
  });
  const last = begun.at(-1);
  const state = last ? Number(last.change === 'start') : on[0];
  const common = {
    ...leftOff(plan, plan.thermal[unit.id].mw, now),
    since: last ? reachedAt(grid, last.to) : opening.thermal[j].since,
  };
  if (last && last.to > now) return { ...common, settled: [1 - state, state], ongoing: last };
  return { ...common, settled: isTimed(unit) || grid.nodes.includes(now) ? [state] : [state, state] };
}

/** The ramp of a plant to or from its minimum that was under way just before `now`. */
function rampBefore(
  { plan, grid, opening, commitment }: Standing,
  plant: HydroMachine,
  m: number,
  now: number,
): Ongoing | undefined {
  const inherited = opening.ongoing?.[m] ?? undefined;
  const h = intervalBefore(plan.knots, now);
  const [levels, { mw, commitment: u }] = [commitment.hydro[m], plan.hydro[plant.id]];
  if (!isTimed(plant) || !u || (plan.steps ? u[h][0] % 1 === 0 : u[h][0] === u[h][3])) return undefined;
  if (inherited && now <= reachedAt(grid, inherited.to)) return inherited;
  const spans = plantSpans(plant, grid, inherited);
  const enters = levels.findIndex((level, i) => i > h && level > 0);
  const rises = plan.steps ? (spans.start[enters]?.from ?? Infinity) <= grid.knots[h] : u[h][3] > u[h][0];
  const change = rises ? 'start' : 'stop';
  const knot = rises ? enters : levels.findLastIndex((level, i) => i < h && level > 0) + 1;
  const span = spans[change][knot];
  if (span && plan.steps) return { ...span, change, topMw: mw[h][0] / u[h][0] };
  return span && { ...span, change, topMw: rises ? mw[knot - 1][3] : mw[knot][0] };
}

/** When a plant last came to run or not to, before `now`. */
function lastChange({ plan, opening, commitment }: Standing, m: number, now: number): number {
  const runs = commitment.hydro[m].map((level) => level > 0);
  const h = runs.findLastIndex((on, i) => i > 0 && plan.knots[i] < now && on !== runs[i - 1]);
  return h > 0 ? plan.knots[h] : (opening.since?.[m] ?? -Infinity);
}

function hydroOpening(standing: Standing, plant: HydroMachine, m: number, now: number): HydroOpening {
  const { plan, commitment } = standing;
  const curves = plan.hydro[plant.id];
  const ramp = rampBefore(standing, plant, m, now);
  const started = ramp?.change === 'start' && ramp.to === now;
  const zone = operatingZones(plant)[started ? 0 : commitment.hydro[m][intervalBefore(plan.knots, now)] - 1];
  return {
    mw: zone && clamp(valueBefore(plan.knots, curves.mw, now), zone.minMw, zone.maxMw),
    wasOn: zone !== undefined,
    ongoing: ramp && ramp.to > now ? ramp : undefined,
    ...(hasMinimumTimes(plant) && { since: lastChange(standing, m, now) }),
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
  const before = (curve: Curve): number => Math.max(0, valueBefore(plan.knots, curve, now));
  return {
    thermal: system.thermal.map((_, j) => thermalOpening(standing, system, j, now)),
    cables: system.cables.map(({ id }) => leftOff(plan, plan.cables[id].mw, now)),
    hydro: system.hydro.map((plant, m) => hydroOpening(standing, plant, m, now)),
    reservoirs: reservoirsOf(system).map(({ id, ...plant }, m) => ({
      ...(hasOutputRamps(plant) && { aboveMinimumMw: before(aboveMinimum(system, plan, m)) }),
      volumeMm3: volumesMm3[m],
      dischargeM3s: before(plan.hydro[id].dischargeM3s),
      bypassM3s: before(plan.hydro[id].bypassM3s),
      spillM3s: before(gateSpill(plan.hydro[id])),
    })),
    transit,
    pumpsMw: system.pumps.map(({ id, maxMw }) =>
      clamp(valueBefore(plan.knots, unitPlan(plan, 'pumps', id).mw, now), 0, maxMw),
    ),
    batteriesMwh,
    ...(plan.markets && {
      marketsMw: system.markets.map(({ id }) =>
        valueBefore(plan.knots, unitPlan(plan, 'markets', id).mw, now),
      ),
    }),
  };
}

/** What a later window needs to know of the problem that a plan solved. */
export function windowOf(
  { system, grid, opening }: Problem,
  { hydro }: Commitment,
): Pick<Standing, 'grid' | 'opening'> {
  const since = opening.hydro.map(({ on, wasOn = on, since = -Infinity }, m) =>
    wasOn === undefined || wasOn === hydro[m][0] > 0 ? since : grid.knots[0],
  );
  return {
    grid,
    opening: {
      thermal: opening.thermal,
      ongoing: opening.hydro.map(({ ongoing }) => ongoing ?? null),
      ...(system.hydro.some(hasMinimumTimes) && { since }),
    },
  };
}

/**
 * A commitment on a later or a finer grid. Beyond its end, everything stays as it last was. A start begins and a stop ends
 * when it did, so between two nodes a unit is on if it is at either.
 */
export function carryCommitment(
  { grid, opening, commitment }: Pick<Standing, 'grid' | 'opening' | 'commitment'>,
  onto: Problem,
): Commitment {
  const thermal = onto.system.thermal.map((unit, j) => {
    const [nodes, on] = [thermalNodes(unit, grid, opening.thermal[j]), commitment.thermal[j]];
    return thermalNodes(unit, onto.grid, onto.opening.thermal[j]).map((time) => {
      const i = Math.max(
        0,
        nodes.findLastIndex((node) => node <= time),
      );
      return nodes[i] < time ? Math.max(on[i], on[i + 1] ?? 0) : on[i];
    });
  });
  const end = grid.knots[grid.knots.length - 1];
  const intervals = onto.grid.knots.slice(0, -1).map((time) => intervalAt(grid.knots, Math.min(time, end)));
  return {
    thermal,
    hydro: commitment.hydro.map((levels) => intervals.map((h) => levels[h])),
    directions: commitment.directions?.map((ways) => intervals.map((h) => ways[h])),
  };
}
