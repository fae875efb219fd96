import { expect, test } from 'vitest';
import { loadScenario } from '../../src/scenario/load.js';
import { validationContext } from '../../src/simulator/validator/context.js';
import { validatePlan } from '../../src/simulator/validator/validate.js';
import { at, plant, unit, writeScenario } from '../support/scenarios.js';

const steps = (...values) => values.map((value) => [value, value, value, value]);
const steady = (value) => steps(value, value, value);
const set = (target, keys) => Object.assign(target, keys);

const file = writeScenario({
  system: {
    areas: [{ id: 'a' }, { id: 'b', reserveUpMw: 6 }],
    thermal: [
      unit('t', { minMw: 10, maxMw: 40, rampUpMwPerMin: 0.3, mustRun: true }),
      unit('idle', { minMw: 5 }),
    ],
    hydro: [
      plant('p', { minMw: 5, startupCost: 1, dischargeTo: 'low', travelMinutes: 90 }),
      { id: 'low', maxMm3: 9, initialMm3: 1, maxReleaseM3s: 5, dischargeTo: 'run' },
      plant('run', { maxMm3: 0, initialMm3: 0 }),
    ],
    pumps: [{ id: 'lift', area: 'a', to: 'p', maxMw: 10, mwPerM3s: 2 }],
    renewables: [{ id: 'w', area: 'a', maxMw: 9 }],
    batteries: [{ id: 'cell', area: 'a', maxMw: 5, maxMwh: 10, initialMwh: 9, dischargeEfficiency: 0.8 }],
    cables: [{ id: 'c', from: 'a', to: 'b', maxMw: 20, maxReverseMw: 1, lossFraction: 0.1 }],
  },
  load: { a: () => 0, b: () => 0 },
});

/** A valid plan with every kind of unit, written out with no solver. */
function example() {
  const scenario = loadScenario(file);
  const water = (mw, m3s, volumeMm3) => ({
    mw: steady(mw),
    dischargeM3s: steady(m3s),
    bypassM3s: steady(0),
    spillM3s: steady(0),
    volumeMm3,
  });
  const plan = {
    knots: [0, 1, 2, 3].map(at),
    areas: {
      a: { loadMw: steady(20 + 20 + 5 + 4 + 2 - 10 - 10), shortfallMw: steady(0) },
      b: { loadMw: steady(9), shortfallMw: steady(0), reserveUpMw: steady(6) },
    },
    thermal: {
      t: { mw: steady(20), commitment: steady(1), reserveUpMw: steady(4) },
      idle: { mw: steady(0), commitment: steady(0) },
    },
    cables: { c: { mw: steady(10), reserveUpMw: steady(6) } },
    hydro: {
      p: { ...water(20, 20, [50, 49.946, 49.892, 49.838]), commitment: steady(1), reserveUpMw: steady(1) },
      low: water(0, 5, [1, 0.982, 1, 1.054]),
      run: water(5, 5, [0, 0, 0, 0]),
    },
    pumps: { lift: { mw: steady(10) } },
    renewables: { w: { mw: steady(4), availableMw: steady(6) } },
    batteries: { cell: { mw: steady(2), energyMwh: [9, 6.5, 4, 1.5], reserveUpMw: steady(1) } },
  };
  const units = Object.values(scenario.system)
    .flat()
    .filter((item) => item?.id);
  return { plan, scenario, of: Object.fromEntries(units.map((item) => [item.id, item])) };
}

const findings = ({ scenario, plan }) =>
  validatePlan(validationContext(scenario, steady(0)), plan).map(({ subject, rule }) => `${subject} ${rule}`);
const out =
  (name, maxMw) =>
  ({ scenario }) =>
    set(scenario, { outages: [{ unit: name, from: at(1.25), to: at(1.5), maxMw }] });

test('a valid plan with every kind of unit has no violations', () => {
  expect(findings(example())).toEqual([]);
});

