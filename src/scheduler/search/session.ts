import type { Backend } from '../../solver/backend.js';
import { branchAndBound } from '../../solver/branch.js';
import { type Fixing, type Milp, relaxation } from '../../solver/builder.js';
import { sift } from '../../solver/sift.js';
import { type Limits, type Outcome, type Solution, solveMilp } from '../../solver/solve.js';
import { seededRandom } from '../../support/random.js';
import { buildModel, type Model } from '../model/model.js';
import { circlingIntervals, directionsAt, keepsVolumeLimits, overflowsWith } from '../model/solution.js';
import { type Commitment, type Domain, fixedDomain, isWhole, zonesFreed } from '../problem/domain.js';
import { isLargeNetwork } from '../problem/network.js';
import type { Problem } from '../problem/problem.js';
import { likelyStates } from './merit-guess.js';
import type { Step } from './move.js';
import { SIFTING, SOLVING } from './policy.js';
import { settleDirections } from './settle-directions.js';
import { hasFleetingBasis, simplexSettings } from './simplex-settings.js';
import { type Solved, solvedAt } from './solved.js';
import type { WarmStarts } from './warm-starts.js';

export interface Attempt extends Omit<Outcome, 'solution'> {
  readonly solved?: Solved;
}

export interface Effort extends Pick<Step, 'by'>, Pick<Limits, 'absoluteGap' | 'maxNodes'> {
  /** What there is to beat. A dive takes its objective as a cutoff, and HiGHS starts from its commitment. */
  readonly known?: Solved;
  /** Forbids shortfall instead of pricing it. */
  readonly exactBalance?: boolean;
  /** It is unlike the other models of its form, so it leaves them no basis. */
  readonly once?: boolean;
  /** Allows a moment past the deadline. */
  readonly grace?: boolean;
}

/** What all the sessions of one request share. */
export interface Solver {
  readonly backend: Backend;
  readonly warm: WarmStarts;
  /** As `performance.now()`. */
  readonly deadline: number;
  readonly seed: number;
  readonly mayHoldSmooth: boolean;
  /** The deadline cut something short, so the result may differ from run to run. */
  timedOut: boolean;
}

