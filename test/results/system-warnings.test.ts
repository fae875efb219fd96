import { expect, test } from 'vitest';
import { check } from '../../src/commands/check.js';
import { loadScenario } from '../../src/scenario/load.js';
import { unit, writeScenario } from '../support/scenarios.js';

const warningsOf = (keys) =>
  check(
    loadScenario(
      writeScenario({ system: { thermal: [unit('t', { minMw: 5, ...keys })] }, load: { a: () => 60 } }),
    ),
  ).warnings;

test.each([
  [{ startMinutes: 600, stopMinutes: 600 }, 'may need 600 minutes to'],
  [{ rampUpMwPerMin: 0, rampDownMwPerMin: 0 }, 'is too slow ever to'],
])('check warns of a must-run unit with %o only if it has to start', (slow, words) => {
  const [start, stop] = ['start', 'stop'].map((change) => expect.stringContaining(`"t" ${words} ${change}`));
  expect(warningsOf(slow)).toEqual([start, stop]);
  expect(warningsOf({ ...slow, mustRun: true })).toEqual([]);
  expect(warningsOf({ ...slow, mustRun: true, initial: { on: true, mw: 60 } })).toEqual([]);
  expect(warningsOf({ ...slow, mustRun: true, initial: { on: false } })).toEqual([start]);
});
