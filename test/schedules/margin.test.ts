// `searchTolerance` is what the searches left, and not what was asked of them.
import { expect, test } from 'vitest';
import { RunTotals } from '../../src/results/run-totals.js';
import { rolled } from '../support/in-process.js';
import { unit, writeScenario } from '../support/scenarios.js';

const file = (hours) =>
  writeScenario({
    system: { thermal: [unit('gas')] },
    load: { a: (h) => 100 + 10 * h },
    hours,
    span: [0, hours + 4],
    horizon: { hours: 2 },
    forecast: 'perfect',
    schedules: { steps15: false },
  });

/** Every revision ends that far above its bound, per hour of its plan: 30 for curves, and 10 for steps. */
function meddle(result, _, { problem: { grid } }) {
  const hours = (grid.knots.at(-1) - grid.knots[0]) / 3_600_000;
  return result.gap === undefined
    ? result
    : { ...result, gap: 0.004, excess: hours * (grid.degree === 3 ? 30 : 10) };
}

test('it is nothing where every plan was optimal', async () => {
  expect((await rolled(file(1))).summary.savings.steps60.searchTolerance).toBe(0);
});

// A rolling window of two hours is three hours long as a period begins.
test.each([
  ["a short run has the whole excess of both schedules' plans", 0.5, 3 * 40],
  ['a long run has each plan for the time that it was executed', 4, 4 * 40],
])('%s', async (_, hours, expected) => {
  const { summary } = await rolled(file(hours), { meddle });
  expect(summary.savings.steps60.searchTolerance).toBeCloseTo(expected, 6);
});

test("totals of an earlier release go on from each schedule's worst gap", async () => {
  const { scenario, results, summary } = await rolled(file(0.5), { meddle });
  const totals = new RunTotals(scenario, 0.0028);
  for (const result of results) totals.add(result);
  const saved = structuredClone(totals.snapshot());
  for (const [, account] of saved.ledger.accounts) account.margin = undefined;
  const { continuous, steps60 } = summary.schedules;
  expect(new RunTotals(scenario, 0.0028, saved).summary().savings.steps60.searchTolerance).toBeCloseTo(
    0.004 * (continuous.cost + steps60.cost),
    6,
  );
});
