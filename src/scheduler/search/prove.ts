import { wholeDomain } from '../problem/domain.js';
import { DIVE, hasLargeFleet, hasLevels, plainHighs } from './efforts.js';
import { commitFleet } from './fleet.js';
import { tolerance } from './gap.js';
import { mendShortfall, recommitThermal, referenceFor, refineHydro } from './refine.js';
import { relaxLevels, roundLevels, roundsLevels } from './round-levels.js';
import type { Effort, Session } from './session.js';
import { NO_SLACK_MWH, type Solved } from './solved.js';

/** Fresh starts of the hydro search before the whole problem goes to HiGHS. */
const RESTARTS = 12;
const FLEET_NODES = 100;
const LOYALTIES = [0.01, 0.003, 0.03];
/** A model with no more hydro levels to choose than this is quicker to branch on than to search. */
const FEW_CHOICES = 40;

/** Searches for a plan, and for a bound on the whole problem that is within a gap of it. */
export class Proof {
  bound = -Infinity;
  /** Shortfall is forbidden until it is shown that no plan does without it. */
  private exactBalance = true;
  private thermalProven = false;

  constructor(
    private readonly session: Session,
    private readonly gap: number,
  ) {}

  async run(): Promise<void> {
    const { session } = this;
    const { system, grid } = session.problem;
    if (roundsLevels(session.problem)) {
      await this.round();
      if (this.over) return;
      if (system.markets.length > 0) return this.branch();
    }
    let reference = await this.relax('loose');
    if (reference) await this.restart(reference, 0);
    if (!this.over && !this.thermalProven && hasLevels(session.problem)) {
      const start = session.best?.commitment;
      reference = (await this.relax('loose', plainHighs({ relativeGap: this.gap / 4, start }))) ?? reference;
      if (reference && !this.over) await this.restart(reference, 0);
    }
    if (reference) {
      const restarts = system.hydro.length * (grid.knots.length - 1) > FEW_CHOICES ? RESTARTS : 0;
      if (restarts > 0 && !this.over) await this.relax('relaxed');
      for (let seed = 1; seed <= restarts && !this.over; seed++) await this.restart(reference, seed);
    }
    if (!this.over && this.bound < Infinity) await this.branch();
  }

  private get balanced(): boolean {
    return (
      this.session.best !== undefined && (!this.exactBalance || this.session.best.slackMwh < NO_SLACK_MWH)
    );
  }

  private within(gap: number): boolean {
    const { best } = this.session;
    return best !== undefined && this.balanced && best.objective - this.bound <= tolerance(gap, best);
  }

  private get over(): boolean {
    return this.session.timedOut || this.within(this.gap);
  }

  /** Raises the bound with only the thermal commitment integer, and returns the LP that prices that commitment. */
  private async relax(form: 'loose' | 'relaxed', effort?: Effort): Promise<Solved | undefined> {
    const { session, exactBalance } = this;
    const { problem } = session;
    const domain = wholeDomain(problem, form);
    const dives = !effort && !hasLargeFleet(problem);
    // Hydro levels need a share of the gap.
    const enough = hasLevels(problem) ? this.gap / 2 : this.gap;
    const { status, bound, solved } = await (effort || dives
      ? session.solve(domain, { ...(effort ?? DIVE), exactBalance })
      : commitFleet(session, domain, { gap: this.gap, enough, maxNodes: FLEET_NODES, exactBalance }));
    if (status === 'infeasible' && exactBalance) {
      [this.exactBalance, this.bound] = [false, -Infinity];
      return this.relax(form, effort);
    }
    this.bound = Math.max(this.bound, bound);
    if (solved?.commitment.directions && !hasLevels(problem))
      await session.evaluate(solved.commitment, { grace: true });
    this.thermalProven = status === 'optimal' && dives;
    return solved && referenceFor(session, solved.commitment.thermal);
  }

  private async round(): Promise<void> {
    const { session, gap, exactBalance } = this;
    const { status, bound, solved } = await relaxLevels(session, gap, exactBalance);
    if (status === 'infeasible' && exactBalance) {
      this.exactBalance = false;
      return this.round();
    }
    this.bound = Math.max(this.bound, bound);
    if (!solved || this.within(gap / 4)) return;
    // With a market the whole problem comes next, and is no slower than a part of it.
    const enough = session.problem.system.markets.length > 0 ? Infinity : tolerance(gap, solved);
    await roundLevels(session, solved, enough, exactBalance);
  }

  private async restart(reference: Solved, seed: number): Promise<void> {
    const { session } = this;
    await refineHydro(session, reference, {
      seed,
      anneal: true,
      triples: seed === 0 ? 0 : 3,
      loyalty: LOYALTIES[seed % LOYALTIES.length],
      rounds: 3,
      // The first rounds are cheap and gain much, so they aim well inside the gap.
      enough: () => this.within(seed === 0 ? this.gap / 8 : this.gap),
    });
    if (!this.over) await recommitThermal(session, this.gap);
    if (!this.balanced) await mendShortfall(session, reference, tolerance(this.gap, reference));
  }

  /** The whole problem, which HiGHS starts from the best plan so far. */
  private async branch(): Promise<void> {
    const { session, exactBalance } = this;
    const known = this.balanced ? session.best : undefined;
    const limits = known ? { absoluteGap: 0.99 * tolerance(this.gap, known) } : { relativeGap: this.gap };
    const { status, bound } = await session.branch(wholeDomain(session.problem, 'integer'), {
      ...limits,
      exactBalance,
    });
    if (status === 'infeasible' && exactBalance && !known) {
      [this.exactBalance, this.bound] = [false, -Infinity];
      return this.branch();
    }
    if (status !== 'infeasible' || !known) this.bound = Math.max(this.bound, bound);
    // A better plan has a smaller tolerance than the one that HiGHS was given.
    if (status === 'optimal' && this.balanced && !this.over && session.best !== known && this.gap > 0)
      await this.branch();
  }
}
