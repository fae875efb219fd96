// What the operator supplies beside load and inflow, and samples that cannot be trusted.
import { writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { stringify } from 'yaml';
import { check, loadScenario, replay } from '../../src/index.js';
import { mean } from '../../src/support/numbers.js';
import { isoTime } from '../../src/support/time.js';
import { near, rolled } from '../support/in-process.js';
import { at, plant, unit, waterWorth, writeScenario } from '../support/scenarios.js';
import { addTable, edited } from '../support/shadow.js';

const river = { thermal: [unit('t')], hydro: [plant('p')], cuts: waterWorth({ p: 20 }) };
const base = { system: river, load: { a: () => 50 }, hours: 2, span: [-2, 2], forecast: 'learned' };

function scenarioWith(keys, change = () => undefined) {
  const file = writeScenario({ ...base, ...keys });
  return edited(file, (scenario) => change(scenario, (...table) => addTable(file, ...table), dirname(file)));
}

async function roll(file, options = {}) {
  const run = await rolled(file, options);
  expect([run.violations, run.summary.fallbacks]).toEqual([[], 0]);
  const rows = run.results.flatMap(({ imbalances }) => imbalances);
  const of = (key, schedule = 'continuous', area = 'a') =>
    rows.filter((row) => row.schedule === schedule && row.area === area).map((row) => row[key]);
  return { ...run, of };
}

describe('a measured volume', () => {
  // 50 m³/s draw 0.18 Mm³ an hour.
  const measured = (value) =>
    scenarioWith({}, (keys, table) =>
      Object.assign(keys, { volume: { p: table('v.csv', [0.5, 1], 1, () => value) } }),
    );

  test('corrects the reservoir at its time, and the dispatch accounts for it', async () => {
    const { dispatch, summary } = await roll(measured(40));
    expect(dispatch.hydro.p.correctionMm3).toEqual(near(new Array(24).fill(0).with(6, -9.91)));
    expect([dispatch.hydro.p.volumeMm3.at(-1), summary.correctionMm3]).toEqual(near([40 - 0.27, -9.91]));
  });

  test('that comes late or twice corrects it by what it was out then', async () => {
    const feed = (events) => {
      const reading = events.find(({ type }) => type === 'volume');
      return events
        .filter((event) => event !== reading)
        .flatMap((event) => ([at(1), at(1.5)].includes(event.time) ? [reading, event] : [event]));
    };
    // The history is made whole, so that frames leave as their samples come.
    const file = scenarioWith({ span: [-24 * 15, 2] });
    const { dispatch } = await roll(
      edited(file, (keys) =>
        Object.assign(keys, { volume: { p: addTable(file, 'v.csv', [0.5, 1], 1, () => 40) } }),
      ),
      { feed },
    );
    expect(dispatch.hydro.p.correctionMm3).toEqual(near(new Array(24).fill(0).with(12, -9.91)));
  });

  test('changes the plan', async () => {
    const { dispatch } = await roll(measured(0.09));
    const used = 1.5 * mean(dispatch.hydro.p.mw.slice(6).flat());
    expect(used * 0.0036 + dispatch.hydro.p.volumeMm3.at(-1)).toBeCloseTo(0.09, 6);
    // The 25 MWh that are left are spread over a horizon of at most three hours.
    expect(used).toBeGreaterThan(12.5);
  });

  test('beyond the reservoir is an error that says where', () => {
    expect(() => check(loadScenario(measured(4e7)))).toThrow(
      /volume.p: .*v.csv at 2024-01-15T00:30\+00:00: .* outside the 0 to 100 Mm³/,
    );
  });
});

test('new cuts steer the plans from their time on, and price the water that is left', async () => {
  const withCuts = (cuts) =>
    scenarioWith({}, (keys, _, folder) => {
      writeFileSync(join(folder, 'cuts.yaml'), stringify([{ time: isoTime(at(1)), cuts }]));
      keys.cuts = { file: 'cuts.yaml' };
    });
  const { dispatch, windows, results } = await roll(withCuts(waterWorth({ p: 80 })));
  expect(windows.map(({ request }) => request.problem.system.cuts[0].waterValuePerMm3.p * 0.0036)).toEqual(
    near([...new Array(12).fill(20), ...new Array(12).fill(80)]),
  );
  expect([dispatch.hydro.p.mw[11][3], dispatch.hydro.p.mw[23][3]]).toEqual(near([50, 0], 2));
  expect(results.at(-1).operation.futureCost).toBeCloseTo(
    (-80 / 0.0036) * dispatch.hydro.p.volumeMm3.at(-1),
    4,
  );
  expect(() => check(loadScenario(withCuts(waterWorth({ q: 1 }))))).toThrow(
    /cuts.yaml:5: \[0\].cuts\[0\].waterValuePerMm3.q: unknown plant/,
  );
});

test("the operator's schedule is scored as live where it exists, and is scaled as the load is", async () => {
  const file = scenarioWith({}, (keys, table) => {
    keys.load.a.scale = 2;
    keys.live = { a: table('live.csv', [0, 1.5], 0.5, (h) => (h < 1 ? 47 : 56)) };
  });
  const { of, summary } = await roll(file);
  expect(of('mw', 'live')).toEqual([...new Array(12).fill(6), ...new Array(6).fill(-12)]);
  expect(summary).toMatchObject({
    imbalanceMwh: { live: { a: 12 } },
    missingSamples: 0,
    warnings: [expect.stringMatching(/^live.a lacks 6 samples/)],
  });
  expect((await roll(scenarioWith({}))).summary.imbalanceMwh).not.toHaveProperty('live');
});

describe("the operator's forecast", () => {
  const ramp = (h) => 50 + 6 * h;
  const given = (forecast) =>
    scenarioWith({ forecast: 'given', load: { a: ramp } }, (keys, table) =>
      Object.assign(keys.load.a, { forecast: forecast(table) }),
    );

  test('becomes a smooth curve from hourly means', async () => {
    const { of, summary } = await roll(given((table) => table('f.csv', [-3, 8], 1, (h) => ramp(h + 0.5))));
    expect(of('forecastErrorMw')).toEqual(near(new Array(24).fill(0)));
    expect(summary.warnings).toEqual([]);
  });

  test('is moved by its recent error', async () => {
    const { of } = await roll(given((table) => table('f.csv', [-3, 8], 1, (h) => ramp(h + 0.5) + 10)));
    expect(Math.max(...of('forecastErrorMw').map(Math.abs))).toBeLessThan(1);
  });

  test('is used only once it has been issued', async () => {
    const vintage = (mw) =>
      given((table) => {
        table('2.csv', [1, 8], 1, () => mw);
        return { ...table('1.csv', [-3, 8], 1, (h) => ramp(h + 0.5)), file: '?.csv', leadHours: 0.5 };
      });
    const loads = async (mw) =>
      (await roll(vintage(mw))).windows.map(({ request }) => JSON.stringify(request.problem.loadMw));
    const [low, high] = [await loads(55), await loads(70)];
    expect(low.map((curve, i) => curve === high[i])).toEqual(new Array(24).fill(false).fill(true, 0, 6));
  });

  test('yields to the learned one where it ends, and says so', async () => {
    const { summary } = await roll(given((table) => table('f.csv', [-3, 1], 1, (h) => ramp(h + 0.5))));
    expect(summary.warnings).toEqual([
      expect.stringMatching(/load.a had no operator's forecast for 12 samples/),
    ]);
  });

  test('must be named for a replay', async () => {
    await expect(replay(loadScenario(scenarioWith({ forecast: 'given' })))).rejects.toThrow(
      /no series names a forecast file/,
    );
  });
});

describe('a spike', () => {
  const spiked = (mw) => (h) => (h > 1 && h < 1.08 ? mw : 50);
  const only12 = (usual, value) => new Array(24).fill(usual).with(12, value);

  test('that could be real is scored and flagged, and no plan follows it', async () => {
    const { of, summary } = await roll(scenarioWith({ load: { a: spiked(90) } }));
    expect([of('mw'), of('spike'), of('filled')]).toEqual([
      near(only12(0, 40)),
      only12(false, true),
      only12(false, false),
    ]);
    expect(summary.spikes).toBe(1);
  });

  test.each([
    ['beyond all capacity', 99_999, undefined],
    ['outside the valid range', 0, { min: 1 }],
  ])('%s is replaced', async (_, mw, valid) => {
    const { of } = await roll(
      scenarioWith({ load: { a: spiked(mw) } }, (keys) => Object.assign(keys.load.a, { valid })),
    );
    expect([of('loadMw'), of('spike'), of('filled')]).toEqual([
      only12(50, 50),
      only12(false, true),
      only12(false, true),
    ]);
  });

  test('of inflow does not fill the reservoir', async () => {
    const { dispatch } = await roll(scenarioWith({ inflow: { p: spiked(1e6) } }));
    expect(dispatch.hydro.p.volumeMm3.at(-1)).toBeCloseTo(50, 5);
  });
});

test('an area that has never been heard from holds up no other, and counts once its schedules have come up', async () => {
  const system = { thermal: [unit('t'), unit('u', { area: 'b' })] };
  const feed = (events) => events.filter(({ series, time }) => series === 0 || time >= at(0.5));
  const { of } = await roll(
    scenarioWith({ system, load: { a: () => 50, b: () => 20 }, hours: 3, span: [-1, 3], schedules: {} }),
    { feed },
  );
  expect(of('mw')).toEqual(near(new Array(36).fill(0)));
  expect(of('counted', 'steps60', 'b')).toEqual(new Array(30).fill(false).fill(true, 25));
  expect(Math.max(...of('mw', 'continuous', 'b').slice(25).map(Math.abs))).toBeLessThan(0.5);
});

test('when the last plan has run out, the twin opens again from its volumes', async () => {
  const failed = { status: 'failed', reason: 'no luck', timedOut: false };
  const file = scenarioWith({ hours: 3, span: [-1, 3], horizon: { hours: 1 } });
  const { summary, dispatch } = await rolled(file, {
    meddle: (result, i) => (i > 0 && i < 24 ? failed : result),
  });
  expect([summary.steps, summary.fallbacks, dispatch.hydro.p.volumeMm3.at(-1)]).toEqual(
    near([36, 23, 50 - 0.54]),
  );
});
