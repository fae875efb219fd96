import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { expect, test } from 'vitest';
import { check, loadScenario, replay, solve } from '../../src/index.js';
import { OutputFolder } from '../../src/metrics/files.js';
import { pointsOf } from '../../src/metrics/points.js';
import { writeFiles } from '../support/files.js';
import { near } from '../support/in-process.js';
import { unit, writeScenario } from '../support/scenarios.js';
import { BALANCING, HOURLY, ramp, replayed } from './support.js';

const keys = {
  system: { thermal: [unit('=t', { rampUpMwPerMin: 3, rampDownMwPerMin: 3 })] },
  load: { a: (h) => (h < 1 ? 40 : 160) },
  balancing: BALANCING,
  hours: 2,
  span: [-30, 9],
  schedules: { ...HOURLY, ramped: { shape: 'steps', stepMinutes: 60, rampMinutes: 10 } },
};
const rowsOf = (folder, name) => parse(readFileSync(join(folder, name)), { columns: true, cast: true });

test('a replay writes set-points and deliveries, and its dispatches pass the check', {
  tags: 'slow',
}, async () => {
  const [scenario, out] = [loadScenario(writeScenario(keys)), writeFiles({})];
  const summary = await replay(scenario, { out });
  const [units, imbalances] = ['dispatch.csv', 'imbalance.csv'].map((name) => rowsOf(out, name));
  expect(units).toHaveLength(48);
  expect(Object.entries(units[22])).toEqual(
    Object.entries({
      ...{ time: '2024-01-15T00:55:00Z', schedule: 'steps60', kind: 'thermal', unit: "'=t", area: 'a' },
      ...{ scheduledMw: near(40), deliveredMw: near(92.5), calledMw: 0 },
    }),
  );
  expect(imbalances[22]).toMatchObject({
    mw: near(-52.5),
    structuralMw: near(-52.5),
    deliveryMw: near(-52.5),
  });
  expect(summary.deliveryMwh).toEqual({ steps60: { a: near(20) }, ramped: { a: near(15) } });
  expect(readFileSync(summary.report, 'utf8')).toContain('Imbalance from delivery, MWh');
  for (const name of ['steps60', 'ramped'])
    expect((await check(scenario, { plan: join(out, `dispatch-${name}.json`) })).violations).toEqual([]);
});

test("solve keeps the paper's measure, with the schedule's own ramps", async () => {
  const summary = await solve(loadScenario(writeScenario(keys)));
  expect(summary.imbalanceMwh).toEqual({ steps60: { a: near(0) }, ramped: { a: near(5) } });
  expect(summary.deliveryMwh).toEqual({ steps60: { a: 0 }, ramped: { a: 0 } });
});

test("InfluxDB gets every schedule's units, and the main one's dispatch as it was delivered", async () => {
  const { scenario, results } = await replayed(keys);
  const points = results.flatMap((own) => [...pointsOf(scenario.system, own)]);
  const fieldOf = (name, schedule, key) =>
    points
      .filter((own) => own.name === name && own.tags.schedule === schedule)
      .map(({ fields }) => Number(fields[key]));
  expect(fieldOf('unit', 'ramped', 'scheduledMw')).toEqual(near(ramp([55, 65], [40, 160])));
  expect(fieldOf('unit', 'ramped', 'deliveredMw')).toEqual(near(ramp([40, 80], [40, 160])));
  expect(fieldOf('dispatch', undefined, 'mw')).toEqual(near(ramp([40, 80], [40, 160])));
  expect(fieldOf('imbalance', 'steps60', 'deliveryMw')[11]).toBeCloseTo(-52.5, 6);
});

test('an imbalance.csv that an earlier release began goes on with the columns that it has', async () => {
  const { scenario, results } = await replayed(keys);
  const header =
    'time,area,schedule,mw,structuralMw,forecastErrorMw,loadMw,forecastMw,supplyMw,filled,spike,counted\n';
  const tail = '2024-01-14T23:55:00Z,a,steps60,0,0,0,40,40,40,false,false,true\n';
  const out = writeFiles({});
  writeFileSync(join(out, 'imbalance.csv'), header + tail);
  const folder = await OutputFolder.open(out, scenario);
  expect(await folder.resume({ bytes: header.length + tail.length, tail })).toBe(true);
  await folder.write(results.slice(0, 2));
  expect(rowsOf(out, 'imbalance.csv').map((row) => Object.keys(row).length)).toEqual(Array(5).fill(12));
  expect(rowsOf(out, 'dispatch.csv')).toHaveLength(4);
});

test.each([
  [{ delivery: 'fast' }, /delivery: must be physical or instant/],
  [{ schedules: { steps60: { rampMinutes: { cable: 20 } } } }, /rampMinutes.*cables/s],
  [
    { schedules: { steps15: { rampMinutes: { cables: 20 } } } },
    /rampMinutes: must not be longer than a step/,
  ],
  [{ balancing: { ...BALANCING, settlementMinutes: 25 } }, /settlementMinutes: must divide an hour/],
])('%j is refused', (wrong, message) => {
  expect(() => loadScenario(writeScenario({ ...keys, ...wrong }))).toThrow(message);
});
