// The ways out of each reservoir.

import type { Piece } from '../../curves/bernstein.js';
import type { Curve } from '../../curves/spline.js';
import { isMoving } from '../../plan/delivered.js';
import type { Plan } from '../../plan/plan.js';
import { gateSpill } from '../../plan/plan.js';
import { curveJumpM3s, machinesOf } from '../../scenario/plants.js';
import { isRunOfRiver, reservoirsOf } from '../../scenario/system.js';
import { isOut, subjectOf } from './outages.js';
import type { Violation } from './rules.js';
import { type Context, hasNoBreak, isOutside, type Subject, shown, staysWithin, violation } from './rules.js';
import { dryKnots } from './water.js';

/** The first coefficient of two flows together that lies below `leastM3s`. */
function shortOf(leastM3s: number, one: Piece, other: Piece): number | undefined {
  for (let k = 0; k < one.length; k++)
    if (isOutside(one[k] + other[k], leastM3s, Infinity)) return one[k] + other[k];
  return undefined;
}

/** A creek that varies is a soft limit, and true curves may take a little less than was planned. */
function* checkCreek(context: Context, plan: Plan, subject: Subject, m: number): Generator<Violation> {
  const { system } = context;
  const plant = reservoirsOf(system)[m];
  const { dischargeM3s, bypassM3s, deficitMm3 } = plan.hydro[plant.id];
  const machines = machinesOf(system, m).map((g) => system.hydro[g]);
  const creekM3s = plant.creekInflowM3s - curveJumpM3s(system, m);
  for (const [i, discharge] of dischargeM3s.entries()) {
    const through = shortOf(creekM3s, discharge, bypassM3s[i]);
    if (through === undefined || deficitMm3?.[i]) continue;
    if (machines.some((own) => isMoving(plan.hydro[own.id], i) || isOut(context, subject, 'hydro', own, i)))
      continue;
    const message = `turbine and bypass pass ${shown(through)} m³/s, less than the creek's ${plant.creekInflowM3s}`;
    yield violation(subject, i, 'creek', message);
  }
}

function* gateViolations(context: Context, plan: Plan, m: number): Generator<Violation> {
  const { system } = context;
  const plant = reservoirsOf(system)[m];
  const curves = plan.hydro[plant.id];
  const subject = subjectOf(context, plan, 'hydro', plant.id);
  const gates: [string, Curve, number][] = [
    ['the bypass', curves.bypassM3s, plant.maxBypassM3s],
    ['the spill', gateSpill(curves), plant.weir && !isRunOfRiver(plant) ? 0 : Infinity],
  ];
  if (plant.maxReleaseM3s !== undefined)
    gates.push(['the release', curves.dischargeM3s, plant.maxReleaseM3s]);
  for (const [what, flow, most] of gates)
    yield* staysWithin(subject, 'limit', `${what} in m³/s`, flow, 0, most);
  yield* staysWithin(subject, 'limit', 'the overflow in m³/s', curves.overflowM3s ?? [], 0, Infinity);
  // With no storage, what leaves jumps whenever what comes does.
  if (isRunOfRiver(plant)) return;
  yield* checkCreek(context, plan, subject, m);
  const trips = dryKnots(context, plan, system.hydro[m]);
  for (const [what, flow] of plan.steps ? [] : gates)
    yield* hasNoBreak({ ...subject, trips }, 'jump', what, flow);
}

export function* checkGates(context: Context, plan: Plan): Generator<Violation> {
  for (const m of reservoirsOf(context.system).keys()) yield* gateViolations(context, plan, m);
}
