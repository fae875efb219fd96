import { type Curve, combineCurves } from '../../curves/spline.js';
import { capacityIn } from '../../plan/known.js';
import { type Plan, unitPlan } from '../../plan/plan.js';
import {
  type Cable,
  type Line,
  plannedRamps,
  type System,
  type TieList,
  turnsAtKnots,
} from '../../scenario/system.js';
import { subjectOf } from './outages.js';
import {
  type Context,
  isSmooth,
  keepsDirection,
  outside,
  type Subject,
  shown,
  slopes,
  staysWithin,
  stepSlopes,
  type Violation,
  violation,
} from './rules.js';

/** The flow at one end of a cable, which is less than was sent where it arrives. */
function flowAt(plan: Plan, { id, lossFraction = 0 }: Cable, end: 'from' | 'to'): Curve {
  return plan.cables[id].mw.map((piece) =>
    piece.map((mw) => (mw > 0 === (end === 'to') ? mw * (1 - lossFraction) : mw)),
  );
}

function sumAt(curves: readonly Curve[], index: number, coefficient: number): number {
  let mw = 0;
  for (let c = 0; c < curves.length; c++) mw += curves[c][index][coefficient];
  return mw;
}

export function* checkAreas(system: System, plan: Plan): Generator<Violation> {
  for (const { id } of system.areas) {
    const subject = { name: `areas.${id}`, knots: plan.knots };
    const { loadMw, shortfallMw } = plan.areas[id];
    const own = (list: 'thermal' | 'hydro' | 'renewables' | 'batteries' | 'pumps' | 'markets'): Curve[] =>
      system[list].flatMap((unit) =>
        unit.area === id && !('charges' in unit && unit.charges) ? [unitPlan(plan, list, unit.id).mw] : [],
      );
    const cables = (end: 'from' | 'to'): Curve[] =>
      system.cables.filter((cable) => cable[end] === id).map((cable) => flowAt(plan, cable, end));
    const lines = (end: 'from' | 'to'): Curve[] =>
      system.lines.filter((line) => line[end] === id).map((line) => unitPlan(plan, 'lines', line.id).mw);
    const sources = [
      shortfallMw,
      ...own('thermal'),
      ...own('hydro'),
      ...own('renewables'),
      ...own('batteries'),
      ...own('markets'),
      ...cables('to'),
      ...lines('to'),
    ];
    const sinks = [loadMw, ...own('pumps'), ...cables('from'), ...lines('from')];
    for (let i = 0; i < loadMw.length; i++) {
      const missing = outside(
        loadMw[i].map((_, k) => sumAt(sinks, i, k) - sumAt(sources, i, k)),
        0,
        0,
      );
      if (missing !== undefined)
        yield violation(subject, i, 'balance', `load less supply and shortfall is ${shown(missing)} MW`);
    }
    if (!plan.steps) yield* isSmooth(subject, 'the load', loadMw);
  }
}

/** A flow that a lower capacity finds above it comes down as its ramps allow, which is a breach. It may not go above one. */
export function* keepsCapacity(
  subject: Subject,
  plan: Plan,
  list: TieList,
  tie: Cable | Line,
): Generator<Violation> {
  let [fell, before] = [true, [0, 0]];
  for (const [i, piece] of unitPlan(plan, list, tie.id).mw.entries()) {
    const [least, most] = capacityIn(plan, list, tie, i);
    const beyond = outside(piece, least, most);
    fell = (fell || least > before[0] || most < before[1]) && beyond !== undefined;
    if (beyond !== undefined && !fell)
      yield violation(
        subject,
        i,
        'limit',
        `the flow in MW reaches ${shown(beyond)}, outside ${least} to ${most}`,
      );
    before = [least, most];
  }
}

/** In MW per minute. */
function slopesOf(context: Context, plan: Plan, id: string): Curve {
  return (plan.steps ? stepSlopes : slopes)(subjectOf(context, plan, 'cables', id), plan.cables[id].mw);
}

export function* checkCables(context: Context, plan: Plan): Generator<Violation> {
  for (const cable of context.system.cables) {
    const { id, maxMw, maxReverseMw = maxMw } = cable;
    const subject = subjectOf(context, plan, 'cables', id);
    const [{ mw }, { up, down }] = [plan.cables[id], plannedRamps(cable)];
    yield* staysWithin(subject, 'limit', 'the flow in MW', mw, -maxReverseMw, maxMw);
    if (cable.varying) yield* keepsCapacity(subject, plan, 'cables', cable);
    if (turnsAtKnots(cable)) yield* keepsDirection(subject, mw);
    yield* staysWithin(subject, 'ramp', 'the ramp in MW/min', slopesOf(context, plan, id), -down, up);
    if (!plan.steps) yield* isSmooth(subject, 'the flow', mw);
  }
  for (const { id, cables, rampMwPerMin } of context.system.cableGroups ?? []) {
    const sizes = cables.map((own) => slopesOf(context, plan, own).map((piece) => piece.map(Math.abs)));
    const together = combineCurves(
      sizes[0],
      sizes.map((own) => [1, own]),
    );
    const subject = { name: `cableGroups.${id}`, knots: plan.knots };
    yield* staysWithin(subject, 'ramp', 'the ramp of its cables in MW/min', together, 0, rampMwPerMin);
  }
}
