/** @module-tag slow */
import { readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import loadHighs from 'highs';
import { describe, expect, test } from 'vitest';
import { ADDON, cli, json } from '../support/cli.js';
import { DATA, readImbalance, readJson, scratch, writeFiles } from '../support/files.js';
import { ALONE, operatorsDay, rise, unit, writeScenario } from '../support/scenarios.js';

const small = (n) => resolve(`test/cases/small-${n}/scenario.yaml`);

for (const [backend, env] of Object.entries({ wasm: {}, addon: ADDON })) {
  describe.skipIf(!env)(`on the ${backend} back end`, () => {
    async function reachesOptimum(n) {
      const { objective } = readJson(`test/cases/small-${n}/expected.json`);
      const close = expect.closeTo(objective, 2);
      expect(await json(['solve', small(n), '--gap', 0, '--backend', backend], env)).toMatchObject({
        backend,
        objective: close,
        bound: close,
        shortfallMwh: 0,
        warnings: [],
      });
    }
    test.each([1, 2, 3, 4, 5, 6, 7])('small-%i solves to its proven optimum', reachesOptimum);

    test.skipIf(!DATA)(
      "the paper's day gives the expected imbalances and a valid plan within 1%",
      async () => {
        const expected = readJson('test/cases/paper-day/expected.json');
        const [scenario, out] = [operatorsDay('2019-01-01'), scratch()];
        const summary = await json(['solve', scenario, '--out', out, '--backend', backend], env);
        for (const [schedule, areas] of Object.entries(expected.imbalanceMwh)) {
          for (const [area, mwh] of Object.entries(areas))
            expect(Math.abs(summary.imbalanceMwh[schedule][area] - mwh)).toBeLessThan(0.05);
        }
        expect(summary.objective).toBeGreaterThanOrEqual(expected.objective.lowerBound);
        expect(summary.objective).toBeLessThan(1.01 * expected.objective.bestKnown);
        expect(summary.bound).toBeLessThanOrEqual(expected.objective.bestKnown);
        expect(summary.gap).toBeLessThanOrEqual(0.0028);
        for (const file of ['plan.json', 'steps60.json', 'steps15.json']) {
          expect((await json(['check', scenario, '--plan', join(out, file)])).violations).toEqual([]);
        }
      },
    );

    test('a replay has no fallback', async () => {
      expect(await json(['replay', small(2), '--backend', backend], env)).toMatchObject({
        backend,
        steps: 72,
        fallbacks: 0,
        violations: 0,
      });
    });
  });
}

test.skipIf(!ADDON)('auto uses the addon where it loads, and reaches the optimum', async () => {
  const objective = expect.closeTo(readJson('test/cases/small-2/expected.json').objective, 2);
  expect(await json(['solve', small(2)], ADDON)).toMatchObject({
    backend: 'addon',
    objective,
    bound: objective,
  });
});

test('auto falls back where the addon does not load, and asking for it says why', async () => {
  const env = { NODE_OPTIONS: '--no-addons' };
  expect((await json(['solve', small(2)], env)).backend).toBe('wasm');
  expect(await cli(['solve', small(2), '--backend', 'addon'], env)).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/highs-addon does not load/),
  });
});

test('a constant in every cut changes neither the plan nor the stopping rule', async () => {
  const raised = readFileSync(small(3), 'utf8').replace(
    /constant: ([\d.]+)/g,
    (_, value) => `constant: ${Number(value) + 1e9}`,
  );
  const folder = writeFiles({ 's.yaml': raised, 'load.csv': readFileSync('test/cases/small-3/load.csv') });
  const [plain, shifted] = [
    await json(['solve', small(3), '--gap', 0.002]),
    await json(['solve', join(folder, 's.yaml'), '--gap', 0.002]),
  ];
  expect(shifted.objective - 1e9).toBeCloseTo(plain.objective, 2);
  expect(shifted.objective - shifted.bound).toBeLessThanOrEqual(0.002 * plain.objective);
});

async function optimumOf(mps) {
  return (await loadHighs()).withModel({ format: 'mps', data: readFileSync(mps) }, (model) => {
    model.options.set({ output_flag: false, mip_rel_gap: 0 });
    model.run();
    return model.getObjectiveValue();
  });
}

test('--export-mps gives another solver the same problem', async () => {
  const out = scratch();
  await json(['solve', small(4), '--out', out, '--export-mps']);
  expect(await optimumOf(join(out, 'model.mps'))).toBeCloseTo(
    readJson('test/cases/small-4/expected.json').objective,
    2,
  );
});

test.each([
  ['shortfall that is real', (h) => 100 + 150 * Math.sin(h), true],
  ['a load curve that gave way', (h) => (h < 1.5 ? 100 : 199), false],
])('--export-mps writes the problem that the bound is of, with %s', async (_, a, short) => {
  const out = scratch();
  const file = writeScenario({
    system: { thermal: [unit('old gas', { minMw: 20 })] },
    load: { a },
    hours: 3,
    schedules: ALONE,
  });
  const { bound, shortfallMwh } = await json(['solve', file, '--out', out, '--export-mps', '--gap', '0']);
  expect(shortfallMwh > 1e-6).toBe(short);
  expect(await optimumOf(join(out, 'model.mps'))).toBeCloseTo(bound, 2);
  const text = readFileSync(join(out, 'model.mps'), 'utf8');
  for (const name of ['areas.a.load.t2.3 ', 'thermal.old_gas.commitment.t', 'thermal.old_gas.output_limit.t'])
    expect(text.includes(` ${name}`), name).toBe(true);
});

