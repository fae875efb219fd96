/** @module-tag slow */
// What a user sees of the search, and the inputs on which it once went wrong.
import { readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { expect, test } from 'vitest';
import { parse, stringify } from 'yaml';
import { cli, json, summaryOf } from '../support/cli.js';
import { DATA, readJson, scratch } from '../support/files.js';
import { ALONE } from '../support/scenarios.js';

/** A morning on the bundled river. */
function morning() {
  const day = parse(readFileSync('scenarios/synthetic-day.yaml', 'utf8'));
  for (const load of Object.values(day.load)) load.file = resolve('scenarios', load.file);
  const keys = {
    start: '2024-01-15T05:00',
    end: '2024-01-15T06:30',
    horizon: { hours: 8 },
    schedules: { steps15: false },
  };
  const file = join(scratch(), 'morning.yaml');
  writeFileSync(file, stringify({ ...day, ...keys, system: resolve('scenarios/nea-nidelva.yaml') }));
  return file;
}

test('--repeats gives the spread of seeded variations, and writes the ordinary run', async () => {
  const [file, outs] = [morning(), [scratch(), scratch()]];
  const once = await json(['replay', file, '--out', outs[0]]);
  const { repeats, savings } = await json(['replay', file, '--out', outs[1], '--repeats', 3]);
  const nets = repeats.net.steps60;
  expect([once.repeats, nets.length, nets[0]]).toEqual([undefined, 3, once.savings.steps60.net]);
  expect(repeats.spread.steps60).toBe(Math.max(...nets) - Math.min(...nets));
  expect(repeats.spread.steps60).toBeGreaterThan(0);
  expect(savings.steps60.searchTolerance).toBeGreaterThanOrEqual(repeats.spread.steps60);
  expect(readJson(outs[1], 'dispatch.json')).toEqual(readJson(outs[0], 'dispatch.json'));
});

test.each(['0', '2.5', 'many'])('--repeats %s is refused', async (count) => {
  expect(await cli(['replay', morning(), '--repeats', count])).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/--repeats.*a whole number from 1/),
  });
});

test('--trace prints the moves on standard error, and they end at the summary', async () => {
  const run = await cli(['solve', resolve('test/cases/small-2/scenario.yaml'), '--trace', '--json']);
  const { objective, bound } = summaryOf(run);
  const [, moves] = run.stderr.match(/continuous at 2024-01-15T00:00:00Z\n((?: {2}.*\n)+)/);
  const rows = moves
    .trimEnd()
    .split('\n')
    .map((line) => line.trim().split(/ {2,}/));
  expect([rows[0], rows[1][0]]).toEqual([['move', 'found', 'best', 'bound', 'seconds'], 'units by diving']);
  expect(rows.at(-1).slice(2, 4)).toEqual([objective.toFixed(2), bound.toFixed(2)]);
});

test('the search of a plant with an empty reservoir ends close to its bound', async () => {
  const { schedules } = await json(['replay', resolve('test/cases/empty-reservoir/scenario.json')]);
  for (const { worstGap, fallbacks, timeouts, violations } of Object.values(schedules)) {
    expect([fallbacks, timeouts, violations]).toEqual([0, 0, 0]);
    expect(worstGap).toBeLessThan(0.0028);
  }
});

test.skipIf(!DATA)('a Nordic price stays at the worth of its water from step to step', async () => {
  const out = scratch();
  await json(['replay', join(DATA, '../cases/search/price-dips/scenario.yaml'), '--out', out]);
  const prices = readJson(out, 'dispatch.json').areas.SEN.pricePerMwh.flat();
  expect([prices.length, Math.min(...prices) > 34.5, Math.max(...prices) < 40.5]).toEqual([
    4 * 36,
    true,
    true,
  ]);
});

test.skipIf(!DATA)(
  '610 units are proven to 0.1%, under the best plan that is known',
  { tags: 'long' },
  async () => {
    const { bound, gap } = await json([
      'solve',
      join(DATA, '../cases/search/pglib-ca/scenario.json'),
      '--gap',
      0.001,
    ]);
    expect(bound).toBeLessThanOrEqual(48_240.97);
    expect(gap).toBeLessThanOrEqual(0.001);
  },
);

test.skipIf(!DATA)(
  "neither order of RTS-GMLC's units has a bound above the other's plan",
  { tags: 'long' },
  async () => {
    const out = scratch();
    await json(['import', join(DATA, 'rts-gmlc/RTS_Data'), '--date', '2020-03-11', '--out', out]);
    const rewrite = (name, change) =>
      writeFileSync(join(out, name), stringify(change(parse(readFileSync(join(out, name), 'utf8')))));
    const solve = () => json(['solve', join(out, 'scenario.yaml'), '--gap', 0.01]);
    rewrite('scenario.yaml', (scenario) => ({ ...scenario, schedules: ALONE }));
    const written = await solve();
    rewrite('system.yaml', (system) => ({ ...system, thermal: system.thermal.toReversed() }));
    const reversed = await solve();
    // A plan at this cost is known.
    expect(Math.max(written.bound, reversed.bound)).toBeLessThanOrEqual(459_511);
    expect(Math.max(written.bound, reversed.bound)).toBeLessThanOrEqual(
      Math.min(written.objective, reversed.objective),
    );
  },
);
