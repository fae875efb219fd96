// What must hold of a sensible plan, whatever the system and the settings. Each is random cases and a check of one.

import fc from 'fast-check';
import { expect, test } from 'vitest';
import { tripsIn } from '../../src/scheduler/problem/trips.js';
import { finalFutureCost, operatingCost } from '../../src/simulator/cost.js';
import { mean, total } from '../../src/support/numbers.js';
import { isoTime } from '../../src/support/time.js';
import { rolled, solved } from './in-process.js';
import { operatorCase, operatorKeys } from './operator-system.js';
import { orderedCase, orderedKeys } from './ordered-system.js';
import { producerCase, producerKeys } from './producer-system.js';
import { randomSchedule, randomSettings, randomTimes } from './random-settings.js';
import { caseKeys, randomCase } from './random-system.js';
import { richCase, richKeys } from './rich-system.js';
import { ALONE, at, writeScenario } from './scenarios.js';

const range = (values) => Math.max(...values) - Math.min(...values);
const anySettings = { settings: randomSettings, thermal: randomTimes, hydro: randomTimes };

/** The keys of a random system, with those settings and times. */
export function under(keys, { settings, thermal, hydro }) {
  const timed = (units, times) => units.map((unit, i) => ({ ...unit, ...times[i] }));
  const system = {
    ...keys.system,
    thermal: timed(keys.system.thermal, thermal),
    hydro: timed(keys.system.hydro, hydro),
  };
  return { ...keys, ...settings, system, span: [-30, 18] };
}

async function soundReplay(keys) {
  const run = await rolled(writeScenario(keys));
  expect(run.results.flatMap(({ replanning }) => replanning?.fallback ?? [])).toEqual([]);
  expect(run.violations).toEqual([]);
  return run;
}

/** With a dear unit in each area that can do anything, so that the load can always be met. */
function backedUp(keys) {
  const backup = ['a', 'b'].map((area) => ({ id: `backup-${area}`, area, maxMw: 300, costPerMwh: 150 }));
  const free = (units) =>
    units.map((unit) => ({ ...unit, initial: undefined, creekInflowM3s: unit.segments && 0 }));
  const { thermal, hydro } = keys.system;
  return { ...keys, system: { ...keys.system, thermal: [...free(thermal), ...backup], hydro: free(hydro) } };
}

/** Water is worth most at the top of the river, and spill leaves it. */
function withSoundValues(keys, change = () => ({})) {
  const hydro = keys.system.hydro.map((plant) => ({
    ...plant,
    bypassTo: undefined,
    spillTo: undefined,
    ...change(plant),
  }));
  const values = Object.values(keys.system.cuts[0].waterValuePerMm3).sort((a, b) => b - a);
  const cuts = [
    { constant: 0, waterValuePerMm3: Object.fromEntries(values.map((value, m) => [`p${m}`, value])) },
  ];
  return { ...keys, system: { ...keys.system, hydro, cuts } };
}

/** A plant's times of start and stop go to its generators. */
export function producing(drawn, options = {}) {
  const keys = producerKeys(under(richKeys(drawn.rich, options), drawn), drawn.producer);
  const hydro = keys.system.hydro.map(({ startMinutes, stopMinutes, ...plant }) =>
    plant.generators
      ? { ...plant, generators: plant.generators.map((own) => ({ ...own, startMinutes, stopMinutes })) }
      : { ...plant, startMinutes, stopMinutes },
  );
  return { ...keys, system: { ...keys.system, hydro } };
}