test.skipIf(!DATA)("the paper's day is proven to 0.05%, with the same plan every time", async () => {
  const [scenario, outs] = [operatorsDay('2019-01-01'), [scratch(), scratch()]];
  const [{ gap, bound }] = await Promise.all(
    outs.map((out) => json(['solve', scenario, '--gap', 0.0005, '--out', out])),
  );
  expect(gap).toBeLessThanOrEqual(0.0005);
  expect(bound).toBeLessThanOrEqual(readJson('test/cases/paper-day/expected.json').objective.bestKnown);
  expect(readJson(outs[0], 'plan.json')).toEqual(readJson(outs[1], 'plan.json'));
});

test('a time limit gives the best valid plan so far, and says so', async () => {
  const [scenario, out] = [resolve('scenarios/synthetic-day.yaml'), scratch()];
  const { models, warnings } = await json(['solve', scenario, '--gap', 0, '--time-limit', 15, '--out', out]);
  expect([models.continuous.timedOut, warnings[0]]).toEqual([
    true,
    expect.stringMatching(/time limit stopped the continuous model/),
  ]);
  expect((await json(['check', scenario, '--plan', join(out, 'plan.json')])).valid).toBe(true);
});

test('the summary is a table that compares the models', async () => {
  const { stdout, stderr } = await cli(['solve', small(2)]);
  expect(stdout).toMatch(/Model .* continuous .* steps60 .* steps15/);
  expect(stdout).toMatch(/Objective .* 21,368\.5/);
  expect(stdout).toMatch(/Binary variables .* \d+/);
  expect(stderr).toMatch(/3\/3 models/);
});

test('a system that cannot meet its load is told which area, when and by how much', async () => {
  const scenario = writeScenario({
    system: { thermal: [unit('t', { maxMw: 50 })] },
    load: { a: (h) => 50 + 30 * (rise(h, 1, 2) - rise(h, 2, 3)) },
  });
  const { stdout, stderr } = await cli(['solve', scenario, '--json']);
  expect(JSON.parse(stdout).shortfallMwh).toBeCloseTo(30, 1);
  expect(stderr).toMatch(
    /Area "a" cannot meet its load from 2024-01-15T0[01]:\d\d\+00:00 to 2024-01-15T03:\d\d\+00:00: short by up to 30(\.0\d+)? MW/,
  );
  expect((await cli(['check', scenario])).stderr).toMatch(/Area "a" cannot meet its load at 2024-01-15T0/);
});

test('check --plan lists what is wrong with a plan', async () => {
  const out = scratch();
  await json(['solve', small(2), '--out', out]);
  const plan = readJson(out, 'plan.json');
  const checked = (content) => {
    writeFileSync(join(out, 'bad.json'), JSON.stringify(content));
    return cli(['check', small(2), '--plan', join(out, 'bad.json')]);
  };
  expect((await checked(plan)).stdout).toMatch(/The plan is valid/);
  plan.hydro.upper.volumeMm3[3] += 0.001;
  expect(await checked(plan)).toMatchObject({
    status: 2,
    stdout: expect.stringMatching(/2024-01-15T02:00:00Z +hydro\.upper +water/),
  });
  plan.cables.link.mw.pop();
  expect(await checked(plan)).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/cables\.link\.mw: has 5 entries/),
  });
  expect(await checked({ ...plan, thermal: {} })).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/thermal\.slow: is missing/),
  });
});

test('check says how it read each series', async () => {
  expect((await cli(['check', small(1)])).stdout).toMatch(
    /load\.north: .*load\.csv\n +layout +column "north" \(utf-8\)\n/,
  );
});

test('an area named like a formula stays text in the CSV', async () => {
  const [area, out] = ['=1+1,"x"', scratch()];
  await json([
    'solve',
    writeScenario({ system: { thermal: [unit('t', { area })] }, load: { [area]: (h) => 9 + h } }),
    '--out',
    out,
  ]);
  expect(readImbalance(out).find((row) => row.schedule === 'steps60')).toMatchObject({
    area: `'${area}`,
    mw: expect.closeTo(-11 / 24, 6),
  });
});

test.each([
  [[], /Usage/],
  [['frobnicate'], /unknown command/],
  [['solve'], /missing required argument/],
  [['solve', 'absent.yaml'], /absent\.yaml: no such file/],
  [['solve', small(1), '--gap', '5%'], /--gap.*fraction/],
  [['solve', small(1), '--backend', 'cplex'], /auto, addon, wasm/],
  [['solve', small(1), '--out', join(small(1), 'x')], /--out .* cannot write/],
  [['solve', small(1), '--influx', 'ftp://127.0.0.1'], /--influx must be a URL/],
  [['shadow', small(1)], /--nats/],
])('%j is bad usage', async (args, message) => {
  expect(await cli(args)).toMatchObject({ status: 2, stdout: '', stderr: expect.stringMatching(message) });
});
