import { describe, expect, test } from 'vitest';
import { frozenIn } from '../../src/commands/common/frozen-in-file.js';
import { frozenWarnings } from '../../src/results/frozen-stretches.js';
import { loadScenario } from '../../src/scenario/load.js';
import { readSeries } from '../../src/streams/files/series.js';
import { total } from '../../src/support/numbers.js';
import { seededRandom } from '../../src/support/random.js';
import { frozenMinutes } from '../../src/twin/frozen.js';
import { EMPTY_SERIES, screenSample, withLateSample } from '../../src/twin/screen-sample.js';
import { time } from '../support/features.js';
import { DATA } from '../support/files.js';
import { near, rolled } from '../support/in-process.js';
import { at, operatorsDay, plant, unit, writeScenario } from '../support/scenarios.js';

const random = seededRandom(1);
const NOISE = Array.from({ length: 2000 }, () => random() - 0.5);
/** These take the number of a sample. */
const daily = (i) => 100 + 30 * Math.sin((2 * Math.PI * i) / 288);
const noisy = (i) => daily(i) + 4 * NOISE[i];
const sun = (i) => Math.max(0, daily(i) - 100) * (2 + NOISE[i] / 5);
const held = (valueAt, samples) => (i) => valueAt(i - (i % samples));
const frozenAt =
  (valueAt, from, to, value = valueAt(from)) =>
  (i) =>
    i >= from && i < to ? value : valueAt(i);

const scenario = loadScenario(
  writeScenario({
    system: {
      thermal: [unit('t')],
      hydro: [plant('p')],
      renewables: [{ id: 'f', area: 'a', maxMw: 150 }],
      markets: [{ id: 'm', area: 'a' }],
    },
    load: { a: {} },
    inflow: { p: {} },
    forecast: 'learned',
  }),
);

/** Screens a series, and gives the samples that were found frozen, those that were not used, and the state at the end. */
function screened(kind, valueAt, count = 700, given = scenario) {
  const index = scenario.series.findIndex((spec) => spec.kind === kind);
  const [frozen, unused] = [[], []];
  let state = EMPTY_SERIES;
  for (let i = 0; i < count; i++) {
    const value = valueAt(i);
    const seen = screenSample(given, index, state, value === undefined ? undefined : { value });
    state = seen.state;
    if (frozenMinutes(state.hold) !== undefined) frozen.push(i);
    if (!seen.measurement) unused.push(i);
  }
  return { frozen, unused, state };
}

const range = (from, to) => Array.from({ length: to - from }, (_, i) => from + i);

describe('a series is frozen', () => {
  test.each([
    ['a noisy load that is held', 'load', frozenAt(noisy, 400, 472), 403, 472],
    ['a smooth load that is held', 'load', frozenAt(daily, 400, 472), 403, 472],
    ['a load with three hours of history', 'load', frozenAt(noisy, 36, 108), 41, 108],
    ['a load that leaps to a code', 'load', frozenAt(noisy, 400, 472, 250), 401, 472],
    ['a load at zero', 'load', frozenAt(noisy, 400, 472, 0), 401, 472],
    ['an hourly load at zero', 'load', frozenAt(held(noisy, 12), 408, 480, 0), 409, 480],
    ['a quarter-hourly load that is held', 'load', frozenAt(held(noisy, 3), 402, 474), 414, 474],
    ['a farm at part of its size', 'renewable', frozenAt(sun, 320, 392), 328, 392],
    ['a restless river', 'inflow', frozenAt(noisy, 400, 472), 424, 472],
  ])('from when that shows until it moves: %s', (_, kind, valueAt, from, to) => {
    expect(screened(kind, valueAt).frozen).toEqual(range(from, to));
  });

  test('unless its scenario says that no meter gave it', () => {
    const unchecked = {
      ...scenario,
      series: scenario.series.map((spec) => ({ ...spec, checkFrozen: false })),
    };
    expect(screened('load', frozenAt(noisy, 400, 472), 700, unchecked)).toMatchObject({
      frozen: [],
      unused: [],
    });
  });

  test('across missing samples, and as soon the second time', () => {
    const twice = frozenAt(frozenAt(noisy, 400, 472), 500, 520);
    const { frozen } = screened('load', (i) => (i === 401 || i === 430 ? undefined : twice(i)));
    expect(frozen).toEqual([...range(404, 472), ...range(503, 520)]);
  });

  test('and no forecast learns its value, even if it is sent again', () => {
    const { state } = screened('load', frozenAt(noisy, 400, 472), 480);
    expect(state.history.slice(399, 473)).toEqual([noisy(399), ...new Array(72).fill(null), noisy(472)]);
    expect(withLateSample(scenario, 0, state, 50, noisy(400))).toBe(state);
    expect(withLateSample(scenario, 0, state, 50, noisy(430)).history[430]).toBe(noisy(430));
  });

  test('and of a drop to zero, no sample is used', () => {
    expect(screened('load', frozenAt(noisy, 400, 472, 0)).unused).toEqual(range(400, 472));
    expect(screened('load', frozenAt(noisy, 400, 401, 0))).toMatchObject({ frozen: [], unused: [400] });
  });
});

