import { describe, expect, test } from 'vitest';
import { mean, total } from '../../src/support/numbers.js';
import { SAMPLE } from '../../src/support/time.js';
import { near, rolled } from '../support/in-process.js';
import { at, plant, rise, START, sampleMean, unit, waterWorth, writeScenario } from '../support/scenarios.js';

async function roll(keys, options = {}) {
  const run = await rolled(writeScenario(keys), options);
  expect(run.violations).toEqual([]);
  return run;
}

const peaker = unit('peak', {
  minMw: 20,
  costPerMwh: 80,
  startupCost: 700,
  shutdownCost: 300,
  rampUpMwPerMin: 0.2,
  rampDownMwPerMin: 0.2,
  startupExtraRampMwPerMin: 3,
  shutdownExtraRampMwPerMin: 3,
});
const system = { thermal: [unit('base', { maxMw: 60 }), peaker] };
const hump = {
  system,
  load: { a: (h) => 50 + 30 * (rise(h, 1, 2) - rise(h, 3, 4)) },
  hours: 5,
  span: [0, 12],
};

describe.each([
  ['hourly knots', {}],
  ['fine knots', { fine: { stepMinutes: 15, hours: 2 } }],
])('the seam on %s', (_, horizon) => {
  test('a window inside a start or a stop inherits the rest of it, and each is paid for once', async () => {
    const { windows, dispatch, summary } = await roll({ ...hump, horizon });
    const windowAt = (hours) => windows[(at(hours) - START) / SAMPLE];
    const [starting, stopping] = [windowAt(1.5), windowAt(3.5)];
    expect([starting, stopping].map(({ request }) => request.problem.opening.thermal[1].settled)).toEqual([
      [0, 1],
      [1, 0],
    ]);
    expect(starting.result.plan.thermal.peak.commitment[0][0]).toBeCloseTo(0.5, 9);
    // Halfway through either, it moves at 0.5 MW/min, which the running limit alone would forbid.
    expect(
      [starting, stopping].map(({ request }) => request.problem.opening.thermal[1].slope * 60_000),
    ).toEqual(near([0.5, -0.5], 2));
    expect(dispatch.thermal.peak.mw[24][0]).toBeCloseTo(20, 1);
    const energy = (id) => total(dispatch.thermal[id].mw.flat()) / 48;
    expect(summary.cost).toBeCloseTo(50 * energy('base') + 80 * energy('peak') + 700 + 300, 6);
    expect(summary).toMatchObject({ steps: 60, fallbacks: 0 });
  });

  test('knots stay on the clock, and the window reaches over the whole horizon', async () => {
    const { windows } = await roll({
      ...hump,
      horizon: { ...horizon, hours: 24 },
      start: '2024-01-15T00:20',
      end: '2024-01-15T02:00',
    });
    for (const { request } of windows) {
      const { knots } = request.problem.grid;
      expect(knots.slice(1).filter((knot) => knot % (3 * SAMPLE) !== 0)).toEqual([]);
      expect(knots.at(-1) - knots[0]).toBeGreaterThanOrEqual(at(24) - START);
    }
  });
});

test('a minimum time is carried across windows', async () => {
  const { dispatch } = await roll({
    ...hump,
    hours: 6,
    system: { thermal: [system.thermal[0], { ...peaker, minUpMinutes: 120, initial: { on: false } }] },
  });
  const on = dispatch.thermal.peak.commitment.filter((piece) => piece.every((u) => u > 1 - 1e-9));
  expect(on).toHaveLength(24);
});

test('a forecast that jumps by 50 MW starts a unit at the next step where that is possible', async () => {
  const load = (h, known) => 50 + (known ? 50 * rise(h, 1, 2) : 0);
  const forecaster = (_series, _history, now, count) =>
    Array.from({ length: count }, (_, i) => sampleMean((h) => load(h, now >= at(0.5)), now + i * SAMPLE));
  const { windows, dispatch, summary } = await roll(
    { system, load: { a: (h) => load(h, true) }, hours: 3 },
    { forecaster },
  );
  expect([5, 6].map((i) => windows[i].result.commitment.thermal[1].join(''))).toEqual(['00000', '00111']);
  expect(dispatch.thermal.peak.mw.findIndex((piece) => piece[3] > 1e-6)).toBe(12);
  expect(summary.shortfallMwh).toBeLessThan(1e-3);
});

describe('a step without a valid plan', () => {
  const failed = { status: 'failed', reason: 'no luck', timedOut: false };

  test('keeps the previous plan, and is counted', async () => {
    function meddle(result, step) {
      if (step >= 10 && step < 20) return failed;
      // A plan that is sound in itself, but leaves the seam 1 MW lower.
      const lower = (curve) => curve.map((piece) => piece.map((mw) => mw - 1));
      if (step === 2)
        Object.assign(result.plan, {
          thermal: { ...result.plan.thermal, base: { mw: lower(result.plan.thermal.base.mw) } },
          areas: { a: { ...result.plan.areas.a, loadMw: lower(result.plan.areas.a.loadMw) } },
        });
      return result;
    }
    const { summary, results } = await roll(hump, { meddle });
    expect(summary).toMatchObject({ steps: 60, fallbacks: 11 });
    expect([results[2].replanning.fallback, results[10].replanning.fallback]).toEqual([
      expect.stringMatching(/not valid: .* jumps/),
      'no luck',
    ]);
  });

  test('is an error when there is no plan to keep, or that has run out', async () => {
    await expect(roll(hump, { meddle: () => failed })).rejects.toThrow(/no first plan .* no luck/);
    await expect(
      roll({ ...hump, horizon: { hours: 1 } }, { meddle: (result, step) => (step > 0 ? failed : result) }),
    ).rejects.toThrow(/ran out at 2024-01-15T02:00/);
  });
});

