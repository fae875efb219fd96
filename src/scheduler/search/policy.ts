// All the tuning of the search. `npm run bench -- corpus` measures a change to it, and `-- moves` what each move is worth.
import { operatingZones } from '../../scenario/pq-curve.js';
import { hasMinimumTimes, isTimed } from '../../scenario/start-times.js';
import { sizeOf } from '../../solver/builder.js';
import { total } from '../../support/numbers.js';
import { wholeMilp } from '../model/model.js';
import { isFixedNetwork } from '../problem/network.js';
import { loadComesFirst, shortfallPerMwh } from '../problem/penalties.js';
import type { Problem } from '../problem/problem.js';
import type { Policy, Step } from './move.js';
import { doubtfulSlackMwh, newSlackMwh, rollingRoom } from './news.js';
import { tolerance } from './solved.js';

/** The paper's own. */
export const DEFAULT_GAP = 0.0028;

/** Unless a gap is asked for, a proof with no more binaries than this goes on to the optimum. */
const FEW_BINARIES = 100;

/**
 * A system's size is its units and zones times the commitment periods of the horizon. That is the same for curves and for
 * steps, so all schedules get the same moves and the same effort.
 */
const SIZES = {
  /** Diving on all choices at once takes a second or two, and comes close to the optimum. */
  tiny: 100,
  /** HiGHS's first nodes on all choices take seconds. */
  small: 400,
  /** Of the thermal units alone. Beyond this, a dive is far quicker on the few choices that the relaxation leaves in doubt. */
  fleet: 300,
  /** Of the plants alone, whatever their zones. Up to this, HiGHS proves a gap sooner than restarts of the levels reach it. */
  fewPlants: 40,
};

/** The share of a gap below which a saving is not worth a search, nor a change of the commitment in force. */
const TRIFLE = 1 / 64;

export const SOLVING = {
  /** How long the LPs that turn a solution into a plan may run past the time limit. */
  graceSeconds: 2,
  /** From this many rows, an LP counts as large, and gets settings of its own. */
  manyRows: 10_000,
  /**
   * How much HiGHS perturbs the costs of a large LP. More gets it past equally good vertices sooner. From a fleet's basis, which
   * is nearly optimal already, any perturbation only makes it share the reserve out anew.
   */
  costShaking: { large: 100, fleetFromBasis: 0 },
  /** The LPs in which the directions of batteries and cables are fixed only where a flow goes both ways. */
  directionRounds: 3,
  /** The share by which a seeded variation of the search may overstate a unit's size, to change the order of a dive. */
  seededSizes: 0.2,
  /** For `branching`: HiGHS without the heuristics and restarts that cost more than they find in these models. */
  withoutHeuristics: {
    mip_heuristic_run_rins: false,
    mip_heuristic_run_rens: false,
    mip_heuristic_run_root_reduced_cost: false,
    mip_heuristic_run_feasibility_jump: false,
    mip_allow_restart: false,
    mip_pscost_minreliable: 0,
  },
};

/**
 * A fleet's relaxation with more `rows` than this, and no basis, first holds units on or off by where they stand in the merit
 * order, in multiples of the peak. It is done when freeing them could save less than this share of its cost.
 */
export const SIFTING = { rows: 30_000, onBelow: 0.6, offAbove: 1.15, relativeGap: 2e-4 };

/** Heads that move by less than this share have settled. They may swing instead, so the rounds are few. Tunnels first settle on `relaxations`, which are quick. */
export const HEADS = { settledShift: { prove: 0.004, roll: 0.006 }, rounds: 3, relaxations: 8 };

/**
 * It takes one more LP to see where plants would be if they could cross the edges of their zones. That is solved only where a
 * price passes the cost of water beyond an edge by this share: to move the zones, and to mend the price.
 */
export const EDGES = { movesZones: 0.05, mendsPrices: 0.001 };

/** The dynamic programme over hydro levels. Its prices are multiples of the area's typical price of power. */
export const LEVELS = {
  /** A fresh start raises the price of a jump in the area's output by these stages, so that starts find stops to pair with. */
  annealing: [0, 0.03, 0.1, 0.3, 1],
  /** The last stage, where nothing can take up a jump, and the range in which the price of missing the demand follows. */
  prohibitiveJump: 100,
  miss: { least: 0.3, most: 5 },
  /** The pairs of plants are swept until a sweep saves less than the price of this many MWh, or this many times. */
  settledMwh: 1 / 50,
  sweeps: 4,
  /** Groups per plant, which keeps the work linear in an area's plants. Only further restarts try groups of three. */
  pairsPerPlant: 8,
  triplesPerPlant: 3,
  /** Plants with many zones would otherwise make a group's joint levels explode. */
  jointLevels: 250,
  /** What a plant with a small reservoir pays per MWh away from the LP's output. Restarts take these in turn. */
  changePenalties: [0.01, 0.003, 0.03],
  /** What a MWh on a limited ramp up from the least output, or down to it, is taken to lose. */
  detour: 0.1,
  /** How far the prices of water follow a plan's own LP. All the way, and the levels swing back and forth. */
  priceStep: 0.3,
};

