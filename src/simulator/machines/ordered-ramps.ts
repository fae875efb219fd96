// The straight ramps that a schedule's `rampMinutes` put in place of its changes of step. They are part of the set-points.

import { constantPiece } from '../../curves/bernstein.js';
import { addCurves, areaUnder, type Curve } from '../../curves/spline.js';
import { type Paths, RAMPED_LISTS, withUnit } from '../../plan/delivered.js';
import type { Stretches } from '../../plan/net-flow.js';
import { byId, type Plan, TOLERANCE, unitPlan } from '../../plan/plan.js';
import { supplyCurve } from '../../plan/supply.js';
import { unitKey } from '../../scenario/outages.js';
import { seriesIndex } from '../../scenario/scenario.js';
import { type Ruled, rampMinutesOf } from '../../scenario/schedules.js';
import { type System, UNIT_LISTS, type UnitList } from '../../scenario/system.js';
import { clamp } from '../../support/numbers.js';
import { floorTo, MINUTE, SAMPLE } from '../../support/time.js';
import { planAt, rangeAt, stepAt, type Timetable } from './timetable.js';

/** By the key of a unit: how far its ramp has taken the set-point from its step, as a sample ends. */
export type RampOffsets = Readonly<Record<string, number>>;

export interface Ramped {
  readonly piece: Plan;
  readonly paths: Paths;
  readonly offsetsMw: RampOffsets;
}

/** Where a ramp may take a unit. A firm trade has no ramp, and neither has a farm that gives all that it can. */
function roomOf(scenario: Ruled, piece: Plan, list: UnitList, index: number): number[] | undefined {
  const { system } = scenario;
  const { id } = system[list][index];
  if (list === 'markets') {
    const isFirm = system.markets[index].stepMinutes || seriesIndex(scenario, 'trades', id) >= 0;
    const { leastMw, mostMw } = unitPlan(piece, list, id);
    return isFirm ? undefined : [leastMw, mostMw].map((curve) => (curve as Curve)[0][0]);
  }
  const [least, most] = rangeAt(system, piece, list, index, piece.knots[0]);
  if (list !== 'renewables' && list !== 'batteries') return [least, most];
  const { mw, reserveUpMw, reserveDownMw } = unitPlan(piece, list, id);
  const top = list === 'renewables' ? unitPlan(piece, list, id).availableMw[0][0] : most;
  if (list === 'renewables' && mw[0][0] > top - TOLERANCE) return undefined;
  return [least + (reserveDownMw?.[0][0] ?? 0), top - (reserveUpMw?.[0][0] ?? 0)];
}

/** A ramp misses the step's load on purpose, so that is kept apart from a failure to meet it. */
function withRampsBesideLoad(system: System, flat: Plan, ramped: Plan): Plan {
  const areas = byId(system.areas, ({ id }) => {
    const own = flat.areas[id];
    const miss = addCurves(supplyCurve(system, flat, id), -1, supplyCurve(system, ramped, id));
    const blockMissMw = own.blockMissMw ? addCurves(own.blockMissMw, 1, miss) : miss;
    return { ...own, shortfallMw: addCurves(own.shortfallMw, 1, miss), blockMissMw };
  });
  return { ...ramped, areas };
}

/**
 * One sample of steps with its ramps. The second half of a ramp mirrors the first, so a change that nobody foresaw, such
 * as the answer to a trip, is ordered at once.
 */
export function withOrderedRamps(
  scenario: Ruled,
  flat: Plan,
  timetable: Timetable,
  before: RampOffsets = {},
): Ramped {
  const { system, rule, anchor } = scenario;
  const [now, end] = flat.knots;
  const opened = floorTo(now, rule.stepMinutes * MINUTE, anchor);
  const closes = opened + rule.stepMinutes * MINUTE;
  const coming = planAt(timetable, closes);
  const [paths, offsetsMw]: [Record<string, Stretches>, Record<string, number>] = [{}, {}];
  let piece = flat;
  for (const list of UNIT_LISTS) {
    const half = (rampMinutesOf(rule, list) * MINUTE) / 2;
    const [arrives, leaves] = [opened + half, closes - half];
    if (half === 0 || (now >= arrives && end <= leaves)) continue;
    const knots = [...new Set([now, arrives, leaves, end].map((time) => clamp(time, now, end)))];
    for (const [index, { id }] of system[list].entries()) {
      const [key, level] = [unitKey(list, id), unitPlan(flat, list, id).mw[0][0]];
      const left = now < arrives ? (before[key] ?? 0) * (now === opened ? -1 : 1) : 0;
      const change = coming && end > leaves ? stepAt(coming, list, id, closes) - level : 0;
      const room = Math.abs(left) + Math.abs(change) > TOLERANCE && roomOf(scenario, flat, list, index);
      if (!room) continue;
      const offsets = knots.map(
        (time) =>
          (time < arrives ? (left * (arrives - time)) / (arrives - now) : 0) +
          (change * Math.max(0, time - leaves)) / (2 * half),
      );
      const values = offsets.map((mw) =>
        clamp(level + mw, Math.min(level, room[0]), Math.max(level, room[1])),
      );
      const curve = values.slice(1).map((mw, i) => [values[i], mw]);
      const mw = areaUnder(knots, curve, SAMPLE);
      [paths[key], offsetsMw[key]] = [{ knots, curve }, offsets[offsets.length - 1]];
      piece = withUnit(piece, list, id, {
        mw: [constantPiece(mw)],
        ...(RAMPED_LISTS.includes(list) && { rampMw: [constantPiece(mw - level)] }),
      });
    }
  }
  return { piece: piece === flat ? flat : withRampsBesideLoad(system, flat, piece), paths, offsetsMw };
}
