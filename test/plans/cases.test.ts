/** @module-tag slow */
// Small inputs, each with the one plan that an operator would run.
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { check, loadScenario, solve } from '../../src/index.js';
import { everywhere } from '../support/features.js';
import { writeFiles } from '../support/files.js';
import { near, rolled, solved } from '../support/in-process.js';

const file = (name) => `test/cases/plans/${name}/scenario.yaml`;

async function replayed(name) {
  const run = await rolled(file(name));
  expect([run.violations, run.summary.fallbacks]).toEqual([[], 0]);
  return run;
}

test('a plan every 15 minutes on 15-minute knots leaves about the forecast error', async () => {
  const { imbalanceMwh, forecastErrorMwh } = (await replayed('runaway-fit')).summary;
  expect(forecastErrorMwh.continuous.a).toBeCloseTo(144, 0);
  expect(imbalanceMwh.continuous.a / forecastErrorMwh.continuous.a).toBeLessThan(1.1);
});

test('a full reservoir stays full, and spills what its turbine leaves', async () => {
  const { dispatch, summary } = await replayed('spill-empties-reservoir');
  everywhere(dispatch.hydro.d.spillM3s, 100);
  everywhere([dispatch.hydro.d.volumeMm3], 10);
  expect(summary.cost).toBeCloseTo(-27_712, 3);
});

test('a battery stays full while wind is curtailed, covers its trip, and charges as soon as it is back', async () => {
  const { dispatch, summary } = await replayed('battery-drains-under-curtailment');
  everywhere([dispatch.batteries.b.energyMwh.slice(0, 39)], 80);
  everywhere(dispatch.batteries.b.mw.slice(56), -40);
  expect(summary.shortfallMwh).toBe(0);
});

test('a unit that costs nothing to keep on is there for a trip', async () => {
  expect((await replayed('free-peaker-switched-off')).summary.shortfallMwh).toBeCloseTo(2.5, 5);
});

test('no power goes round a ring', async () => {
  const { cables } = (await replayed('loop-flow-in-ring')).dispatch;
  for (const [id, mw] of Object.entries({ ab: 20, bc: 0, ca: -20 })) everywhere(cables[id].mw, mw);
});

test('a plant that cannot jump to its minimum is warned of, and runs once it may ramp', async () => {
  const name = 'hydro-with-minimum-never-runs';
  expect(await solve(loadScenario(file(name)))).toMatchObject({
    objective: near(168_000, 2),
    warnings: [expect.stringMatching(/"d" stood still for 23 hours.*startMinutes and stopMinutes/)],
  });
  expect((await replayed(name)).summary.warnings.join()).toMatch(/"d" stood still.*startMinutes/);

  const keys = parse(readFileSync(file(name), 'utf8'));
  Object.assign(keys.system.hydro[0], { startMinutes: 10, stopMinutes: 10 });
  const series = readFileSync(`test/cases/plans/${name}/series.csv`);
  const cured = `${writeFiles({ 'scenario.yaml': keys, 'series.csv': series })}/scenario.yaml`;
  const { objective, ...rest } = await solve(loadScenario(cured));
  expect(objective).toBeLessThan(70_000);
  expect(rest).toMatchObject({ warnings: [], trips: [], shortfallMwh: 0 });
  const { summary, dispatch, violations } = await rolled(cured);
  expect([summary.warnings, violations]).toEqual([[], []]);
  everywhere(dispatch.hydro.d.mw.slice(36), 50);
});

test('a slow unit runs, and comes down in time', async () => {
  const { summary } = await replayed('slow-unit-cannot-stop');
  // A straight ramp of two hours would cost 13,800.
  expect(summary.cost).toBeGreaterThan(13_800);
  expect(summary.cost).toBeLessThan(14_100);
  expect([summary.trips, summary.warnings]).toEqual([[], []]);
});

test.each([
  ['lossy-cable-cannot-reverse', 48, 52],
  ['load-step-false-scarcity', 9.999, 10.001],
  ['initial-mw-false-shortfall', 9.999, 10.001],
])('%s has no shortfall, and prices from %d to %d', async (name, least, most) => {
  const { plan, slackMwh, objective, bound } = await solved(file(name));
  const { dispatch, summary } = await replayed(name);
  expect([slackMwh, summary.shortfallMwh, objective - bound]).toEqual(near([0, 0, 0]));
  const prices = [plan, dispatch].flatMap(({ areas }) =>
    Object.values(areas).flatMap(({ pricePerMwh }) => pricePerMwh.flat()),
  );
  expect(prices.filter((price) => price < least || price > most)).toEqual([]);
});

test('the water of a steady run-of-river plant has a steady value', async () => {
  everywhere((await replayed('run-of-river-water-value')).dispatch.hydro.r.waterValuePerMm3, 200 / 0.0036, 3);
});

test('an empty reservoir holds no reserve', async () => {
  const { breaches } = await solve(loadScenario(file('reserve-from-empty-reservoir')));
  expect(breaches).toMatchObject([{ subject: 'areas.a', limit: 'reserveUpMw', worst: near(30) }]);
});

test('a negative inflow leaves the reservoir', async () => {
  const { volumeMm3 } = (await replayed('negative-inflow-refused')).dispatch.hydro.d;
  expect(volumeMm3[13] - volumeMm3[12]).toBeCloseTo(-40.4 * 300e-6, 9);
});

test('a battery below its minimum charges at once, and the breach is reported', async () => {
  const { dispatch, summary } = await replayed('battery-below-minimum-refused');
  everywhere([dispatch.batteries.b.energyMwh.slice(1)], 1.5);
  expect(summary.breaches).toMatchObject([{ subject: 'batteries.b', limit: 'minMwh', worst: near(0.1) }]);
});

test('a reservoir just above full counts as full, with a warning from every command', async () => {
  const name = 'reservoir-above-full-refused';
  const { dispatch, summary, scenario } = await replayed(name);
  expect(dispatch.hydro.d.volumeMm3[0]).toBe(10);
  for (const { warnings } of [summary, check(scenario), await solve(scenario)])
    expect(warnings).toContain(
      'Reservoir "d" opens at 10.05 Mm³, just outside its limits, and counts as at 10.',
    );
});