function zonesOf({ system }: Problem): number {
  return total(system.hydro.map((plant) => operatingZones(plant).length));
}

function sizeOfSystem(problem: Problem): number {
  return (problem.system.thermal.length + zonesOf(problem)) * problem.grid.nodes.length;
}

export function hasLargeFleet({ system, grid }: Problem): boolean {
  return system.thermal.length * grid.nodes.length > SIZES.fleet;
}

/** A revision is slow, and no unit could act on it before the next period, when one is due anyway. */
export function waitsForPeriod(problem: Problem): boolean {
  return hasLargeFleet(problem) && zonesOf(problem) === 0 && !problem.system.thermal.some(isTimed);
}

export function defaultGap(problem: Problem, proves: boolean): number {
  if (isFixedNetwork(problem)) return DEFAULT_GAP;
  // Each zone is a binary in every interval but the first, which settles most problems without building them.
  const mayBeFew = proves && zonesOf(problem) * (problem.grid.knots.length - 2) <= FEW_BINARIES;
  return mayBeFew && sizeOf(wholeMilp(problem)).binaries <= FEW_BINARIES ? 0 : DEFAULT_GAP;
}

const only = (wanted: boolean, ...steps: Step[]): Step[] => (wanted ? steps : []);

const QUICK_DIVE = { by: 'diving', aim: TRIFLE, nodes: 30 } as const;
const CORE_DIVE = { move: 'core', by: 'diving', aim: 1 / 8 } as const;

/** Whole thermal units, and the bound. */
function commitUnits(problem: Problem, form: Step['form']): Step[] {
  if (!hasLargeFleet(problem))
    return [
      ...only(zonesOf(problem) > 0, { move: 'prices', form, beyond: 0 }),
      { move: 'units', form, beyond: TRIFLE, ...QUICK_DIVE },
      // Units with start times can leave a short dive far above its bound.
      { move: 'units', form, beyond: 1, ofGuide: true, by: 'diving', aim: 1 / 4, nodes: 200 },
      { move: 'units', form, beyond: 3, ofGuide: true, by: 'branching', aim: 1, nodes: 30 },
    ];
  // Pooled reserve makes the first dive quick, but may leave a unit too few, which the second finds.
  return [
    { move: 'units', form, beyond: 0, by: 'relaxing' },
    { ...CORE_DIVE, form, beyond: 1, nodes: 50, hours: 2, cover: 0.75, pooled: true },
    { ...CORE_DIVE, form, beyond: 1, nodes: 80, hours: 0, cover: 0 },
  ];
}

/** For a fleet that is still far from its bound. Each step takes as long as all of `commitUnits`. */
function tightenFleet(problem: Problem, beyond: number): Step[] {
  return only(
    hasLargeFleet(problem),
    { move: 'units', beyond, by: 'diving', aim: 1 / 2, nodes: 100 },
    // A pool hides reserve that no commitment can hold, whose price then shows as a gap.
    { move: 'units', beyond, by: 'relaxing', pooled: false },
    { ...CORE_DIVE, beyond, nodes: 150, hours: 1, cover: 0.75 },
  );
}

/** The dynamic programme from a fresh start, and the thermal units for what its levels cannot give. */
function restartLevels(restart: number, beyond: number): Step[] {
  return [
    { move: 'levels', beyond, restart },
    { move: 'polish', beyond },
    { move: 'recommit', beyond: Math.max(1, beyond), ...QUICK_DIVE, hours: 2, cover: 0.75 },
  ];
}

