// The output of a plant between zero and its minimum. It lies in intervals whose level is off.

import { capOver } from '../../scenario/outages.js';
import { forbiddenBelow, operatingZones } from '../../scenario/pq-curve.js';
import { CHANGES, type Change } from '../../scenario/start-times.js';
import {
  combine,
  constant,
  type Expression,
  isConstant,
  minus,
  ONE,
  plus,
  sum,
  type Term,
  times,
  ZERO,
} from '../../solver/expression.js';
import { shortfallPerMwh } from '../problem/penalties.js';
import { capFalls, capIn, opensDry, type Span } from '../problem/problem.js';
import { intervalsOf, plantSpans, progress, reachedAt } from '../problem/timeline.js';
import { type Context, curveOf, type ModelCurve, softMiss, type Transition } from './context.js';
import { machineCurve } from './turbines.js';
import type { Cell } from './zones.js';

type Curves = Readonly<Record<'mw' | 'discharge' | 'envelope', ModelCurve>>;

interface InZones extends Curves {
  readonly cells: readonly Cell[];
  readonly changes: readonly (Transition | undefined)[];
  /** The output that it continues from. */
  readonly inherited?: Expression;
}

interface Ramp {
  readonly change: Change;
  readonly span: Span;
  /** 1 if it takes place. Unknown beside a loose cell. */
  readonly happens?: Expression;
  /** The output at its top, or 0 if it does not take place. */
  readonly mw: Expression;
}

/** The ramps that the plant's levels may call for. One that does not fit in the window is forbidden. */
function rampsOf(context: Context, index: number, { cells, changes }: InZones): Ramp[] {
  const { builder, grid } = context;
  const { ongoing, mw } = context.opening.hydro[index];
  const plant = context.system.hydro[index];
  const spans = plantSpans(plant, grid, ongoing);
  const [{ minMw }] = operatingZones(plant);
  const isOff = (h: number): boolean => cells[h].on === ZERO;
  const ramps = changes.flatMap((both, h) =>
    CHANGES.flatMap((change): Ramp[] => {
      const [span, happens] = [spans[change][h], both?.[change]];
      if (happens && isConstant(happens) && happens.constant === 0) return [];
      // One is inherited, and a plant that was tripped or has no water stops at once.
      if (
        change === 'start'
          ? ongoing?.change === change && reachedAt(grid, ongoing.to) === grid.knots[h]
          : h === 0 && (opensDry(context, index) || mw === undefined)
      )
        return [];
      if (
        !span ||
        (change === 'start' && capOver(context.outages, 'hydro', plant, span.from, span.to) === 0)
      ) {
        if (happens) builder.atMost(happens, ZERO);
        return [];
      }
      // A loose cell allows all that a ramp could give, so only a cell that is surely off needs one.
      if (
        !happens &&
        (isOff(change === 'start' ? h : Math.max(0, h - 1)) || !intervalsOf(grid, span).some(isOff))
      )
        return [];
      builder.at(h, change === 'start' ? 1 : 2);
      const top = builder.variable(0, span.topMw);
      if (happens) builder.sandwich(times(minMw, happens), top, times(span.topMw, happens));
      return [{ change, span, happens, mw: top }];
    }),
  );
  return ongoing
    ? [{ change: ongoing.change, span: ongoing, happens: ONE, mw: constant(ongoing.topMw) }, ...ramps]
    : ramps;
}

/** Output that an outage takes at once, at a price above any shortfall. */
function tripped(context: Context): Expression {
  return softMiss(context, 10 * shortfallPerMwh(context.system));
}

/** The output goes on from knot to knot. It jumps only across a forbidden segment, and down where an outage cuts it. */
function continuity(context: Context, index: number, { cells, inherited }: InZones, mw: ModelCurve): void {
  const zones = operatingZones(context.system.hydro[index]);
  const gaps = zones.map(({ minMw }) => forbiddenBelow(zones, minMw));
  const opened = forbiddenBelow(zones, context.opening.hydro[index].mw ?? 0);
  /** With the forbidden segments taken out. A loose cell may not know its zone. */
  function closed(h: number, k: number): Expression | undefined {
    const { on, inside } = cells[h];
    if (!on || gaps[gaps.length - 1] < 1e-9) return on && mw[h][k];
    return inside && minus(mw[h][k], combine(inside.map(([n, share]) => [gaps[n], share])));
  }
  for (const h of cells.keys()) {
    const before =
      h > 0 ? closed(h - 1, 3) : inherited && (opened ? minus(inherited, constant(opened)) : inherited);
    const after = closed(h, 0);
    if (before && after && before !== after)
      context.builder.equal(before, plus(after, 1, capFalls(context, index, h) ? tripped(context) : ZERO));
  }
}

/**
 * Adds the ramps to the output in the zones, and makes the sum continuous. An outage that comes too soon cuts a ramp.
 */
export function withRamps(context: Context, index: number, own: InZones): Curves {
  const { builder, grid, system } = context;
  const [{ minMw, minM3s }] = operatingZones(system.hydro[index]);
  const [uncut, given, envelope] = [0, 1, 2].map(() => curveOf(context, (): Term[] => []));
  const busy = own.cells.map(({ on = ZERO }) => [on]);
  for (const { change, span, happens, mw } of rampsOf(context, index, own)) {
    const leastMw = isConstant(mw) ? mw.constant : minMw;
    let cut = false;
    for (const h of intervalsOf(grid, span)) {
      const shares = progress(grid, span, h).map((share) => (change === 'start' ? share : 1 - share));
      // The step in which a start ends lies in the zone, and that in which a stop ends is off.
      if (grid.degree === 0 && grid.knots[h + 1] >= span.to) continue;
      if (!cut && capIn(context, 'hydro', index, h) < leastMw) {
        cut = true;
        builder.atMost(times(shares[0], mw), tripped(context));
      }
      if (happens) busy[h].push(happens);
      for (const [k, share] of shares.entries()) {
        uncut[h][k].push([share, mw]);
        if (!cut) given[h][k].push([share, mw]);
        if (!cut && happens) envelope[h][k].push([share, happens]);
      }
    }
  }
  for (const uses of busy) if (uses.length > 1) builder.atMost(sum(uses), ONE);

  const withTerms = (base: ModelCurve, terms: Term[][][], weight = (_: number) => 1): ModelCurve =>
    curveOf(context, (h, k) =>
      terms[h][k].length > 0 ? plus(base[h][k], weight(h), combine(terms[h][k])) : base[h][k],
    );
  function leastM3sPerMw(h: number): number {
    if (!system.hydro[index].turbine) return minM3s / minMw;
    const { slope, base } = machineCurve(context, index, h).chord;
    return slope + base / minMw;
  }
  if (context.hydroContinuity && grid.degree === 3) continuity(context, index, own, withTerms(own.mw, uncut));
  return {
    mw: withTerms(own.mw, given),
    discharge: withTerms(own.discharge, given, leastM3sPerMw),
    envelope: withTerms(own.envelope, envelope),
  };
}
