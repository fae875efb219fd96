/** @module-tag slow */
// A grid through the whole product: the bundled morning, the report, and a shadow that is restarted.
import { readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { parse } from 'csv-parse/sync';
import { afterAll, expect, test } from 'vitest';
import { nordicLoad } from '../../scripts/synthetic-load.js';
import { mean } from '../../src/support/numbers.js';
import { isoTime } from '../../src/support/time.js';
import { CHROMIUM, numberIn, openPage } from '../report/browser.js';
import { json, summaryOf } from '../support/cli.js';
import { readImbalance, scratch } from '../support/files.js';
import { near } from '../support/in-process.js';
import { at, writeScenario } from '../support/scenarios.js';
import { startInflux, startNats } from '../support/servers.js';
import { shadowing } from '../support/shadow.js';
import { busyGrid } from './support.js';

const NORDIC = resolve('scenarios/nordic.yaml');
const [nats, influx] = [await startNats(), await startInflux()];
afterAll(() => Promise.all([nats.stop(), influx.stop()]));
const { start, publish, everything } = shadowing(nats, influx);

test('the bundled Nordic load is what its seed gives, and says that it is made up', () => {
  const text = readFileSync('scenarios/nordic-load.csv', 'utf8');
  expect([text === nordicLoad(), text.split('\n')[0]]).toEqual([true, expect.stringMatching(/^# Made-up/)]);
});

test('on the bundled morning, the frequency moves less the finer the schedule', async () => {
  const out = scratch();
  const summary = await json(['replay', NORDIC, '--out', out]);
  const { continuous, steps15, steps60 } = summary.frequency.sweden;
  expect(continuous.worstHz).toBeLessThan(steps15.worstHz / 3);
  expect(steps15.worstHz).toBeLessThan(steps60.worstHz / 3);
  expect([continuous.minutesOutside, steps60.minutesOutside > 10]).toEqual([0, true]);
  expect(Object.values(summary.schedules).map(({ fallbacks }) => fallbacks)).toEqual([0, 0, 0, 0]);
  expect(summary.warnings).toEqual([expect.stringMatching(/rests on load that is interpolated/)]);
  const checked = await json(['check', NORDIC, '--plan', join(out, 'dispatch.json')]);
  expect([checked.violations, checked.warnings]).toEqual([[], []]);
});

test('a shadow that is restarted during a trip and a call gives what a replay gives', async () => {
  const scenario = writeScenario(busyGrid({ name: 'mesh' }));
  const replayed = await json([
    'replay',
    scenario,
    '--influx',
    influx.url,
    '--run',
    'files',
    '--out',
    scratch(),
  ]);
  await publish(scenario);
  for (const hours of [5 / 6, 19 / 12])
    summaryOf(await start(scenario, ['--run', 'stream', '--until', isoTime(at(hours))]).done);
  const { frequency, overloads, nettedMwh, controlErrorMwh, reserveProducts } = replayed;
  expect(summaryOf(await start(scenario, ['--run', 'stream']).done)).toMatchObject({
    ...{ frequency, overloads, nettedMwh, controlErrorMwh, reserveProducts },
  });
  expect(reserveProducts.slow.steps60.calledMwh).toBeGreaterThan(1);
  const points = await everything('files');
  expect(Object.keys(points)).toEqual(expect.arrayContaining(['line', 'frequency', 'frequencyByClock']));
  expect(await everything('stream')).toEqual(points);
});

test.skipIf(!CHROMIUM)("the report shows the files' frequency, overloads and hour shift", async () => {
  const out = scratch();
  const summary = await json(['replay', writeScenario(busyGrid({ timezone: 'Asia/Kolkata' })), '--out', out]);
  const view = await openPage(summary.report);
  const [head, worst] = await view.table('Frequency: a');
  const hourly = head.indexOf('Hourly steps');
  expect(numberIn(worst[hourly])).toBe(Math.round(1000 * summary.frequency.a.steps60.worstHz));

  const overloads = Object.values(summary.overloads).flatMap(Object.values);
  const [, first] = await view.table('Overload from imbalance');
  expect(numberIn(first[2])).toBeCloseTo(Math.max(...overloads.map(({ worstMw }) => worstMw)), 0);

  // The zone's hours begin at half past those of UTC.
  const minuteOf = (time) => (new Date(time).getUTCMinutes() + 30) % 60;
  const steps = ({ schedule }) => schedule === 'steps60';
  const minutes = parse(readFileSync(join(out, 'frequency.csv')), { columns: true }).filter(steps);
  const byMinute = await view.chart('Frequency in a by minute of the hour').readings(60);
  const sizeAt = (n) =>
    mean(minutes.filter(({ time }) => minuteOf(time) === n).map(({ meanHz }) => Math.abs(meanHz)));
  expect(byMinute['Hourly steps']).toEqual(
    near(
      Array.from({ length: 60 }, (_, n) => 1000 * sizeAt(n)),
      0,
    ),
  );

  const rows = readImbalance(out).filter(steps);
  const bySample = await view.chart('Imbalance by minute of the hour').readings(12);
  const leftAt = (n) =>
    3 * mean(rows.filter(({ time }) => minuteOf(time) === 5 * n).map(({ nettedMw }) => Math.abs(nettedMw)));
  expect(bySample['Hourly steps']).toEqual(
    near(
      Array.from({ length: 12 }, (_, n) => leftAt(n)),
      0,
    ),
  );
});
