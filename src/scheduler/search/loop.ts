import { SECOND } from '../../support/time.js';
import { type Commitment, type Domain, hasWholeLevels, isWhole } from '../problem/domain.js';
import { shortfallPerMwh } from '../problem/penalties.js';
import type { Aids, Carried, Move, MoveName, Policy, Proposal, SearchState, Step } from './move.js';
import type { Session } from './session.js';
import { NO_SLACK_MWH, type Solved, tolerance } from './solved.js';

/** One move that was tried. The sums of money are the paper's objective, and are absent where there is none yet. */
export interface TraceEntry {
  readonly move: string;
  /** What the move's own plan or relaxation costs. */
  readonly found?: number;
  readonly best?: number;
  readonly bound?: number;
  readonly seconds: number;
}

/** The cheapest plan that was found for a session's problem. */
export interface Found {
  readonly session: Session;
  readonly best: Solved;
  /** −Infinity if none was proven. */
  readonly bound: number;
  /** The bound is that of the problem that forbids shortfall. */
  readonly exactBalance: boolean;
  /** The commitment was due to be revised, or was changed although it was not. */
  readonly revised?: boolean;
}

export interface Listeners {
  onImproved?(found: Found): void;
  onTried?(entry: TraceEntry): void;
}

/** Tries the steps of a policy in order. It alone keeps the best plan and the bound. */
export class Search implements SearchState {
  best?: Solved;
  bound = -Infinity;
  latest?: Solved;
  relaxed?: Solved;
  guide?: Solved;
  /** The best plan of the opening steps. */
  private kept?: Solved;
  private exactBalance: boolean;
  private readonly tried = new Set<string>();

  constructor(
    private readonly session: Session,
    private readonly policy: Policy,
    private readonly moves: Readonly<Record<MoveName, Move>>,
    readonly carried?: Carried,
    private readonly listeners: Listeners = {},
  ) {
    this.exactBalance = policy.exactBalance;
  }

  get problem(): SearchState['problem'] {
    return this.session.problem;
  }

  get due(): boolean {
    return !this.kept || this.carried?.due === true;
  }

  async run(): Promise<Found | undefined> {
    const { policy } = this;
    await this.follow(policy.opening);
    this.kept = this.best;
    if (policy.revises(this)) await this.follow(policy.revision);
    if (this.exactBalance && this.bound === Infinity) {
      [this.exactBalance, this.bound] = [false, -Infinity];
      await this.follow(policy.revision);
    }
    if (this.kept && !this.isWorthAChange(this.kept)) this.best = this.kept;
    return this.found();
  }

  private isWorthAChange(kept: Solved): boolean {
    const { best = kept, policy } = this;
    const mends = best.slackMwh < kept.slackMwh - NO_SLACK_MWH || (best.exact && !kept.exact);
    return mends || kept.objective - best.objective >= policy.worthAChange * tolerance(policy.gap, kept);
  }

  private found(): Found | undefined {
    const { session, best, bound, exactBalance } = this;
    const revised = this.due || best !== this.kept;
    // A plan with shortfall may well cost less than any that balances.
    const holds = bound < Infinity && (best?.exact || !exactBalance);
    return (
      best && {
        session,
        best,
        bound: holds ? bound : -Infinity,
        exactBalance: holds && exactBalance,
        revised,
      }
    );
  }

  /** The best plan, unless it has shortfall that is forbidden. */
  private get feasible(): Solved | undefined {
    return this.exactBalance && !this.best?.exact ? undefined : this.best;
  }

  private isWorthTrying({ beyond, ofGuide }: Step): boolean {
    const { feasible, guide, bound, policy } = this;
    if (ofGuide && guide) return guide.objective - bound > beyond * tolerance(policy.gap, guide);
    return (
      !feasible ||
      policy.room(this as SearchState & { best: Solved }) > beyond * tolerance(policy.gap, feasible)
    );
  }

