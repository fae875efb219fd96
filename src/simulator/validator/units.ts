// Wind and solar farms, batteries and pumps.

import { integral, type Piece } from '../../curves/bernstein.js';
import { type Plan, unitPlan } from '../../plan/plan.js';
import { capOver } from '../../scenario/outages.js';
import {
  type Battery,
  feedersOf,
  floorMwh,
  leakPerHour,
  type System,
  turnsAtKnots,
} from '../../scenario/system.js';
import { total } from '../../support/numbers.js';
import { HOUR } from '../../support/time.js';
import { subjectOf } from './outages.js';
import {
  type Context,
  differs,
  hasNoBreak,
  keepsDirection,
  outside,
  shown,
  staysWithin,
  type Violation,
  violation,
} from './rules.js';
import { dryKnots } from './water.js';

/** The energy in a battery over the interval at `index`. */
export function energyOver(system: System, plan: Plan, unit: Battery, index: number): Piece {
  const { mw, calledMw, energyMwh } = unitPlan(plan, 'batteries', unit.id);
  const feeds = feedersOf(system, unit).map(
    (r) => unitPlan(plan, 'renewables', system.renewables[r].id).mw[index],
  );
  const length = plan.knots[index + 1] - plan.knots[index];
  const gain = mw[index]
    .map((own, k) => own + (calledMw?.[index][k] ?? 0))
    .map(
      (out, k) =>
        total(feeds.map((feed) => feed[k])) -
        leakPerHour(unit, length) * energyMwh[index] -
        (out > 0 ? out / unit.dischargeEfficiency : out * unit.chargeEfficiency),
    );
  return integral(gain, length / HOUR, energyMwh[index]);
}

function* checkBattery(context: Context, plan: Plan, unit: Battery): Generator<Violation> {
  const subject = subjectOf(context, plan, 'batteries', unit.id);
  const { mw, energyMwh } = unitPlan(plan, 'batteries', unit.id);
  yield* staysWithin(subject, 'limit', 'the power in MW', mw, -unit.maxChargeMw, unit.maxMw);
  if (turnsAtKnots(unit)) yield* keepsDirection(subject, mw);
  if (plan.knots[0] === context.start && !unit.opensFreely && differs(energyMwh[0], unit.initialMwh))
    yield violation(subject, 0, 'initial', `opens at ${shown(energyMwh[0])} MWh, not at ${unit.initialMwh}`);
  const energy = mw.map((_, i) => energyOver(context.system, plan, unit, i));
  yield* staysWithin(
    subject,
    'energy',
    'the energy in MWh',
    energy,
    floorMwh(unit, energyMwh[0]),
    unit.maxMwh,
  );
  for (const [i, piece] of energy.entries()) {
    if (differs(piece[4], energyMwh[i + 1]))
      yield violation(
        subject,
        i,
        'energy',
        `the power leads to ${shown(piece[4])} MWh, but the plan says ${shown(energyMwh[i + 1])}`,
      );
  }
}

export function* checkFarms(context: Context, plan: Plan): Generator<Violation> {
  for (const { id, maxMw, mustTake } of context.system.renewables) {
    const subject = subjectOf(context, plan, 'renewables', id);
    const { mw, availableMw } = unitPlan(plan, 'renewables', id);
    yield* staysWithin(subject, 'limit', 'the output in MW', mw, 0, maxMw);
    for (const [i, piece] of mw.entries()) {
      const excess = outside(
        piece.map((value, k) => value - availableMw[i][k]),
        -Infinity,
        0,
      );
      if (excess !== undefined)
        yield violation(subject, i, 'limit', `the output is ${shown(excess)} MW above what is available`);
      if (!mustTake) continue;
      const cap = capOver(context.outages, 'renewables', { id }, plan.knots[i], plan.knots[i + 1]);
      const left = outside(
        piece.map((value, k) => Math.min(cap, availableMw[i][k]) - value),
        -Infinity,
        0,
      );
      if (left !== undefined)
        yield violation(subject, i, 'must-run', `it is curtailed by ${shown(left)} MW, but must be taken`);
    }
  }
}

export function* checkBatteries(context: Context, plan: Plan): Generator<Violation> {
  for (const unit of context.system.batteries) yield* checkBattery(context, plan, unit);
}

export function* checkPumps(context: Context, plan: Plan): Generator<Violation> {
  for (const { id, minMw = 0, maxMw, from } of context.system.pumps) {
    const subject = subjectOf(context, plan, 'pumps', id);
    const { mw } = unitPlan(plan, 'pumps', id);
    yield* staysWithin(subject, 'limit', 'the power in MW', mw, 0, maxMw);
    const isIdle = mw.map((piece) => outside(piece, 0, 0) === undefined);
    for (const [i, piece] of mw.entries()) {
      const low = isIdle[i] ? undefined : outside(piece, minMw, Infinity);
      if (minMw > 0 && low !== undefined)
        yield violation(subject, i, 'limit', `it runs at ${shown(low)} MW, below its least of ${minMw}`);
    }
    const trips = new Set([
      ...[...mw.keys()].filter((i) => minMw > 0 && isIdle[i] !== isIdle[i - 1]),
      ...(subject.trips ?? []),
      ...context.system.hydro
        .filter((plant) => plant.id === from)
        .flatMap((plant) => [...dryKnots(context, plan, plant)]),
    ]);
    if (!plan.steps) yield* hasNoBreak({ ...subject, trips }, 'jump', 'the power', mw);
  }
}
