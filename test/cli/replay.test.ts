import { readFileSync, symlinkSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { expect, test } from 'vitest';
import { syntheticLoad } from '../../scripts/synthetic-load.js';
import { loadScenario } from '../../src/scenario/load.js';
import { cli, json, startCli } from '../support/cli.js';
import { readImbalance, readJson, scratch } from '../support/files.js';
import { plant, unit, waterWorth, writeScenario } from '../support/scenarios.js';

const SYNTHETIC = resolve('scenarios/synthetic-day.yaml');

test('the bundled day replays with no server and no warning, into a valid dispatch', {
  tags: 'slow',
}, async () => {
  const out = scratch();
  const { status, stdout, stderr } = await cli(['replay', SYNTHETIC, '--out', out]);
  expect([status, stdout]).toEqual([
    0,
    expect.stringMatching(
      /^synthetic-day[\s\S]*Steps +│ +288 │ +24 │ +96 │\n│ Fallbacks( +│ +0){3} │\n│ Violations( +│ +0){3} │[\s\S]*forecast error/,
    ),
  ]);
  expect(stdout + stderr).not.toMatch(/warning/i);
  expect((await json(['check', SYNTHETIC, '--plan', join(out, 'dispatch.json')])).violations).toEqual([]);
});

test('the bundled load is what its seed gives, and says that it is synthetic', () => {
  const text = readFileSync('scenarios/synthetic-load.csv', 'utf8');
  expect([text === syntheticLoad(), text.split('\n')[0]]).toEqual([
    true,
    expect.stringMatching(/^# Synthetic/),
  ]);
});

test("the paper's day is bundled, and reads its load from the downloads folder", () => {
  expect(loadScenario('scenarios/paper-day.yaml').series.map(({ file }) => file)).toEqual([
    expect.stringMatching(/^downloads\//),
    expect.stringMatching(/^downloads\//),
  ]);
});

test('the same input gives the same files, and the CSV adds up to the summary', {
  tags: 'slow',
}, async () => {
  const outs = [scratch(), scratch()];
  const [summary] = await Promise.all(
    outs.map((out) => json(['replay', resolve('test/cases/small-5/scenario.yaml'), '--out', out])),
  );
  for (const file of ['dispatch.json', 'imbalance.csv'])
    expect(readFileSync(join(outs[0], file), 'utf8')).toBe(readFileSync(join(outs[1], file), 'utf8'));
  const rows = readImbalance(outs[0]).filter((row) => row.area === 'south' && row.schedule === 'continuous');
  expect(rows).toHaveLength(72);
  expect(rows.reduce((mwh, row) => mwh + Math.abs(row.mw) / 12, 0)).toBeCloseTo(
    summary.imbalanceMwh.continuous.south,
    9,
  );
});

test('plans and dispatches that follow an inflow series pass check', { tags: 'slow' }, async () => {
  const system = {
    hydro: [plant('p', { maxMm3: 0.1, initialMm3: 0.09 })],
    thermal: [unit('t')],
    cuts: waterWorth({ p: 5 }),
  };
  const [scenario, out] = [
    writeScenario({
      system,
      load: { a: () => 30 },
      inflow: { p: (h) => 60 + 50 * Math.sin(5 * h) },
      hours: 2,
    }),
    scratch(),
  ];
  await json(['solve', scenario, '--out', out]);
  expect(await json(['replay', scenario, '--out', out])).toMatchObject({
    fallbacks: 0,
    deficitMm3: 0,
    shortfallMwh: 0,
  });
  for (const file of ['plan.json', 'dispatch.json'])
    expect((await json(['check', scenario, '--plan', join(out, file)])).violations).toEqual([]);
});

test('a replay that runs out of plans fails with the cause, and keeps what it had', {
  tags: 'slow',
}, async () => {
  // The creek keeps the turbine running above its minimum, which the reservoir can feed for a few hours only.
  const hydro = [plant('p', { minMw: 20, creekInflowM3s: 1, initialMm3: 0.2 })];
  const [scenario, out] = [
    writeScenario({ system: { hydro }, load: { a: () => 20 }, horizon: { hours: 1 } }),
    scratch(),
  ];
  const { status, stderr } = await cli(['replay', scenario, '--out', out]);
  expect([status, stderr]).toEqual([
    1,
    expect.stringMatching(/look for a creek[\s\S]*ran out at 2024-01-15T02:00/),
  ]);
  expect([readJson(out, 'dispatch.json').knots.length, readImbalance(out).length]).toEqual([25, 24 * 3]);
});

test('an interrupted replay keeps what it had, and does not claim success', { tags: 'slow' }, async () => {
  const out = scratch();
  const { child, done } = startCli(['replay', SYNTHETIC, '--out', out, '--json']);
  await expect.poll(() => readImbalance(out).length).toBeGreaterThan(0);
  child.kill('SIGINT');
  const { status, stdout } = await done;
  const { steps } = JSON.parse(stdout);
  expect([status, readJson(out, 'dispatch.json').knots.length, readImbalance(out).length]).toEqual([
    1,
    steps + 1,
    steps * 6,
  ]);
});

test.for(['replay', 'solve'])(
  '%s prints its summary although it cannot write',
  { tags: 'slow' },
  async (command) => {
    const scenario = writeScenario({ system: { thermal: [unit('t')] }, load: { a: () => 20 }, hours: 1 });
    const [out, file] = [scratch(), 'imbalance.csv'];
    symlinkSync('/dev/full', join(out, file));
    const { status, stdout, stderr } = await cli([command, scenario, '--out', out, '--json']);
    expect([status, stderr.split('\n').at(-2)]).toEqual([1, expect.stringContaining(join(out, file))]);
    const written = readJson(out, command === 'replay' ? 'dispatch.json' : 'plan.json');
    expect([JSON.parse(stdout).shortfallMwh, written.knots.at(-1)]).toEqual([0, '2024-01-15T01:00:00Z']);
  },
);
