import { constantPiece, subdivide } from '../../curves/bernstein.js';
import { intervalAt } from '../../curves/spline.js';
import { capOver } from '../../scenario/outages.js';
import { between, constant, type Expression, minus, ONE, sum, ZERO } from '../../solver/expression.js';
import { MINUTE } from '../../support/time.js';
import { capIn, tripKnots } from '../problem/problem.js';
import { type Context, curveOf, type ModelCurve, type Transition, transition } from './context.js';

export interface ThermalCommitment {
  /** Per node. */
  readonly on: readonly Expression[];
  /** Per period between nodes. */
  readonly changes: readonly Transition[];
  /** Per interval: the period it lies in. */
  readonly periods: readonly number[];
  /** The paper's u(t). */
  readonly envelope: ModelCurve;
}

/** How long the unit must stay in a state once it has reached it. */
function holdTime(context: Context, index: number, on: number): number {
  const unit = context.system.thermal[index];
  return (on ? unit.minUpMinutes : unit.minDownMinutes) * MINUTE;
}

/** Per node: whether an outage in a period on either side leaves the unit nothing, so that it has to be off. */
function forcedOff({ system, grid: { nodes }, outages }: Context, index: number): boolean[] {
  return nodes.map(
    (node, i) =>
      capOver(outages, 'thermal', system.thermal[index], nodes[i - 1] ?? node, nodes[i + 1] ?? node) === 0,
  );
}

/**
 * The binaries. A window inherits its settled nodes and what is left of a minimum time. An outage overrules the minimum
 * up time and must-run, until the unit may start again. As in the paper, the last period of a cubic plan holds no start
 * or stop, and neither does a free first period of steps.
 */
function states(
  context: Context,
  index: number,
  out: readonly boolean[],
  tripped: readonly number[],
): Expression[] {
  const { builder, grid } = context;
  const { nodes } = grid;
  const { settled, since } = context.opening.thermal[index];
  const last = settled.at(-1);
  const tied = (i: number): boolean =>
    grid.degree === 3 ? i === nodes.length - 1 : i === 1 && last === undefined;
  const on: Expression[] = [];
  for (let i = 0; i < nodes.length; i++) {
    const lastOut = out.lastIndexOf(true, tied(i + 1) ? i + 1 : i);
    const overruled = last === 1 && lastOut >= 0;
    const held =
      last !== undefined && i > 0 && !overruled && nodes[i - 1] - since < holdTime(context, index, last);
    const excused = lastOut >= i || nodes[i - 1] - nodes[lastOut] < holdTime(context, index, 0);
    const chosen = context.system.thermal[index].mustRun && !excused ? 1 : context.domain.thermal[index][i];
    const known = tripped.includes(i - 1) ? 0 : (settled[i] ?? (held ? last : tied(i) ? undefined : chosen));
    if (known !== undefined) on.push(constant(known));
    else on.push(tied(i) ? on[i - 1] : builder.variable(0, 1, true));
  }
  return on;
}

/**
 * A unit stays on from the end of its start to the beginning of its stop, and likewise off. An outage may cut short the
 * run after a start that was not the plan's to choose.
 */
function minimumTimes(
  context: Context,
  index: number,
  on: Expression[],
  changes: Transition[],
  out: boolean,
): void {
  const { builder, grid } = context;
  const { mustRun } = context.system.thermal[index];
  const inherited = context.opening.thermal[index].settled.length - 1;
  const binds = (q: number, state: number): boolean => !(out && state === 1 && (mustRun || q < inherited));
  // A step is in its new state from the beginning of the period's last step.
  const reached = (p: number): number =>
    grid.degree === 3 ? grid.nodes[p + 1] : grid.knots[grid.knots.indexOf(grid.nodes[p + 1]) - 1];
  for (let p = 1; p < changes.length; p++) {
    const recent = (state: number): Transition[] =>
      changes.filter(
        (_, q) => q < p && binds(q, state) && grid.nodes[p] - reached(q) < holdTime(context, index, state),
      );
    const [starts, stops] = [recent(1).map((c) => c.start), recent(0).map((c) => c.stop)];
    if (starts.length > 0) builder.atMost(sum(starts), on[p + 1]);
    if (stops.length > 0) builder.atMost(sum(stops), minus(ONE, on[p + 1]));
  }
}

/**
 * On, off, starts and stops of one unit, and their cost. u(t) is the cubic [u, u, u', u'] over a period,
 * subdivided where the knots are finer or the window opens inside it. An inherited start is already paid for.
 * Steps climb from u to u' in equal parts. A trip to nothing is a stop that takes no time and costs nothing.
 */
export function thermalCommitment(context: Context, index: number): ThermalCommitment {
  const { builder, grid } = context;
  const unit = context.system.thermal[index];
  const out = forcedOff(context, index);
  const periods = grid.knots.slice(0, -1).map((knot) => intervalAt(grid.nodes, knot));
  const cuts = tripKnots(context, 'thermal', index).filter((h) => capIn(context, 'thermal', index, h) === 0);
  const tripped = cuts.map((h) => periods[h]);
  const on = states(context, index, out, tripped);
  const events = on.slice(1).map((next, p) => transition(builder, on[p], next));
  const changes = events.map((event, p) => (tripped.includes(p) ? { start: ZERO, stop: ZERO } : event));
  for (const [p, { start, stop }] of changes.entries()) {
    if (grid.nodes[p] < grid.knots[0]) continue;
    // The limit of an outage is soft, which a start could otherwise slip through with a trickle.
    if (capOver(context.outages, 'thermal', unit, grid.nodes[p], grid.nodes[p + 1]) === 0)
      builder.atMost(start, ZERO);
    builder.addCost(unit.startupCost, start);
    builder.addCost(unit.shutdownCost, stop);
  }
  minimumTimes(context, index, on, events, out.includes(true));

  const shares = periods.map((p, h) => {
    if (tripped.includes(p)) return constantPiece(Number(h >= cuts[tripped.indexOf(p)]));
    const [from, to] = [h, h + 1].map(
      (i) => (grid.knots[i] - grid.nodes[p]) / (grid.nodes[p + 1] - grid.nodes[p]),
    );
    return grid.degree === 3 ? subdivide([0, 0, 1, 1], from, to) : [to];
  });
  const envelope = curveOf(context, (h, k) => between(on[periods[h]], on[periods[h] + 1], shares[h][k]));
  return { on, changes, periods, envelope };
}
