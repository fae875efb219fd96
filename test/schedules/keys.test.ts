import { expect, test } from 'vitest';
import { confidenceInterval } from '../../src/backtest/confidence.js';
import { loadScenario } from '../../src/scenario/load.js';
import { schedulesOf } from '../../src/scenario/schedules.js';
import { near } from '../support/in-process.js';
import { ALONE, unit, writeScenario } from '../support/scenarios.js';

const loaded = (keys) =>
  loadScenario(writeScenario({ system: { thermal: [unit('t')] }, load: { a: () => 50 }, ...keys }));
const steps = { shape: 'steps', stepMinutes: 15 };

test("a schedule's keys default as documented", () => {
  const schedules = { steps60: false, steps15: { tracking: 'exact' }, mine: { shape: 'curves' } };
  const balancing = { upPerMwh: 1, downPerMwh: 1 };
  const rules = schedulesOf(
    loaded({ replanMinutes: 10, leadMinutes: 5, tracking: 'economic', balancing, schedules }),
  );
  expect(rules.map((rule) => Object.values(rule).join(' '))).toEqual([
    'continuous curves 60 0 10 5 economic physical',
    'steps15 steps 15 0 15 0 exact physical',
    'mine curves 60 0 10 0 economic physical',
  ]);
});

test.each([
  [{ schedules: { x: { stepMinutes: 5 } } }, 'schedules.x.shape: is missing'],
  [{ schedules: { x: { shape: 'steps' } } }, 'schedules.x.stepMinutes: is missing'],
  [{ schedules: { x: { ...steps, stepMinutes: 7 } } }, 'schedules.x.stepMinutes: must be a multiple of 5'],
  [{ schedules: { x: { ...steps, shape: 'step' } } }, 'schedules.x.shape: must be steps or curves'],
  [{ schedules: { x: { ...steps, lead: 5 } } }, 'schedules.x.lead: unknown key; did you mean "leadMinutes"'],
  [{ schedules: { x: { ...steps, rampMinutes: 20 } } }, 'rampMinutes: must not be longer than a step'],
  [{ schedules: { x: { shape: 'curves', rampMinutes: 5 } } }, 'rampMinutes: applies to steps alone'],
  [{ schedules: { x: { ...steps, replanMinutes: 600 } } }, 'replanMinutes: is longer than the horizon'],
  [{ schedules: { x: true } }, 'schedules.x: must be false, or the keys of a schedule'],
  [{ schedules: { steps6: false } }, 'schedules.steps6: leaves out no schedule; did you mean "steps60"'],
  [{ schedules: { steps15: { stepMinutes: 30 } } }, 'is always 15 for steps15'],
  [{ schedules: { live: steps } }, "schedules.live: is the name of the operator's own"],
  [{ schedules: { Steps15: steps } }, 'differs from "steps15" in case alone'],
  [{ schedules: { ...ALONE, continuous: false } }, 'leaves out every schedule'],
  [{ leadMinutes: -5 }, 'leadMinutes: must not be negative'],
  [{ tracking: 'economic' }, 'tracking: is economic, which needs the prices of balancing'],
  [{ tracking: 'economic', balancing: { upPerMwh: 10, downPerMwh: -20 } }, 'pays more for a surplus in "a"'],
  [{ balancing: { upPerMwh: { file: 'up.csv' }, downPerMwh: 1 } }, 'balancing.upPerMwh.column: is missing'],
  [{ balancing: { upPerMwh: '30', downPerMwh: 1 } }, 'balancing.upPerMwh: must be a number, or a series'],
  [{ balancing: { upPerMwh: 30 } }, 'balancing.downPerMwh: is missing'],
])('%j is refused', (keys, message) => {
  expect(() => loaded(keys)).toThrow(message);
});

test.each([
  [1, 12.7062],
  [2, 4.3027],
  [5, 2.5706],
  [30, 2.0423],
])("the interval of a mean with %i degrees of freedom takes Student's %f", (degrees, quantile) => {
  // One value that is n above the others has a standard error of 1.
  const values = [10 + degrees + 1, ...new Array(degrees).fill(10)];
  expect(confidenceInterval(values)).toEqual(near([11 - quantile, 11 + quantile], 3));
  expect(confidenceInterval([1])).toBeNull();
});
