// When each generator may start and stop in a window, and how long that takes.

import { derivative, type Piece, subdivide } from '../../curves/bernstein.js';
import { intervalAt } from '../../curves/spline.js';
import { MM3_PER_M3S_MS } from '../../plan/plan.js';
import { capOver } from '../../scenario/outages.js';
import { ownerOf, turbineM3s } from '../../scenario/plants.js';
import { operatingZones } from '../../scenario/pq-curve.js';
import {
  CHANGES,
  type Change,
  changeRamp,
  givenTime,
  isTimed,
  stretchedTop,
  thermalTop,
  wholeSamples,
} from '../../scenario/start-times.js';
import type { HydroMachine, System, ThermalUnit } from '../../scenario/system.js';
import { MINUTE, SAMPLE } from '../../support/time.js';
import type { Grid } from './grid.js';
import type { Ongoing, Problem, Span, ThermalOpening } from './problem.js';

/** By the period or knot that decides it. A change that does not fit in the window has none. */
export type Spans = Readonly<Record<Change, readonly (Span | undefined)[]>>;

export interface Timeline extends Spans {
  /** The unit has a state at each. A start begins with the period in which that rises, and a stop ends with it. */
  readonly nodes: readonly number[];
  /** Every start and stop takes just its own period, as in the paper. */
  readonly simple: boolean;
}

/** How far a change has come over the interval `h`, from 0 to 1. Steps climb in equal parts. */
export function progress({ knots, degree }: Grid, { from, to }: Pick<Span, 'from' | 'to'>, h: number): Piece {
  const [left, right] = [h, h + 1].map((i) => (knots[i] - from) / (to - from));
  return degree === 3 ? subdivide([0, 0, 1, 1], left, right) : [right];
}

/** The intervals that a span covers. */
export function intervalsOf({ knots }: Grid, { from, to }: Pick<Span, 'from' | 'to'>): number[] {
  const covered: number[] = [];
  for (let h = intervalAt(knots, Math.max(from, knots[0])); h < knots.length - 1 && knots[h] < to; h++)
    covered.push(h);
  return covered;
}

/** How many of the knots lie before that time. */
function knotsBefore(knots: readonly number[], time: number): number {
  if (time <= knots[0]) return 0;
  if (time > knots[knots.length - 1]) return knots.length;
  const h = intervalAt(knots, time);
  return knots[h] < time ? h + 1 : h;
}

/** When the unit is in its new state. A step is so from the beginning of the change's last step. */
export function reachedAt({ knots, degree }: Grid, to: number): number {
  return degree === 3 ? to : (knots[knotsBefore(knots, to) - 1] ?? to);
}

/** Whether the unit can go between zero and its minimum in that time. */
function isLongEnough(unit: ThermalUnit, change: Change, grid: Grid, from: number, to: number): boolean {
  const given = givenTime(unit, change);
  if (given !== undefined) return to - from >= given;
  const most = changeRamp(unit, change) / MINUTE + 1e-12;
  if (((grid.degree || 1) * unit.minMw) / (to - from) <= most) return true;
  return (
    grid.degree === 3 &&
    intervalsOf(grid, { from, to }).every((h) =>
      derivative(progress(grid, { from, to }, h), grid.knots[h + 1] - grid.knots[h]).every(
        (slope) => slope * unit.minMw <= most,
      ),
    )
  );
}

/** A unit with times of its own may change at every knot, and any other on the commitment periods. */
export function thermalNodes(unit: ThermalUnit, grid: Grid, { ongoing }: ThermalOpening): readonly number[] {
  const own = isTimed(unit) ? grid.knots : grid.nodes;
  return ongoing ? [ongoing.from, ongoing.to, ...own.filter((node) => node > ongoing.to)] : own;
}