/** The model as an LP, with its binaries held at a commitment. */
function heldAt({ milp, thermal, hydro, twoWays, weirs }: Model, commitment: Commitment): Milp {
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
    ...weirs.flatMap((weir, m) =>
      (weir?.overflows ?? []).map((sum, n) => ({ sum, count: commitment.overflows?.[m]?.[n] ?? 0 })),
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

/** The size of each binary's unit, since a dive decides large units first. A seed shuffles units of about the same size. */
function unitSizes({ thermal, hydro, problem: { system } }: Model, seed: number): Map<number, number> {
  const random = seededRandom(seed);
  const units = [
    ...thermal.map(({ on }, j) => ({ states: on, mw: system.thermal[j].maxMw })),
    ...hydro.map(({ cells }, m) => ({ states: cells.map(({ level }) => level), mw: system.hydro[m].maxMw })),
  ];
  return new Map(
    units.flatMap(({ states, mw }) => {
      const size = seed === 0 ? mw : mw * (1 + SOLVING.seededSizes * random());
      return states.flatMap(({ columns }) => columns.map((column) => [column, size] as const));
    }),
  );
}

/** A direction is read from the flow, so its binary need not be whole while the flow goes one way. */
function idleDirections(model: Model): (values: Float64Array) => Set<number> {
  return (values) =>
    new Set(
      directionsAt(model, values).flatMap((ways, n) =>
        ways.flatMap((way, h) => (way === undefined ? [] : [...model.twoWays[n].direction[h].columns])),
      ),
    );
}

/** Solves the models of one problem. */
export class Session {
  /** Models leave out the rows that are unlikely to bind, until a solution breaks one. */
  private everyRow = false;
  /** Likewise the binaries of weirs, until a solution gains by spilling too soon. */
  private weirs = false;
  /** The search and the prices mostly ask for the same LP. */
  private freed?: { readonly key: string; readonly solved?: Solved };
  /** For each plan whose ties have been broken: the one that was chosen. */
  readonly preferredTo = new Map<Solved, Solved>();

  constructor(
    readonly problem: Problem,
    readonly solver: Solver,
  ) {}

  async solve(domain: Domain, effort: Effort = {}): Promise<Attempt> {
    const [{ exactBalance }, { mayHoldSmooth }] = [effort, this.solver];
    const model = buildModel({ ...this.problem, exactBalance, mayHoldSmooth }, domain, {
      everyRow: this.everyRow,
      weirs: this.weirs,
    });
    const { solution, ...outcome } = await this.run(model, effort);
    this.solver.timedOut ||= outcome.status === 'timeLimit';
    if (!solution) return outcome;
    const circles = domain.directions === 'integer' && circlingIntervals(model, solution.values).length > 0;
    if (!this.everyRow && (circles || !keepsVolumeLimits(model, solution.values))) {
      this.everyRow = true;
      return this.solve(domain, effort);
    }
    const solved = solvedAt(model, solution);
    if (domain.directions === 'integer' && !this.weirs && (await this.gainsBySpilling(solved, effort))) {
      this.weirs = true;
      return this.solve(domain, effort);
    }
    return { ...outcome, solved };
  }

  /** Mostly an early spill is only one of several equally cheap solutions. */
  private async gainsBySpilling(
    { earlyWeir, commitment, objective }: Solved,
    { exactBalance }: Effort,
  ): Promise<boolean> {
    if (earlyWeir === undefined || this.solver.timedOut) return false;
    const plan = await this.under(commitment, { grace: true, exactBalance });
    return !plan || plan.objective > objective + 1e-6 * (1 + Math.abs(objective));
  }

  /** The best plan under a commitment. Every plan comes from here, so its binaries are exactly whole. */
  async under(commitment: Commitment, effort: Effort = {}): Promise<Solved | undefined> {
    const solve = async (ways: Partial<Domain>): Promise<Solved | undefined> =>
      (await this.solve({ ...fixedDomain(commitment), ...ways }, effort)).solved;
    let { overflows } = commitment;
    // Each round ties one more weir to its level, from the top of the river down.
    for (let round = 0; round <= 2 * this.problem.system.hydro.length; round++) {
      const tied = (ways: Partial<Domain>): Promise<Solved | undefined> => solve({ ...ways, overflows });
      const first = await tied({});
      const plan = first?.model.twoWays.length ? await settleDirections(first, tied) : first;
      if (plan?.earlyWeir === undefined) return plan;
      overflows = overflowsWith(plan.model, plan.earlyWeir, plan.values);
    }
    return undefined;
  }

  /** A plan's LP, but running plants may cross the edges between their zones at any time. */
  async withZonesFreed({ commitment, model }: Solved): Promise<Solved | undefined> {
    const [domain, { exactBalance }] = [zonesFreed(this.problem, commitment), model.problem];
    const key = JSON.stringify([domain, exactBalance]);
    if (key !== this.freed?.key)
      this.freed = { key, solved: (await this.solve(domain, { grace: true, exactBalance })).solved };
    return this.freed.solved;
  }

  /** One of the LPs that finish a plan. They are quick, and may run a moment past the deadline. */
  async finishing(lp: Milp, limits: Pick<Limits, 'basis'>): Promise<Solution | undefined> {
    const { status, solution } = await solveMilp(this.solver.backend, lp, {
      ...limits,
      ...this.limits(true),
    });
    this.solver.timedOut ||= status === 'timeLimit';
    return solution;
  }

  private limits(grace = false): Limits {
    const { deadline, seed } = this.solver;
    return {
      seconds: Math.max((deadline - performance.now()) / 1000, grace ? SOLVING.graceSeconds : 0),
      seed,
      interior: isLargeNetwork(this.problem),
    };
  }

  private async run(model: Model, effort: Effort): Promise<Outcome> {
    const { by, known, absoluteGap, maxNodes, grace } = effort;
    const { milp } = model;
    const { backend, warm } = this.solver;
    const isLp = by === 'relaxing' || !milp.integrality.includes(1);
    if (!isLp && by !== 'diving') {
      const held = known && heldAt(model, known.commitment);
      const first = held && (await solveMilp(backend, held, { ...this.limits(), presolve: true }));
      const options = by === 'branching' ? SOLVING.withoutHeuristics : {};
      // The bound of a part of the problem is of no use, so that may be presolved.
      const presolve = !isWhole(this.problem, model.context.domain);
      const start = first?.solution?.values;
      return solveMilp(backend, milp, { ...this.limits(), absoluteGap, maxNodes, options, start, presolve });
    }
    const limits = { ...this.limits(grace), ...simplexSettings(model, warm.startFor(model)) };
    if (isLp) {
      const guessed = by && !limits.basis ? likelyStates(model) : [];
      const outcome = await sift(backend, relaxation(milp, []), guessed, {
        ...limits,
        relativeGap: SIFTING.relativeGap,
      });
      if (!effort.once) warm.keep(model, outcome.solution?.basis, hasFleetingBasis(model));
      return outcome;
    }
    const search = {
      ...limits,
      absoluteGap,
      maxNodes,
      cutoff: known?.objective,
      harmless: idleDirections(model),
    };
    const { rootBasis, ...outcome } = await branchAndBound(
      backend,
      milp,
      search,
      unitSizes(model, this.solver.seed),
    );
    if (!effort.once) warm.keep(model, rootBasis ?? outcome.solution?.basis, hasFleetingBasis(model));
    return outcome;
  }
}
