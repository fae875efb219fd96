import { addCurves } from '../../curves/spline.js';
import { hasHead } from '../../scenario/plants.js';
import { operatingZones } from '../../scenario/pq-curve.js';
import type { Backend } from '../../solver/backend.js';
import { sizeOf } from '../../solver/builder.js';
import { SAMPLE, SECOND } from '../../support/time.js';
import { wholeMilp } from '../model/model.js';
import { balancesAt, planAt } from '../model/read-plan.js';
import { curveAt } from '../model/solution.js';
import { wholeDomain } from '../problem/domain.js';
import {
  doubtfulMisses,
  type Miss,
  missesNear,
  missesNoWorse,
  mostlyCured,
  withLeeway,
} from '../problem/leeway.js';
import type { Problem } from '../problem/problem.js';
import { carryCommitment, windowOf } from '../problem/seam.js';
import { expecting, headShift } from '../problem/turbine-curves.js';
import { hasLargeFleet, waitsForPeriod } from './efforts.js';
import { DEFAULT_GAP, gapTo } from './gap.js';
import { Proof } from './prove.js';
import { type Carried, revise } from './revise.js';
import { Session } from './session.js';
import { NO_SLACK_MWH, type Solved } from './solved.js';
import { WarmStarts } from './warm-starts.js';

export interface ScheduleRequest {
  readonly problem: Problem;
  /**
   * `prove` goes on until the gap is proven. `roll` does a bounded amount of work, and proves nothing. `price` solves the
   * relaxation, of whose plan only the prices mean anything.
   */
  readonly goal: 'prove' | 'roll' | 'price';
  readonly gap?: number;
  /** The safety net. */
  readonly seconds: number;
  readonly carried?: Carried;
}

/** Unless a gap is asked for, a model with no more binaries than this is solved to optimality. */
const FEW_BINARIES = 100;

/** Heads that move by less than this share have settled. They may swing instead, so the rounds are few. */
const HEAD_SHIFT = 0.004;
const HEAD_ROUNDS = 3;

/** Each zone is a binary in every interval but the first, which settles most problems without building them. */
function isSmall(problem: Problem): boolean {
  const zones = problem.system.hydro.flatMap(operatingZones).length;
  return (
    zones * (problem.grid.knots.length - 2) <= FEW_BINARIES &&
    sizeOf(wholeMilp(problem)).binaries <= FEW_BINARIES
  );
}

/** A plan that is the cheapest found for its session's problem, and a bound in the same terms as its objective. */
export interface Found {
  readonly session: Session;
  readonly best: Solved;
  readonly bound: number;
}

/** The searches of one request, which share its time. */
export class Scheduling {
  timedOut = false;
  /** What the latest revision of the whole commitment left to its bound, if a rolling step has made one. */
  revisionGap?: number;
  readonly warm: WarmStarts;
  private readonly began = performance.now();
  private readonly gap: number;

  constructor(
    private readonly backend: Backend,
    readonly request: ScheduleRequest,
  ) {
    const { problem, goal, gap } = request;
    this.warm = new WarmStarts(request.carried?.bases);
    this.gap = gap ?? (goal === 'prove' && isSmall(problem) ? 0 : DEFAULT_GAP);
  }

  /** The time that it has taken so far. */
  get seconds(): number {
    return (performance.now() - this.began) / SECOND;
  }

  async search(
    problem: Problem,
    carried?: Carried,
    onImproved?: (found: Found) => void,
  ): Promise<Found | undefined> {
    const proves = this.request.goal === 'prove';
    const session = this.session(problem, (best) => onImproved?.({ session, best, bound: proof.bound }));
    const proof: Proof = new Proof(session, this.gap);
    if (proves && carried) await session.evaluate(carried.commitment);
    await (proves ? proof.run() : revise(session, this.gap, carried));
    this.timedOut ||= session.timedOut;
    if (session.best && session.bound !== undefined) this.revisionGap = gapTo(session.bound, session.best);
    return session.best && { session, best: session.best, bound: proof.bound };
  }

  async relaxed(problem: Problem, form: 'loose' | 'relaxed' = 'loose'): Promise<Found | undefined> {
    const session = this.session(problem);
    const { solved: best } = await session.solve(
      { ...wholeDomain(problem, form), pooled: hasLargeFleet(problem) },
      {
        relaxed: true,
        grace: true,
      },
    );
    return best && { session, best, bound: best.objective };
  }

  /** The problem about the levels of the plan in force, or else about those of its own relaxation. */
  async linearised(problem: Problem): Promise<Problem> {
    if (!hasHead(problem.system)) return problem;
    if (problem.inForce) return expecting(problem, problem.inForce);
    const relaxed = await this.relaxed(problem, 'relaxed');
    return relaxed ? expecting(problem, planAt(relaxed.best.model, relaxed.best)) : problem;
  }

