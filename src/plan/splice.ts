import { type Curve, pieceOver } from '../curves/spline.js';
import { mergeOrders } from '../scenario/orders.js';
import { mergeOutages } from '../scenario/outages.js';
import type { System } from '../scenario/system.js';
import { reservoirsOf } from '../scenario/system.js';
import { type Entry, entriesOf, SECTIONS } from './kinds.js';
import { byId, type Plan } from './plan.js';

/** A curve, or one of the lists of numbers. */
type Values = readonly unknown[];
type Members = Readonly<Record<string, Readonly<Record<string, Values | undefined>>>>;

/** The keys that any of them has, in the order in which they are met. */
function keysOf(members: readonly object[]): string[] {
  const keys = Object.keys(members[0]);
  for (let i = 1; i < members.length; i++)
    for (const key of Object.keys(members[i])) if (!keys.includes(key)) keys.push(key);
  return keys;
}

/** The lists one after another. `flat` is many times slower, and a long run has too many to spread. */
function chained<Value>(lists: readonly (readonly Value[])[]): Value[] {
  if (lists.length === 2) return lists[0].concat(lists[1]);
  const all: Value[] = [];
  for (const list of lists) for (const value of list) all.push(value);
  return all;
}

/** The sections of the plans, with each entry made by `merge` from that entry in every plan. */
function rebuild(
  plans: readonly Plan[],
  merge: (holds: Entry, entries: readonly (Values | undefined)[]) => Values | undefined,
): Omit<Plan, 'knots'> {
  const sections = SECTIONS.filter((name) => plans[0][name]).map((name) => {
    const all = plans.map((plan) => plan[name] as unknown as Members);
    const holds = entriesOf(name);
    const members = Object.keys(all[0]).map((id) => {
      const member: Record<string, Values> = {};
      const owns = all.map((section) => section[id]);
      for (const key of keysOf(owns)) {
        const entry = merge(
          holds[key],
          owns.map((own) => own[key]),
        );
        if (entry) member[key] = entry;
      }
      return [id, member];
    });
    return [name, Object.fromEntries(members)];
  });
  const outages = mergeOutages(plans.map((plan) => plan.outages ?? []));
  const orders = mergeOrders(plans.map((plan) => plan.orders));
  const [{ steps, stepMinutes, generators }] = plans;
  const shape = {
    ...(steps && { steps }),
    ...(stepMinutes && { stepMinutes }),
    ...(generators && { generators }),
  };
  return {
    ...shape,
    ...Object.fromEntries(sections),
    ...(outages.length > 0 && { outages }),
    ...(orders.length > 0 && { orders }),
  };
}

/** The curves of a plan over [from, to], which lies within one interval. What is stored is left to the simulator. */
export function slicePlan(plan: Plan, from: number, to: number): Plan {
  const sections = rebuild([plan], (holds, [entry]) => {
    if (holds === 'atKnots') return [];
    return entry && holds !== 'perInterval' ? [pieceOver(plan.knots, entry as Curve, from, to)] : undefined;
  });
  return { knots: [from, to], ...sections };
}

/** Plans that follow one another, as one. A flow that only some of them have is zero in the others. */
export function joinPlans(plans: readonly Plan[]): Plan {
  const sections = rebuild(plans, (holds, entries) => {
    if (holds === 'atKnots') return chained(entries.map((own = [], i) => own.slice(i === 0 ? 0 : 1)));
    if (entries.every((own) => !own) || (holds === 'state' && entries.includes(undefined))) return undefined;
    const zero = holds === 'perInterval' ? 0 : [0, 0, 0, 0];
    return chained(entries.map((own, i) => own ?? plans[i].knots.slice(1).map(() => zero)));
  });
  return { knots: chained(plans.map(({ knots }, i) => knots.slice(i === 0 ? 0 : 1))), ...sections };
}

/**
 * A plan whose volumes go on from where `before` ended, or else from the initial ones. Where a measurement has moved
 * a reservoir since, the difference stands as a correction at the start of the first interval.
 */
export function withCorrections(system: System, plan: Plan, before?: Plan): Plan {
  const hydro = byId(reservoirsOf(system), ({ id, initialMm3 }) => {
    const curves = plan.hydro[id];
    const left = before?.hydro[id].volumeMm3.at(-1) ?? initialMm3;
    const jump = curves.volumeMm3[0] - left;
    if (jump === 0) return curves;
    const correctionMm3 = curves.mw.map((_, i) => (i === 0 ? jump : 0));
    return { ...curves, volumeMm3: curves.volumeMm3.with(0, left), correctionMm3 };
  });
  return { ...plan, hydro: { ...plan.hydro, ...hydro } };
}
