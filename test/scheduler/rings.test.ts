// Power goes one way between two areas, and never round a ring, however dear a surplus is.
import { expect, test } from 'vitest';
import { near, rolled, solved } from '../support/in-process.js';
import { unit, writeScenario } from '../support/scenarios.js';

const cable = (id, from, to, lossFraction = 0.05) => ({ id, from, to, maxMw: 100, lossFraction });

const RINGS = {
  'two cables with losses': [cable('one', 'a', 'b'), cable('two', 'a', 'b')],
  'two that are written the opposite way': [cable('one', 'a', 'b'), cable('two', 'b', 'a')],
  'one with losses beside one without': [cable('one', 'a', 'b'), cable('two', 'a', 'b', 0)],
  'three areas': [cable('one', 'a', 'b'), cable('two', 'b', 'c'), cable('three', 'c', 'a')],
  'three areas and one loss': [
    cable('one', 'a', 'b', 0),
    cable('two', 'b', 'c'),
    cable('three', 'c', 'a', 0),
  ],
};

/** 100 MW of wind for a load of 60, all in one area. So 40 MW are curtailed, at 5 each. */
const surplus = (cables, keys = {}) =>
  writeScenario({
    system: { cables, renewables: [{ id: 'wind', area: 'a', maxMw: 100, curtailmentCostPerMwh: 5 }] },
    load: { a: () => 60, b: () => 0, ...(cables.length > 2 && { c: () => 0 }) },
    renewable: { wind: () => 100 },
    hours: 2,
    horizon: { hours: 2 },
    ...keys,
  });

const mostFlow = ({ cables }) =>
  Math.max(...Object.values(cables).flatMap(({ mw }) => mw.flat().map(Math.abs)));

test.each(Object.keys(RINGS))('no surplus is burnt in %s, and the bound proves it', async (name) => {
  for (const stepMinutes of [0, 60]) {
    const { objective, bound, plan } = await solved(surplus(RINGS[name]), { stepMinutes });
    expect([objective, bound, mostFlow(plan)]).toEqual(near([400, 400, 0], 3));
  }
});

test.each(['two cables with losses', 'three areas and one loss'])(
  'nor in a replay of %s',
  { tags: 'slow' },
  async (name) => {
    const file = surplus(RINGS[name], { hours: 1.25, span: [0, 4], forecast: 'perfect' });
    const { summary, dispatch, violations } = await rolled(file);
    expect([summary.cost, mostFlow(dispatch)]).toEqual(near([250, 0], 3));
    expect([violations, summary.fallbacks]).toEqual([[], 0]);
  },
);

test('both sides of a ring still carry power to where it is needed', async () => {
  const file = writeScenario({
    system: {
      cables: RINGS['three areas'],
      thermal: [unit('cheap', { maxMw: 300, costPerMwh: 10 }), unit('dear', { area: 'b' })],
    },
    load: { a: () => 0, b: () => 95 + 0.95 * 0.95 * 60, c: () => 0 },
    hours: 2,
  });
  const { plan, objective } = await solved(file);
  expect(['one', 'two', 'three'].map((id) => plan.cables[id].mw[0][1])).toEqual(near([100, -57, -60], 4));
  expect(objective).toBeCloseTo(2 * 160 * 10, 3);
});
