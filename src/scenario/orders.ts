// An operator's order: what one unit, plant, pump or gate is to do for a while, whatever that costs.
import { z } from 'zod';
import { MINUTE } from '../support/time.js';
import { amount, minutes, name, optional, required } from './fields.js';
import { type Lasting, spanOf } from './notices.js';

function schedule(value: z.ZodNumber): z.ZodType<number | number[], number | number[]> {
  return z.union(
    [value, z.array(value).min(1, 'must list at least one value')],
    'must be a number, or a list of numbers',
  );
}

/** What is ordered, in a scenario, a message and a plan alike. */
export const orderTerms = z.strictObject({
  on: optional(z.boolean(), '`true` orders it to run, at its `minMw` or more, and `false` to stand still.'),
  mw: optional(schedule(z.number()), 'A fixed output, or a list with one for each step.'),
  minMw: optional(z.number(), 'The least output.'),
  maxMw: optional(z.number(), 'The most output.'),
  waterway: optional(
    z.enum(['discharge', 'bypass', 'spill'], 'must be discharge, bypass or spill'),
    "Which of a plant's flows the order is for.",
    'it is for the output',
  ),
  m3s: optional(schedule(amount), 'A fixed flow, or a list with one for each step.'),
  minM3s: optional(amount, 'The least flow.'),
  maxM3s: optional(amount, 'The most flow.'),
  stepMinutes: optional(minutes, 'For how long each value of a list holds.', 'required with a list'),
});

export const orderKeys = z.strictObject({
  unit: required(name, 'Its id, or its list and id where two lists share it, such as `thermal.coal`.'),
  from: required(z.string(), 'When the order begins.'),
  to: optional(z.string(), 'When it ends.', 'with its list, or else on further notice'),
  ...orderTerms.shape,
  announced: optional(z.string(), 'When the rolling twin learns of it.', 'always known'),
});

export type OrderTerms = z.output<typeof orderTerms>;
export type Order = Lasting & Readonly<OrderTerms>;

/** What an order asks over a time in which that stays the same, in MW or m³/s. */
export interface Demand {
  readonly from: number;
  readonly to: number;
  readonly on?: boolean;
  readonly fixed?: number;
  readonly least?: number;
  readonly most?: number;
  readonly announced?: number;
}

/** One for each run of equal values in the order's list, as far as the order holds. */
export function demandsOf(order: Order): Demand[] {
  const { on, mw, minMw, maxMw, m3s, minM3s, maxM3s, stepMinutes = 0, announced } = order;
  const [from, to] = spanOf(order);
  const [fixed, terms] = [mw ?? m3s, { on, least: minMw ?? minM3s, most: maxMw ?? maxM3s, announced }];
  if (!Array.isArray(fixed)) return from < to ? [{ ...terms, from, to, fixed }] : [];
  const changes = [...fixed.keys()].filter((n) => fixed[n] !== fixed[n - 1]);
  const timeOf = (n: number): number => order.from + n * stepMinutes * MINUTE;
  return changes
    .map((n, i) => ({
      ...terms,
      from: Math.max(from, timeOf(n)),
      to: Math.min(to, timeOf(changes[i + 1] ?? fixed.length)),
      fixed: fixed[n],
    }))
    .filter((demand) => demand.from < demand.to);
}

/** The least and the most that demands allow together. `runsFrom` is the least at which the unit runs. */
export function rangeUnder(demands: readonly Demand[], runsFrom: number): [number, number] {
  const ranges = demands.flatMap(({ on, fixed, least = -Infinity, most = Infinity }) => [
    [least, most],
    [fixed ?? -Infinity, fixed ?? Infinity],
    on === false ? [0, 0] : [on ? runsFrom : -Infinity, Infinity],
  ]);
  return [Math.max(...ranges.map(([least]) => least)), Math.min(...ranges.map(([, most]) => most))];
}

/** Whether two demands cannot stand together, since both set the same thing or no value meets both. */
export function clashes(a: Demand, b: Demand, runsFrom: number): boolean {
  const [least, most] = rangeUnder([a, b], runsFrom);
  const keys = ['on', 'fixed', 'least', 'most'] as const;
  return least > most || keys.some((key) => a[key] !== undefined && b[key] !== undefined);
}

/** Lists of orders as one, in which the latest word on each counts. */
export function mergeOrders(lists: readonly (readonly Order[] | undefined)[]): Order[] {
  const all = [...new Set(lists.flatMap((list) => list ?? []))];
  return [
    ...new Map(all.map((order) => [JSON.stringify({ ...order, withdrawn: undefined }), order])).values(),
  ];
}

/** Of demands in the order in which they were given: those that no later one overrules. */
export function prevailing(demands: readonly Demand[], runsFrom: number): Demand[] {
  return demands.reduce<Demand[]>(
    (kept, next) => [...kept.filter((own) => !clashes(own, next, runsFrom)), next],
    [],
  );
}
