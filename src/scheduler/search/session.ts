import type { Backend } from '../../solver/backend.js';
import { branchAndBound } from '../../solver/branch.js';
import { type Fixing, type Milp, relaxation } from '../../solver/builder.js';
import { type Limits, type Outcome, type Solution, solveMilp } from '../../solver/solve.js';
import { buildModel, type Model } from '../model/model.js';
import { keepsVolumeLimits } from '../model/solution.js';
import { type Commitment, type Domain, fixedDomain } from '../problem/domain.js';
import type { Problem } from '../problem/problem.js';
import { settleDirections } from './settle-directions.js';
import { NO_SLACK_MWH, type Solved, solvedAt } from './solved.js';
import type { WarmStarts } from './warm-starts.js';

export interface Attempt extends Omit<Outcome, 'solution'> {
  readonly solved?: Solved;
}

export interface Effort extends Omit<Limits, 'seconds' | 'start'> {
  /** The solver's first solution. */
  readonly start?: Commitment;
  /** Forbids shortfall instead of pricing it. */
  readonly exactBalance?: boolean;
  /** Branches on the thermal commitment over LPs, instead of handing the model to HiGHS's MILP solver. */
  readonly overLps?: boolean;
  /** Lets every binary be a fraction. */
  readonly relaxed?: boolean;
  /** It is unlike the other models of its form, so it neither takes their basis nor leaves them its own. */
  readonly once?: boolean;
  /** Allows a moment past the deadline. */
  readonly grace?: boolean;
}

const GRACE_SECONDS = 2;
/** From about here, presolve and HiGHS's own pricing pay for themselves in a cold LP. */
const MANY_ROWS = 10_000;

/** The model as an LP, with its binaries held at a commitment. */
function heldAt({ milp, thermal, hydro, twoWays }: Model, commitment: Commitment): Milp {
  const counted = [
    ...thermal.flatMap(({ on }, j) =>
      on.map((state, i) => ({ sum: state, count: commitment.thermal[j][i] })),
    ),
    ...hydro.flatMap(({ cells }, m) =>
      cells.map(({ level }, h) => ({ sum: level, count: commitment.hydro[m][h] })),
    ),
    ...twoWays.flatMap(({ direction }, n) =>
      direction.map((sum, h) => ({ sum, count: commitment.directions?.[n][h] ?? 1 })),
    ),
  ];
  const fixed = counted.flatMap(({ sum, count }) =>
    sum.columns.map((column, n): Fixing => [column, Number(sum.constant + n < count)]),
  );
  return relaxation(
    milp,
    fixed.filter(([column]) => milp.integrality[column]),
  );
}

/** The size of each thermal binary's unit. Large units are decided first. */
function unitSizes({ thermal, problem }: Model): Map<number, number> {
  return new Map(
    thermal.flatMap(({ on }, j) =>
      on.flatMap(({ columns }) =>
        columns.map((column) => [column, problem.system.thermal[j].maxMw] as const),
      ),
    ),
  );
}

/** Solves models of one problem against one deadline, and keeps the best plan among them. */
export class Session {
  /** The deadline cut something short, so the result may differ from run to run. */
  timedOut = false;
  best?: Solved;
  /** On the whole problem, if the commitment was revised. −Infinity if that proved none. */
  bound?: number;
  private everyVolumeRow = false;
  private readonly deadline: number;

  /** With `balanceFirst`, any plan without shortfall beats any plan with it. */
  constructor(
    readonly problem: Problem,
    private readonly backend: Backend,
    private readonly settings: {
      seconds: number;
      balanceFirst: boolean;
      warm: WarmStarts;
      onImproved?: (best: Solved) => void;
    },
  ) {
    this.deadline = performance.now() + settings.seconds * 1000;
  }

