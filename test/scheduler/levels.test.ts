// The dynamic programme over hydro levels drops most paths early, and must still find the cheapest.
import { expect, test } from 'vitest';
import { areaMarket } from '../../src/scheduler/search/levels/area-market.js';
import { LevelPaths } from '../../src/scheduler/search/levels/level-path.js';
import { offersOf } from '../../src/scheduler/search/levels/offers.js';
import { PlantSteps } from '../../src/scheduler/search/levels/plant-steps.js';
import { pricesOf } from '../../src/scheduler/search/levels/prices.js';
import { relaxedDomain } from '../../src/scheduler/search/moves/thermal.js';
import { Scheduling } from '../../src/scheduler/search/scheduling.js';
import { total } from '../../src/support/numbers.js';
import { problemOf, wasm } from '../support/in-process.js';
import { plant, unit, waterWorth, writeScenario } from '../support/scenarios.js';

const HOURS = 4;
const lake = (id, keys) =>
  plant(id, {
    maxMm3: 100,
    initialMm3: 50,
    minMw: 20,
    maxMw: 76,
    segments: [
      { maxM3s: 40, mwPerM3s: 1 },
      { maxM3s: 40, mwPerM3s: 0.9 },
    ],
    ...keys,
  });

async function marketOf(keys) {
  const { problem } = problemOf(
    writeScenario({
      system: {
        thermal: [unit('gas', { costPerMwh: 90 })],
        hydro: ['p', 'q', 'r'].map((id) => lake(id, keys)),
        cuts: waterWorth({ p: 30, q: 33, r: 36 }),
      },
      load: { a: (hours) => 100 + 70 * Math.sin(1.3 * hours) },
      hours: HOURS,
      horizon: { hours: HOURS },
    }),
  );
  const session = new Scheduling(wasm, { problem, goal: 'roll', seconds: 60 }, {}).session(problem);
  const { solved } = await session.solve(relaxedDomain(problem), { by: 'relaxing' });
  return areaMarket(problem, 0, pricesOf(solved), 0);
}

/** All the ways to give each hour one of three levels. */
const ALL_PATHS = Array.from({ length: 3 ** HOURS }, (_, n) =>
  Array.from({ length: HOURS }, (_, h) => Math.floor(n / 3 ** h) % 3),
);

test.each([
  ['that start at once', {}],
  ['that pay to start', { startupCost: 150, shutdownCost: 40 }],
])('a pair of plants %s gets the cheapest of all its levels', async (_, keys) => {
  const market = await marketOf(keys);
  const offers = offersOf(market);
  const steps = market.plants.map((_, i) => new PlantSteps(market, offers, i));
  const pathsOf = (levels) => new LevelPaths(market, offers, steps, levels, { miss: 150, jump: 30 });
  function costOf(levels) {
    const { mismatch, present } = pathsOf(levels);
    return total([...mismatch, ...present.flatMap(({ step, least }) => [...step, ...least])]);
  }
  for (const third of [ALL_PATHS[0], ALL_PATHS[40], ALL_PATHS[12]]) {
    const cheapest = Math.min(...ALL_PATHS.flatMap((p) => ALL_PATHS.map((q) => costOf([p, q, third]))));
    const levels = [[...ALL_PATHS[40]], [...ALL_PATHS[80]], third];
    const before = costOf(levels);
    const saved = pathsOf(levels).improve([0, 1]);
    expect(saved).toBeGreaterThan(1);
    expect(costOf(levels)).toBeCloseTo(cheapest, 4);
    expect(before - saved).toBeCloseTo(cheapest, 4);
  }
});