  /** Searches again about the levels that were found, until those are the levels that it was searched about. */
  async settled(found: Found, onImproved?: (found: Found) => void): Promise<Found> {
    const { goal } = this.request;
    for (let [round, last] = [0, found]; ; round++) {
      const { problem } = last.session;
      if (!hasHead(problem.system) || round === HEAD_ROUNDS || this.timedOut) return last;
      const plan = planAt(last.best.model, last.best);
      const moved = expecting(problem, plan);
      if (headShift(problem, moved, plan) < (goal === 'prove' ? 1 : 1.5) * HEAD_SHIFT) return last;
      const { commitment, slackMwh, penalty } = last.best;
      const next = await this.search(moved, { commitment, slackMwh, penalty, due: false }, onImproved);
      if (!next) return last;
      last = next;
    }
  }

  /** Searches a variant of a solved problem, from that solution. */
  private searchAgain({ session, best }: Found, problem: Problem, due: boolean): Promise<Found | undefined> {
    const commitment = carryCommitment(
      { ...windowOf(session.problem, best.commitment), commitment: best.commitment },
      problem,
    );
    const known = Math.min(best.slackMwh, this.request.carried?.slackMwh ?? 0);
    const carried = {
      commitment: { ...commitment, directions: undefined },
      slackMwh: due ? known : Infinity,
      penalty: best.penalty,
      due,
    };
    return this.search(problem, carried);
  }

  /** The plan without the part of its shortfall that comes of the curves, and not of the system. */
  async withoutFalseShortfall(found: Found): Promise<Found> {
    const { problem } = found.session;
    if (found.best.slackMwh < NO_SLACK_MWH || this.timedOut) return found;
    const plan = balancesAt(found.best);
    const doubtful = doubtfulMisses(problem, plan);
    if (doubtful.length === 0) return found;
    const left = ({ best }: Found): Miss[] => missesNear(balancesAt(best), doubtful);
    const { goal, carried } = this.request;
    // The commitment is revised for a shortfall that is new, or new to these knots, and not again at every step.
    const untried =
      doubtful.some(({ from, to }) => to - from > SAMPLE) ||
      found.best.slackMwh > (carried?.slackMwh ?? 0) + NO_SLACK_MWH;
    let eased = await this.searchAgain(found, withLeeway(problem, doubtful), false);
    if (eased && left(eased).length > 0) eased = await this.insisting(eased);
    if (eased && goal === 'roll' && untried && !waitsForPeriod(problem) && left(eased).length > 0) {
      eased = await this.searchAgain(eased, eased.session.problem, true);
      if (eased && left(eased).length > 0) eased = await this.insisting(eased);
    }
    const real = eased ? left(eased) : [];
    if (eased && real.length > 0) {
      // A proof leaves a real shortfall as the fit has it, so that it does not depend on which of equal plans came first.
      const kept = goal === 'prove' ? mostlyCured(plan, balancesAt(eased.best), doubtful) : doubtful;
      if (kept.length === 0) return found;
      eased = await this.searchAgain(
        kept.length < doubtful.length ? found : eased,
        withLeeway(problem, kept, real),
        false,
      );
    }
    const fixed = eased && (await this.withLoadFixed(eased));
    if (!fixed || fixed.best.slackMwh > found.best.slackMwh - NO_SLACK_MWH) return found;
    return fixed.best.model.twoWays.length === 0 || missesNoWorse(balancesAt(fixed.best), plan)
      ? fixed
      : found;
  }

  /** A little shortfall may be cheaper than moving the curve by a lot. This moves it all the same. */
  private async insisting(found: Found): Promise<Found> {
    const best = await this.session({ ...found.session.problem, insists: true }).under(found.best.commitment);
    return best && best.slackMwh < found.best.slackMwh - NO_SLACK_MWH ? { ...found, best } : found;
  }

  /** The load curves as they gave way become the problem's own, so that no objective or price holds what that cost. */
  private async withLoadFixed({ session: { problem }, best, bound }: Found): Promise<Found | undefined> {
    const shifts = best.model.balances.flatMap(({ shift }) => shift ?? []);
    const loadMw = shifts.map(({ mw }, a) => addCurves(problem.loadMw[a], 1, curveAt(mw, best.values)));
    const session = this.session({ ...problem, loadMw, leeway: undefined });
    const fixed = await session.under(best.commitment, { grace: true });
    return (
      fixed && {
        session,
        best: fixed,
        bound: bound - best.leewayCost,
      }
    );
  }

  private session(problem: Problem, onImproved?: (best: Solved) => void): Session {
    return new Session(problem, this.backend, {
      seconds: this.request.seconds - this.seconds,
      balanceFirst: this.request.goal === 'prove',
      warm: this.warm,
      onImproved,
    });
  }
}
