import { expect, test } from 'vitest';
import { loadScenario } from '../../src/scenario/load.js';
import { validationContext } from '../../src/simulator/validator/context.js';
import { checkWater } from '../../src/simulator/validator/water.js';
import { SAMPLE } from '../../src/support/time.js';
import { plant, START, writeScenario } from '../support/scenarios.js';

const flat = (value) => [[value, value, value, value]];

/** One step below a weir that began to spill at the very end of the sample before. */
function faultsOf(dischargeM3s, spillM3s) {
  const hydro = [
    plant('weir', { spillTo: 'river', travelMinutes: 5 }),
    plant('river', { maxMm3: 0, initialMm3: undefined }),
  ];
  const context = validationContext(loadScenario(writeScenario({ system: { hydro } })), [[0], [0]]);
  const still = { mw: flat(0), dischargeM3s: flat(0), bypassM3s: flat(0), spillM3s: flat(0) };
  const river = { mw: flat(dischargeM3s), dischargeM3s: flat(dischargeM3s), spillM3s: flat(spillM3s) };
  const plan = {
    steps: true,
    knots: [START, START + SAMPLE],
    hydro: { weir: { ...still, volumeMm3: [50, 50] }, river: { ...still, ...river, volumeMm3: [0, 0] } },
  };
  const underWay = { time: START, transit: [{ spillM3s: [[0, 0, 0, 40]] }, {}] };
  return [...checkWater({ ...context, underWay }, plan)].map(({ message }) => message);
}

test('a step with no storage may spill the mean of water that comes unevenly, but not run on it', () => {
  expect(faultsOf(0, 10)).toEqual([]);
  expect(faultsOf(10, 0)).toEqual(['takes 10 m³/s more than comes, and has no storage']);
});
