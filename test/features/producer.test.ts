/** @module-tag slow */
// A producer through the commands, on the real servers and in the browser.
import { join } from 'node:path';
import { from, lastValueFrom, toArray } from 'rxjs';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { loadScenario, readInputs, twin } from '../../src/index.js';
import { mean, total } from '../../src/support/numbers.js';
import { floorTo, HOUR, isoTime, SAMPLE } from '../../src/support/time.js';
import { CHROMIUM, numberIn, openPage } from '../report/browser.js';
import { json, summaryOf } from '../support/cli.js';
import { time } from '../support/features.js';
import { readJson, scratch } from '../support/files.js';
import { near } from '../support/in-process.js';
import { producerScenario, spotPrice } from '../support/producer.js';
import { ALONE, plant, waterWorth } from '../support/scenarios.js';
import { startInflux, startNats } from '../support/servers.js';
import { edited, liveScenario, shadowing } from '../support/shadow.js';

const [nats, influx] = [await startNats(), await startInflux()];
afterAll(() => Promise.all([nats.stop(), influx.stop()]));
const { start, send, held, everything } = shadowing(nats, influx);

const [scenario, out] = [producerScenario('producer'), scratch()];
let [summary, dispatch] = [];
beforeAll(async () => {
  summary = await json(['replay', scenario, '--out', out, '--influx', influx.url, '--run', 'files']);
  dispatch = readJson(out, 'dispatch.json');
});

test('a replay is valid, and a plant holds its generators in the file', async () => {
  for (const own of Object.values(summary.schedules))
    expect(own).toMatchObject({ fallbacks: 0, violations: 0 });
  const { mw, generators } = dispatch.hydro.dam;
  expect(mw.map(mean)).toEqual(
    near(mw.map((_, i) => mean(generators.one.mw[i]) + mean(generators.two.mw[i]))),
  );
  expect(dispatch.markets.spot.mw.slice(12, 18).flat()).toEqual(near(new Array(24).fill(-30)));
  expect((await json(['check', scenario, '--plan', join(out, 'dispatch.json')])).violations).toEqual([]);
});

test("check holds a plan to the scenario's trades, whatever the plan says of them", async () => {
  const other = edited(scenario, ({ trades }) => Object.assign(trades.spot, { scale: 2 }), 'other.yaml');
  await expect(json(['check', other, '--plan', join(out, 'dispatch.json')])).rejects.toThrow(/exited with 2/);
});

test('a shadow that is restarted gives what the replay does', async () => {
  const shadowed = scratch();
  await json(['publish', scenario, '--nats', nats.url]);
  summaryOf(await start(scenario, ['--run', 'live', '--out', shadowed, '--until', time(13 / 12)]).done);
  const live = summaryOf(await start(scenario, ['--run', 'live', '--out', shadowed]).done);
  expect([live.schedules, live.curveError, live.rejectedMessages]).toEqual([
    summary.schedules,
    summary.curveError,
    0,
  ]);
  expect(readJson(shadowed, 'dispatch.json')).toEqual(dispatch);
  expect(await everything('live')).toEqual(await everything('files'));
});

test('so does a program', async () => {
  const loaded = loadScenario(scenario);
  const frames = await lastValueFrom(from(readInputs(loaded)).pipe(twin(loaded), toArray()));
  expect(frames.map(({ dispatch: own }) => own.markets.spot.mw[0])).toEqual(dispatch.markets.spot.mw);
});

test("on the wall clock, tomorrow's prices are planned for, and do not run the twin ahead", async () => {
  const now = floorTo(Date.now(), SAMPLE);
  const system = {
    areas: [{ id: 'a' }],
    hydro: [plant('p')],
    markets: [{ id: 'm', area: 'a' }],
    cuts: waterWorth({ p: 30 }),
  };
  const file = liveScenario('wall', { system, start: isoTime(now - 2 * SAMPLE), schedules: ALONE });
  const run = start(file, ['--run', 'w', '--clock', 'wall']);
  await run.listening();
  const first = isoTime(floorTo(now, HOUR) - HOUR);
  await send([
    [
      'hydrotwin.wall.price.m',
      { time: first, issued: first, stepMinutes: 60, values: new Array(30).fill(50) },
    ],
  ]);
  await expect.poll(async () => (await held('hydrotwin.wall.plan.w')).length).toBeGreaterThanOrEqual(3);
  run.child.kill('SIGINT');
  const { steps } = summaryOf(await run.done);
  expect(steps).toBeLessThanOrEqual(3);
  expect((await held('hydrotwin.wall.plan.w'))[0].json().markets.m.mw[0]).toEqual(
    near([-100, -100, -100, -100]),
  );
});

test.skipIf(!CHROMIUM)('the report has its prices, trade, head and limits', async () => {
  const { chart, table } = await openPage(join(out, 'report.html'));
  const samples = dispatch.knots.slice(1).map((_, i) => (i + 0.5) / 12);
  expect((await chart('Market price').readings(24)).spot).toEqual(samples.map(spotPrice));
  expect((await chart('Trade').readings(24)).spot).toEqual(near(dispatch.markets.spot.mw.map(mean), 1));
  expect((await chart('Fuel cost').readings(24))['gas: costPerMwh']).toEqual(
    samples.map((h) => (h < 1 ? 60 : 40)),
  );
  expect(Object.keys(await chart('Commitment').readings(1))).toEqual([
    'when',
    'gas',
    'pond',
    'dam.one',
    'dam.two',
  ]);
  const [, [, , , , income]] = await table('Market');
  expect(numberIn(income)).toBe(Math.round(-total(dispatch.markets.spot.cost)));
  const [, [, opening, least]] = await table('Head before losses');
  expect([numberIn(opening), numberIn(least)]).toEqual(
    near([97.5, dispatch.hydro.dam.levelM.at(-1)[0] - 100], 1),
  );
});
