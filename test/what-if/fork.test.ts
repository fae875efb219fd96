/** @module-tag slow */
import { readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { check, fork, loadScenario, replay, solve, whatIf } from '../../src/index.js';
import { isoTime } from '../../src/support/time.js';
import { cli, json } from '../support/cli.js';
import { scratch } from '../support/files.js';
import { ALONE, at, plant, rise, unit, waterWorth, writeScenario } from '../support/scenarios.js';

const wave = (h) => 110 + 40 * Math.sin(h) + 6 * Math.sin(7 * h);

/** A river with water on its way, a unit that has to start, a battery, and a market whose gate closes early. */
const valley = (keys = {}) => ({
  system: {
    thermal: [
      unit('gas', {
        minMw: 20,
        maxMw: 80,
        startupCost: 50,
        minUpMinutes: 120,
        initial: { on: false, forMinutes: 30 },
      }),
    ],
    hydro: [
      plant('upper', {
        maxMw: 60,
        rampUpMwPerMin: 1,
        dischargeTo: 'lower',
        travelMinutes: 40,
        priorM3s: { discharge: 30 },
      }),
      plant('lower', { maxMw: 40, maxMm3: 1, initialMm3: 0.2 }),
    ],
    batteries: [{ id: 'cell', area: 'a', maxMw: 10, maxMwh: 20, cyclic: true }],
    markets: [
      { id: 'spot', area: 'a', maxBuyMw: 15, maxSellMw: 15, stepMinutes: 60, gateClosureMinutes: 30 },
    ],
    cuts: waterWorth({ upper: 45, lower: 20 }),
  },
  load: { a: { of: wave, peakMw: 160 } },
  inflow: { upper: (h) => 20 + 3 * Math.sin(h / 2) },
  price: { spot: (h) => 45 + 10 * Math.sin(Math.floor(h)) },
  outages: [{ unit: 'lower', from: isoTime(at(2.25)), to: isoTime(at(2.75)), sudden: true }],
  orders: [{ unit: 'upper', from: isoTime(at(0.5)), to: isoTime(at(2.5)), minMw: 30 }],
  balancing: { upPerMwh: 30, downPerMwh: 20 },
  schedules: { steps15: false },
  forecast: 'learned',
  replanMinutes: 15,
  hours: 3,
  span: [-50, 3],
  ...keys,
});

async function forked(file, hours) {
  const { files } = await fork(loadScenario(file), { at: at(hours), out: scratch() });
  return files[0];
}

async function replayed(file) {
  const out = scratch();
  const summary = await replay(loadScenario(file), { out });
  const from = (name, hours) =>
    readFileSync(join(out, name), 'utf8')
      .split('\n')
      .filter((line) => Date.parse(line.split(',')[0]) >= at(hours));
  return { summary, from, out };
}

function edit(file, was, is) {
  const text = readFileSync(file, 'utf8');
  expect(text).toMatch(was);
  writeFileSync(file, text.replace(was, is));
}

describe('a fork of a replay', () => {
  test.each([
    ['learned', 1 + 40 / 60, {}],
    ['perfect', 1, { leadMinutes: 10, timezone: 'Asia/Kolkata' }],
  ])('goes on as the replay did, under a %s forecast', async (forecast, hours, keys) => {
    const file = writeScenario(valley({ forecast, ...keys }));
    const [whole, rest] = await Promise.all([replayed(file), forked(file, hours).then(replayed)]);
    for (const name of ['dispatch.csv', 'imbalance.csv']) {
      expect(rest.from(name, 0).length).toBeGreaterThan(30);
      expect(rest.from(name, 0)).toEqual(whole.from(name, hours));
    }
    expect(Object.values(rest.summary.schedules).map(({ violations }) => violations)).toEqual([0, 0]);
  });

  test('states the water, the charge, the units and the closed trades, and solves beyond its data', async () => {
    const file = writeScenario(valley());
    const [{ out }, forkFile] = await Promise.all([replayed(file), forked(file, 1 + 40 / 60)]);
    const dispatch = JSON.parse(readFileSync(join(out, 'dispatch.json'), 'utf8'));
    const scenario = loadScenario(forkFile);
    const { hydro, batteries, thermal, markets } = scenario.system;
    const mean = (piece) => piece.reduce((sum, value) => sum + value / 4, 0);
    expect(hydro.map(({ initialMm3 }) => initialMm3)).toEqual(
      ['upper', 'lower'].map((id) => dispatch.hydro[id].volumeMm3[20]),
    );
    expect(hydro[0].priorM3s.discharge).toEqual(
      dispatch.hydro.upper.dischargeM3s.slice(12, 20).map((piece) => expect.closeTo(mean(piece), 6)),
    );
    expect(batteries[0]).toMatchObject({ initialMwh: dispatch.batteries.cell.energyMwh[20], finalMwh: 10 });
    const started = dispatch.thermal.gas.commitment.findIndex(([u]) => u === 1);
    expect(thermal[0].initial).toEqual({
      on: true,
      mw: expect.closeTo(dispatch.thermal.gas.mw[20][0], 6),
      forMinutes: 5 * (20 - started),
    });
    const traded = dispatch.markets.spot.mw.slice(20, 36).map(([mw]) => expect.closeTo(mw, 6));
    expect(markets[0].closedMw).toEqual(traded);

    const planned = scratch();
    const { warnings } = await solve(scenario, { out: planned });
    expect(warnings.join()).toContain(
      'load.a has no data from 2024-01-15T03:00+00:00, so its forecast stands in',
    );
    const plan = JSON.parse(readFileSync(join(planned, 'plan.json'), 'utf8'));
    expect(plan.markets.spot.mw[0][0]).toEqual(traded[0]);
    expect(check(scenario, { plan: join(planned, 'plan.json') }).violations).toEqual([]);
  });

  const town = () =>
    writeScenario({
      system: {
        thermal: [unit('gas', { costPerMwh: 90 })],
        hydro: [plant('dam')],
        cuts: waterWorth({ dam: 40 }),
      },
      load: { a: (h) => 40 + 50 * rise(h, 0, 1) },
      schedules: { steps15: false, steps60: { leadMinutes: 60 } },
      forecast: 'learned',
      replanMinutes: 30,
      hours: 3,
    });

  test('charges a rival for nothing that it did before the fork', async () => {
    const [first, second] = [2, 3].map((hours) => {
      const file = town();
      edit(file, isoTime(at(3)), isoTime(at(hours)));
      return file;
    });
    const [early, whole, rest] = await Promise.all([
      replayed(first),
      replayed(second),
      forked(second, 2).then(replayed),
    ]);
    const [before, all, after] = [early, whole, rest].map(({ summary }) => summary.savings.steps60.net);
    expect(after).toBeCloseTo(all - before, 4);
    expect(early.summary.schedules.steps60.cost).not.toBeCloseTo(early.summary.schedules.continuous.cost, 0);
  });

  test('at its end runs on its forecast, and can be forked again', async () => {
    const { summary } = await replayed(await forked(await forked(town(), 3), 4));
    expect(summary).toMatchObject({ violations: 0, fallbacks: 0, filledSamples: 24 });
  });

  test('opens as the scenario says once that is changed, and says so', async () => {
    const file = await forked(town(), 1);
    edit(file, /initialMm3: [\d.]+/, 'initialMm3: 20');
    const { summary, out } = await replayed(file);
    expect(summary.warnings[0]).toMatch(
      /no longer fit, since system.hydro.dam.initialMm3 was 49.* and is 20/,
    );
    expect(JSON.parse(readFileSync(join(out, 'dispatch.json'), 'utf8')).hydro.dam.volumeMm3[0]).toBe(20);
  });

  test('takes a trip as a variant', async () => {
    const vary = [`outages.+={unit: dam, from: ${isoTime(at(2))}, sudden: true}`];
    const { variants } = await whatIf(await forked(town(), 2), { command: 'replay', vary });
    expect(variants[0].summary.trips).toMatchObject([{ unit: 'hydro.dam', time: isoTime(at(2)) }]);
    expect(variants[0].difference.continuous.energyMwh['hydro.dam']).toBeCloseTo(-90, -1);
  });

  test('is refused with the reason, and replaces nothing', async () => {
    const [file, out] = [town(), scratch()];
    const refusal = async (...flags) => (await cli(['fork', file, ...flags])).stderr;
    expect(await refusal('--out', out)).toMatch(/give either --at TIME/);
    expect(await refusal('--out', out, '--at', '2024-01-16T00:00')).toMatch(/--at: lies after the end/);
    expect(await refusal('--out', dirname(file), '--at', '2024-01-15T01:00', '--force')).toMatch(
      /would replace/,
    );
    const { files } = await json(['fork', file, '--out', out, '--at', '2024-01-15T00:30']);
    expect(await refusal('--out', out, '--at', '2024-01-15T01:00')).toMatch(/already exist.*--force/);
    writeFileSync(files[1], '{"version":2}');
    await expect(replayed(files[0])).rejects.toThrow(/is no state that this release's fork wrote/);
  });
});

test('priorM3s may list the flow of each five minutes, and closedMw fixes the first trades', async () => {
  const out = scratch();
  const system = {
    hydro: [
      plant('upper', { dischargeTo: 'lower', travelMinutes: 20, priorM3s: { discharge: [10, 20, 40] } }),
      plant('lower', { maxMw: 0, segments: [] }),
    ],
    markets: [{ id: 'spot', area: 'a', stepMinutes: 15, closedMw: [0, 0, 0, 0, 0, 0, 0, 0, 0, -7, -7, -7] }],
    cuts: waterWorth({ upper: 20 }),
  };
  const keys = {
    system,
    price: { spot: () => 50 },
    schedules: { continuous: false, steps60: false },
    hours: 1.25,
  };
  await solve(loadScenario(writeScenario(keys)), { out });
  const { hydro, markets } = JSON.parse(readFileSync(join(out, 'plan.json'), 'utf8'));
  expect(markets.spot.mw.map(([mw]) => mw)).toEqual([0, 0, 0, -7, expect.closeTo(-100)]);
  expect(hydro.lower.volumeMm3.slice(1, 3)).toEqual(
    [40, 80].map((sum) => expect.closeTo(50 + sum * 0.0003, 7)),
  );
});

test('without beyondData, files that end too soon are refused', async () => {
  const file = writeScenario({
    system: { thermal: [unit('gas')] },
    load: { a: wave },
    span: [0, 2],
    schedules: ALONE,
  });
  await expect(solve(loadScenario(file))).rejects.toThrow(/no data from 2024-01-15T02:00/);
});