test.each([
  ['thermal.idle must-run', ({ of }) => set(of.idle, { mustRun: true })],
  ['hydro.low water', ({ of }) => set(of.p, { travelMinutes: 85 })],
  ['hydro.low water', ({ of }) => set(of.p, { priorM3s: { discharge: 1 } })],
  // It is 0.009 Mm³ lower half an hour after the knot, when the water comes.
  [
    'hydro.low volume',
    ({ plan, of }) => [
      set(of.low, { initialMm3: 0.02 }),
      set(plan.hydro.low, { volumeMm3: [0.02, 0.002, 0.02, 0.074] }),
    ],
  ],
  ['hydro.low limit', ({ of }) => set(of.low, { maxReleaseM3s: 4 })],
  ['hydro.low jump', ({ plan }) => set(plan.hydro.low, { dischargeM3s: steps(5, 4, 4) })],
  ['hydro.run volume', ({ plan }) => set(plan.hydro.run, { mw: steady(6), dischargeM3s: steady(6) })],
  ['hydro.p commitment', ({ plan }) => set(plan.hydro.p, { commitment: steady(0) })],
  ['hydro.p water', ({ of }) => set(of.lift, { mwPerM3s: 2.1 })],
  ['pumps.lift limit', ({ of }) => set(of.lift, { maxMw: 9 })],
  ['pumps.lift jump', ({ plan }) => set(plan.pumps.lift, { mw: steps(10, 9, 9) })],
  ['renewables.w limit', ({ plan }) => set(plan.renewables.w.availableMw[1], { 2: 3.9 })],
  ['batteries.cell energy', ({ of }) => set(of.cell, { dischargeEfficiency: 0.81 })],
  ['batteries.cell energy', ({ of }) => set(of.cell, { minMwh: 2 })],
  ['batteries.cell initial', ({ of }) => set(of.cell, { initialMwh: 8 })],
  ['batteries.cell limit', ({ of }) => set(of.cell, { maxMw: 1.9 })],
  ['batteries.cell direction', ({ plan }) => set(plan.batteries.cell.mw[0], { 3: -1 })],
  ['areas.b balance', ({ of }) => set(of.c, { lossFraction: 0.11 })],
  ['cables.c limit', ({ plan }) => set(plan.cables.c, { mw: steady(-2) })],
  ['cables.c direction', ({ plan }) => set(plan.cables.c.mw[2], { 3: -1 })],
  ['thermal.t outage', out('thermal.t', 19)],
  ['thermal.t outage', out('thermal.t', 23)],
  ['hydro.run outage', out('hydro.run', 0)],
  ['cables.c outage', out('cables.c', 15)],
  ['thermal.t jump', ({ plan }) => set(plan.thermal.t, { mw: steps(20, 12, 12) })],
  [
    'thermal.t jump',
    ({ plan }) => [
      set(plan.thermal.t, { mw: steps(20, 25, 25) }),
      set(plan, { outages: [{ unit: 'thermal.t', from: at(1), maxMw: 30 }] }),
    ],
  ],
  ['thermal.t reserve', ({ of }) => set(of.t, { maxMw: 23 })],
  ['thermal.t reserve', ({ of }) => set(of.t, { rampUpMwPerMin: 0.26 })],
  ['thermal.t reserve', ({ plan }) => set(plan.thermal.t.mw[2], { 3: 21 })],
  ['thermal.idle reserve', ({ plan }) => set(plan.thermal.idle, { reserveUpMw: steady(1) })],
  ['hydro.p reserve', ({ plan }) => set(plan.hydro.p, { reserveDownMw: steady(16) })],
  ['hydro.run reserve', ({ plan }) => set(plan.hydro.run, { reserveUpMw: steady(1) })],
  ['batteries.cell reserve', ({ of }) => set(of.cell, { minMwh: 1.4 })],
  ['cables.c reserve', ({ of }) => set(of.c, { maxMw: 15 })],
  ['cables.c reserve', ({ of }) => set(of.c, { maxReserveMw: 5 })],
  ['areas.b reserve', ({ plan }) => set(plan.areas.b, { reserveUpMw: steady(7) })],
  ['areas.a reserve', ({ plan }) => set(plan.thermal.t, { reserveUpMw: steady(3) })],
])('finds %s (case %$)', (finding, spoil) => {
  const spoilt = example();
  spoil(spoilt);
  expect(findings(spoilt)).toContain(finding);
});
