import type { Plan, ThermalPlan } from '../../plan/plan.js';
import { CHANGES, longestTime } from '../../scenario/start-times.js';
import type { ThermalUnit } from '../../scenario/system.js';
import { ceilTo, MINUTE } from '../../support/time.js';
import { isOut, subjectOf } from './outages.js';
import { type Context, differs, isSmooth, type Subject, shown, type Violation, violation } from './rules.js';
import { type History, historyOf } from './thermal-history.js';
import { checkSteps } from './thermal-steps.js';

/**
 * Whether an outage that leaves the unit nothing has it off at the end of a period, or did within `afterMinutes`. A
 * stop that began before the notice was withdrawn is excused too.
 */
function isExcused(
  { outages, anchor, commitmentMinutes }: Context,
  { name }: Subject,
  unit: ThermalUnit,
  node: number,
  afterMinutes = 0,
  lead = 0,
): boolean {
  const length = commitmentMinutes * MINUTE;
  return outages.some(({ unit: key, from, to = Infinity, withdrawn = Infinity, maxMw }) => {
    const off = ceilTo(Math.min(to, withdrawn + length + longestTime(unit, 'stop', length)), length, anchor);
    return (
      key === name &&
      (maxMw === 0 || maxMw < unit.minMw) &&
      from < node + length + lead &&
      node - length < off + afterMinutes * MINUTE
    );
  });
}

/** Minimum times, and must-run. `since` is when the unit reached the state that it opens in, if that is known. */
function* holdsStates(
  context: Context,
  subject: Subject,
  unit: ThermalUnit,
  { periods, on: states }: History,
  since: number | undefined,
): Generator<Violation> {
  const length = context.commitmentMinutes * MINUTE;
  const [starting, stopping] = CHANGES.map((change) => longestTime(unit, change, length) - length);
  const end = subject.knots[subject.knots.length - 1];
  let reached = since ?? -Infinity;
  for (let p = 0; p < periods.length; p++) {
    const period = periods[p];
    const { index, from } = period.stretches[0];
    if (period.tripped) reached = from;
    const was = period.tripped ? 0 : states[p];
    const on = states[p + 1];
    const minutes = (period.from - reached) / MINUTE;
    const resting =
      !was && (Math.max(reached, since ?? periods[0].to) - period.from) / MINUTE > -unit.minDownMinutes;
    // The last period of a plan holds no start, and neither does the rest of one that it opens in.
    const mayStart = period.to + starting < end && from === period.from;
    if (
      unit.mustRun &&
      !on &&
      (was || (mayStart && !resting)) &&
      !isExcused(
        context,
        subject,
        unit,
        period.to,
        unit.minDownMinutes,
        was ? stopping : starting + stopping + Number(starting + stopping > 0) * length,
      )
    )
      yield violation(
        subject,
        index,
        'must-run',
        was ? 'stops, although it must run' : 'stays off, although it must run',
      );
    if (was === on) continue;
    const minimum = was ? unit.minUpMinutes : unit.minDownMinutes;
    if (minutes < minimum && !(was && isExcused(context, subject, unit, period.to, 0, stopping)))
      yield violation(
        subject,
        index,
        'minimum-time',
        `${was ? 'stops' : 'starts'} after ${minutes} of at least ${minimum} minutes`,
      );
    reached = period.to;
  }
}

function* checkCurves(
  subject: Subject,
  unit: ThermalUnit,
  curves: ThermalPlan,
  context: Context,
): Generator<Violation> {
  const history = historyOf(context, subject, unit, curves);
  yield* history.violations;
  yield* isSmooth(subject, 'the output', curves.mw);
  const opens = subject.knots[0] === context.start;
  const initial = opens && !isOut(context, subject, 'thermal', unit, 0) ? unit.initial : undefined;
  const since = context.start - (initial?.forMinutes ?? Infinity) * MINUTE;
  // With no minimum and no declared commitment, a unit at rest may as well be on.
  const told = { ...unit, mustRun: unit.mustRun && (unit.minMw > 0 || curves.commitment !== undefined) };
  yield* holdsStates(context, subject, told, history, opens && initial === unit.initial ? since : undefined);
  const opening = curves.mw[0][0];
  const mayBeOn = unit.minMw === 0 || history.on[0] === 1;
  if (initial && (initial.on ? !mayBeOn || differs(opening, initial.mw ?? opening) : differs(opening, 0))) {
    yield violation(subject, 0, 'initial', `opens at ${shown(opening)} MW, which is not its initial state`);
  }
}

export function* checkThermal(context: Context, plan: Plan): Generator<Violation> {
  for (const unit of context.system.thermal) {
    const subject = subjectOf(context, plan, 'thermal', unit.id);
    yield* plan.steps
      ? checkSteps(context, plan, subject, unit)
      : checkCurves(subject, unit, plan.thermal[unit.id], context);
  }
}
