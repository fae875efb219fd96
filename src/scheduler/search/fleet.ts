// The commitment of many thermal units. The relaxation leaves few of them undecided, so HiGHS gets those first.
import { evaluate } from '../../solver/expression.js';
import { HOUR } from '../../support/time.js';
import type { Commitment, Domain } from '../problem/domain.js';
import { plainHighs } from './efforts.js';
import { tolerance } from './gap.js';
import type { Attempt, Session } from './session.js';
import type { Solved } from './solved.js';
import { standbys } from './standbys.js';

const WHOLE = 1e-6;
/** How far from an undecided time the choices are left open. */
const NEAR = 2 * HOUR;
const CORE_NODES = 50;

/**
 * Holds each unit where the relaxation has it, except near the times at which that is a fraction, changes, or differs from
 * the commitment in hand. Small units can do the work of a fraction of a large one, so those are open then too: as many as
 * make up `cover` times the largest.
 */
function coreOf({ model, values }: Solved, inHand: Commitment | undefined, cover: number): Domain['thermal'] {
  const units = model.problem.system.thermal;
  const states = model.thermal.map(({ on }) => on.map((state) => evaluate(state, values)));
  const timesWhere = (j: number, test: (state: number, i: number) => boolean): number[] =>
    model.thermal[j].timeline.nodes.filter((_, i) => test(states[j][i], i));
  const fractional = units.map((_, j) => timesWhere(j, (state) => state > WHOLE && state < 1 - WHOLE));
  const undecided = [...new Set(fractional.flat())];
  const largestMw = Math.max(0, ...units.map(({ maxMw }, j) => (fractional[j].length > 0 ? maxMw : 0)));
  const idle = [...units.keys()].filter((j) => states[j].some((state) => state <= WHOLE));
  const called = standbys(units, idle, cover * largestMw);
  return states.map((own, j) => {
    const changes = timesWhere(j, (state, i) => Math.abs(state - (own[i - 1] ?? state)) > WHOLE);
    const near = [...fractional[j], ...changes];
    return own.map((state, i) => {
      const time = model.thermal[j].timeline.nodes[i];
      const whole = Math.abs(Math.round(state));
      const open =
        near.some((other) => Math.abs(other - time) <= NEAR) ||
        (inHand && inHand.thermal[j][i] !== whole) ||
        (called.has(j) && whole === 0 && undecided.some((other) => Math.abs(other - time) < HOUR));
      return open ? undefined : whole;
    });
  });
}

export interface FleetAim {
  /** What a core is searched to. */
  readonly gap: number;
  /** How far from the bound of the whole a commitment may stay. */
  readonly enough: number;
  /** For the whole fleet, if the cores leave more than that. Without it, the cores are all. */
  readonly maxNodes?: number;
  readonly exactBalance?: boolean;
}

/** Searches ever wider cores, and then the whole fleet. The bound is always that of the whole domain. */
export async function commitFleet(session: Session, domain: Domain, aim: FleetAim): Promise<Attempt> {
  const { gap, enough, maxNodes, exactBalance } = aim;
  const root = await session.solve(domain, { relaxed: true, exactBalance });
  const relaxed = root.solved;
  if (!relaxed) return root;
  let best: Solved | undefined;
  const start = (): Commitment | undefined => best?.commitment ?? session.best?.commitment;
  const within = (solved: Solved | undefined, share: number): boolean =>
    solved !== undefined && solved.objective - root.bound <= tolerance(share, solved);
  const keep = ({ solved }: Attempt): void => {
    if (solved && solved.objective < (best?.objective ?? Infinity)) best = solved;
  };
  const effort = { absoluteGap: tolerance(gap / 4, relaxed), maxNodes: CORE_NODES, exactBalance };
  for (const cover of [0.75, 3]) {
    if (session.timedOut || within(best, Math.max(enough, 2 * gap))) break;
    const thermal = coreOf(relaxed, start(), cover);
    keep(await session.solve({ ...domain, thermal }, plainHighs({ ...effort, start: start() })));
  }
  if (session.timedOut || maxNodes === undefined || within(best, enough))
    return { status: session.timedOut ? 'timeLimit' : 'optimal', bound: root.bound, solved: best };
  const absoluteGap = 0.99 * tolerance(enough, best ?? relaxed);
  const whole = await session.solve(
    domain,
    plainHighs({ absoluteGap, maxNodes, exactBalance, start: start() }),
  );
  keep(whole);
  if (!best) return whole;
  const proven = whole.status !== 'infeasible';
  return {
    status: proven ? whole.status : 'unfinished',
    bound: proven ? Math.max(root.bound, whole.bound) : root.bound,
    solved: best,
  };
}
