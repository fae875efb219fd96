import { expect, test } from 'vitest';
import { spreadOf } from '../../src/backtest/compare.js';
import { measuresOf } from '../../src/backtest/measures.js';
import { backtestReport } from '../../src/backtest/report.js';
import { backtestSummary } from '../../src/backtest/summary.js';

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
    schedules: {},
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

function summarise(results, keys = {}) {
  const scenario = { name: 'test', timezone: 'UTC', series: [], ...keys };
  const names = [...new Set(results.map(({ variant }) => variant))];
  const head = { run: 'test', from: '2024-01-01', to: '2024-01-02', days: 2, seconds: 0, reused: 0 };
  return backtestSummary(
    head,
    names.map((name) => ({ name, changes: [], scenario, series: [] })),
    results,
    [],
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
      finished('good', day, table(5, 5, 5), { schedules: { steps15: { timeouts: day - 1, totalCost: 0 } } }),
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
  expect(backtestReport(priced)).toContain('Its balancing cost');
  expect(backtestReport(summarise(days(() => ({}))))).not.toMatch(/balancing cost/i);
});