export function thermalTimeline(unit: ThermalUnit, grid: Grid, opening: ThermalOpening): Timeline {
  const { ongoing } = opening;
  const nodes = thermalNodes(unit, grid, opening);
  const first = Number(nodes[0] < grid.knots[0]);
  function spanFor(change: Change, p: number): Span | undefined {
    if (p < first) return ongoing ?? { from: nodes[0], to: nodes[1], topMw: unit.maxMw };
    for (let [i, end] = [p, p + 1]; i >= first && end < nodes.length; change === 'start' ? end++ : i--) {
      const [from, to] = [nodes[i], nodes[end]];
      if (isLongEnough(unit, change, grid, from, to))
        return {
          from,
          to,
          topMw: thermalTop(unit, change, to - from, end > i + 1 || isTimed(unit), grid.degree === 0),
        };
    }
    return undefined;
  }
  const [start, stop] = CHANGES.map((change) => nodes.slice(1).map((_, p) => spanFor(change, p)));
  const fills = (span: Span | undefined, p: number): boolean =>
    span?.from === nodes[p] && span.to === nodes[p + 1];
  return {
    nodes,
    start,
    stop,
    simple:
      !isTimed(unit) &&
      nodes.length === grid.nodes.length &&
      nodes[0] === grid.nodes[0] &&
      start.every(fills) &&
      stop.every(fills),
  };
}

/**
 * By the knot at which a plant enters or leaves its lowest zone. It ramps in the intervals before or after, in which its
 * level is off. Of a change in steps, one step lies in the zone.
 */
export function plantSpans(plant: HydroMachine, grid: Grid, ongoing?: Ongoing): Spans {
  const { knots, degree } = grid;
  const [{ minMw, maxMw, minM3s, mwPerM3s }] = operatingZones(plant);
  // Below its minimum a plant follows the line from zero to there, which the zone may or may not continue.
  const mostMw = Math.abs(minM3s * mwPerM3s - minMw) < 1e-9 ? maxMw : minMw;
  const [start, stop] = CHANGES.map((change) => {
    const given = givenTime(plant, change) ?? 0;
    return knots.slice(0, -1).map((knot, h): Span | undefined => {
      const edge = degree === 0 && change === 'start' ? knots[h + 1] : knot;
      const time = wholeSamples(given);
      const [from, to] =
        change === 'start'
          ? [knots[knotsBefore(knots, edge - time + 1) - 1], edge]
          : [edge, knots[knotsBefore(knots, edge + time)] ?? edge + time];
      if (from === undefined || (ongoing && from < reachedAt(grid, ongoing.to))) return undefined;
      return { from, to, topMw: Math.min(mostMw, stretchedTop(minMw, given, to - from, degree === 0)) };
    });
  });
  return { start, stop };
}

/** Whether a minimum time that began before the window lasts into that interval. An outage or a lack of water ends one. */
function isBound({ system, grid, opening, outages }: Problem, m: number, h: number): boolean {
  const { on, wasOn = on, since } = opening.hydro[m];
  const plant = system.hydro[m];
  if (since === undefined || wasOn === undefined) return false;
  const until = since + ((wasOn ? plant.minUpMinutes : plant.minDownMinutes) ?? 0) * MINUTE;
  if (grid.knots[h] >= until || !wasOn) return grid.knots[h] < until;
  const [owner, end] = [ownerOf(system, m), grid.knots.find((knot) => knot >= until) ?? until];
  const needed = turbineM3s(system, owner) * (end - grid.knots[0]) * MM3_PER_M3S_MS;
  return (
    opening.reservoirs[owner].volumeMm3 > needed && capOver(outages, 'hydro', plant, grid.knots[0], end) > 0
  );
}

/** Whether a window's opening holds a plant on or off in that interval. */
export function heldOn(problem: Problem, m: number, h: number): boolean | undefined {
  const { system, grid, opening, outages } = problem;
  const { on, wasOn, ongoing } = opening.hydro[m];
  const [plant, time] = [system.hydro[m], grid.knots[h]];
  const reached = ongoing ? reachedAt(grid, ongoing.to) : -Infinity;
  if (time < reached) return false;
  if (ongoing?.change === 'start' && time === reached)
    return capOver(outages, 'hydro', plant, grid.knots[0], grid.knots[h + 1]) >= ongoing.topMw || undefined;
  if (isBound(problem, m, h)) return wasOn ?? on;
  if (h > 0) return undefined;
  return on ?? (grid.degree === 3 && isTimed(plant) && wasOn === false ? false : undefined);
}

/** The knots that let each thermal unit with a time of its own start at `time`, and climb on, without delay. */
export function startKnots({ thermal }: System, time: number): number[] {
  const times = thermal.flatMap((unit) => givenTime(unit, 'start') ?? []);
  return times.flatMap((given) => [time + wholeSamples(given), time + wholeSamples(given) + SAMPLE]);
}
