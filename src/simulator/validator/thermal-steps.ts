// A thermal unit in a plan of steps.
import type { Curve } from '../../curves/spline.js';
import type { Plan } from '../../plan/plan.js';
import { capOver } from '../../scenario/outages.js';
import { longestTime, thermalTop } from '../../scenario/start-times.js';
import type { ThermalUnit } from '../../scenario/system.js';
import { HOUR, MINUTE } from '../../support/time.js';
import { type Context, differs, type Subject, stepSlopes, type Violation, violation } from './rules.js';
import { limitsUnder } from './thermal-account.js';

/** Minimum times, and must-run. A state lasts for as long as u is whole. An outage excuses the stop before it. */
function* holdsStates(
  context: Context,
  plan: Plan,
  subject: Subject,
  unit: ThermalUnit,
  u: Curve,
): Generator<Violation> {
  const { knots } = plan;
  const { initial, mustRun } = unit;
  const opens = knots[0] === context.start && initial;
  let [was, reached] = opens
    ? [Number(initial.on), knots[0] - (initial.forMinutes ?? Infinity) * MINUTE]
    : [u[0][0], -Infinity];
  for (const [i, [now]] of u.entries()) {
    if (!differs(now, was)) continue;
    const period = Math.max(HOUR, (plan.stepMinutes ?? 0) * MINUTE, knots[i + 1] - knots[i]);
    const until = knots[i] + longestTime(unit, 'stop', period) + 2 * period;
    const announced = context.outages.map((outage) => ({ ...outage, withdrawn: undefined }));
    const stops = !differs(was, 1) && capOver(announced, 'thermal', unit, knots[i], until) > 0;
    const minutes = (knots[i] - reached) / MINUTE;
    const minimum = stops ? unit.minUpMinutes : differs(was, 0) ? 0 : unit.minDownMinutes;
    if (stops && mustRun) yield violation(subject, i, 'must-run', 'stops, although it must run');
    if (minutes < minimum)
      yield violation(
        subject,
        i,
        'minimum-time',
        `${stops ? 'stops' : 'starts'} after ${minutes} of at least ${minimum} minutes`,
      );
    [was, reached] = [now, knots[i]];
  }
}

export function* checkSteps(
  context: Context,
  plan: Plan,
  subject: Subject,
  unit: ThermalUnit,
): Generator<Violation> {
  const { mw, commitment } = plan.thermal[unit.id];
  const u = commitment ?? mw.map((piece) => piece.map((value) => Number(differs(value, 0))));
  const topMw = thermalTop(unit, 'start', Infinity, true, true);
  for (const [i, ramp] of stepSlopes(subject, mw).entries()) {
    const change = u[i][0] - (u[i - 1] ?? u[i])[0];
    yield* limitsUnder(subject, unit, i, mw[i], ramp, u[i], change, topMw);
  }
  if (commitment) yield* holdsStates(context, plan, subject, unit, commitment);
}