export const PROPERTIES = {
  'any operator rolls any schedule and calls its reserve, into a valid dispatch whose power adds up': [
    fc.record({
      ...anySettings,
      rich: richCase,
      producer: fc.option(producerCase, { freq: 2 }),
      operator: operatorCase,
      own: fc.option(randomSchedule, { freq: 2 }),
    }),
    async (drawn) => {
      const keys = drawn.producer ? producing(drawn) : under(richKeys(drawn.rich), drawn);
      const schedules = drawn.own ? { continuous: false, ...ALONE, own: drawn.own } : ALONE;
      const balancing = { upPerMwh: 30, downPerMwh: 20 };
      const { results, scenario } = await soundReplay({
        ...operatorKeys(keys, drawn.operator),
        schedules,
        balancing,
      });
      const { system } = scenario;
      for (const { operation, imbalances } of system.cables[0].lossFraction ? [] : results) {
        const units = ['thermal', 'hydro', 'batteries', 'renewables'].flatMap((list) =>
          Object.values(operation.piece[list] ?? {}),
        );
        const given = total(units.map(({ calledMw }) => mean(calledMw?.[0] ?? [0])));
        if (imbalances.length === 2)
          expect(total(imbalances.map(({ mw, uncoveredMw }) => mw - uncoveredMw))).toBeCloseTo(given, 3);
      }
    },
  ],

  'any operator gives valid plans of curves and of steps, which cost what their objective says': [
    fc.record({
      ...anySettings,
      rich: richCase,
      operator: operatorCase,
      stepMinutes: fc.constantFrom(0, 0, 15, 60),
    }),
    async (drawn) => {
      const keys = operatorKeys(under(richKeys(drawn.rich, { sudden: false }), drawn), drawn.operator);
      const { scenario, plan, objective, penalty, slackMwh } = await solved(writeScenario(keys), {
        stepMinutes: drawn.stepMinutes,
        gap: 0.01,
      });
      const stepped = scenario.system.thermal.some(({ costSteps }) => costSteps);
      if (slackMwh < 1e-6 && !stepped)
        expect(operatingCost(scenario.system, plan) + finalFutureCost(scenario.system, plan)).toBeCloseTo(
          objective - penalty,
          0,
        );
    },
  ],

  'any producer rolls any schedule without a fallback, into a valid dispatch': [
    fc.record({
      ...anySettings,
      rich: richCase,
      producer: producerCase,
      own: fc.option(randomSchedule, { freq: 2 }),
    }),
    async (drawn) => {
      const schedules = drawn.own ? { continuous: false, ...ALONE, own: drawn.own } : ALONE;
      await soundReplay({ ...producing(drawn), schedules, balancing: { upPerMwh: 30, downPerMwh: 20 } });
    },
  ],

  'any producer gives valid plans of curves and of steps, which cost what their objective says': [
    fc.record({
      ...anySettings,
      rich: richCase,
      producer: producerCase,
      stepMinutes: fc.constantFrom(0, 0, 15, 60),
    }),
    async (drawn) => {
      const file = writeScenario(producing(drawn, { sudden: false }));
      const { scenario, plan, objective, penalty, movementCost, slackMwh } = await solved(file, {
        stepMinutes: drawn.stepMinutes,
        gap: 0.01,
      });
      const exact = slackMwh < 1e-6 && penalty < 1e-6 && !drawn.producer.market?.trades;
      if (exact && Object.values(plan.areas).every(({ blockMissMw }) => !blockMissMw))
        expect(operatingCost(scenario.system, plan) + finalFutureCost(scenario.system, plan)).toBeCloseTo(
          objective - movementCost,
          0,
        );
    },
  ],

  'any river under orders rolls any schedule without a fallback, into a valid dispatch': [
    fc.record({
      ...anySettings,
      rich: richCase,
      producer: producerCase,
      ordered: orderedCase,
      own: fc.option(randomSchedule, { freq: 2 }),
    }),
    async (drawn) => {
      const schedules = drawn.own ? { continuous: false, ...ALONE, own: drawn.own } : ALONE;
      await soundReplay({
        ...orderedKeys(producing(drawn), drawn.ordered),
        schedules,
        balancing: { upPerMwh: 30, downPerMwh: 20 },
      });
    },
  ],

  'any river under orders gives valid plans of curves and of steps': [
    fc.record({
      ...anySettings,
      rich: richCase,
      producer: producerCase,
      ordered: orderedCase,
      stepMinutes: fc.constantFrom(0, 0, 15, 60),
    }),
    async (drawn) => {
      const keys = orderedKeys(producing(drawn, { sudden: false }), drawn.ordered, { sudden: false });
      await solved(writeScenario(keys), { stepMinutes: drawn.stepMinutes, gap: 0.01 });
    },
  ],

  'any system rolls without a fallback, into a valid dispatch': [
    fc.record({
      ...anySettings,
      rich: richCase,
      drain: fc.constantFrom(0, 0, 35),
      spillway: fc.constantFrom(undefined, 10),
    }),
    async (drawn) => {
      const keys = under(richKeys(drawn.rich), drawn);
      const hydro = keys.system.hydro.map((plant) => ({ ...plant, maxSpillM3s: drawn.spillway }));
      const inflow = keys.inflow.p0 ? { p0: (h) => keys.inflow.p0(h) - drawn.drain * Number(h > 1.2) } : {};
      await soundReplay({ ...keys, inflow, system: { ...keys.system, hydro } });
    },
  ],

  'any system rolls any schedule without a fallback, into a valid dispatch': [
    fc.record({ ...anySettings, rich: richCase, own: randomSchedule }),
    async (drawn) => {
      const schedules = { continuous: false, ...ALONE, own: drawn.own };
      const balancing = { upPerMwh: 30, downPerMwh: 20 };
      const { summary } = await soundReplay({ ...under(richKeys(drawn.rich), drawn), schedules, balancing });
      expect(summary.schedules.own.violations).toBe(0);
    },
  ],

  'any system gives valid plans of curves and of steps': [
    fc.record({ ...anySettings, rich: richCase, stepMinutes: fc.constantFrom(0, 0, 15, 60) }),
    async (drawn) => {
      await solved(writeScenario(under(richKeys(drawn.rich, { sudden: false }), drawn)), {
        stepMinutes: drawn.stepMinutes,
        gap: 0.01,
      });
    },
  ],

  'a steady system gives a steady dispatch, at steady prices': [
    fc.record({ ...anySettings, base: randomCase, full: fc.boolean() }),
    async (drawn) => {
      // Each reservoir is either too large to notice, or full and in flood.
      const lake = drawn.full
        ? { maxMm3: 2, initialMm3: 2, inflowM3s: 120 }
        : { maxMm3: 200, initialMm3: 100 };
      const keys = withSoundValues(backedUp(under(caseKeys(drawn.base), drawn)), () => lake);
      const [a, b] = drawn.base.waves.map(
        ([level]) =>
          () =>
            level,
      );
      const steady = { ...keys, load: { a, b }, inflow: {} };
      const { dispatch, summary, windows } = await soundReplay(steady);
      // To open with a unit and stop it can be the one cheapest plan, since its way down passes below its minimum.
      const changes = ({ commitment }) => commitment.thermal.some((states) => range(states) > 0);
      fc.pre(!changes(windows[0].result) || !changes(await solved(writeScenario(steady))));
      const units = [dispatch.thermal, dispatch.hydro, dispatch.cables].flatMap((list) =>
        Object.values(list),
      );
      expect(Math.max(...units.map(({ mw }) => range(mw.flat())))).toBeLessThan(1e-3);
      expect(
        Math.max(...Object.values(dispatch.areas).map(({ pricePerMwh }) => range(pricePerMwh.flat()))),
      ).toBeLessThan(1e-3);
      for (const { volumeMm3, spillM3s, waterValuePerMm3 } of Object.values(dispatch.hydro)) {
        expect(range(waterValuePerMm3.flat())).toBeLessThan(1e-2);
        expect(range(drawn.full ? volumeMm3 : spillM3s.flat())).toBeLessThan(1e-3);
      }
      expect(summary.shortfallMwh).toBe(0);
    },
  ],

  'under a perfect forecast a replay meets the load, and costs little more than one plan': [
    fc.record({ ...anySettings, base: randomCase }),
    async (drawn) => {
      const lake = ({ initialMm3, maxMm3 }) => ({ maxMm3: 40, initialMm3: 5 + (16 * initialMm3) / maxMm3 });
      const keys = {
        ...withSoundValues(backedUp(under(caseKeys(drawn.base), drawn)), lake),
        start: '2024-01-15T00:00',
        forecast: 'perfect',
        hours: 6,
      };
      // The load holds still at the end, so that the replay has nothing to prepare for that the one plan cannot see.
      const load = Object.fromEntries(
        Object.entries(keys.load).map(([id, mw]) => [id, (h) => mw(Math.min(h, 3))]),
      );
      const { objective, plan } = await solved(writeScenario({ ...keys, load }), { gap: 0.002 });
      const { summary } = await soundReplay({ ...keys, load });
      const worthMeeting =
        150 * total(Object.values(plan.areas).map(({ loadMw }) => 6 * mean(loadMw.flat())));
      expect(summary.shortfallMwh).toBe(0);
      expect(summary.cost - objective).toBeLessThan(0.02 * worthMeeting);
    },
  ],

  'nothing is spilled from a reservoir that never nears full': [
    fc.record({ ...anySettings, base: randomCase, free: fc.boolean() }),
    async (drawn) => {
      const keys = withSoundValues(under(caseKeys(drawn.base), drawn));
      const system = { ...keys.system, ...(drawn.free && { cuts: [], penalties: {} }) };
      const { dispatch, windows } = await soundReplay({ ...keys, system });
      const spilled = system.hydro.filter(({ id, maxMm3 }) => {
        // A gate moves over a whole interval, so it opens in the one in which the reservoir is expected to fill.
        const expected = windows.flatMap(({ result }) => result.plan.hydro[id].volumeMm3);
        return (
          Math.max(...dispatch.hydro[id].volumeMm3, ...expected) < 0.7 * maxMm3 &&
          Math.max(...dispatch.hydro[id].spillM3s.flat()) > 1e-5
        );
      });
      expect(spilled).toEqual([]);
    },
  ],

  "more capacity or less load never makes the optimum's shortfall worse": [
    fc.record({ ...anySettings, base: randomCase, more: fc.constantFrom('unit', 'cable', 'load') }),
    async (drawn) => {
      const keys = under(caseKeys(drawn.base), drawn);
      const { thermal, hydro, cables } = keys.system;
      // With no minimum to fall below, less load cannot make a surplus. Fuel and water are free, so only shortfall counts.
      const slack = (units) => units.map((unit) => ({ ...unit, minMw: 0, initial: undefined }));
      const system = {
        ...keys.system,
        thermal: slack(thermal).map((unit) => ({
          ...unit,
          maxMw: unit.maxMw / 2,
          costPerMwh: 0,
          startupCost: 0,
          shutdownCost: 0,
        })),
        hydro: slack(hydro).map((plant) => ({
          ...plant,
          creekInflowM3s: 0,
          segments: plant.segments.slice(0, 1),
        })),
        cuts: [],
        penalties: {},
      };
      const eased = {
        unit: {
          system: { ...system, thermal: system.thermal.map((unit) => ({ ...unit, maxMw: unit.maxMw + 7 })) },
        },
        cable: { system: { ...system, cables: [{ ...cables[0], maxMw: cables[0].maxMw + 7 }] } },
        load: { load: { a: (h) => 0.9 * keys.load.a(h), b: (h) => 0.9 * keys.load.b(h) } },
      }[drawn.more];
      const [before, after] = [
        await solved(writeScenario({ ...keys, system })),
        await solved(writeScenario({ ...keys, system, ...eased })),
      ];
      expect(after.slackMwh).toBeLessThanOrEqual(before.slackMwh + 1e-5);
    },
  ],

  'an outage that is known in time is no trip': [
    fc.record({
      ...anySettings,
      base: randomCase,
      pick: fc.nat(9),
      from: fc.integer({ min: 1, max: 60 }),
      samples: fc.integer({ min: 1, max: 20 }),
    }),
    async (drawn) => {
      const lake = () => ({ maxMm3: 20, initialMm3: 10 });
      const keys = withSoundValues(backedUp(under(caseKeys(drawn.base), drawn)), lake);
      const units = [...keys.system.thermal.slice(0, -2), ...keys.system.hydro, ...keys.system.cables];
      const [from, to] = [drawn.from, drawn.from + drawn.samples].map((samples) => isoTime(at(samples / 12)));
      const outages = [{ unit: units[drawn.pick % units.length].id, from, to }];
      const known = {
        ...keys,
        outages,
        forecast: 'perfect',
        hours: 6,
        horizon: { ...keys.horizon, hours: 4 },
      };
      for (const stepMinutes of [0, 15, 60]) {
        const { plan, problem } = await solved(writeScenario(known), { stepMinutes, gap: 0.01 });
        expect(tripsIn(problem, plan)).toEqual([]);
      }
      expect((await soundReplay(known)).summary.trips).toEqual([]);
    },
  ],
};

const seed = Number(process.env.HYDROTWIN_SEED ?? 1);
const numRuns = Number(process.env.HYDROTWIN_RUNS ?? 30);

export const WITHIN = { timeout: numRuns * 60_000 };

/** How many cases of a property CI has time for, where the full suite alone has time for all. */
export const A_FEW = 3;

/** Checks seeded draws of the cases. */
export function drawing(cases, check, runs = numRuns) {
  return fc.assert(fc.asyncProperty(cases, check), { seed, numRuns: runs, endOnFailure: true });
}

export function holds(name, runs = numRuns) {
  return drawing(...PROPERTIES[name], runs);
}

/** A test for each of the properties that `pick` accepts. Of those that are `long`, CI runs a few cases. */
export function testProperties(pick, long) {
  for (const name of Object.keys(PROPERTIES).filter(pick)) {
    test(`at any settings, ${name}`, { ...WITHIN, tags: long(name) ? ['long'] : [] }, () => holds(name));
    if (long(name)) test(`in a few cases, ${name}`, WITHIN, () => holds(name, A_FEW));
  }
}
