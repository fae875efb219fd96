// What the first release wrote. These files are never rewritten.
import { expect, test } from 'vitest';
import { check, loadScenario } from '../../src/index.js';

test.each(['plan', 'steps60', 'dispatch'])('a stored %s of version 1 opens, and is still valid', (name) => {
  const scenario = loadScenario('test/cases/small-1/scenario.yaml');
  expect(check(scenario, { plan: `test/cases/stored/${name}-v1.json` })).toMatchObject({
    valid: true,
    violations: [],
  });
});
