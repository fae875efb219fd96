/** @module-tag slow */
// Whatever the moves and their order, a bound is below the optimum, and a plan is above it.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { wholeMilp } from '../../src/scheduler/model/model.js';
import { namesOf } from '../../src/scheduler/model/names.js';
import { planAt } from '../../src/scheduler/model/read-plan.js';
import { schedule } from '../../src/scheduler/schedule.js';
import { Search } from '../../src/scheduler/search/loop.js';
import { MOVES } from '../../src/scheduler/search/moves/all.js';
import { Scheduling } from '../../src/scheduler/search/scheduling.js';
import { validatePlan } from '../../src/simulator/validator/validate.js';
import { Places } from '../../src/solver/places.js';
import { solveMilp } from '../../src/solver/solve.js';
import { problemOf, wasm } from '../support/in-process.js';
import { operatorCase, operatorKeys } from '../support/operator-system.js';
import { producerCase, producerKeys } from '../support/producer-system.js';
import { richCase, richKeys } from '../support/rich-system.js';
import { writeScenario } from '../support/scenarios.js';

const seed = Number(process.env.HYDROTWIN_SEED ?? 1);
const numRuns = Number(process.env.HYDROTWIN_RUNS ?? 10);
const forAll = (cases, check) =>
  fc.assert(fc.asyncProperty(cases, check), { seed, numRuns, endOnFailure: true });

const rich = richCase.map((keys) => richKeys(keys, { sudden: false }));

/** A second cable makes a ring, and wind that is dear to curtail is a reason to burn power in it. */
function withRing({ system, ...keys }) {
  const cables = [...system.cables, { id: 'twin', from: 'b', to: 'a', maxMw: 40, lossFraction: 0.08 }];
  const renewables = [{ id: 'wind', area: 'a', maxMw: 120, curtailmentCostPerMwh: 30 }];
  const renewable = { wind: (hours) => 80 + 40 * Math.sin(2 * hours) };
  return { ...keys, system: { ...system, cables, renewables }, renewable, hours: 2 };
}

/** Each plant grows less efficient over three zones that touch. */
function withTouchingZones({ system, ...keys }) {
  const segments = [1.2, 1, 0.8].map((mwPerM3s) => ({ maxM3s: 12, mwPerM3s }));
  const hydro = system.hydro.map((plant) => (plant.maxMw > 0 ? { ...plant, segments } : plant));
  return { ...keys, system: { ...system, hydro } };
}

const KINDS = {
  'zones that touch': rich.map(withTouchingZones),
  'cost steps, reserve and outages': rich,
  'named reserve products': fc.tuple(rich, operatorCase).map(([keys, more]) => operatorKeys(keys, more)),
  'trades and heads': fc.tuple(rich, producerCase).map(([keys, more]) => producerKeys(keys, more)),
  'a ring of cables': rich.map(withRing),
};

// Wide aims and few nodes leave each search unfinished, which is when a bound can be wrong.
const rough = { aim: 1, nodes: 3 };
const EVERY_MOVE = [
  { move: 'carried' },
  { move: 'standbys', cover: 3 },
  { move: 'zones' },
  { move: 'units', by: 'relaxing', pooled: true },
  { move: 'rounded' },
  { move: 'core', by: 'diving', hours: 0, cover: 1, pooled: true, ...rough },
  { move: 'units', by: 'diving', pooled: true, ...rough },
  { move: 'prices' },
  { move: 'same levels' },
  { move: 'levels' },
  { move: 'zones' },
  { move: 'levels', restart: 1 },
  { move: 'polish' },
  { move: 'recommit', by: 'diving', ...rough },
  { move: 'directions', by: 'diving', ...rough },
  { move: 'units', form: 'relaxed', by: 'branching', ...rough },
  { move: 'rounded levels' },
  { move: 'near levels', by: 'branching', ...rough },
  { move: 'whole', by: 'diving', ...rough },
  { move: 'whole', by: 'branching', exact: true, ...rough },
  { move: 'whole', by: 'highs', aim: 1 },
].map((step) => ({ ...step, beyond: -Infinity }));

async function forced(problem, exactBalance, carried = undefined) {
  const session = new Scheduling(wasm, { problem, goal: 'prove', gap: 0, seconds: 600 }, MOVES).session(
    problem,
  );
  const policy = {
    gap: 0.05,
    exactBalance,
    opening: [],
    revises: () => true,
    revision: EVERY_MOVE,
    room: () => 0,
    worthAChange: 0,
  };
  const [trace, improvements] = [[], []];
  const listeners = {
    onTried: (entry) => trace.push(entry),
    onImproved: (found) => improvements.push(found),
  };
  const found = await new Search(session, policy, MOVES, carried, listeners).run();
  return { found, trace, steps: found ? [...improvements, found] : [] };
}

const seen = { moves: new Set(), shortfall: 0, balanced: 0 };

