/** @module-tag slow */
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { loadVariants } from '../../src/backtest/variants.js';
import { explain, loadScenario, whatIf } from '../../src/index.js';
import { isoTime } from '../../src/support/time.js';
import { cli } from '../support/cli.js';
import { scratch } from '../support/files.js';
import { ALONE, at, plant, rise, unit, waterWorth, writeScenario } from '../support/scenarios.js';

describe('--vary', () => {
  const river = (keys = {}) =>
    writeScenario({
      system: {
        thermal: [unit('gas')],
        hydro: ['east', 'west'].map((id) => plant(id, { maxMm3: 0, initialMm3: undefined, inflowM3s: 20 })),
      },
      load: { a: () => 100 },
      inflow: { east: () => 30 },
      schedules: { steps15: false },
      hours: 2,
      ...keys,
    });

  test.each(['solve', 'replay'])('gives what 30%% less inflow costs in %s', async (command) => {
    const out = scratch();
    const { variants } = await whatIf(river({ replanMinutes: 60 }), { command, out, vary: ['inflow*=0.7'] });
    for (const difference of Object.values(variants[0].difference)) {
      expect(difference.totalCost).toBeCloseTo(0.3 * 50 * 2 * 50, 3);
      expect(difference.energyMwh).toEqual({
        'thermal.gas': expect.closeTo(30),
        'hydro.east': expect.closeTo(-18),
        'hydro.west': expect.closeTo(-12),
      });
    }
    expect(['base', 'variant-1'].filter((name) => !existsSync(join(out, name, 'report.html')))).toEqual([]);
  });

  test("a factor leaves a file's unit in force", async () => {
    const file = river();
    const data = join(dirname(file), 'series.csv');
    writeFileSync(data, readFileSync(data, 'utf8').replace('s1', 'east (cfs)'));
    writeFileSync(file, readFileSync(file, 'utf8').replace('s1', 'east (cfs)'));
    const { variants } = await whatIf(file, { vary: ['inflow.east*=0.5'] });
    expect(variants[0].difference.continuous.energyMwh['hydro.east']).toBeCloseTo(-30 * 0.0283168, 4);
  });

  test('prints the difference that an outage makes, and what gives way', async () => {
    const outage = `outages.+={unit: gas, from: ${isoTime(at(0))}, maxMw: 40}`;
    const { stdout, stderr } = await cli(['solve', river(), '--vary', outage]);
    expect(stdout).toMatch(/Shortfall, MWh +│ +\+20\.00 │ +\+20\.00/);
    expect(stdout).toMatch(/thermal\.gas +│ +-20\.0/);
    expect(stderr).toMatch(/Warning: With outages/);
  });

  test('a star stands for every item, and a system keeps the folder of its own files', () => {
    const file = river();
    const written = JSON.parse(JSON.stringify(loadScenario(file).system.thermal));
    const folder = join(dirname(file), 'grid');
    mkdirSync(folder);
    const costPerMwh = { file: 'fuel.csv', column: 'gas' };
    const thermal = [unit('gas', { costPerMwh }), unit('oil')];
    writeFileSync(join(folder, 'system.json'), JSON.stringify({ areas: [{ id: 'a' }], thermal }));
    const top = { version: 1, name: 'x', start: '2024-01-15', system: 'grid/system.json' };
    writeFileSync(file, JSON.stringify(top));
    const [{ scenario }] = loadVariants(file, {
      vary: ['system.thermal.*.maxMw*=2', 'system.thermal.*.minMw=5'],
    });
    expect(scenario.system.thermal).toMatchObject(
      [0, 1].map(() => ({ minMw: 5, maxMw: 2 * written[0].maxMw })),
    );
    expect(scenario.series.at(-1).file).toBe(join(folder, 'fuel.csv'));
  });

  test.each([
    ['price*=2', /price: the scenario has nothing there to multiply/],
    ['name*=2', /name: is no number and no series/],
    ['inflow*=less', /inflow\*: must be a number/],
    ['system.cables.*.maxMw=1', /has no items there/],
    ['load.a.column=lost', /variant "load.a.column=lost": .*lost/],
  ])('%s is refused before anything runs', async (change, reason) => {
    const out = scratch();
    await expect(whatIf(river(), { out, vary: [change] })).rejects.toThrow(reason);
    expect(existsSync(join(out, 'base'))).toBe(false);
  });
});

