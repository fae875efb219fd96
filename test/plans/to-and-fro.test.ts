import { expect, test } from 'vitest';
import { mean, total } from '../../src/support/numbers.js';
import { flat, roll } from '../support/features.js';

const efficiency = [{ m3s: [8, 20, 26], fraction: [0.86, 0.93, 0.91] }];
const station = (id, initialMm3) => ({
  ...{ id, area: 'a', maxMm3: 4, initialMm3, levels: { mm3: [0, 4], m: [495, 505] }, tailwaterM: 300 },
  generators: [{ id: 'unit', minMw: 15, maxMw: 45, startMinutes: 5, efficiency }],
});
const reserves = ['up', 'down'].map((direction) => ({ id: direction, direction, requiredMw: 2 }));
const cuts = [{ constant: 0, waterValuePerMm3: { east: 20_000, west: 20_000 } }];

test('two like plants with reserve do not trade places for a centimetre of head', async () => {
  const system = { hydro: [station('east', 3), station('west', 3)], reserves, cuts };
  const keys = {
    system,
    load: flat(60),
    hours: 2,
    horizon: { hours: 4 },
    replanMinutes: 15,
    schedules: { steps60: false },
  };
  for (const [name, { hydro }] of (await roll(keys, { rivals: true })).dispatches) {
    const mw = hydro['east.unit'].mw.map(mean);
    expect(total(mw.slice(1).map((own, i) => Math.abs(own - mw[i]))), name).toBeLessThan(0.5);
  }
});
