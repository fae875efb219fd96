import type { Piece } from '../../curves/bernstein.js';
import { isMoving } from '../../plan/delivered.js';
import { type HydroPlan, type Plan, TOLERANCE } from '../../plan/plan.js';
import { hasGenerators } from '../../scenario/plants.js';
import { forbiddenBelow, operatingZones, slantsOf } from '../../scenario/pq-curve.js';
import { isTimed } from '../../scenario/start-times.js';
import { type HydroMachine, hasStorage, isRunOfRiver, reservoirOf } from '../../scenario/system.js';
import { mean } from '../../support/numbers.js';
import { changesIn, checkChanges, impliedCommitment } from './changes.js';
import { checkMinimumTimes } from './minimum-times.js';
import { isOut, subjectOf } from './outages.js';
import {
  type Context,
  differs,
  isOutside,
  outside,
  type Subject,
  shown,
  type Violation,
  violation,
} from './rules.js';
import { dryKnots } from './water.js';

function isIdle(piece: Piece): boolean {
  return outside(piece, 0, 0) === undefined;
}

/** Whether output and discharge lie on one permitted segment of the PQ curve throughout the interval. */
function followsCurve(plant: HydroMachine, mw: Piece, discharge: Piece): boolean {
  let fromM3s = 0;
  let fromMw = 0;
  for (const { maxM3s, mwPerM3s, forbidden } of plant.segments) {
    let follows = true;
    for (let k = 0; follows && k < discharge.length; k++) {
      const into = discharge[k] - fromM3s;
      follows = !differs(mw[k], fromMw + into * mwPerM3s) && !isOutside(into, forbidden ? maxM3s : 0, maxM3s);
    }
    if (follows) return true;
    fromM3s += maxM3s;
    fromMw += maxM3s * mwPerM3s;
  }
  return false;
}

/** A plant between two set-points passes along its PQ curve, so its water lies between that of the best part and the worst. */
function couldDeliver(
  plant: HydroMachine,
  { mw, rampMw, deliveryMw, dischargeM3s }: HydroPlan,
  i: number,
): boolean {
  const deliveredMw = mean(mw[i]) + mean(rampMw?.[i] ?? [0]) - mean(deliveryMw?.[i] ?? [0]);
  const flows = slantsOf(plant).map(({ mwPerM3s }) => deliveredMw / mwPerM3s);
  return !isOutside(mean(dischargeM3s[i]), Math.min(...flows), Math.max(...flows), 10 * TOLERANCE);
}

/** One interval of a start or stop. */
interface Ramp {
  readonly u: Piece;
  readonly topMw: number;
}

/** Below its minimum, a plant is as efficient as at it. */
function followsRamp(
  plant: HydroMachine,
  mw: Piece,
  discharge: Piece,
  { u, topMw }: Ramp,
  starved: boolean,
): boolean {
  const [{ minMw, minM3s }] = operatingZones(plant);
  return mw.every(
    (value, k) =>
      !isOutside(value, starved ? 0 : minMw * u[k], topMw * u[k]) &&
      (plant.turbine || !differs(discharge[k], (value * minM3s) / minMw)),
  );
}

/** Checks the starts and stops of a plant that has times for them, and returns the intervals that they cover. */
function* checkRamps(
  context: Context,
  subject: Subject,
  plant: HydroMachine,
  curves: HydroPlan,
  steps = false,
): Generator<Violation, Map<number, Ramp>> {
  const ramps = new Map<number, Ramp>();
  if (!isTimed(plant)) return ramps;
  const [{ minMw }] = operatingZones(plant);
  const u = curves.commitment ?? impliedCommitment(curves.mw, minMw);
  if (steps) {
    for (const [i, piece] of u.entries())
      if (differs(piece[0], Math.round(piece[0]))) ramps.set(i, { u: piece, topMw: plant.maxMw });
    return ramps;
  }
  const changes = changesIn(subject, { ...plant, minMw }, u);
  yield* checkChanges(context, subject, plant, u, changes);
  for (const { first, last, topMw } of changes)
    for (let i = first; i <= last; i++) ramps.set(i, { u: u[i], topMw });
  return ramps;
}

