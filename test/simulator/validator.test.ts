import { expect, test } from 'vitest';
import { loadScenario } from '../../src/scenario/load.js';
import { validationContext } from '../../src/simulator/validator/context.js';
import { validatePlan } from '../../src/simulator/validator/validate.js';
import { at, plant, unit, writeScenario } from '../support/scenarios.js';

const steady = (value) => [0, 1, 2].map(() => [value, value, value, value]);

/** A valid plan, written out with no solver: a unit starts in the second hour. */
function example() {
  const segments = [false, true, false].map((forbidden) => ({ maxM3s: 20, mwPerM3s: 1, forbidden }));
  const system = {
    thermal: [
      unit('t', {
        minMw: 10,
        maxMw: 40,
        rampUpMwPerMin: 0.2,
        rampDownMwPerMin: 0.2,
        startupExtraRampMwPerMin: 0.9,
      }),
    ],
    hydro: [
      plant('p', {
        minMw: 5,
        segments,
        maxBypassM3s: 3,
        creekInflowM3s: 2,
        inflowM3s: 4,
        maxMm3: 1,
        initialMm3: 0.5,
      }),
    ],
    cables: [{ id: 'c', from: 'a', to: 'b', maxMw: 10, rampMwPerMin: 0.1 }],
  };
  const scenario = loadScenario(writeScenario({ system, load: { a: () => 0, b: () => 0 } }));
  const start = (from, to) => [
    [from, from, from, from],
    [from, from, to, to],
    [to, to, to, to],
  ];
  const plan = {
    knots: [0, 1, 2, 3].map(at),
    areas: {
      a: { loadMw: start(10, 30), shortfallMw: steady(0) },
      b: { loadMw: steady(5), shortfallMw: steady(0) },
    },
    thermal: { t: { mw: start(0, 20) } },
    cables: { c: { mw: steady(5) } },
    hydro: {
      p: {
        mw: steady(15),
        dischargeM3s: steady(15),
        bypassM3s: steady(1),
        spillM3s: steady(0),
        volumeMm3: [0.5, 0.464, 0.428, 0.392],
      },
    },
  };
  const { thermal, hydro } = scenario.system;
  return { plan, scenario, t: thermal[0], p: hydro[0], water: plan.hydro.p };
}

const findings = ({ scenario, plan }) =>
  validatePlan(validationContext(scenario, [[4, 4, 4]]), plan).map(
    ({ subject, rule }) => `${subject} ${rule}`,
  );

test('a valid plan that declares no commitment has no violations', () => {
  expect(findings(example())).toEqual([]);
});

const set = (target, keys) => Object.assign(target, keys);

test.each([
  ['areas.b balance', ({ plan }) => set(plan.areas.b, { loadMw: steady(5.001) })],
  ['areas.b balance', ({ plan }) => set(plan.areas.b.shortfallMw[1], { 2: Number.NaN })],
  ['areas.b kink', ({ plan }) => set(plan.areas.b.loadMw[1], { 1: 6 })],
  ['cables.c limit', ({ plan }) => set(plan.cables.c, { mw: steady(-10.1) })],
  ['cables.c ramp', ({ plan }) => set(plan.cables.c.mw[2], { 3: 7.1 })],
  ['cables.c jump', ({ plan }) => set(plan.cables.c.mw, { 2: [6, 6, 6, 6] })],
  ['cables.c kink', ({ plan }) => set(plan.cables.c.mw[1], { 1: 5.01 })],
  ['thermal.t ramp', ({ t }) => set(t, { startupExtraRampMwPerMin: 0.7 })],
  ['thermal.t ramp', ({ plan }) => set(plan.thermal.t.mw[2], { 3: 25 })],
  ['thermal.t limit', ({ t }) => set(t, { minMw: 21 })],
  ['thermal.t limit', ({ t }) => set(t, { maxMw: 19 })],
  ['thermal.t jump', ({ plan }) => set(plan.thermal.t.mw, { 2: [21, 21, 21, 21] })],
  ['thermal.t kink', ({ plan }) => set(plan.thermal.t.mw[2], { 1: 21 })],
  [
    'thermal.t minimum-time',
    ({ t }) => set(t, { minDownMinutes: 100, initial: { on: false, forMinutes: 30 } }),
  ],
  ['thermal.t initial', ({ t }) => set(t, { initial: { on: true } })],
  ['thermal.t commitment', ({ plan }) => set(plan.thermal.t, { commitment: steady(1) })],
  ['hydro.p limit', ({ p }) => set(p, { minMw: 16 })],
  ['hydro.p limit', ({ p }) => set(p, { maxBypassM3s: 0.5 })],
  ['hydro.p limit', ({ water }) => set(water, { spillM3s: steady(-1) })],
  ['hydro.p production', ({ water }) => set(water, { dischargeM3s: steady(14) })],
  ['hydro.p production', ({ water }) => set(water, { mw: steady(30), dischargeM3s: steady(30) })],
  [
    'hydro.p production',
    ({ water }) => [water.mw, water.dischargeM3s].map((curve) => set(curve[1], { 2: 45 })),
  ],
  ['hydro.p jump', ({ water }) => [water.mw, water.dischargeM3s].map((curve) => set(curve[1], { 0: 16 }))],
  ['hydro.p jump', ({ water }) => set(water.bypassM3s[1], { 0: 2 })],
  ['hydro.p jump', ({ water }) => set(water.spillM3s[1], { 0: 2 })],
  ['hydro.p creek', ({ p }) => set(p, { creekInflowM3s: 17 })],
  ['hydro.p water', ({ water }) => set(water.volumeMm3, { 3: 0.39199 })],
  [
    'hydro.p water',
    ({ water }) => set(water, { overflowM3s: steady(1), spillM3s: steady(1), bypassM3s: steady(0) }),
  ],
  ['hydro.p initial', ({ p }) => set(p, { initialMm3: 0.6 })],
  ['hydro.p initial', ({ p }) => set(p, { initial: { on: false } })],
  ['hydro.p volume', ({ p }) => set(p, { maxMm3: 0.45 })],
  ['hydro.p volume', ({ water }) => set(water.spillM3s, { 1: [0, 600, -600, 0] })],
])('finds %s (case %$)', (finding, spoil) => {
  const spoilt = example();
  spoil(spoilt);
  expect(findings(spoilt)).toContain(finding);
});

test('holds steps to their ramps, and not to continuity', () => {
  const steps = example();
  steps.plan.steps = true;
  steps.plan.thermal.t.mw[1].fill(20);
  steps.plan.areas.a.loadMw[1].fill(30);
  expect(findings(steps)).toEqual([]);
  steps.t.startupExtraRampMwPerMin = 0.1;
  expect(findings(steps)).toEqual(['thermal.t ramp']);
});
