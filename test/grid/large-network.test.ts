/** @module-tag slow */
// A triangle whose sides are split into parallel lines is the same grid, but it is solved as a large network.
import { expect, test } from 'vitest';
import { isLargeNetwork } from '../../src/scheduler/problem/network.js';
import { isoTime } from '../../src/support/time.js';
import { near, rolled, solved } from '../support/in-process.js';
import { at, writeScenario } from '../support/scenarios.js';
import { triangle } from './support.js';

const MANY = 70;

function split(parts, { batteries = [], ...keys } = {}) {
  const { areas, lines, thermal } = triangle({ maxMw: 190 });
  const system = {
    areas,
    lines: lines.flatMap((side) =>
      Array.from({ length: parts }, (_, n) => ({ ...side, id: side.id + n, maxMw: side.maxMw / parts })),
    ),
    thermal: thermal.map((own) => ({ ...own, mustRun: true })),
    renewables: [{ id: 'wind', area: 'a', maxMw: 400 }],
    batteries,
  };
  return writeScenario({
    system,
    load: { c: (h) => 300 + 70 * Math.sin(h) },
    renewable: { wind: (h) => 220 + 120 * Math.cos(h) },
    hours: 6,
    ...keys,
  });
}

const QUICK = { gap: null };
const both = async (keys, options) => [
  await solved(split(1, keys), options),
  await solved(split(MANY, keys), { ...options, ...QUICK }),
];

test.each([0, 60])('has the same optimum and prices (steps of %i minutes)', async (stepMinutes) => {
  const [small, large] = await both({}, { stepMinutes });
  expect([small, large].map(({ problem }) => isLargeNetwork(problem))).toEqual([false, true]);
  expect(large.bound).toEqual(stepMinutes ? near(large.objective) : -Infinity);
  expect(large.objective).toBeCloseTo(small.objective, 4);
  expect(large.plan.areas.c.pricePerMwh).toEqual(near(small.plan.areas.c.pricePerMwh, 4));
  expect(Math.max(...large.plan.areas.c.pricePerMwh.flat())).toBeGreaterThan(40);
});

test("a farm's outage begins and ends with a jump", async () => {
  const outages = [{ unit: 'wind', from: isoTime(at(2)), to: isoTime(at(4)), maxMw: 50 }];
  const batteries = [{ id: 'cell', area: 'a', maxMw: 200, maxMwh: 400, initialMwh: 200 }];
  const large = await solved(split(MANY, { outages, batteries }), QUICK);
  const { mw } = large.plan.renewables.wind;
  expect([mw[1][3] > 100, mw[2][0]]).toEqual([true, near(50)]);
  expect(large.slackMwh).toBeCloseTo(0, 6);
});

test('a battery that is held smooth costs little more, and a gap that is asked for is proven without that', async () => {
  const cell = { id: 'cell', area: 'c', maxMw: 30, maxMwh: 60, initialMwh: 30, chargeEfficiency: 0.9 };
  const [small, large] = await both({ batteries: [cell] }, { gap: 0.001 });
  expect(large.objective / small.objective).toBeGreaterThan(0.999);
  expect(large.objective / small.objective).toBeLessThan(1.01);
  const proven = await solved(split(MANY, { batteries: [cell] }), { gap: 0.001 });
  expect(proven.bound).toBeLessThanOrEqual(small.objective + 1e-6);
  expect(proven.objective).toBeLessThan(large.objective);
});

test('rolls into a valid dispatch at the same cost', async () => {
  const keys = { hours: 1, horizon: { hours: 3 }, span: [-26, 6] };
  const [small, large] = [await rolled(split(1, keys)), await rolled(split(MANY, keys))];
  expect(large.violations).toEqual([]);
  expect(large.summary.warnings).toContainEqual(expect.stringMatching(/proved no useful bound/));
  expect(large.summary.cost / small.summary.cost).toBeCloseTo(1, 3);
});
