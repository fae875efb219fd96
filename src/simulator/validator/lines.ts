// AC lines. The voltage law is checked by angles, where the model has loops.
import { capacityIn } from '../../plan/known.js';
import { type Plan, TOLERANCE, unitPlan } from '../../plan/plan.js';
import type { Line } from '../../scenario/system.js';
import { keepsCapacity } from './network.js';
import { isOut, subjectOf } from './outages.js';
import { type Context, differs, outside, shown, staysWithin, type Violation, violation } from './rules.js';

interface Angle {
  /** Per coefficient. */
  readonly piece: readonly number[];
  /** The sum of the reactances on the way to it, by which the rounding of flows moves it. */
  readonly reactance: number;
}

/** A line that carries nothing may be out of service. A step or an interval loses it whole, if it is so at any time of that. */
function mayBeOpen(context: Context, plan: Plan, line: Line, i: number): boolean {
  if (outside(unitPlan(plan, 'lines', line.id).mw[i], 0, 0) !== undefined) return false;
  const [least, most] = capacityIn(plan, 'lines', line, i);
  // A plan that waits for its time may rest on an outage that has since been withdrawn.
  const outages = context.outages.map(({ withdrawn: _, ...outage }) => outage);
  const subject = { name: line.id, knots: plan.knots, stepMinutes: plan.stepMinutes };
  return (
    least === most || line.varying !== undefined || isOut({ ...context, outages }, subject, 'lines', line, i)
  );
}

/** Gives each area an angle from its neighbour's. A line between two areas that have one must then carry what those say. */
function* voltageLaw(context: Context, plan: Plan, i: number): Generator<Violation> {
  const angles = new Map<string, Angle>();
  let waiting = context.system.lines.filter((line) => line.reactance && !mayBeOpen(context, plan, line, i));
  while (waiting.length > 0) {
    const reached = waiting.filter(({ from, to }) => angles.has(from) || angles.has(to));
    if (reached.length === 0) angles.set(waiting[0].from, { piece: [0, 0, 0, 0], reactance: 0 });
    else waiting = waiting.filter(({ from, to }) => !angles.has(from) && !angles.has(to));
    for (const { id, from, to, reactance = 0 } of reached) {
      const [mw, sending, receiving] = [unitPlan(plan, 'lines', id).mw[i], angles.get(from), angles.get(to)];
      if (!sending || !receiving) {
        const [known, sign] = sending ? [sending, -1] : [receiving as Angle, 1];
        const piece = known.piece.map((angle, k) => angle + sign * reactance * mw[k]);
        angles.set(sending ? to : from, { piece, reactance: known.reactance + reactance });
        continue;
      }
      const driven = mw.map((_, k) => (sending.piece[k] - receiving.piece[k]) / reactance);
      const tolerance = (TOLERANCE * (sending.reactance + receiving.reactance + reactance)) / reactance;
      const k = mw.findIndex((own, n) => differs(own, driven[n], tolerance));
      if (k >= 0)
        yield violation(
          { name: `lines.${id}`, knots: plan.knots },
          i,
          'kirchhoff',
          `it carries ${shown(mw[k])} MW, but the other lines of its loop drive ${shown(driven[k])} MW through it`,
        );
    }
  }
}

export function* checkLines(context: Context, plan: Plan): Generator<Violation> {
  const { lines } = context.system;
  for (const line of lines) {
    const { id, maxMw, maxReverseMw = maxMw } = line;
    const subject = subjectOf(context, plan, 'lines', id);
    yield* staysWithin(
      subject,
      'limit',
      'the flow in MW',
      unitPlan(plan, 'lines', id).mw,
      -maxReverseMw,
      maxMw,
    );
    if (line.varying) yield* keepsCapacity(subject, plan, 'lines', line);
  }
  for (let i = 0; lines.length > 0 && i < plan.knots.length - 1; i++) yield* voltageLaw(context, plan, i);
}
