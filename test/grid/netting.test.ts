import { expect, test } from 'vitest';
import { systemSchema } from '../../src/scenario/system-schema.js';
import { topologyOf } from '../../src/scenario/topology.js';
import { loadFlow } from '../../src/simulator/grid/load-flow.js';
import { netted } from '../../src/simulator/grid/netting.js';
import { MilpBuilder } from '../../src/solver/builder.js';
import { combine, constant, ZERO } from '../../src/solver/expression.js';
import { solveMilp } from '../../src/solver/solve.js';
import { total } from '../../src/support/numbers.js';
import { seededRandom } from '../../src/support/random.js';
import { isoTime } from '../../src/support/time.js';
import { near, wasm } from '../support/in-process.js';
import { at, unit } from '../support/scenarios.js';
import { areas, BALANCING, HOURLY, line, replayed, square, triangle } from './support.js';

/** Hourly steps miss the two loads by 20 and 30 MW, in opposite directions. Neither area can serve the other more cheaply. */
const opposed = (lines, keys = {}) =>
  replayed({
    system: { lines, thermal: [unit('t', { minMw: 100, maxMw: 100 }), unit('u', { area: 'b', maxMw: 300 })] },
    load: { a: square(100, 20), b: square(100, -30) },
    balancing: { ...BALANCING, referencePerMwh: 50 },
    schedules: HOURLY,
    ...keys,
  });

test.each([
  ['a wide line', [line('ab')], 10],
  ['a line of 5 MW', [line('ab', { maxMw: 5 })], 40],
  ['no line', [], 50],
])('with %s, the premium is paid on what is left', async (_, lines, leftMw) => {
  const { summary } = await opposed(lines);
  expect(summary.imbalanceMwh.steps60).toEqual({ a: near(40), b: near(60) });
  expect(summary.nettedImbalanceMwh).toEqual({ steps60: near(2 * leftMw) });
  expect(summary.schedules.steps60.balancingCost).toBeCloseTo(leftMw * (25 + 15), 5);
});

test('each area has its control error, and the line its overload', async () => {
  const { summary, results } = await opposed([line('ab', { maxMw: 5 })]);
  expect(results[0].imbalances).toMatchObject([
    { mw: near(20), nettedMw: near(15), controlErrorMw: near(-20) },
    { mw: near(-30), nettedMw: near(-25), controlErrorMw: near(30) },
  ]);
  // Of the 10 MW too much, a takes back a quarter.
  expect(results[0].flows).toMatchObject([{ mw: near([-22.5]), overloadMw: near([17.5]) }]);
  expect(summary.overloads).toEqual({ steps60: { ab: { worstMw: near(17.5), minutes: 120 } } });
});

test('an outage that splits the synchronous area ends the netting', async () => {
  const { summary } = await opposed([line('ab')], { outages: [{ unit: 'ab', from: isoTime(at(1)) }] });
  expect(summary.nettedImbalanceMwh.steps60).toBeCloseTo(10 + 50, 5);
});

test('a settlement period nets in time what the lines left', async () => {
  const balancing = { ...BALANCING, settlementMinutes: 15 };
  const { summary } = await opposed([line('ab')], { balancing });
  expect(summary.schedules.steps60.balancingCost).toBeCloseTo(10 * (25 + 15), 5);
});

test('called reserve crosses a mesh as far as its fullest line allows', async () => {
  const { results, summary } = await replayed({
    system: {
      ...triangle({ maxMw: 210 }),
      reserves: [{ id: 'up', direction: 'up', requiredMw: 100, units: ['cheap'] }],
    },
    load: { c: square(300, 60) },
    balancing: BALANCING,
    callReserve: true,
    schedules: HOURLY,
  });
  // The direct line has 10 MW to spare, and takes two thirds.
  expect(results[0].imbalances.map(({ uncoveredMw }) => uncoveredMw)).toEqual(near([0, 0, 45]));
  expect(results[0].imbalances.map(({ controlErrorMw }) => controlErrorMw)).toEqual(near([15, 0, -60]));
  expect(summary.reserveProducts.up.steps60.calledMwh).toBeCloseTo(15, 5);
});

/** The most that can cancel, by angles and by HiGHS. */
async function mostCancelled(system, rangesMw, lackMw) {
  const builder = new MilpBuilder();
  const angles = Object.fromEntries(system.areas.map(({ id }) => [id, builder.variable(-1e6, 1e6)]));
  const flows = system.lines.map(({ from, to, reactance }, l) => {
    const flow = builder.variable(...rangesMw[l]);
    if (reactance)
      builder.equal(
        combine([
          [reactance, flow],
          [-1, angles[from]],
          [1, angles[to]],
        ]),
        ZERO,
      );
    return flow;
  });
  for (const [a, { id }] of system.areas.entries()) {
    const cancelled = builder.variable(0, Math.abs(lackMw[a]));
    builder.addCost(-1, cancelled);
    const arriving = system.lines.map(({ from, to }, l) => [
      Number(to === id) - Number(from === id),
      flows[l],
    ]);
    builder.equal(combine([...arriving, [-Math.sign(lackMw[a]), cancelled]]), constant(0));
  }
  return -(await solveMilp(wasm, builder.build(), { seconds: 60 })).solution.objective;
}

test.each([true, false])(
  'on random networks it cancels as much as HiGHS finds (reactances: %s)',
  async (isMeshed) => {
    const random = seededRandom(25);
    for (let round = 0; round < 60; round++) {
      const ids = [...'abcdefghijkl'.slice(0, 3 + (round % 10))];
      const pairs = ids.flatMap((from, i) =>
        ids.slice(i + 1).flatMap((to) => (random() < 0.35 ? from + to : [])),
      );
      const lines = pairs.map((id) => line(id, isMeshed ? { reactance: 0.01 + random() } : {}));
      const system = systemSchema.parse({ areas: areas(...ids), lines });
      const rangesMw = lines.map(() => [-30 * random(), random() < 0.2 ? 0 : 30 * random()]);
      const lackMw = ids.map(() => 100 * (random() - 0.5));
      const topology = topologyOf(system);
      const { leftMw, lines: after } = netted(
        { system, topology, rangesMw, flowsMw: lines.map(() => 0) },
        lackMw,
      );
      const cancelled = total(lackMw.map((mw, a) => Math.abs(mw) - Math.abs(leftMw[a])));
      expect(cancelled).toBeCloseTo(await mostCancelled(system, rangesMw, lackMw), 4);
      expect(
        after.flowsMw.filter((mw, l) => mw < rangesMw[l][0] - 1e-4 || mw > rangesMw[l][1] + 1e-4),
      ).toEqual([]);
      if (isMeshed)
        expect(after.flowsMw).toEqual(
          near(
            loadFlow(
              system,
              topology,
              leftMw.map((mw, a) => mw - lackMw[a]),
            ),
            4,
          ),
        );
    }
  },
);
