// Units that hold reserve while they are off, and that start when it is called.
import type { Holding } from '../../plan/holdings.js';
import { commitmentOf, outputOf, type Plan, TOLERANCE, unitPlan } from '../../plan/plan.js';
import type { Holder } from '../../scenario/reserve-products.js';
import { reachMw, type Starter, starterOf } from '../../scenario/standing.js';
import { reserveMinutes, type UnitList } from '../../scenario/system.js';
import { mean, total } from '../../support/numbers.js';
import { MINUTE } from '../../support/time.js';
import { type Context, outside, shown, type Violation, violation } from './rules.js';

const NOT_FREE = 'holds reserve, although it is not running freely';

/** What is wrong with the reserve that a unit holds in the interval `i`, in which it does not run freely. */
export function standingFault(
  { system, commitmentMinutes }: Context,
  plan: Plan,
  list: UnitList,
  index: number,
  holdings: readonly Holding[],
  i: number,
): string | undefined {
  if (list !== 'thermal' && list !== 'hydro') return NOT_FREE;
  const held = holdings.filter(({ mw }) => outside(mw[i], 0, 0) !== undefined);
  const { commitment = [] } = unitPlan(plan, list, system[list][index].id);
  if (held.some(({ product }) => !product?.standing) || commitment[i]?.some((u) => u > TOLERANCE))
    return NOT_FREE;
  const starter = starterOf(system, { list, index }, commitmentMinutes) as Starter;
  // A plant's time off counts from when its stop begins, and a thermal unit's from when that ends.
  const ran = commitment.findLastIndex(
    (piece, own) =>
      own < i && (list === 'hydro' ? Math.min(...piece) > 1 - TOLERANCE : Math.max(...piece) > TOLERANCE),
  );
  if (ran >= 0 && plan.knots[i] - plan.knots[ran + 1] < starter.minDown * MINUTE)
    return `holds standing reserve, although it has to stay off for ${starter.minDown} minutes`;
  for (const minutes of new Set(held.map(({ product }) => reserveMinutes(system, product)))) {
    const due = held.filter(({ product }) => reserveMinutes(system, product) <= minutes);
    const mw = total(due.map((own) => Math.max(...own.mw[i])));
    if (mw > reachMw(starter, minutes) + TOLERANCE)
      return `cannot start and give ${shown(mw)} MW in the ${minutes} minutes that its reserve has`;
  }
  return undefined;
}

/** A unit that its plan has off gives nothing without a start, and after one keeps to its start time, ramp and minimum. */
export function* calledStarts(context: Context, plan: Plan, holder: Holder): Generator<Violation> {
  const { system, commitmentMinutes } = context;
  const starter = starterOf(system, holder, commitmentMinutes);
  const curves = unitPlan(plan, holder.list, system[holder.list][holder.index].id);
  if (!starter || !curves.calledMw || !('commitment' in curves)) return;
  const [output, commitment] = [outputOf(curves), commitmentOf(curves)];
  let calledAt = -Infinity;
  for (const [i, u] of commitment.entries()) {
    if (u[0] < TOLERANCE) calledAt = plan.knots[i];
    if (curves.commitment?.[i].some((own) => own > TOLERANCE) || mean(curves.calledMw[i]) <= TOLERANCE)
      continue;
    const reach = Math.max(starter.minMw, reachMw(starter, (plan.knots[i + 1] - calledAt) / MINUTE));
    const range = [starter.minMw * Math.min(...u), reach * Math.max(...u)] as const;
    const mw = outside([mean(output[i])], ...range);
    if (mw !== undefined)
      yield violation(
        { name: holder.key, knots: plan.knots },
        i,
        'reserve',
        `a call takes it from rest to ${shown(mw)} MW, outside ${range.map(shown).join(' to ')}`,
      );
  }
}