function* checkProduction(
  subject: Subject,
  plant: HydroMachine,
  plan: Plan,
  { system }: Context,
  ramps: ReadonlyMap<number, Ramp>,
): Generator<Violation> {
  const reservoir = reservoirOf(system, plant);
  const [curves, { deficitMm3 }] = [plan.hydro[plant.id], plan.hydro[reservoir.id]];
  for (let i = 0; i < curves.mw.length; i++) {
    const mw = curves.mw[i];
    const discharge = curves.dischargeM3s[i];
    // Its water failed, or may fail at any time, since it has no storage.
    const starved = isRunOfRiver(reservoir) || Boolean(deficitMm3?.[i]);
    if (isMoving(curves, i)) {
      if (!plant.turbine && !couldDeliver(plant, curves, i))
        yield violation(
          subject,
          i,
          'production',
          `${shown(discharge[0])} m³/s cannot give what it delivered`,
        );
      continue;
    }
    const idle = isIdle(mw) && (isIdle(discharge) || reservoir.maxReleaseM3s !== undefined);
    const ramp = ramps.get(i);
    if (ramp) {
      if (!followsRamp(plant, mw, discharge, ramp, starved))
        yield violation(
          subject,
          i,
          'production',
          `${shown(mw[0])} to ${shown(mw[3])} MW is off the ramp to or from its minimum`,
        );
      continue;
    }
    const mayIdle = plant.minMw === 0 || starved;
    if (
      curves.commitment?.[i].some((on) => differs(on, Number(!idle)) && (!idle || !mayIdle || differs(on, 1)))
    )
      yield violation(subject, i, 'commitment', 'the declared commitment does not fit the output');
    if (idle) continue;
    const output = outside(mw, plant.minMw, plant.maxMw);
    if (output !== undefined) {
      yield violation(
        subject,
        i,
        'limit',
        `the output reaches ${shown(output)} MW while running, outside ${plant.minMw} to ${plant.maxMw}`,
      );
    }
    if (!plant.turbine && !followsCurve(plant, mw, discharge)) {
      yield violation(
        subject,
        i,
        'production',
        `${shown(mw[0])} MW from ${shown(discharge[0])} m³/s does not stay on one permitted segment of the PQ curve`,
      );
    }
  }
}

function* checkContinuity(
  subject: Subject,
  plant: HydroMachine,
  curves: HydroPlan,
  context: Context,
  opensDry: boolean,
): Generator<Violation> {
  const { mw } = curves;
  const stores = hasStorage(context.system, plant);
  const timed = isTimed(plant);
  const zones = timed ? operatingZones(plant) : [];
  // A plant that ramps passes a forbidden segment in no time.
  const closed = (value: number): number => value - forbiddenBelow(zones, value);
  for (let i = 1; i < mw.length && stores && context.hydroContinuity; i++) {
    if (
      !subject.trips?.has(i) &&
      (timed || (!isIdle(mw[i - 1]) && !isIdle(mw[i]))) &&
      differs(closed(mw[i - 1][3]), closed(mw[i][0]))
    ) {
      yield violation(
        subject,
        i,
        'jump',
        `the output jumps from ${shown(mw[i - 1][3])} to ${shown(mw[i][0])} MW without a start or stop`,
      );
    }
  }
  const { initial } = plant;
  if (
    !initial ||
    subject.knots[0] !== context.start ||
    isOut(context, subject, 'hydro', plant, 0) ||
    opensDry
  )
    return;
  const wanted = (context.hydroContinuity ? initial.mw : undefined) ?? mw[0][0];
  if (
    initial.on
      ? differs(closed(mw[0][0]), closed(wanted)) || (plant.minMw > 0 && isIdle(mw[0]))
      : !isIdle(isTimed(plant) ? mw[0].slice(0, 1) : mw[0])
  ) {
    yield violation(subject, 0, 'initial', `opens at ${shown(mw[0][0])} MW, which is not its initial state`);
  }
}

function* checkMachine(context: Context, plan: Plan, g: number): Generator<Violation> {
  const { system } = context;
  const [machine, reservoir] = [system.hydro[g], reservoirOf(system, system.hydro[g])];
  const curves = plan.hydro[machine.id];
  const own = subjectOf(context, plan, 'hydro', machine.id);
  const subject = { ...own, trips: new Set([...(own.trips ?? []), ...dryKnots(context, plan, machine)]) };
  const ramps = yield* checkRamps(context, subject, machine, curves, plan.steps);
  if (!hasGenerators(system, 'hydro', g)) yield* checkProduction(subject, machine, plan, context, ramps);
  yield* checkMinimumTimes(context, plan, subject, machine);
  const opensDry = Boolean(plan.hydro[reservoir.id].deficitMm3?.[0]);
  if (!plan.steps) yield* checkContinuity(subject, machine, curves, context, opensDry);
}

export function* checkHydro(context: Context, plan: Plan): Generator<Violation> {
  for (const g of context.system.hydro.keys()) yield* checkMachine(context, plan, g);
}
