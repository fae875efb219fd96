// The flows on AC lines. Kirchhoff's laws are linear, so they hold at every instant if they hold for each coefficient.
import { hasReactances, isOpenAt, topologyOf } from '../../scenario/topology.js';
import { combine, type Term, ZERO } from '../../solver/expression.js';
import { capIn } from '../problem/problem.js';
import { type Context, type ModelCurve, valuesOf } from './context.js';
import { isImplied, jumpingCurve, type SmoothKnots } from './smooth-knots.js';

export interface LineModel {
  readonly mw: ModelCurve;
}

/** Per interval: the least and the most flow, within what its outages leave. */
function rangesOf(context: Context, index: number): [number, number][] {
  const forward = valuesOf(context, 'lines', index, 'maxMw') as number[];
  const back = valuesOf(context, 'lines', index, 'maxReverseMw') ?? forward;
  return forward.map((most, h) => {
    const cap = capIn(context, 'lines', index, h);
    return [0 - Math.min(cap, back[h]), Math.min(cap, most)];
  });
}

/** Round each loop of the lines that are in service, reactance times flow adds up to zero. */
function voltageLaw(
  context: Context,
  lines: readonly LineModel[],
  isOpen: readonly boolean[],
  h: number,
  smooth: SmoothKnots,
): void {
  const { builder, system, grid } = context;
  for (const loop of topologyOf(system, isOpen).loops) {
    if (!hasReactances(system, loop)) continue;
    const reactances = loop.map(([l]) => system.lines[l].reactance as number);
    const largest = Math.max(...reactances);
    builder.part('loop', loop[0][0]);
    for (let k = 0; k <= grid.degree; k++) {
      if (isImplied(smooth, h, k)) continue;
      builder.at(h, k);
      const drops = loop.map(([l, sign], n): Term => [(sign * reactances[n]) / largest, lines[l].mw[h][k]]);
      builder.equal(combine(drops), ZERO);
    }
  }
}

/** A line is no machine: it has no ramp, and its flow jumps wherever supply does. */
export function lineFlows(context: Context, smooth: SmoothKnots): LineModel[] {
  const { builder, system, grid } = context;
  const ranges = system.lines.map((_, l) => rangesOf(context, l));
  const lines = ranges.map((own, l) => {
    builder.part('line', l);
    return {
      mw: jumpingCurve(context, smooth, (h) => (isOpenAt(own[h]) ? ZERO : builder.variable(...own[h]))),
    };
  });
  for (let h = 0; lines.length > 0 && h < grid.knots.length - 1; h++)
    voltageLaw(
      context,
      lines,
      ranges.map((own) => isOpenAt(own[h])),
      h,
      smooth,
    );
  return lines;
}
