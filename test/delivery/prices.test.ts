// The price at which imbalance is settled where a market has limits, and the warning where markets have none.
import { describe, expect, test } from 'vitest';
import { pricesOver } from '../../src/commands/single-plan/prices.js';
import { runWarnings } from '../../src/results/system-warnings.js';
import { loadScenario } from '../../src/scenario/load.js';
import { schedule } from '../../src/scheduler/schedule.js';
import { readAllSeries } from '../../src/streams/files/series.js';
import { flat, roll, time } from '../support/features.js';
import { near, problemOf, wasm } from '../support/in-process.js';
import { unit, writeScenario } from '../support/scenarios.js';

/** Power costs 40 in the area. */
const area = (market, price, keys = {}) => ({
  system: {
    markets: [{ id: 'm', area: 'a', ...market }],
    thermal: [unit('g', { maxMw: 5000, costPerMwh: 40 })],
  },
  load: flat(2000),
  price: { m: price },
  balancing: { upPerMwh: 25, downPerMwh: 15 },
  hours: 1,
  ...keys,
});
const LIMITS = { maxBuyMw: 700, maxSellMw: 700 };
const fromMarket = (referencePerMwh) => ({ source: 'market', referencePerMwh });
const AT_LIMIT = { source: 'derived', referencePerMwh: near(40), marketAtLimit: true };

/** The reference in the first sample of each quarter of an hour. */
const quarters = (prices) =>
  prices
    .filter((_, n) => n % 3 === 0)
    .map(({ time: _, area: _area, upPerMwh: _up, downPerMwh: _down, ...reference }) => reference);

const failing = async () => ({ status: 'failed', reason: 'no prices', timedOut: false });

async function inSolve(keys, answer = (request) => schedule(wasm, request)) {
  const { scenario, problem } = problemOf(writeScenario(keys));
  const read = readAllSeries(scenario, scenario.start, scenario.end);
  const [prices] = await pricesOver(scenario, read, problem.samples, { schedule: answer }, 60);
  return quarters(prices);
}

async function inReplay(keys) {
  const { results } = await roll({ ...keys, replanMinutes: 30 });
  return quarters(results.map(({ prices }) => prices[0]));
}

describe.each([
  ['solve', inSolve],
  ['replay', inReplay],
])('the reference price in %s', (_, referenceOf) => {
  const always = (reference) => new Array(4).fill(reference);

  test.each([140, 10])("is the area's own where a price of %i has the market at its limit", async (price) => {
    expect(await referenceOf(area(LIMITS, () => price))).toEqual(always(AT_LIMIT));
  });

  test("is the market's where that has room", async () => {
    const keys = area({ maxSellMw: 4000 }, () => 140);
    expect(await referenceOf(keys)).toEqual(always(fromMarket(140)));
  });

  test('follows a price that changes within the hour', async () => {
    const keys = area({ maxSellMw: 700 }, (h) => (h < 0.25 ? 100 : 10));
    expect(await referenceOf(keys)).toEqual([AT_LIMIT, ...always(fromMarket(10)).slice(1)]);
  });

  test("is the area's own while the market is out", async () => {
    const outages = [{ unit: 'm', from: time(0.5), to: time(0.75), announced: time(0.5) }];
    const market = fromMarket(10);
    expect(await referenceOf(area({}, () => 10, { outages }))).toEqual([market, market, AT_LIMIT, market]);
  });

  test("is the market's beside a trade that is made", async () => {
    const keys = area(LIMITS, () => 140, { trades: { m: () => -700 } });
    expect(await referenceOf(keys)).toEqual(always(fromMarket(140)));
  });

  test("is the market's for an idle producer that may only sell", async () => {
    expect(await referenceOf(area({ maxBuyMw: 0 }, () => 10, { load: {} }))).toEqual(always(fromMarket(10)));
  });
});

test('economic tracking plans at the price that it is settled at', async () => {
  const { windows, summary } = await roll(
    area(LIMITS, () => 140, { tracking: 'economic', replanMinutes: 30 }),
  );
  const planned = windows.flatMap(({ request }) => request.problem.tracking[0].referencePerMwh);
  expect(planned).toEqual(planned.map(() => near(40)));
  expect(summary.imbalanceMwh.continuous.a).toBeCloseTo(0);
});

describe('a price that the solver did not derive is marked', () => {
  const island = { system: { thermal: [unit('g')] }, load: flat(100) };

  test('in solve', async () => {
    const [[alone], [limited], [free]] = [
      await inSolve({ ...island, hours: 1 }, failing),
      await inSolve(
        area(LIMITS, () => 140),
        failing,
      ),
      await inSolve(
        area({}, () => 140),
        failing,
      ),
    ];
    expect(alone).toEqual({ source: 'derived', referencePerMwh: 50, notDerived: true });
    expect([limited, free]).toEqual([{ ...fromMarket(140), notDerived: true }, fromMarket(140)]);
  });

  test('in a rolling run, until it is derived again', async () => {
    let asked = 0;
    const meddleWithPrices = (result) => (++asked === 2 ? failing() : result);
    const { results, summary } = await roll(
      { ...island, hours: 1.25, replanMinutes: 30 },
      { meddleWithPrices },
    );
    const marked = results.filter(({ prices }) => prices[0].notDerived);
    expect(marked.map((own) => own.time)).toEqual([Date.parse(time(1))]);
    expect(summary.warnings).toContainEqual(
      expect.stringMatching(/^The reference price of area "a" could not be derived for 1 sample,/),
    );
  });
});

describe('two markets in one area', () => {
  const warningsOf = (m, n) => {
    const system = {
      areas: [{ id: 'a' }, { id: 'b' }],
      markets: [
        { id: 'm', area: 'a', ...m },
        { id: 'n', area: 'a', ...n },
      ],
      thermal: [unit('g')],
    };
    return runWarnings(loadScenario(writeScenario({ system, price: { m: () => 50, n: () => 55 } })));
  };

  test('get a warning that names the missing limits', () => {
    expect(warningsOf({}, {})).toEqual([
      expect.stringMatching(
        /set maxBuyMw on "m" or maxSellMw on "n", and maxBuyMw on "n" or maxSellMw on "m"\.$/,
      ),
    ]);
    expect(warningsOf({ maxBuyMw: 0 }, {})).toEqual([
      expect.stringMatching(/set maxBuyMw on "n" or maxSellMw on "m"\.$/),
    ]);
  });

  test('get none if both ways have a limit, or if they lie in different areas', () => {
    expect(warningsOf({ maxBuyMw: 10, maxSellMw: () => 10 }, {})).toEqual([]);
    expect(warningsOf({}, { area: 'b' })).toEqual([]);
  });
});