/** From the cheapest moves to the dearer ones. The cheap ones aim far inside the gap, so that no schedule is left worse off. */
function improve(problem: Problem): Step[] {
  const { markets, hydro } = problem.system;
  if (isFixedNetwork(problem))
    return [
      { move: 'units', beyond: 0, by: 'relaxing' },
      { move: 'rounded', beyond: 0 },
    ];
  if (zonesOf(problem) === 0) return commitUnits(problem, 'loose');
  // The dynamic programme knows no market's prices, no minimum times and no orders that several machines share.
  const rounding = only(
    markets.length > 0 ||
      hydro.some(hasMinimumTimes) ||
      Boolean(problem.ordered?.some(({ members }) => members.length > 1)),
    ...commitUnits(problem, 'relaxed'),
    { move: 'rounded levels', beyond: TRIFLE },
    ...only(sizeOfSystem(problem) > SIZES.tiny, {
      move: 'near levels',
      beyond: 1,
      by: 'branching',
      aim: 1 / 2,
      nodes: 200,
    }),
  );
  if (markets.length > 0) return rounding;
  // Good levels cost up to a fifth of a gap more than relaxed plants. The relaxation leaves out what it costs to start and
  // stop plants, so where they have start times it is further off.
  const good = hydro.every((plant) => isTimed(plant) || plant.maxMw === 0) ? 1 : 1 / 5;
  return [
    ...rounding,
    ...commitUnits(problem, 'loose'),
    { move: 'prices', beyond: TRIFLE },
    { move: 'same levels', beyond: TRIFLE },
    { move: 'levels', beyond: TRIFLE },
    { move: 'polish', beyond: good },
    ...restartLevels(0, good),
    // Only shortfall costs this much more, and groups of three plants may mend it.
    ...restartLevels(1, 5),
    { move: 'zones', beyond: TRIFLE },
  ];
}

/** Goes on until the gap is proven. */
export function provingPolicy(problem: Problem, gap: number): Policy {
  const restarts = Array.from({ length: 12 }, (_, n) => restartLevels(n + 2, 1));
  const { markets, hydro } = problem.system;
  const searchesLevels =
    markets.length === 0 &&
    zonesOf(problem) > 0 &&
    hydro.length * problem.grid.nodes.length > SIZES.fewPlants;
  // It takes longer than all the moves before it, and is of no use to a plan that is already well inside its gap.
  const tighterBound = commitUnits(problem, 'relaxed').map((step) => ({
    ...step,
    beyond: Math.max(1 / 4, step.beyond),
  }));
  const whole: Step = { move: 'whole', beyond: 1, by: 'highs', aim: 0.99 };
  return {
    gap,
    exactBalance: true,
    opening: [{ move: 'carried', beyond: 0 }],
    revises: () => true,
    room: ({ best, bound }) => best.objective - bound,
    revision: [
      ...improve(problem),
      ...only(searchesLevels, ...tighterBound, ...restarts.flat()),
      ...tightenFleet(problem, 1),
      // HiGHS's cuts raise a fleet's bound, and are far quicker with its reserve pooled.
      ...only(hasLargeFleet(problem), { move: 'units', beyond: 1, by: 'branching', aim: 0.99, nodes: 100 }),
      // A better plan has a smaller gap in money than the one that HiGHS was given.
      ...[whole, whole, whole],
    ],
    worthAChange: 0,
  };
}

/** Does a bounded amount of work. Most steps only solve the LPs of the carried commitment. */
export function rollingPolicy(problem: Problem, gap: number): Policy {
  const { system } = problem;
  const [size, waits] = [sizeOfSystem(problem), waitsForPeriod(problem)];
  const branching = { by: 'branching', aim: 1, nodes: 30 } as const;
  return {
    gap,
    exactBalance: false,
    opening: [
      { move: 'carried', beyond: 0 },
      // A plant that is held at the edge of its zone cannot follow a new forecast.
      { move: 'zones', beyond: 0, hours: 1 },
      ...only(waits, { move: 'standbys', beyond: 0, cover: 3 }),
    ],
    revises: ({ best, carried }) => {
      if (!best || !carried || carried.due) return true;
      // Less than this can wait. A little shortfall mostly comes of the curves, and goes when it is about to be executed.
      const news = [
        best.penalty - (carried.penalty ?? 0),
        (newSlackMwh(best, carried) - doubtfulSlackMwh(best)) * shortfallPerMwh(system),
      ];
      return !waits && Math.max(...news) > tolerance(gap, best) / 4;
    },
    room: rollingRoom,
    revision: [
      ...improve(problem),
      ...tightenFleet(problem, 5),
      ...only(size <= SIZES.tiny, { move: 'whole', beyond: 1 / 4, by: 'diving', aim: 1 / 4, nodes: 200 }),
      size <= SIZES.small || system.markets.length > 0
        ? { move: 'whole', beyond: 3, ...branching }
        : { move: 'directions', beyond: 3, ...QUICK_DIVE },
      // The last resort, for a step that has no plan at all.
      { move: 'whole', beyond: Number.MAX_SAFE_INTEGER, by: 'highs', aim: 1, nodes: 200 },
      ...only(size <= SIZES.small && loadComesFirst(system), {
        move: 'whole',
        beyond: -Infinity,
        // Without its heuristics, HiGHS's first plan that balances is often far dearer than it need be.
        by: 'highs',
        aim: 3,
        nodes: 30,
        exact: true,
      }),
    ],
    worthAChange: TRIFLE,
  };
}
