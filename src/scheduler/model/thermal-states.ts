// The binaries of a thermal unit, and its minimum times.

import { intervalAt } from '../../curves/spline.js';
import { capOver } from '../../scenario/outages.js';
import { constant, type Expression, isConstant, minus, ONE, sum } from '../../solver/expression.js';
import { MINUTE } from '../../support/time.js';
import { reachedAt, type Timeline } from '../problem/timeline.js';
import type { Context, Transition } from './context.js';

/** How long the unit must stay in a state once it has reached it. */
function holdTime(context: Context, index: number, on: number): number {
  const unit = context.system.thermal[index];
  return (on ? unit.minUpMinutes : unit.minDownMinutes) * MINUTE;
}

/** Per node: whether an outage in a period on either side leaves the unit nothing, so that it has to be off. */
export function forcedOff({ system, outages }: Context, index: number, { nodes }: Timeline): boolean[] {
  const unit = system.thermal[index];
  return nodes.map(
    (node, i) => capOver(outages, 'thermal', unit, nodes[i - 1] ?? node, nodes[i + 1] ?? node) === 0,
  );
}

/** Whether a start in that period would end in time for the stop before the next outage. */
function hasTimeToRun({ start, stop }: Timeline, out: readonly boolean[], p: number): boolean {
  const next = out.indexOf(true, p + 1);
  return (start[p]?.to ?? Infinity) <= (next < 0 ? Number.MAX_VALUE : (stop[next - 1]?.from ?? -Infinity));
}

/**
 * A window inherits its settled nodes and what is left of a minimum time. An outage overrules the minimum up time and
 * must-run, until the unit may start again. As in the paper, the last period of a cubic plan holds no start or stop, and
 * neither does a free first period of steps.
 */
export function states(
  context: Context,
  index: number,
  timeline: Timeline,
  out: readonly boolean[],
  tripped: readonly number[],
): Expression[] {
  const { builder, grid } = context;
  const { nodes } = timeline;
  const { settled, since } = context.opening.thermal[index];
  const last = settled.at(-1);
  const tied = (i: number): boolean =>
    grid.degree === 3 ? i === nodes.length - 1 : i === 1 && last === undefined;
  const on: Expression[] = [];
  for (let i = 0; i < nodes.length; i++) {
    const lastOut = out.lastIndexOf(true, tied(i + 1) ? i + 1 : i);
    const overruled = last === 1 && lastOut >= 0;
    const leaves = (last ? timeline.stop[i - 1]?.from : undefined) ?? nodes[i - 1];
    const held = last !== undefined && i > 0 && !overruled && leaves - since < holdTime(context, index, last);
    const excused = lastOut >= i || nodes[i - 1] - nodes[lastOut] < holdTime(context, index, 0);
    const running = i === 0 || (isConstant(on[i - 1]) && on[i - 1].constant === 1);
    const must =
      context.system.thermal[index].mustRun && !excused && (running || hasTimeToRun(timeline, out, i - 1));
    const chosen = must ? 1 : context.domain.thermal[index][i];
    const known = tripped.includes(i - 1) ? 0 : (settled[i] ?? (held ? last : tied(i) ? undefined : chosen));
    builder.at(intervalAt(grid.knots, Math.max(grid.knots[0], nodes[i] - 1)));
    if (known !== undefined) on.push(constant(known));
    else on.push(tied(i) ? on[i - 1] : builder.variable(0, 1, true));
  }
  return on;
}

/**
 * A unit stays on from the end of its start to the beginning of its stop, and likewise off. An outage may cut short the
 * run after a start that was not the plan's to choose.
 */
export function minimumTimes(
  context: Context,
  index: number,
  timeline: Timeline,
  on: Expression[],
  changes: Transition[],
  out: boolean,
): void {
  const { builder, grid } = context;
  const { nodes } = timeline;
  const { mustRun } = context.system.thermal[index];
  const inherited = context.opening.thermal[index].settled.length - 1;
  builder.part('minimum time', index);
  for (let p = 1; p < changes.length; p++) {
    for (const [state, into, outOf] of [
      [1, 'start', 'stop'],
      [0, 'stop', 'start'],
    ] as const) {
      const leaves = timeline[outOf][p]?.from ?? nodes[p];
      const recent: Expression[] = [];
      for (let q = p - 1; q >= 0; q--) {
        const hold = out && state === 1 && (mustRun || q < inherited) ? 0 : holdTime(context, index, state);
        if (leaves - reachedAt(grid, timeline[into][q]?.to ?? nodes[q + 1]) < hold)
          recent.unshift(changes[q][into]);
        else if (timeline[into][q]) break;
      }
      if (recent.length > 0) builder.atMost(sum(recent), state ? on[p + 1] : minus(ONE, on[p + 1]));
    }
  }
}
