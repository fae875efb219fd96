import { intervalAt } from '../../curves/spline.js';
import { capOver } from '../../scenario/outages.js';
import { CHANGES, type Change } from '../../scenario/start-times.js';
import {
  between,
  combine,
  type Expression,
  isConstant,
  minus,
  plus,
  sum,
  type Term,
  times,
  ZERO,
} from '../../solver/expression.js';
import { capIn, type Span, tripKnots } from '../problem/problem.js';
import { intervalsOf, progress, type Timeline, thermalTimeline } from '../problem/timeline.js';
import { coldStarts } from './cold-starts.js';
import { type Context, curveOf, type ModelCurve, type Transition, transition } from './context.js';
import { forcedOff, minimumTimes, states } from './thermal-states.js';

/** A start or stop that may be under way in an interval. `happens` is 1 if it is. */
export interface Event {
  readonly change: Change;
  readonly span: Span;
  readonly happens: Expression;
}

export interface ThermalCommitment {
  readonly timeline: Timeline;
  /** Per node. */
  readonly on: readonly Expression[];
  /** Per interval: the period between nodes that it lies in. */
  readonly periods: readonly number[];
  /** Per interval: 1 unless the unit is off throughout. */
  readonly active: readonly Expression[];
  readonly events: readonly (readonly Event[])[];
  /** The paper's u(t). */
  readonly envelope: ModelCurve;
  /** The most output: `maxMw` × u(t), but less where a start or stop has a time of its own. */
  readonly ceiling: ModelCurve;
  /** The same for the part of the output that lies below `mw`. */
  ceilingBelow(mw: number): ModelCurve;
}

/** 1 if one of these is a start, and likewise a stop. */
export function underWay(events: readonly Event[]): Transition {
  const [start, stop] = CHANGES.map((kind) =>
    sum(events.filter(({ change }) => change === kind).map(({ happens }) => happens)),
  );
  return { start, stop };
}

/** 1 while the unit is on, and neither starting nor stopping. */
export function steadyIn({ active, events }: ThermalCommitment, h: number): Expression {
  const { start, stop } = underWay(events[h]);
  return minus(active[h], plus(start, 1, stop));
}

/** Forbids the changes that do not fit, and charges the rest unless they are inherited. */
function eventsOf(
  context: Context,
  index: number,
  timeline: Timeline,
  changes: readonly Transition[],
): Event[][] {
  const { builder, grid, outages } = context;
  const unit = context.system.thermal[index];
  const events = grid.knots.slice(1).map((): Event[] => []);
  for (const [p, both] of changes.entries()) {
    for (const change of CHANGES) {
      const [span, happens] = [timeline[change][p], both[change]];
      if (isConstant(happens) && happens.constant === 0) continue;
      const inherited = timeline.nodes[p] < grid.knots[0];
      // The limit of an outage is soft, which a start could otherwise slip through with a trickle.
      if (
        !span ||
        (change === 'start' && !inherited && capOver(outages, 'thermal', unit, span.from, span.to) === 0)
      )
        builder.atMost(happens, ZERO);
      if (!inherited) builder.addCost(change === 'start' ? unit.startupCost : unit.shutdownCost, happens);
      if (span) for (const h of intervalsOf(grid, span)) events[h].push({ change, span, happens });
    }
  }
  return events;
}

/**
 * On, off, starts and stops of one unit, and their cost. u(t) is the cubic [u, u, u', u'] over a start or stop, subdivided
 * where that has several intervals or the window opens inside it. A trip to nothing is a stop that takes no time and costs
 * nothing.
 */
export function thermalCommitment(context: Context, index: number): ThermalCommitment {
  const { builder, grid } = context;
  const unit = context.system.thermal[index];
  const timeline = thermalTimeline(unit, grid, context.opening.thermal[index]);
  const { nodes } = timeline;
  const out = forcedOff(context, index, timeline);
  const periods = grid.knots.slice(0, -1).map((knot) => intervalAt(nodes, knot));
  const cuts = tripKnots(context, 'thermal', index).filter((h) => capIn(context, 'thermal', index, h) === 0);
  const tripped = cuts.map((h) => periods[h]);
  const on = states(context, index, timeline, out, tripped);
  const transitions = on.slice(1).map((next, p) => {
    builder.at(Math.max(0, periods.lastIndexOf(p)), 1);
    return transition(builder, on[p], next);
  });
  const changes = transitions.map((both, p) => (tripped.includes(p) ? { start: ZERO, stop: ZERO } : both));
  const events = eventsOf(context, index, timeline, changes);
  minimumTimes(context, index, timeline, on, transitions, out.includes(true));
  coldStarts(context, index, timeline, transitions);

  const cut = (h: number): boolean => h >= cuts[tripped.indexOf(periods[h])];
  const active = periods.map((p, h) => (cut(h) ? ZERO : plus(on[p], 1, changes[p].start)));
  /** `full` while it is on, less what each change lacks of that. */
  function limit(full: number, top: (span: Span) => number): ModelCurve {
    return events.map((own, h) => {
      if (own.length === 0) return new Array(grid.degree + 1).fill(times(full, active[h]));
      const shares = own.map(({ span }) => progress(grid, span, h));
      return Array.from({ length: grid.degree + 1 }, (_, k) =>
        combine([
          [full, active[h]],
          ...own.map(
            ({ change, span, happens }, n): Term => [
              Math.min(0, top(span) * (change === 'start' ? shares[n][k] : 1 - shares[n][k]) - full),
              happens,
            ],
          ),
        ]),
      );
    });
  }
  const ceilingBelow = (mw: number): ModelCurve =>
    limit(mw, ({ topMw }) => (timeline.simple ? unit.maxMw : topMw));
  const common = { timeline, on, periods, active, events, ceilingBelow };
  if (!timeline.simple || cuts.length > 0)
    return { ...common, envelope: limit(1, () => 1), ceiling: limit(unit.maxMw, ({ topMw }) => topMw) };
  // The same, in terms of the states alone, which makes sparser rows.
  const shares = periods.map((p, h) => progress(grid, { from: nodes[p], to: nodes[p + 1] }, h));
  const envelope = curveOf(context, (h, k) => between(on[periods[h]], on[periods[h] + 1], shares[h][k]));
  return { ...common, envelope, ceiling: curveOf(context, (h, k) => times(unit.maxMw, envelope[h][k])) };
}
