// What the loop, the policies and the moves know of each other.
import type { Commitment, Domain } from '../problem/domain.js';
import type { Problem } from '../problem/problem.js';
import type { Solved } from './solved.js';
import type { Bases } from './warm-starts.js';

/** What a rolling step takes over from the plan in force. */
export interface Carried {
  readonly commitment: Commitment;
  /** Shortfall that the plan in force already had, so that it raises no alarm again. */
  readonly slackMwh: number;
  /** Likewise, the price of the soft limits that it broke. */
  readonly penalty?: number;
  /** A commitment period has begun since that plan was made. */
  readonly due: boolean;
  readonly bases?: Bases;
}

/** What a search has found so far. Only the loop changes it. */
export interface SearchState {
  readonly problem: Problem;
  readonly carried?: Carried;
  readonly best?: Solved;
  /** On the whole problem. */
  readonly bound: number;
  /** A commitment period has begun, or the opening steps left no plan. */
  readonly due: boolean;
  /** The plan that was tried last, which may be dearer than the best. */
  readonly latest?: Solved;
  /** The latest solution in which thermal units may be fractions. */
  readonly relaxed?: Solved;
  /** The latest in which thermal units are whole and hydro levels are not. Its duals price water and power. */
  readonly guide?: Solved;
}

export type MoveName =
  | 'carried'
  | 'rounded'
  | 'standbys'
  | 'units'
  | 'core'
  | 'recommit'
  | 'prices'
  | 'same levels'
  | 'rounded levels'
  | 'levels'
  | 'polish'
  | 'zones'
  | 'near levels'
  | 'directions'
  | 'whole';

/** One entry of a policy: a move, when it is worth its time, and how hard to try. */
export interface Step {
  readonly move: MoveName;
  /** It is tried only while there is no plan, or the policy has room to save more than this many gaps. */
  readonly beyond: number;
  /** Those gaps are counted from the bound to the guide, where there is one. Better hydro levels cannot close them. */
  readonly ofGuide?: boolean;
  /** How a domain is solved, if it has binaries: as an LP, by diving over LPs, or by HiGHS with or without its heuristics. */
  readonly by?: 'relaxing' | 'diving' | 'branching' | 'highs';
  /** The share of a gap at which that stops, and the most nodes that it takes. */
  readonly aim?: number;
  readonly nodes?: number;
  /** Forbids shortfall for this step, and takes its plan although that costs more. */
  readonly exact?: boolean;
  /** For `units`, `core` and `prices`: how the hydro levels are relaxed. */
  readonly form?: 'loose' | 'relaxed';
  /** For `core` and `recommit`: the hours that are open on each side of a fractional unit. For `zones`: how far ahead it acts. */
  readonly hours?: number;
  /** For a core and `standbys`: the MW of idle units that are opened for each MW in doubt. */
  readonly cover?: number;
  /** The units hold their reserve as one pool. For `units`, a large fleet does so unless told otherwise. */
  readonly pooled?: boolean;
  /** For `levels`: starts afresh, from this seed, and not from the best plan. */
  readonly restart?: number;
}

export interface Policy {
  readonly gap: number;
  /** Forbids shortfall until it is shown that no plan does without it. */
  readonly exactBalance: boolean;
  /** The steps that every search takes. */
  readonly opening: readonly Step[];
  /** Whether it then goes on to the steps of `revision`. */
  revises(state: SearchState): boolean;
  readonly revision: readonly Step[];
  /** The money that is still worth searching for. */
  room(state: SearchState & { readonly best: Solved }): number;
  /** The share of a gap that a revision must save, or the opening's plan stands. */
  readonly worthAChange: number;
}

/** A commitment is made into a plan. A domain is solved first. */
export type Proposal = { readonly commitment: Commitment } | { readonly domain: Domain };

/** What a move may use beside the state. */
export interface Aids {
  readonly seed: number;
  /** Solves a domain as an LP, for the move's own use. */
  relax(domain: Domain): Promise<Solved | undefined>;
  withZonesFreed(plan: Solved): Promise<Solved | undefined>;
}

/** Says what to try next, or nothing if it has nothing to offer. */
export type Move = (
  state: SearchState,
  step: Step,
  aids: Aids,
) => Proposal | undefined | Promise<Proposal | undefined>;