  async solve(domain: Domain, effort: Effort = {}): Promise<Attempt> {
    const model = buildModel(
      { ...this.problem, exactBalance: effort.exactBalance },
      domain,
      this.everyVolumeRow,
    );
    const { solution, ...outcome } = await this.run(model, effort);
    this.timedOut ||= outcome.status === 'timeLimit';
    if (!solution) return outcome;
    const { values } = solution;
    if (!this.everyVolumeRow && !keepsVolumeLimits(model, values)) {
      this.everyVolumeRow = true;
      return this.solve(domain, effort);
    }
    return { ...outcome, solved: solvedAt(model, solution) };
  }

  /** The best plan under a commitment. Every plan comes from here, so its binaries are exactly whole. */
  async under(commitment: Commitment, effort: Effort = {}): Promise<Solved | undefined> {
    const solve = async (directions: Domain['directions']): Promise<Solved | undefined> =>
      (await this.solve({ ...fixedDomain(commitment), directions }, effort)).solved;
    const first = await solve(commitment.directions);
    return first?.model.twoWays.length ? settleDirections(first, solve) : first;
  }

  /** The same, and keeps it if it is the best so far. */
  async evaluate(commitment: Commitment, effort: Effort = {}): Promise<Solved | undefined> {
    const solved = await this.under(commitment, effort);
    if (solved && this.beatsBest(solved, effort.exactBalance)) {
      this.best = solved;
      this.settings.onImproved?.(solved);
    }
    return solved;
  }

  /** One of the LPs that finish a plan. They are quick, and may run a moment past the deadline. */
  async finishing(lp: Milp, limits: Omit<Limits, 'seconds'>): Promise<Solution | undefined> {
    const { status, solution } = await solveMilp(this.backend, lp, {
      ...limits,
      seconds: this.secondsLeft(true),
    });
    this.timedOut ||= status === 'timeLimit';
    return solution;
  }

  secondsLeft(grace = false): number {
    return Math.max((this.deadline - performance.now()) / 1000, grace ? GRACE_SECONDS : 0);
  }

  /** Solves a domain whose levels are all integer, and evaluates what it finds. */
  async branch(domain: Domain, effort: Effort): Promise<Attempt> {
    const attempt = await this.solve(domain, { ...effort, start: this.best?.commitment });
    // The last LP is quick, and must not be lost to a deadline that the branching used up.
    if (attempt.solved)
      await this.evaluate(attempt.solved.commitment, { exactBalance: effort.exactBalance, grace: true });
    return attempt;
  }

  private beatsBest(solved: Solved, exact = false): boolean {
    if (!this.best) return true;
    const [balanced, wasBalanced] = [solved, this.best].map(({ slackMwh }) => slackMwh < NO_SLACK_MWH);
    if ((exact || this.settings.balanceFirst) && balanced !== wasBalanced) return balanced;
    return solved.objective < this.best.objective - 1e-7;
  }

  private async run(model: Model, { start, ...effort }: Effort): Promise<Outcome> {
    const seconds = (): number => this.secondsLeft(effort.grace);
    const { milp } = model;
    const { warm } = this.settings;
    if (effort.relaxed || !milp.integrality.includes(1)) {
      const basis = effort.once ? undefined : warm.startFor(model);
      const lp = effort.relaxed ? relaxation(milp, []) : milp;
      const outcome = await solveMilp(this.backend, lp, {
        seconds: seconds(),
        basis,
        presolve: !basis && lp.rowLower.length > MANY_ROWS,
      });
      if (!effort.once) warm.keep(model, outcome.solution?.basis);
      return outcome;
    }
    if (effort.overLps) {
      const limits = { ...effort, seconds: seconds(), basis: warm.startFor(model) };
      const outcome = await branchAndBound(this.backend, milp, limits, unitSizes(model));
      warm.keep(model, outcome.rootBasis);
      return outcome;
    }
    const first =
      start && (await solveMilp(this.backend, heldAt(model, start), { seconds: seconds(), presolve: true }));
    return solveMilp(this.backend, model.milp, {
      ...effort,
      start: first?.solution?.values,
      seconds: seconds(),
    });
  }
}
