// The moves that commit thermal units.
import { evaluate } from '../../../solver/expression.js';
import { HOUR } from '../../../support/time.js';
import { type Domain, fixedDomain, wholeDomain } from '../../problem/domain.js';
import type { Problem } from '../../problem/problem.js';
import type { Move, SearchState, Step } from '../move.js';
import { hasLargeFleet } from '../policy.js';
import { cheapestIdle } from './standbys.js';

const WHOLE = 1e-6;

/** Every unit is open, and no hydro level has to be whole. A large fleet holds its reserve as one pool. */
export function relaxedDomain(
  problem: Problem,
  form: Step['form'] = 'loose',
  pooled = hasLargeFleet(problem),
): Domain {
  return { ...wholeDomain(problem, form), pooled };
}

/**
 * Holds each unit where the relaxation has it, except near the times at which that is a fraction, changes, or differs from
 * the commitment in hand. Small units can do the work of a fraction of a large one, so some idle ones are open then too.
 */
function coreOf(
  { relaxed, guide, best, latest }: SearchState,
  { hours = 0, cover = 0 }: Step,
): Domain['thermal'] | undefined {
  if (!relaxed) return undefined;
  const { model, values } = relaxed;
  const inHand = [guide ?? best, latest].flatMap((solved) => (solved ? [solved.commitment.thermal] : []));
  const units = model.problem.system.thermal;
  const states = model.thermal.map(({ on }) => on.map((state) => evaluate(state, values)));
  const timesWhere = (j: number, test: (state: number, i: number) => boolean): number[] =>
    model.thermal[j].timeline.nodes.filter((_, i) => test(states[j][i], i));
  const fractional = units.map((_, j) => timesWhere(j, (state) => state > WHOLE && state < 1 - WHOLE));
  const undecided = [...new Set(fractional.flat())];
  const largestMw = Math.max(0, ...units.map(({ maxMw }, j) => (fractional[j].length > 0 ? maxMw : 0)));
  const idle = [...units.keys()].filter((j) => states[j].some((state) => state <= WHOLE));
  const called = cheapestIdle(units, idle, cover * largestMw);
  return states.map((unit, j) => {
    const changes = timesWhere(j, (state, i) => Math.abs(state - (unit[i - 1] ?? state)) > WHOLE);
    const doubtful = [...fractional[j], ...changes];
    return unit.map((state, i) => {
      const time = model.thermal[j].timeline.nodes[i];
      const whole = Math.abs(Math.round(state));
      const open =
        doubtful.some((other) => Math.abs(other - time) <= hours * HOUR) ||
        inHand.some((thermal) => thermal[j][i] !== whole) ||
        (called.has(j) && whole === 0 && undecided.some((other) => Math.abs(other - time) < HOUR));
      return open ? undefined : whole;
    });
  });
}

/** All units. This gives the bound. */
export const units: Move = ({ problem }, { form, pooled }) => ({
  domain: relaxedDomain(problem, form, pooled),
});

/** Only the choices that the relaxation of a large fleet leaves in doubt. That model is far smaller. */
export const core: Move = (state, step) => {
  const thermal = coreOf(state, step);
  return thermal && { domain: { ...relaxedDomain(state.problem, step.form, step.pooled === true), thermal } };
};

/** The units again, for the best plan's hydro levels, which give less than relaxed plants could. */
export const recommit: Move = (state, step) => {
  const { best, problem } = state;
  if (!best) return undefined;
  const thermal = coreOf(state, step) ?? relaxedDomain(problem).thermal;
  return { domain: { ...fixedDomain(best.commitment), thermal } };
};
