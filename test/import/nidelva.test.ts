/**
 * @module-tag slow
 * @module-tag long
 */
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { json } from '../support/cli.js';
import { DATA, scratch } from '../support/files.js';
import { operatorsDay } from '../support/scenarios.js';

const DAY = '2019-01-15';

test.skipIf(!DATA)('the whole Nea-Nidelva river is imported, and replays a January day', async () => {
  const source = join(DATA, 'nve/dataset_detd_NIDELVA_H.json');
  const river = await json(['import', source, '--date', DAY, '--inflow-share', 0.35, '--out', scratch()]);
  expect(river).toMatchObject({ modules: 25, plants: 18, reservoirs: 14, areas: ['NO3'], warnings: [] });
  expect(Math.round(river.capacityMw)).toBe(677);

  const load = { NO3: { file: `${DATA}/nyiso/pal/201901*pal.csv`, column: 'MILLWD', peakMw: 500 } };
  const summary = await json([
    'replay',
    operatorsDay(DAY, { system: river.file, forecast: 'learned', load, schedules: { steps15: false } }),
  ]);
  expect(summary).toMatchObject({ steps: 288, fallbacks: 0, violations: 0 });
  expect(summary.schedules.steps60).toMatchObject({ fallbacks: 0, violations: 0 });
  expect(summary.shortfallMwh).toBeLessThan(0.01);
});