describe('a series is not frozen', () => {
  test.each([
    ['a load that was always flat', 'load', () => 50],
    ['a flat load that steps to zero', 'load', (i) => (i < 300 ? 50 : 0)],
    ['a ramp to a new level', 'load', (i) => Math.min(i, 100)],
    ['hourly values', 'load', held(noisy, 12)],
    ['hourly values, two of which are equal', 'load', frozenAt(held(noisy, 12), 408, 432)],
    ['quarter-hourly values', 'load', held(noisy, 3)],
    ['daily values', 'load', held(noisy, 288)],
    ['a smooth load in whole MW', 'load', (i) => Math.round(daily(i))],
    ['a noisy load in tens of MW', 'load', (i) => 10 * Math.round(noisy(i) / 10)],
    ['sun at night', 'renewable', sun],
    ['sun whose meter shows a little less at night', 'renewable', (i) => sun(i) || -0.2],
    ['sun that its inverter clips', 'renewable', (i) => Math.min(45, sun(i))],
    ['wind that drops to nothing', 'renewable', frozenAt(noisy, 400, 600, 0)],
    ['wind at its size', 'renewable', frozenAt(noisy, 400, 600, 150)],
    ['a price that stays', 'price', frozenAt(noisy, 400, 700)],
    ['a steady inflow', 'inflow', () => 12],
    ['an hourly gauge that is steady for half a day', 'inflow', frozenAt(held(noisy, 12), 408, 552)],
    ['a river that runs dry', 'inflow', (i) => Math.max(0, 40 - i / 10 + NOISE[i])],
  ])('%s', (_, kind, valueAt) => {
    expect(screened(kind, valueAt)).toMatchObject({ frozen: [], unused: [] });
  });

  test('a feed that turns hourly, after its second hour', () => {
    const { frozen } = screened('load', (i) => (i < 300 ? noisy(i) : held(noisy, 12)(i)));
    expect([frozen[0], frozen.at(-1)]).toEqual([303, 323]);
  });
});

describe('a replay', { tags: 'slow' }, () => {
  const inHours = (valueAt) => (h) => valueAt(Math.floor(12 * h) + 360);
  const replayed = (load, keys = {}) =>
    rolled(
      writeScenario({
        system: { thermal: [unit('t')] },
        load: { a: inHours(load) },
        forecast: 'learned',
        balancing: { upPerMwh: 30, downPerMwh: 30 },
        hours: 9,
        span: [-30, 9],
        horizon: { hours: 2, fine: {} },
        ...keys,
      }),
      { rivals: true },
    );
  const quiet = (i) => daily(i) + NOISE[i] / 4;

  test.each([
    ['its value', undefined, 3],
    ['zero', 0, 1],
  ])('leaves out a load that is held at %s, and keeps its ranking', async (_, value, scored) => {
    const { summary, results, scenario } = await replayed(frozenAt(quiet, 384, 456, value));
    const rows = results
      .flatMap(({ imbalances }) => imbalances)
      .filter(({ schedule }) => schedule === 'continuous');
    expect(range(0, 108).filter((i) => !rows[i].counted)).toEqual(range(24 + scored, 96));
    expect(summary).toMatchObject({
      frozen: [{ series: 'load.a', from: time(2), to: time(8) }],
      frozenSamples: 72 - scored,
      uncountedSamples: 72 - scored,
      missingSamples: 0,
      fallbacks: 0,
    });
    const { continuous, steps15, steps60 } = summary.imbalanceMwh;
    expect([continuous.a < steps15.a, steps15.a < steps60.a]).toEqual([true, true]);
    expect(summary.balancingCost.continuous.a).toEqual(near(30 * continuous.a));
    // The plans go on by the daily shape, so the load is near them when it is back.
    expect(Math.max(...rows.map((row, i) => Math.abs(row.supplyMw - daily(360 + i))))).toBeLessThan(5);

    const inFile = frozenIn(scenario, [readSeries(scenario, scenario.series[0])], { from: at(0), to: at(9) });
    const [warning] = frozenWarnings(scenario, inFile);
    expect(warning).toMatch(
      /^load.a .* frozen at one value from 2024-01-15T02:00\+00:00 to 2024-01-15T08:00/,
    );
    expect(summary.warnings).toContain(warning);
  });

  test("leaves out the area of a frozen farm, and no other area's imbalance", async () => {
    const { summary, results } = await replayed(quiet, {
      system: {
        thermal: [unit('t'), unit('u', { area: 'b' })],
        renewables: [{ id: 'f', area: 'b', maxMw: 100 }],
      },
      load: { a: inHours(quiet), b: inHours(noisy) },
      renewable: { f: inHours(frozenAt((i) => noisy(i + 100) / 3, 366, 400)) },
      hours: 2,
    });
    const left = results.flatMap(({ imbalances }) => imbalances).filter(({ counted }) => !counted);
    expect([...new Set(left.map(({ area }) => area))]).toEqual(['b']);
    expect(summary).toMatchObject({ frozen: [{ series: 'renewable.f' }], uncountedSamples: 12 });
    expect(total(results.map(({ quality }) => quality[2].frozenMinutes ?? 0))).toBe(total(range(7, 19)) * 5);
  });
});

test.skipIf(!DATA)("of the operators' January, no load is frozen", { tags: 'slow' }, () => {
  const real = loadScenario(operatorsDay('2019-01-20'));
  const span = { from: Date.parse('2019-01-14T00:00Z'), to: Date.parse('2019-01-22T00:00Z') };
  expect(real.series.map((spec) => frozenIn(real, [readSeries(real, spec)], span))).toEqual([[], []]);
});
