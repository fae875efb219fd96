import { describe, expect, test } from 'vitest';
import { answerOf } from '../../src/backtest/answer.js';
import { spreadOf } from '../../src/backtest/compare.js';
import { measuresOf } from '../../src/backtest/measures.js';
import { parsePairs } from '../../src/backtest/pairs.js';
import { backtestReport } from '../../src/backtest/report.js';
import { backtestSummary } from '../../src/backtest/summary.js';
import { InputError } from '../../src/support/errors.js';

const table = (continuous, steps60, steps15, more = {}) => ({
  continuous: { a: continuous - 1, b: 1 },
  steps60: { a: steps60, b: 0 },
  steps15: { a: steps15, b: 0 },
  ...more,
});

function finished(variant, day, imbalanceMwh, keys = {}) {
  const nothing = { net: 0, searchTolerance: 0, imbalanceMwh: 0, forecastMwh: 0, shapeMwh: 0 };
  const compared = {
    mainSchedule: 'continuous',
    schedules: { continuous: { totalCost: 0 } },
    savings: { steps60: nothing, steps15: nothing },
  };
  const summary = {
    ...compared,
    imbalanceMwh,
    cost: 0,
    shortfallMwh: 0,
    backend: 'wasm',
    warnings: [],
    ...keys,
  };
  return { variant, day: `2024-01-0${day}`, hours: 24, status: 'finished', summary };
}

function summarise(results, keys = {}, pairs = []) {
  const scenario = { name: 'test', timezone: 'UTC', series: [], ...keys };
  const names = [...new Set(results.map(({ variant }) => variant))];
  const head = { run: 'test', from: '2024-01-01', to: '2024-01-02', days: 2, seconds: 0, reused: 0 };
  return backtestSummary(
    head,
    names.map((name) => ({ name, changes: [], scenario, series: [] })),
    results,
    [],
    pairs,
  );
}

test('the spread of days', () => {
  expect(spreadOf([10, 2, 4, 4])).toEqual({ mean: 5, sd: Math.sqrt(12), min: 2, median: 4, max: 10 });
  expect(spreadOf([1, 2]).median).toBe(1.5);
  expect(spreadOf([3])).toEqual({ mean: 3, sd: null, min: 3, median: 3, max: 3 });
});

test('the overall change is that of the sums, and steps with no imbalance give none', () => {
  const { against } = summarise([finished('v', 1, table(5, 10, 0)), finished('v', 2, table(45, 30, 0))])
    .variants[0].perDay;
  expect(against).toEqual({
    steps60: {
      overall: 0.25,
      daysBetter: 1,
      daily: expect.objectContaining({ min: -0.5, mean: 0, max: 0.5 }),
    },
  });
});

test("the operator's schedule has a total only if it covers every area on every day", () => {
  const schedules = (...lives) =>
    Object.keys(
      summarise(lives.map((live, d) => finished('v', d + 1, table(5, 5, 5, { live })))).variants[0].perDay
        .imbalanceMwh,
    );
  expect(schedules({ a: 1, b: 1 }, { a: 2, b: 2 })).toContain('live');
  expect(schedules({ a: 1, b: 1 }, { a: 2 })).not.toContain('live');
});

test('a variant that finished no day does not empty the comparison', () => {
  const failed = (day) => ({
    variant: 'bad',
    day: `2024-01-0${day}`,
    hours: 24,
    status: 'failed',
    error: 'no plan',
  });
  const summary = summarise(
    [1, 2].flatMap((day) => [
      failed(day),
      finished('good', day, table(5, 5, 5), {
        schedules: { continuous: { totalCost: 0 }, steps15: { timeouts: day - 1, totalCost: 0 } },
      }),
    ]),
  );
  expect(summary.comparedDays).toHaveLength(2);
  expect(
    measuresOf(summary)
      .find(({ title }) => title.startsWith('Imbalance'))
      .rows.map((row) => row.slice(0, 2)),
  ).toEqual([
    ['bad', '–'],
    ['good', '5.0'],
  ]);
  expect(summary.warnings).toEqual([
    '"bad" finished no day, and is left out of the comparison.',
    expect.stringMatching(/cut short by the time limit.*2024-01-02 of "good"/),
  ]);
});

test('money is shown where the days have it', () => {
  const days = (keys) => [1, 2].map((day) => finished('v', day, table(5, 5, 5), keys(day)));
  const priced = summarise(
    days((day) => ({ balancingCost: table(1000 * day, 0, 0) })),
    { currency: 'NOK' },
  );
  expect(measuresOf(priced)).toContainEqual({
    title: 'Balancing cost of continuous, NOK',
    rows: [['v', '1,500', '707', '1,000', '1,500', '2,000']],
  });
  expect(backtestReport(priced)).toContain('Balancing cost of the continuous schedule, NOK');
  expect(backtestReport(summarise(days(() => ({}))))).not.toMatch(/balancing cost/i);
});

/** A day on which the continuous schedule, hourly steps and 15-minute steps have these total costs. */
function costing(variant, day, [continuous, steps60, steps15], keys = {}) {
  const saving = (totalCost, searchTolerance, imbalanceMwh) => ({
    ...{ net: totalCost - continuous, searchTolerance, imbalanceMwh },
    ...{ forecastMwh: 1, shapeMwh: imbalanceMwh - 1, storedMwh: 0 },
  });
  return finished(variant, day, table(5, 15, 8), {
    schedules: {
      continuous: { totalCost: continuous, searchTolerance: 1 },
      steps60: { totalCost: steps60, searchTolerance: 2 },
      steps15: { totalCost: steps15, searchTolerance: 4 },
    },
    savings: { steps60: saving(steps60, 3, 10), steps15: saving(steps15, 5, 3) },
    ...keys,
  });
}