  private async follow(steps: readonly Step[]): Promise<void> {
    const { session, listeners } = this;
    const aids: Aids = {
      seed: session.solver.seed,
      relax: async (domain) => (await session.solve(domain, { by: 'relaxing', once: true })).solved,
      withZonesFreed: (plan) => session.withZonesFreed(plan),
    };
    for (const step of steps) {
      const { best, bound } = this;
      // Once time is up, the search goes on only if it has no plan yet, and has a guide from which to make one.
      if (bound === Infinity || (session.solver.timedOut && (best || !this.guide))) return;
      if (!this.isWorthTrying(step)) continue;
      const began = performance.now();
      const proposal = await this.moves[step.move](this, step, aids);
      if (!proposal) continue;
      const solved = await this.attempt(proposal, step);
      const baseline = (solved ?? this.best)?.model.baseline ?? NaN;
      const [found, cost, proven] = [solved?.objective, this.best?.objective, this.bound].map((sum = NaN) =>
        Number.isFinite(sum + baseline) ? sum + baseline : undefined,
      );
      const [move, seconds] = [step.by ? `${step.move} by ${step.by}` : step.move, performance.now() - began];
      listeners.onTried?.({ move, found, best: cost, bound: proven, seconds: seconds / SECOND });
    }
  }

  /** Solves a proposal, unless the very same has been solved in the same way. */
  private async attempt(proposal: Proposal, step: Step): Promise<Solved | undefined> {
    const exactBalance = this.exactBalance || step.exact === true;
    const scale = this.feasible ?? this.guide ?? this.relaxed;
    const absoluteGap = (step.aim ?? 0) * (scale ? tolerance(this.policy.gap, scale) : 0);
    const how = 'domain' in proposal && step.by && [step.by, step.nodes, absoluteGap, exactBalance];
    const key = JSON.stringify([proposal, how]);
    if (this.tried.has(key)) return undefined;
    this.tried.add(key);
    return 'domain' in proposal
      ? this.solve(proposal.domain, step, absoluteGap, exactBalance)
      : this.evaluate(proposal.commitment, step, false);
  }

  private async solve(
    domain: Domain,
    step: Step,
    absoluteGap: number,
    exactBalance: boolean,
  ): Promise<Solved | undefined> {
    const { session, guide, best } = this;
    const { by, nodes: maxNodes } = step;
    const makesPlan = hasWholeLevels(domain);
    const whole = isWhole(this.problem, domain);
    const isAlike = guide?.model.context.domain.hydro[0]?.[0].form === domain.hydro[0]?.[0].form;
    const rival = makesPlan ? best : isAlike ? guide : undefined;
    const known = rival?.exact || !exactBalance ? rival : undefined;
    const once = (by === 'diving' && !whole) || step.pooled === false;
    const effort = { by, absoluteGap, maxNodes, known, exactBalance, once, grace: !by };
    const { status, bound, solved } = await session.solve(domain, effort);
    // Where a plan is known, a claim that there is none comes of the solver's tolerances.
    if (whole && exactBalance === this.exactBalance && (bound < Infinity || !this.feasible))
      this.bound = Math.max(this.bound, bound);
    if (!solved) return undefined;
    // A search that was cut short may pay any price for a balance. Up to twice that of the shortfall is taken.
    const fairPrice = best ? best.objective + best.slackMwh * shortfallPerMwh(this.problem.system) : Infinity;
    if (step.exact && status !== 'optimal' && solved.objective > fairPrice + absoluteGap) return solved;
    if (by === 'relaxing') this.relaxed = solved;
    else if (makesPlan) return this.evaluate(solved.commitment, step, exactBalance);
    else this.guide = solved;
    return solved;
  }

  /** `balances` says that the commitment can meet the load, even where some shortfall would be cheaper. */
  private async evaluate(commitment: Commitment, step: Step, balances: boolean): Promise<Solved | undefined> {
    const { session } = this;
    // This LP is quick, and must not be lost to a deadline that the search before it used up.
    let plan = await session.under(commitment, { grace: true });
    if (balances && !plan?.exact)
      plan = (await session.under(commitment, { grace: true, exactBalance: true })) ?? plan;
    this.latest = plan ?? this.latest;
    if (plan && this.beatsBest(plan, step)) {
      this.best = plan;
      this.listeners.onImproved?.(this.found() as Found);
    }
    return plan;
  }

  private beatsBest(plan: Solved, step: Step): boolean {
    const { best, policy } = this;
    if (!best) return true;
    const rank = ({ exact, slackMwh }: Solved): number => Number(exact) + Number(slackMwh < NO_SLACK_MWH);
    if ((policy.exactBalance || step.exact) && rank(plan) !== rank(best)) return rank(plan) > rank(best);
    return plan.objective < best.objective - 1e-7;
  }
}
