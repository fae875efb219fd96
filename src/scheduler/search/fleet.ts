// The commitment of many thermal units. The relaxation leaves few of them undecided, so HiGHS gets those first.
import { evaluate } from '../../solver/expression.js';
import { HOUR } from '../../support/time.js';
import type { Commitment, Domain } from '../problem/domain.js';
import { hasLevels, plainHighs } from './efforts.js';
import { tolerance } from './gap.js';
import type { Attempt, Effort, Session } from './session.js';
import type { Solved } from './solved.js';
import { standbys } from './standbys.js';

const WHOLE = 1e-6;
/** How far from an undecided time the choices are left open. */
const NEAR = 2 * HOUR;
const CORE_NODES = 50;
/** With more rows, HiGHS's first node of the whole fleet takes longer than all the cores together. */
const HUGE_ROWS = 40_000;
/** Branching alone can end far above a core's own bound. HiGHS's search around the root's LP does not, so it comes first. */
const CORES: readonly (Effort & { readonly cover: number })[] = [
  { cover: 0.75, maxNodes: 1, options: { mip_heuristic_run_rens: true } },
  { cover: 3 },
];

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
  /** A huge model goes to HiGHS whole only beyond this gap, if one is given. */
  readonly enoughIfHuge?: number;
  readonly exactBalance?: boolean;
}

/** One search of a fleet, with the best commitment so far and the bound of the whole domain. */
class FleetSearch {
  best?: Solved;
  bound: number;

  constructor(
    private readonly session: Session,
    private readonly relaxed: Solved,
    private readonly aim: FleetAim,
  ) {
    this.bound = relaxed.objective;
  }

  private get start(): Commitment | undefined {
    return this.best?.commitment ?? this.session.best?.commitment;
  }

  within(gap: number): boolean {
    return this.best !== undefined && this.best.objective - this.bound <= tolerance(gap, this.best);
  }

  /** HiGHS may overrun the deadline, and then only a plan that was made before it stands. */
  private async securePlan(): Promise<void> {
    const { session, best, aim } = this;
    if (best && !session.best && !hasLevels(session.problem))
      await session.evaluate(best.commitment, { exactBalance: aim.exactBalance, once: true, grace: true });
  }

  async search(domain: Domain, limits: Effort): Promise<Attempt> {
    const { exactBalance } = this.aim;
    await this.securePlan();
    const attempt = await this.session.solve(
      domain,
      plainHighs({ exactBalance, start: this.start, ...limits }),
    );
    if (attempt.solved && attempt.solved.objective < (this.best?.objective ?? Infinity))
      this.best = attempt.solved;
    return attempt;
  }

  private get coreLimits(): Effort {
    return { absoluteGap: tolerance(this.aim.gap / 4, this.relaxed), maxNodes: CORE_NODES };
  }

  async cores(domain: Domain): Promise<void> {
    for (const { cover, ...effort } of CORES) {
      if (this.session.timedOut || this.within(Math.max(this.aim.enough, 2 * this.aim.gap))) return;
      await this.search(
        { ...domain, thermal: coreOf(this.relaxed, this.start, cover) },
        { ...this.coreLimits, ...effort },
      );
    }
  }

  /**
   * A commitment can rest on a battery or cable that goes both ways at once, and then costs more than it seemed to. Whole
   * directions make every search far harder, so they come last.
   */
  async settle(domain: Domain): Promise<void> {
    const loose = this.best;
    if (!loose || loose.model.twoWays.length === 0 || loose.commitment.directions) return;
    const turning: Domain = { ...domain, directions: 'integer' };
    this.best = undefined;
    await this.search(
      { ...turning, thermal: loose.commitment.thermal },
      { ...this.coreLimits, start: undefined },
    );
    const cost = (this.best as Solved | undefined)?.objective ?? Infinity;
    if (cost - loose.objective > tolerance(this.aim.gap / 4, loose)) await this.cores(turning);
    this.best ??= loose;
  }
}

/** Searches ever wider cores, and then the whole fleet. The bound is always that of the whole domain. */
export async function commitFleet(session: Session, whole: Domain, aim: FleetAim): Promise<Attempt> {
  const domain = { ...whole, pooled: true };
  const { enough, maxNodes, exactBalance } = aim;
  const root = await session.solve(domain, { relaxed: true, exactBalance });
  if (!root.solved) return root;
  const fleet = new FleetSearch(session, root.solved, aim);
  await fleet.cores(domain);
  const huge = root.solved.model.milp.rowLower.length > HUGE_ROWS;
  const spares = huge ? (aim.enoughIfHuge ?? enough) : enough;
  if (!session.timedOut && maxNodes !== undefined && !fleet.within(spares)) {
    const absoluteGap = 0.99 * tolerance(enough, fleet.best ?? root.solved);
    const all = await fleet.search(domain, { absoluteGap, maxNodes });
    if (!fleet.best) return all;
    if (all.status !== 'infeasible') fleet.bound = Math.max(fleet.bound, all.bound);
  }
  await fleet.settle(domain);
  const ended = fleet.within(enough) ? 'optimal' : 'unfinished';
  return { status: session.timedOut ? 'timeLimit' : ended, bound: fleet.bound, solved: fleet.best };
}