/** Student's t for two days. The interval is the mean ± this × half of the difference between them. */
const T = 12.7062;
const around = (centre, half) => [centre - half, centre + half].map((end) => expect.closeTo(end, 2));

describe('variants', () => {
  // The poor forecast burns less fuel, since it leaves energy to others, and pays more than that for it.
  const learned = [1, 2].map((day) => costing('learned', day, [5000 * day, 0, 0], { cost: 1000 }));
  const perfect = [4010, 8990].map((total, d) => costing('perfect', d + 1, [total, 0, 0], { cost: 4000 }));

  test('are compared on total cost, with an interval', () => {
    const summary = summarise([...learned, ...perfect], { currency: 'NOK' });
    const [first, second] = summary.variants.map(({ perDay }) => perDay);
    expect(second.extraCost).toMatchObject({ mean: -1000, min: -1010, max: -990 });
    expect(second.againstFirst).toEqual({
      net: 1000,
      interval: around(1000, 10 * T),
      daysBetter: 2,
      searchTolerance: 2,
      withinGap: false,
    });
    expect(first.againstFirst).toBeUndefined();
    expect(measuresOf(summary)[0]).toMatchObject({
      title: 'Total cost above the first variant, NOK',
      rows: [
        ['learned', '0', '0', '0', '0', '0'],
        ['perfect', '−1,000', '14', '−1,010', '−1,000', '−990'],
      ],
    });
    expect(answerOf(summary)).toEqual([
      'Over 2 days, a day costs 1,000 ± 127 NOK less with "perfect" than with "learned". That is a clear saving.',
    ]);
  });

  test('are answered for by the cheapest of those after the first', () => {
    const worst = [1, 2].map((day) => costing('worst', day, [20_000, 0, 0]));
    expect(answerOf(summarise([...perfect, ...worst, ...learned]))).toEqual([
      'Over 2 days, a day costs 1,000 ± 127 more with "learned", the second cheapest of 3 variants, than with "perfect". That is a clear loss.',
    ]);
  });
});

describe('two schedules', () => {
  const pair = { schedule: 'steps15', against: 'steps60' };
  const days = (keys) => [
    costing('v', 1, [1000, 1500, 1201], keys),
    costing('v', 2, [2000, 2300, 1999], keys),
  ];

  test('are compared though neither is the main one', () => {
    const summary = summarise(days(), {}, [pair]);
    expect(summary.variants[0].perDay.comparisons).toEqual([
      {
        ...{
          ...pair,
          net: 300,
          interval: around(300, T),
          daysBetter: 2,
          searchTolerance: 6,
          withinGap: false,
        },
        ...{ imbalanceMwh: 7, shapeMwh: 7, forecastMwh: 0, storedMwh: 0 },
      },
    ]);
    expect(answerOf(summary)).toEqual([
      'Over 2 days, a day costs 300 ± 13 less with 15-minute steps than with hourly steps. That is a clear saving.',
      'A day costs 400 ± 1,271 less with the continuous schedule than with hourly steps. The days are too few or too unlike to be sure of that.',
      'A day costs 100 ± 1,283 less with the continuous schedule than with 15-minute steps. The days are too few or too unlike to be sure of that.',
    ]);
  });

  test("are compared in an earlier release's summaries, with a wider tolerance", () => {
    const schedules = { continuous: {}, steps60: {}, steps15: {} };
    const { perDay } = summarise(days({ schedules }), {}, [pair]).variants[0];
    expect(perDay.comparisons).toMatchObject([{ net: 300, searchTolerance: 8 }]);
  });

  test('get no verdict from one day, nor within the gap', () => {
    const answer = (costs) => answerOf(summarise([costing('v', 1, costs)], {}, [pair]))[0];
    expect(answer([0, 100, 150])).toBe(
      'Over 1 day, a day costs 50 more with 15-minute steps than with hourly steps. One day cannot show whether that holds.',
    );
    expect(answer([0, 100, 95])).toMatch(/costs 5 less .* too close to call/);
    expect(answer([0, 100, 100])).toMatch(/costs the same with 15-minute steps as with hourly steps\.$/);
  });

  const variants = [{ steps15: false }, { steps60: false, 'a,b': { shape: 'curves' } }].map((schedules) => ({
    scenario: { schedules, horizon: {} },
  }));

  test('may have a comma in a name', () => {
    expect(parsePairs(['a,b,steps15', 'steps60, continuous'], variants)).toEqual([
      { schedule: 'a,b', against: 'steps15' },
      { schedule: 'steps60', against: 'continuous' },
    ]);
  });

  test.each([
    ['steps60', 'name two schedules with a comma between them, such as steps15,steps60'],
    ['steps60,steps5', 'there is no schedule "steps5"; there are continuous, steps60, steps15, a,b'],
    ['steps60,steps60', 'name two different schedules'],
    ['steps60,steps15', 'no variant has both schedules'],
    ['steps60,live', 'the live schedule has no total cost, since its cost of operation is unknown'],
  ])('are refused as %s', (text, reason) => {
    expect(() => parsePairs([text], variants)).toThrow(new InputError(`--compare ${text}: ${reason}`));
  });
});
