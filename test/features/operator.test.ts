/** @module-tag slow */
// Reserve products and their call through the commands, on the real servers and in the browser.
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { mean, total } from '../../src/support/numbers.js';
import { CHROMIUM, numberIn, openPage } from '../report/browser.js';
import { json, summaryOf } from '../support/cli.js';
import { time } from '../support/features.js';
import { readImbalance, readJson, scratch } from '../support/files.js';
import { near } from '../support/in-process.js';
import { operatorScenario } from '../support/operator.js';
import { startInflux, startNats } from '../support/servers.js';
import { shadowing } from '../support/shadow.js';

const [nats, influx] = [await startNats(), await startInflux()];
afterAll(() => Promise.all([nats.stop(), influx.stop()]));
const { start, everything } = shadowing(nats, influx);

const [scenario, out] = [operatorScenario('operator'), scratch()];
let summary: Record<string, never>;
beforeAll(async () => {
  summary = await json(['replay', scenario, '--out', out, '--influx', influx.url, '--run', 'files']);
});

/** Per sample: the imbalance of the curves, less what the dispatch says was called. */
function uncovered() {
  const { thermal, hydro, batteries } = readJson(out, 'dispatch.json');
  const units = [thermal, hydro, batteries].flatMap(Object.values);
  return readImbalance(out)
    .filter(({ schedule }) => schedule === 'continuous')
    .map(({ mw }, i) => mw - total(units.map(({ calledMw }) => mean(calledMw?.[i] ?? [0]))));
}

test('the files of a replay hold its calls, and are valid', async () => {
  expect(summary.uncoveredMwh.continuous.a).toBeLessThan(summary.imbalanceMwh.continuous.a - 1);
  expect(summary.uncoveredMwh.continuous.a).toBeCloseTo(total(uncovered().map(Math.abs)) / 12, 6);
  for (const file of ['dispatch.json', 'dispatch-steps60.json'])
    expect((await json(['check', scenario, '--plan', join(out, file)])).violations).toEqual([]);
});

test('a shadow that is restarted gives what the replay does', async () => {
  await json(['publish', scenario, '--nats', nats.url]);
  summaryOf(await start(scenario, ['--run', 'live', '--until', time(7 / 12)]).done);
  const live = summaryOf(await start(scenario, ['--run', 'live']).done);
  for (const key of ['uncoveredMwh', 'reserveNeededMw', 'pooledReserveNeededMw', 'cost'])
    expect(live[key]).toEqual(summary[key]);
  expect(await everything('live')).toEqual(await everything('files'));
});

test.skipIf(!CHROMIUM)('the report has the products, the calls and the reserve needed', async () => {
  const { chart, table } = await openPage(join(out, 'report.html'));
  expect((await chart('Reserve product: quick').readings(12)).Required).toEqual([
    ...Array(6).fill(2),
    ...Array(6).fill(4),
  ]);
  expect((await chart('Reserve called: a').readings(12))['Left uncovered']).toEqual(near(uncovered(), 1));
  const [, [, needed]] = await table('Reserve that covers');
  expect(Math.abs(numberIn(needed) - summary.reserveNeededMw.continuous.a)).toBeLessThan(0.051);
});