describe('explain', () => {
  /** The load rises from 80 to 130 MW between 02:00 and 03:00, past the 100 MW of the cheap unit. */
  const town = ({ more = [], area = {}, ...keys } = {}) =>
    writeScenario({
      system: {
        areas: [{ id: 'a', ...area }],
        thermal: [
          unit('coal', { maxMw: 100, costPerMwh: 20 }),
          unit('gas', { minMw: 10, maxMw: 60, startupCost: 100, initial: { on: false } }),
          ...more,
        ],
      },
      load: { a: (h) => (h < 2 ? 80 : 130) },
      schedules: { continuous: false, steps15: false },
      balancing: { referencePerMwh: 50, upPerMwh: 100, downPerMwh: 100 },
      ...keys,
    });
  const ofGas = (file, options) => explain(loadScenario(file), { unit: 'gas', at: at(2), ...options });

  test.each([false, true])('a start that only saves money gives that sum, with replay %s', async (replay) => {
    const { event, time, difference } = await ofGas(town({ more: [unit('oil', { costPerMwh: 80 })] }), {
      replay,
    });
    expect([event, time]).toEqual(['start', isoTime(at(2))]);
    expect(difference).toMatchObject({
      totalCost: expect.closeTo(60 * (80 - 50) - 100),
      shortfallMwh: expect.closeTo(0),
      breaches: [],
      energyMwh: { 'thermal.gas': expect.closeTo(-60), 'thermal.oil': expect.closeTo(60) },
    });
  });

  test('a start that the load needs gives the shortfall', async () => {
    const { stdout } = await cli(['explain', town(), '--unit', 'gas', '--at', '2024-01-15T01:30']);
    expect(stdout).toContain('In steps60, thermal.gas starts at 2024-01-15T02:00+00:00.');
    expect(stdout).toContain('Supply misses the load by 60.00 MWh more.');
  });

  test('a start of curves that reserve needs names the requirement', async () => {
    const file = town({
      area: { reserveUpMw: 15 },
      load: { a: (h) => 70 + 25 * rise(h, 2, 3) },
      schedules: ALONE,
    });
    const { schedule, difference } = await ofGas(file);
    expect(schedule).toBe('continuous');
    expect(difference.breaches).toMatchObject([
      { subject: 'areas.a', limit: 'reserveUpMw', worst: expect.closeTo(10) },
    ]);
  });

  test("a plant's stop gives the water that running on would take", async () => {
    const dam = plant('dam', {
      minMw: 20,
      segments: [
        { maxM3s: 20, mwPerM3s: 1, forbidden: true },
        { maxM3s: 80, mwPerM3s: 1 },
      ],
    });
    const system = { hydro: [dam], markets: [{ id: 'spot', area: 'a' }], cuts: waterWorth({ dam: 40 }) };
    const file = town({ system, load: {}, price: { spot: (h) => (h < 2 ? 60 : 30) }, balancing: undefined });
    const { event, difference } = await explain(loadScenario(file), { unit: 'dam', at: at(2) });
    expect([event, difference.totalCost]).toEqual(['stop', expect.closeTo(20 * 2 * (40 - 30))]);
  });

  test('a stop for an outage leaves no choice', async () => {
    const outages = [{ unit: 'gas', from: isoTime(at(3)) }];
    const explanation = await ofGas(town({ outages }), { at: at(3) });
    expect(explanation).toMatchObject({ event: 'stop', notices: [{ kind: 'outage', from: isoTime(at(3)) }] });
    expect(explanation.difference).toBeUndefined();
  });

  test.each([
    [{ at: at(9) }, /within two hours of that; it starts at 2024-01-15T02:00/],
    [{ unit: 'coal' }, /thermal.coal neither starts nor stops in this run/],
    [{ unit: 'gaz' }, /unknown unit or cable "gaz"/],
    [{ schedule: 'step60' }, /unknown schedule "step60"/],
  ])('%j is refused with the reason', async (options, reason) => {
    await expect(ofGas(town(), options)).rejects.toThrow(reason);
  });
});