test.each(Object.keys(KINDS))(
  'with %s, no move puts the bound above the optimum or a plan below it',
  (kind) =>
    forAll(fc.tuple(KINDS[kind], fc.constantFrom(0, 0, 60)), async ([keys, stepMinutes]) => {
      const { problem, context } = problemOf(writeScenario(keys), stepMinutes);
      const optimumOf = async (exact) =>
        (await solveMilp(wasm, wholeMilp(problem, exact), { seconds: 600 })).solution?.objective ?? Infinity;
      const [priced, exact] = [await optimumOf(false), await optimumOf(true)];
      seen[exact < Infinity ? 'balanced' : 'shortfall']++;
      const proof = await forced(problem, true);
      expect(proof.found === undefined).toBe(priced === Infinity);
      if (!proof.found) return;
      expect(proof.found.exactBalance).toBe(exact < Infinity);
      // A poor plan in force gives every move something to mend.
      const { thermal, hydro } = proof.found.best.commitment;
      const commitment = {
        thermal: thermal.map((on) => on.map(() => on[0])),
        hydro: hydro.map((levels) => levels.map(() => Math.min(1, levels[0]))),
      };
      const mending = await forced(problem, false, { commitment, slackMwh: 0, due: false });
      const rounding = 1e-2 + 1e-7 * Math.abs(priced);
      for (const { best, bound, exactBalance } of [...proof.steps, ...mending.steps]) {
        expect(bound + best.model.baseline).toBeLessThanOrEqual((exactBalance ? exact : priced) + rounding);
        expect(best.objective + best.model.baseline).toBeGreaterThanOrEqual(priced - rounding);
      }
      // With heads, a plan is valid only once it has been searched about its own levels.
      for (const { best } of kind === 'trades and heads' ? [] : [proof.found, mending.found])
        expect(validatePlan(context, planAt(best.model, best))).toEqual([]);
      for (const { move } of [...proof.trace, ...mending.trace]) seen.moves.add(move.split(' by ')[0]);
    }),
);

test('those systems reached every move, both with shortfall and without', () => {
  expect([...seen.moves].sort()).toEqual(Object.keys(MOVES).sort());
  expect(Math.min(seen.shortfall, seen.balanced)).toBeGreaterThan(0);
});

test.each(Object.keys(KINDS))('with %s, every row and column has a name of its own, after its unit', (kind) =>
  forAll(KINDS[kind], async (keys) => {
    const { problem } = problemOf(writeScenario(keys));
    const places = new Places();
    const { cost, rowLower } = wholeMilp(problem, false, places);
    const [columns, rows] = [places.columns, places.rows].map((all) => namesOf(problem.system, all));
    expect([new Set(columns).size, new Set(rows).size]).toEqual([cost.length, rowLower.length]);
    const named = /^(future_cost|[a-z]+\.[\w-]+\.[\w-]+)\.t\d+\.\d+$/;
    expect([...columns, ...rows].filter((name) => !named.test(name))).toEqual([]);
  }),
);

/** The same scenario with its units in another order, and other names. */
function disguised(keys, ranks) {
  const lists = ['thermal', 'hydro', 'cables', 'batteries', 'renewables', 'pumps'];
  const ids = new Map(lists.flatMap((list) => keys.system[list]).map(({ id }, n) => [id, `u${99 - n}`]));
  const renamed = (value) => {
    if (Array.isArray(value)) return value.map(renamed);
    if (value?.constructor !== Object) return ids.get(value) ?? value;
    return Object.fromEntries(Object.entries(value).map(([key, part]) => [renamed(key), renamed(part)]));
  };
  const shuffle = (units) => ranks.flatMap((rank) => units[rank] ?? []);
  const system = { ...keys.system, thermal: shuffle(keys.system.thermal), hydro: shuffle(keys.system.hydro) };
  return renamed({ ...keys, system });
}

test("shuffling and renaming units never gives a bound above the other run's plan", async () => {
  let compared = 0;
  const ranks = fc.constantFrom([2, 1, 0], [1, 2, 0], [2, 0, 1]);
  await forAll(fc.tuple(rich, ranks), async ([keys, order]) => {
    for (const stepMinutes of [0, 15]) {
      const runs = [];
      for (const version of [keys, disguised(keys, order)]) {
        const { problem } = problemOf(writeScenario(version), stepMinutes);
        runs.push(await schedule(wasm, { problem, goal: 'prove', gap: 0.05, seconds: 600 }));
      }
      expect(runs.map(({ status }) => status)).toEqual(['planned', 'planned']);
      // A load curve that gave way makes another problem.
      if (runs.some(({ problem }) => problem)) continue;
      compared++;
      const cheapest = Math.min(...runs.map(({ objective }) => objective));
      expect(Math.max(...runs.map(({ bound }) => bound))).toBeLessThanOrEqual(cheapest + 1e-2);
    }
  });
  expect(compared).toBeGreaterThanOrEqual(numRuns);
});
