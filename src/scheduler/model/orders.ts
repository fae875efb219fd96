// Operators' orders. A machine's own limits and its water come first, so a plan may miss an order, at a price.

import { RESERVES } from '../../plan/plan.js';
import type { OrderedRange } from '../../scenario/ordered-ranges.js';
import { orderedOver } from '../../scenario/ordered-ranges.js';
import { WATERWAYS } from '../../scenario/system.js';
import { type Expression, minus, ONE, plus, sum, times, ZERO } from '../../solver/expression.js';
import { orderPrice } from '../problem/penalties.js';
import { type Context, curveOf, lastingMiss, type ModelCurve } from './context.js';
import type { Reserves } from './reserves.js';
import type { Units } from './units.js';
import type { Waterways } from './waterways.js';

/** The commitment of a single machine in one interval, where the model has one. */
function envelopeOf(
  { list, members, waterway }: OrderedRange,
  units: Units,
  h: number,
): readonly Expression[] | undefined {
  if (waterway || members.length !== 1) return undefined;
  if (list === 'thermal') return units.thermal[members[0]].envelope[h];
  return list === 'hydro' && units.hydro[members[0]].cells[h].on
    ? units.hydro[members[0]].envelope[h]
    : undefined;
}

function keepRange(
  context: Context,
  range: OrderedRange,
  curve: ModelCurve,
  units: Units,
  held?: Reserves,
): void {
  const { builder, system, grid, exactBalance } = context;
  const { list, members, waterway, runsFrom } = range;
  const ordered = curve.map((_, h) => orderedOver(range, grid.knots[h], grid.knots[h + 1]));
  const reserves = waterway ? [] : members.flatMap((i) => held?.units[list]?.[i] ?? []);
  builder.part(`${waterway ? `${waterway} order` : 'order'} of ${list}`, range.index);
  curveOf(context, (h, k) => {
    const own = ordered[h];
    if (!own) return;
    // A curve passes from one order to the next at their common knot, where it may have any value between the two.
    const across =
      grid.degree === 3 && own.excuse && k % 3 === 0 ? ordered[k === 0 ? h - 1 : h + 1] : undefined;
    const [least, most] = [
      Math.min(own.least, across?.most ?? Infinity),
      Math.max(own.most, across?.least ?? -Infinity),
    ];
    const isFirm = !own.excuse;
    const miss =
      isFirm && exactBalance
        ? ZERO
        : lastingMiss(context, h, orderPrice(system, waterway !== undefined, isFirm));
    if (isFirm) context.overruns.push(miss);
    const keep = (low: Expression, high: Expression, [floor, ceiling]: readonly number[]): void => {
      builder.within(floor, plus(low, 1, miss), Infinity);
      builder.within(-Infinity, minus(high, miss), ceiling);
    };
    const value = curve[h][k];
    keep(value, value, [least, most]);
    if (reserves.length > 0) {
      const [up, down] = RESERVES.map((key) => sum(reserves.map((reserve) => reserve[key][h][k])));
      keep(minus(value, down), plus(value, 1, up), [
        Math.min(least, own.called[0]),
        Math.max(most, own.called[1]),
      ]);
    }
    // A fraction of a machine could give an ordered output, and rounding it would then switch the machine off.
    const on = isFirm && least > 0 && runsFrom > 0 && envelopeOf(range, units, h)?.[k];
    if (on) builder.atMost(times(runsFrom, minus(ONE, on)), miss);
  });
}

/** Holds each unit and gate to its orders. An exact balance misses none that is firm. */
export function orderLimits(
  context: Context,
  units: Units,
  flows: readonly Waterways[],
  held?: Reserves,
): void {
  for (const range of context.ordered ?? []) {
    const { list, index, members, waterway } = range;
    const way = WATERWAYS.find(({ name }) => name === waterway);
    const curve = way
      ? flows[index][way.flow]
      : curveOf(context, (h, k) => sum(members.map((i) => units[list][i].mw[h][k])));
    keepRange(context, range, curve, units, held);
  }
}
