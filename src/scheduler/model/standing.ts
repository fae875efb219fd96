// The shares of standing products that units hold while they are off.
import { type Holder, mayHold, possibleHolders } from '../../scenario/reserve-products.js';
import { reachMw, type Starter, starterOf } from '../../scenario/standing.js';
import { isTimed } from '../../scenario/start-times.js';
import { reserveMinutes } from '../../scenario/system.js';
import {
  constant,
  type Expression,
  isConstant,
  minus,
  ONE,
  sum,
  times,
  ZERO,
} from '../../solver/expression.js';
import { MINUTE } from '../../support/time.js';
import { plantSpans } from '../problem/timeline.js';
import { type Context, curveOf } from './context.js';
import type { Share } from './products.js';
import type { Units } from './units.js';

/** A unit cannot be called on to start from `from` to `to` if `happens` is 1. */
interface Bar {
  readonly from: number;
  readonly to: number;
  readonly happens: Expression;
}

function thermalBars({ grid: { knots }, opening }: Context, units: Units, j: number, rest: number): Bar[] {
  const { settled, since } = opening.thermal[j];
  return [
    { from: -Infinity, to: since + rest, happens: constant(Number(settled.at(-1) === 0)) },
    ...units.thermal[j].active.map((happens, h) => ({ from: knots[h], to: knots[h + 1] + rest, happens })),
  ];
}

/** A plant's ramps to and from its minimum lie outside the intervals in which it runs. */
function plantBars({ system, grid, opening }: Context, units: Units, m: number, rest: number): Bar[] {
  const { on, wasOn = on, since = -Infinity, ongoing } = opening.hydro[m];
  const { knots } = grid;
  const spans = isTimed(system.hydro[m]) ? plantSpans(system.hydro[m], grid, ongoing) : undefined;
  const freeAfter = (h: number): number => Math.max(knots[h] + rest, spans?.stop[h]?.to ?? -Infinity);
  return [
    {
      from: -Infinity,
      to: Math.max(wasOn ? freeAfter(0) : since + rest, ongoing?.to ?? -Infinity),
      happens: ONE,
    },
    ...units.hydro[m].cells.map((cell, h) => ({
      from: spans?.start[h]?.from ?? knots[h],
      to: freeAfter(h + 1),
      happens: cell.on ?? ZERO,
    })),
  ];
}

/** Per product, for those that the unit can start in time for. What is due by each response time is within its reach. */
function sharesOf(context: Context, units: Units, holder: Holder, starter: Starter): (Share | undefined)[] {
  const { builder, system, grid } = context;
  const deadlines = system.reserves.map((product) => {
    const minutes = reserveMinutes(system, product);
    return product.standing && mayHold(product, holder) && reachMw(starter, minutes) > 0
      ? minutes
      : undefined;
  });
  if (deadlines.every((minutes) => minutes === undefined)) return [];
  const barsOf = holder.list === 'thermal' ? thermalBars : plantBars;
  const bars = barsOf(context, units, holder.index, starter.minDown * MINUTE);
  const barring = grid.knots
    .slice(1)
    .map((end, h) =>
      bars.filter(({ from, to }) => from < end && to > grid.knots[h]).map(({ happens }) => happens),
    );
  const columns = deadlines.map((minutes, p) => {
    if (minutes === undefined) return undefined;
    builder.part(`standing ${p} of ${holder.list}`, holder.index);
    return barring.map((own, h) => {
      builder.at(h);
      const isBarred = own.some((happens) => isConstant(happens) && happens.constant === 1);
      return isBarred ? ZERO : builder.variable(0, reachMw(starter, minutes));
    });
  });
  const responses = [...new Set(deadlines.filter((minutes) => minutes !== undefined))];
  for (const [h, own] of barring.entries()) {
    builder.at(h);
    for (const minutes of responses) {
      const due = sum(columns.flatMap((mw, p) => (mw && (deadlines[p] as number) <= minutes ? mw[h] : [])));
      if (isConstant(due)) continue;
      const open = minutes === Math.max(...responses) ? own.filter((happens) => !isConstant(happens)) : [];
      for (const happens of open.length > 0 ? open : [ZERO])
        builder.atMost(due, times(reachMw(starter, minutes), minus(ONE, happens)));
    }
  }
  return columns.map(
    (mw, p) =>
      mw && {
        holder,
        key: 'reserveUpMw',
        minutes: deadlines[p] as number,
        mw: curveOf(context, (h) => mw[h]),
        isOff: true,
      },
  );
}

/** Per product. */
export function standingShares(context: Context, units: Units): Share[][] {
  const { system, commitmentMinutes } = context;
  const holders = system.reserves.some(({ standing }) => standing) ? possibleHolders(system) : [];
  const byHolder = holders.map((holder) => {
    const starter = starterOf(system, holder, commitmentMinutes);
    return starter ? sharesOf(context, units, holder, starter) : [];
  });
  return system.reserves.map((_, p) => byHolder.flatMap((shares) => shares[p] ?? []));
}
