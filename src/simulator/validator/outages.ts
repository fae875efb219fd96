import { subdivide } from '../../curves/bernstein.js';
import type { Curve } from '../../curves/spline.js';
import { type Plan, TOLERANCE, unitPlan } from '../../plan/plan.js';
import { spanOf } from '../../scenario/notices.js';
import { capOver, unitKey } from '../../scenario/outages.js';
import { UNIT_LISTS, type UnitList } from '../../scenario/system.js';
import { floorTo, MINUTE } from '../../support/time.js';
import { type Context, outside, type Subject, shown, type Violation, violation } from './rules.js';

/** A unit, whose output may break where an outage takes effect, unless it grows there. */
export function subjectOf({ outages }: Context, plan: Plan, list: UnitList, id: string): Subject {
  const name = unitKey(list, id);
  const { mw } = unitPlan(plan, list, id);
  const trips = outages
    .filter(({ unit }) => unit === name)
    .map((outage) => plan.knots.indexOf(spanOf(outage)[0]))
    .filter((i) => i > 0 && i < mw.length && Math.abs(mw[i][0]) <= Math.abs(mw[i - 1][3]) + TOLERANCE);
  return { name, knots: plan.knots, stepMinutes: plan.stepMinutes, trips: new Set(trips) };
}

/** Whether an outage limits the unit at any time of the interval at `index`, or of the step that this is a piece of. */
export function isOut(
  { outages, anchor }: Context,
  { knots, stepMinutes }: Subject,
  list: UnitList,
  unit: { id: string },
  index: number,
): boolean {
  const step = (stepMinutes ?? 0) * MINUTE;
  const from = step ? floorTo(knots[index], step, anchor) : knots[index];
  return capOver(outages, list, unit, from, Math.max(from + step, knots[index + 1])) < Infinity;
}

/** A curve of the unit stays within what each outage leaves, for exactly as long as that lasts. */
export function* obeysOutages(
  { outages }: Context,
  { knots }: Plan,
  list: UnitList,
  unit: { id: string; minMw?: number },
  what: string,
  curve: Curve,
): Generator<Violation> {
  const subject = { name: unitKey(list, unit.id), knots };
  for (const outage of outages.filter((other) => other.unit === subject.name)) {
    const [from, to] = spanOf(outage);
    for (const [i, piece] of curve.entries()) {
      const cap = capOver([outage], list, unit, knots[i], knots[i + 1]);
      if (cap === Infinity) continue;
      const share = (time: number): number => (time - knots[i]) / (knots[i + 1] - knots[i]);
      const beyond = outside(subdivide(piece, Math.max(0, share(from)), Math.min(1, share(to))), -cap, cap);
      if (beyond === undefined) continue;
      const message = `${what} reaches ${shown(beyond)} MW, but an outage leaves ${cap}`;
      yield { ...violation(subject, i, 'outage', message), time: Math.max(knots[i], from) };
    }
  }
}

export function* checkOutages(context: Context, plan: Plan): Generator<Violation> {
  for (const list of UNIT_LISTS) {
    for (const unit of context.system[list])
      yield* obeysOutages(context, plan, list, unit, 'the power', unitPlan(plan, list, unit.id).mw);
  }
}