describe('scoring', () => {
  const learned = { system, forecast: 'learned', hours: 2, span: [-1, 2] };

  test('imbalance splits into its parts, and a step is fixed when it begins', async () => {
    const { results, summary } = await roll({
      ...learned,
      schedules: {},
      load: { a: (h) => (h < 0.5 ? 30 : 42) },
    });
    const rows = results.flatMap(({ imbalances }) => imbalances);
    for (const { mw, structuralMw, forecastErrorMw } of rows)
      expect(structuralMw + forecastErrorMw).toBeCloseTo(mw, 9);
    const of = (schedule, key) => rows.filter((row) => row.schedule === schedule).map((row) => row[key]);
    expect(of('steps60', 'supplyMw')).toEqual([...new Array(12).fill(30), ...new Array(12).fill(42)]);
    // The leap is believed once a second sample has borne it out.
    expect(of('continuous', 'forecastErrorMw')).toEqual(near(new Array(24).fill(0).fill(12, 6, 8), 9));
    expect([summary.imbalanceMwh.steps60.a, summary.imbalanceMwh.steps15.a]).toEqual(near([6, 3]));
  });

  test('a learned forecast cannot see the future, not even through an interpolated sample', async () => {
    const supply = async (later) => {
      const { results } = await roll({
        ...learned,
        load: { a: (h) => (h > 1 ? later : h > 0.92 ? '' : 30) },
      });
      return results.slice(0, 13).map(({ imbalances }) => imbalances.map((row) => row.supplyMw));
    };
    expect(await supply(55)).toEqual(await supply(10));
  });

  test('replanMinutes sets the number of steps', async () => {
    expect((await roll({ ...hump, replanMinutes: 30 })).summary.steps).toBe(10);
  });

  test('load that cannot be met is shortfall of its full size, and no failure', async () => {
    const { summary } = await roll({ system, load: { a: () => 290 }, hours: 2 });
    expect(summary).toMatchObject({
      fallbacks: 0,
      shortfallMwh: near(60, 3),
      shortfalls: [{ area: 'a', peakMw: near(30, 3) }],
    });
  });
});

describe('realised inflow', () => {
  const hydro = [
    plant('top', { maxMm3: 0.2, initialMm3: 0.19, spillTo: 'low' }),
    plant('low', { maxMw: 0, segments: [] }),
  ];
  const keys = {
    system: { hydro, thermal: [unit('t')], cuts: waterWorth({ top: 10, low: 1 }) },
    load: { a: () => 30 },
    forecast: 'learned',
    hours: 3,
    span: [-1, 3],
  };

  test('a flood that was not forecast overflows, and no water is lost', async () => {
    const { summary, dispatch } = await roll({ ...keys, inflow: { top: (h) => (h < 1.25 ? 30 : 330) } });
    expect(summary.fallbacks).toBe(0);
    expect(summary.overflowMm3).toBeGreaterThan(0.05);
    const stored = ['top', 'low'].map(
      (id) => dispatch.hydro[id].volumeMm3.at(-1) - dispatch.hydro[id].volumeMm3[0],
    );
    expect(total(stored)).toBeCloseTo(300 * 1.75 * 0.0036, 6);
  });

  test('a bypass that was wide open closes in time when the inflow stops', async () => {
    const top = plant('top', { maxMm3: 0.1, initialMm3: 0.025, maxBypassM3s: 90, bypassTo: 'low' });
    const system = { ...keys.system, hydro: hydro.with(0, top), cuts: waterWorth({ top: 1, low: 100 }) };
    const { summary, dispatch } = await roll({
      ...keys,
      system,
      inflow: { top: (h) => (h < 1.08 ? 80 : 0) },
    });
    expect([12, 24].map((i) => mean(dispatch.hydro.top.bypassM3s[i]))).toEqual(near([80, 0], 1));
    expect(summary).toMatchObject({ fallbacks: 0, deficitMm3: 0 });
  });

  test.each([
    ['fuel', [unit('t')]],
    ['shortfall', []],
  ])('an inflow that dries up costs %s, and does not overdraw the reservoir', async (_, thermal) => {
    const nearlyEmpty = { ...keys.system, thermal, hydro: hydro.with(0, { ...hydro[0], initialMm3: 0.02 }) };
    const { summary } = await roll({
      ...keys,
      system: nearlyEmpty,
      inflow: { top: (h) => (h < 1.25 ? 20 : 0) },
    });
    expect(summary).toMatchObject({ fallbacks: 0, deficitMm3: 0 });
  });
});
