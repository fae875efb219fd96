import { expect, test } from 'vitest';
import { between, everywhere, flat, integralOf, roll, solve } from '../support/features.js';
import { near } from '../support/in-process.js';
import { plant, unit, waterWorth } from '../support/scenarios.js';

const gas = unit('gas');
const MM3 = 0.0036;

test.each([0, 60])(
  'free wind goes before free water and a full battery (steps of %i)',
  async (stepMinutes) => {
    const system = {
      hydro: [plant('p')],
      renewables: [{ id: 'w', area: 'a', maxMw: 100 }],
      batteries: [{ id: 'b', area: 'a', maxMw: 10, maxMwh: 20, initialMwh: 10, chargeEfficiency: 0.5 }],
    };
    const { plan, objective } = await solve(
      { system, load: flat(30), renewable: { w: () => 80 } },
      { stepMinutes },
    );
    everywhere(plan.hydro.p.mw, 0);
    everywhere(plan.hydro.p.spillM3s, 0);
    expect([objective, plan.batteries.b.energyMwh]).toEqual(near([0, [10, 15, 20, 20, 20]]));
  },
);

test.each([0, 15])(
  'two cables between two areas never flow against each other (steps of %i)',
  async (stepMinutes) => {
    const cables = [
      { id: 'out', from: 'a', to: 'b', maxMw: 90 },
      { id: 'back', from: 'b', to: 'a', maxMw: 90 },
    ];
    const { plan } = await solve(
      { system: { thermal: [gas], cables }, load: { a: () => 10, b: () => 20 } },
      { stepMinutes },
    );
    expect(
      Math.min(...plan.cables.out.mw.flat(), ...plan.cables.back.mw.flat().map((mw) => -mw)),
    ).toBeGreaterThan(-1e-6);
  },
);

test('a reservoir fills before it spills', async () => {
  const system = {
    hydro: [plant('p', { maxMw: 10, maxMm3: 400 * MM3, initialMm3: 200 * MM3, inflowM3s: 110 })],
    thermal: [gas],
  };
  const { dispatch } = await roll({ system, load: flat(30), hours: 5, replanMinutes: 20 });
  everywhere(between(dispatch, dispatch.hydro.p.spillM3s, 0, 1), 0);
  everywhere(between(dispatch, dispatch.hydro.p.spillM3s, 3, 5), 100);
  expect(dispatch.hydro.p.volumeMm3.at(-1)).toBeCloseTo(400 * MM3, 8);
});

test('a minimum flow is kept for as long as the water lasts', async () => {
  const system = { hydro: [plant('p', { initialMm3: 25 * MM3, minFlowM3s: 10 })], thermal: [gas] };
  const { plan } = await solve({ system, load: flat(30), hours: 6 });
  everywhere(between(plan, plan.hydro.p.dischargeM3s, 0, 2), 10);
});

test('equal units keep the load that they have', async () => {
  const thermal = ['one', 'two', 'three'].map((id) => unit(id, { maxMw: 50 }));
  const { dispatch } = await roll({ system: { thermal }, load: flat(70), hours: 3, replanMinutes: 10 });
  for (const { mw } of Object.values(dispatch.thermal)) everywhere(mw, mw[0][0]);
});

test('scarce water and spare charge are not put off for ever', async () => {
  const system = {
    hydro: [plant('p', { initialMm3: 40 * MM3 })],
    batteries: [{ id: 'b', area: 'a', maxMw: 30, maxMwh: 30, initialMwh: 30, finalMwh: 5 }],
    thermal: [gas],
    cuts: waterWorth({ p: 10 }),
  };
  const { dispatch } = await roll({
    system,
    load: flat(80),
    hours: 5,
    horizon: { hours: 3 },
    replanMinutes: 20,
  });
  expect([integralOf(dispatch, dispatch.hydro.p.mw), dispatch.batteries.b.energyMwh.at(-1)]).toEqual(
    near([40, 5], 4),
  );
});

test('a unit that is free to start is started, and one that is not waits', async () => {
  const spare = (id, keys) => unit(id, { costPerMwh: 90, initial: { on: false }, ...keys });
  const thermal = [
    gas,
    spare('free'),
    spare('dear', { startupCost: 1 }),
    spare('hungry', { noLoadCostPerHour: 1 }),
  ];
  const { commitment, objective } = await solve({ system: { thermal }, load: flat(30), hours: 3 });
  expect(commitment.thermal.map((on) => on.join(''))).toEqual(['1111', '0111', '0000', '0000']);
  expect(objective).toBeCloseTo(3 * 30 * 50, 6);
});
