// Standing loss, cyclic stores, targets, and costs on farms and cables.
import { expect, test } from 'vitest';
import { loadScenario } from '../../src/scenario/load.js';
import { operatingCost } from '../../src/simulator/cost.js';
import { validatePlan } from '../../src/simulator/validator/validate.js';
import { isoTime } from '../../src/support/time.js';
import { HOURLY, replayed } from '../delivery/support.js';
import { json } from '../support/cli.js';
import { scratch } from '../support/files.js';
import { near, solved } from '../support/in-process.js';
import { at, unit, writeScenario } from '../support/scenarios.js';

const cell = (keys) => ({ id: 'cell', area: 'a', maxMw: 50, maxMwh: 100, ...keys });
const withCell = (keys, costPerMwh = 50) => ({
  system: { thermal: [unit('t', { costPerMwh })], batteries: [cell(keys)] },
  load: { a: () => 50 },
  hours: 2,
});

test.each([0, 60, 15])(
  'an idle battery loses its share each hour (steps of %i minutes)',
  async (stepMinutes) => {
    const keys = withCell({ maxMw: 0, initialMwh: 100, finalMwh: 0, standingLossPerHour: 0.1 });
    const { plan, context } = await solved(writeScenario(keys), { stepMinutes });
    expect(plan.batteries.cell.energyMwh.at(-1)).toBeCloseTo(81, 6);
    const lossless = loadScenario(writeScenario(withCell({ maxMw: 0, initialMwh: 100 }))).system;
    expect(validatePlan({ ...context, system: lossless }, plan)[0].rule).toBe('energy');
  },
);

test('the simulator takes the same loss, also below the minimum, which is then a breach', async () => {
  const keys = withCell({ maxMw: 0, minMwh: 85, initialMwh: 100, finalMwh: 0, standingLossPerHour: 0.1 });
  const { dispatch, summary } = await replayed({ ...keys, schedules: HOURLY });
  expect(dispatch.batteries.cell.energyMwh.at(-1)).toBeCloseTo(81, 6);
  expect(summary.breaches).toMatchObject([{ limit: 'minMwh', worst: near(4) }]);
});

test('solve chooses what a cyclic battery opens with, unless that is given', { tags: 'slow' }, async () => {
  const costs = async (keys) => {
    const file = writeScenario({
      ...withCell({ cyclic: true, ...keys }, (h) => (h < 1 ? 90 : 10)),
      schedules: HOURLY,
    });
    const { objective, schedules } = await json(['solve', file, '--out', scratch()]);
    return [objective, schedules.steps60.storageCost];
  };
  expect(await costs({})).toEqual(near([100 * 10, 0]));
  expect(await costs({ initialMwh: 20 })).toEqual(near([30 * 90 + 70 * 10, 0]));
});

test('a target holds at its time, and one that is out of reach is a breach', async () => {
  const targets = (minMwh) => [{ time: isoTime(at(0.5)), minMwh }];
  const run = (minMwh) =>
    replayed({ ...withCell({ initialMwh: 0, costPerMwh: 1, targets: targets(minMwh) }), schedules: HOURLY });
  const [met, missed] = [await run(20), await run(40)];
  expect([met.dispatch.batteries.cell.energyMwh[6], met.summary.breaches]).toEqual([near(20), []]);
  expect(missed.summary.breaches).toMatchObject([{ limit: 'targets', worst: near(15) }]);
  expect(missed.summary.schedules.steps60.breachCost).toBeCloseTo(15 * 1000, 3);
});

test.each([0, 60])(
  'farms and cables are used while they cost less (steps of %i minutes)',
  async (stepMinutes) => {
    const costOf = async (farm, cable) => {
      const file = writeScenario({
        system: {
          thermal: [unit('t', { area: 'b', costPerMwh: 30 })],
          renewables: [{ id: 'wind', area: 'a', maxMw: 60, ...farm }],
          cables: [{ id: 'c', from: 'b', to: 'a', maxMw: 100, ...cable }],
        },
        load: { a: () => 0, b: () => 50 },
        renewable: { wind: () => 60 },
        hours: 2,
      });
      const { objective, plan, scenario } = await solved(file, { stepMinutes });
      expect(operatingCost(scenario.system, plan)).toBeCloseTo(objective, 4);
      return objective / 100;
    };
    expect(await costOf({ costPerMwh: 5 }, { costPerMwh: 20 })).toBeCloseTo(25, 6);
    expect(await costOf({ costPerMwh: 15 }, { costPerMwh: 20 })).toBeCloseTo(30, 6);
    expect(
      await costOf({ costPerMwh: (h) => (h < 1 ? 2 : 8) }, { costPerMwh: 20, reverseCostPerMwh: 3 }),
    ).toBeCloseTo(8, 6);
  },
);

test('a replay pays for what a farm really gave, and sums the energy by carrier', async () => {
  const { summary, output } = await replayed({
    system: {
      thermal: [unit('t', { costPerMwh: 30 })],
      renewables: [{ id: 'mill', area: 'a', maxMw: 60, costPerMwh: 4, carrier: 'wind' }],
    },
    load: { a: () => 80 },
    renewable: { mill: (h) => (h < 0 ? 20 : 35) },
    forecast: 'learned',
    schedules: HOURLY,
  });
  const thermal = output('steps60', 't').reduce((sum, mw) => sum + mw / 12, 0);
  expect(summary.carrierMwh).toEqual({ steps60: { thermal: near(thermal), wind: near(70) } });
  expect(summary.cost).toBeCloseTo(30 * thermal + 4 * 70, 4);
});

test.each([
  [{}, /initialMwh: is missing; give it, or cyclic: true/],
  [{ cyclic: true, finalMwh: 5 }, /finalMwh: has no use with cyclic/],
  [{ initialMwh: 0, costPerMwh: -1 }, /costPerMwh: must not be negative when chargeCostPerMwh is added/],
  [
    { initialMwh: 0, targets: [{ time: '2024-01-15T07:00', minMwh: 1 }] },
    /time: must be a time .* with its offset/,
  ],
  [{ initialMwh: 0, targets: [{ time: '2024-01-15T07:00Z', minMwh: 101 }] }, /minMwh: is above/],
])('a battery that cannot be is refused: %#', (keys, message) => {
  expect(() => loadScenario(writeScenario(withCell(keys)))).toThrow(message);
});
