/** @module-tag slow */
import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import Papa from 'papaparse';
import { afterAll, expect, test } from 'vitest';
import { loadScenario } from '../../src/index.js';
import { isoTime } from '../../src/support/time.js';
import { cli, json, summaryOf } from '../support/cli.js';
import { scratch } from '../support/files.js';
import { at, plant, unit, waterWorth, writeScenario } from '../support/scenarios.js';
import { startInflux, startNats } from '../support/servers.js';
import { edited, fullScenario, liveScenario, shadowing, townLoad } from '../support/shadow.js';

const [nats, influx] = [await startNats(), await startInflux()];
afterAll(() => Promise.all([nats.stop(), influx.stop()]));
const { start, publish, send, connected } = shadowing(nats, influx);

const rowsOf = (file) => Papa.parse(readFileSync(file, 'utf8'), { header: true, skipEmptyLines: true }).data;
const forkOf = (scenario, run) =>
  json(['fork', scenario, '--nats', nats.url, '--run', run, '--out', scratch()]);

test('the fork of a running shadow has its state, its forecast and its outages, and the run goes on', async () => {
  const [scenario, out] = [fullScenario('forked'), scratch()];
  await publish(scenario, 1.75);
  const outage = { unit: 'c', from: isoTime(at(3.5)), to: isoTime(at(4)), maxMw: 5 };
  await send([['hydrotwin.forked.outage', { time: isoTime(at(1.75)), ...outage }]]);
  await publish(scenario, 2.25);
  const run = start(scenario, ['--run', 'live', '--out', out]);
  await run.reaches(2);
  const { files, start: from } = await forkOf(scenario, 'live');
  await publish(scenario);
  expect(summaryOf(await run.done)).toMatchObject({ violations: 0, fallbacks: 0 });

  const [fork, dispatch] = [
    loadScenario(files[0]),
    JSON.parse(readFileSync(join(out, 'dispatch.json'), 'utf8')),
  ];
  const frame = dispatch.knots.indexOf(isoTime(fork.start));
  expect(fork.system.hydro[0].initialMm3).toBeCloseTo(dispatch.hydro.p.volumeMm3[frame], 9);
  expect(fork.system.cuts).toMatchObject(waterWorth({ p: 70 }));
  expect(fork.outages).toMatchObject([{ unit: 'cables.c', from: at(3.5), to: at(4), maxMw: 5 }]);

  const [planned, replayed] = [scratch(), scratch()];
  expect(await json(['solve', files[0], '--out', planned])).toMatchObject({ shortfallMwh: 0 });
  const summary = await json(['replay', files[0], '--out', replayed]);
  expect(summary).toMatchObject({ violations: 0, fallbacks: 0 });
  expect(summary.warnings.join()).not.toContain('no longer fit');
  const opening = (folder) =>
    rowsOf(join(folder, 'imbalance.csv')).find(
      (row) => Date.parse(row.time) === Date.parse(from) && row.area === 'a' && row.schedule === 'continuous',
    );
  const [expected] = rowsOf(join(dirname(files[0]), 'forecast.csv'));
  for (const mw of [expected['load.a'], opening(planned).loadMw, opening(replayed).forecastMw])
    expect(Number(mw)).toBeCloseTo(Number(opening(out).forecastMw), 6);
  expect(Number(opening(replayed).supplyMw)).toBeCloseTo(Number(opening(out).supplyMw), 2);
});

test('prices, trades and limits that came on the stream alone are written down', async () => {
  const withFiles = writeScenario({
    name: 'seller',
    system: {
      thermal: [unit('t', { costPerMwh: (h) => 50 + Math.floor(h) })],
      hydro: [plant('p')],
      markets: [{ id: 'spot', area: 'a', stepMinutes: 60 }],
      cuts: waterWorth({ p: 40 }),
    },
    load: { a: townLoad },
    price: { spot: (h) => (h < 2 ? 30 : 45) },
    trades: { spot: (h) => (h >= 1 && h < 2 ? -12 : '') },
    balancing: { upPerMwh: (h) => 20 + Math.sin(h), downPerMwh: 10 },
    forecast: 'learned',
    replanMinutes: 30,
    hours: 1,
    span: [-26, 4],
    horizon: { hours: 3 },
  });
  await publish(withFiles);
  const live = edited(
    withFiles,
    (keys) => {
      Object.assign(keys, { load: { a: {} }, price: { spot: {} }, trades: { spot: {} } });
      [keys.system.thermal[0].costPerMwh, keys.balancing.upPerMwh] = [{}, {}];
    },
    'live.yaml',
  );
  summaryOf(await start(live, ['--run', 'live']).done);
  const [{ files }, out] = [await forkOf(live, 'live'), scratch()];
  await json(['solve', files[0], '--out', out]);
  const { markets, thermal } = JSON.parse(readFileSync(join(out, 'steps60.json'), 'utf8'));
  const firsts = (curve) => curve.map(([value]) => Math.round(value));
  expect([firsts(markets.spot.pricePerMwh), firsts(thermal.t.costPerMwh)]).toEqual([
    [30, 45, 45],
    [51, 52, 53],
  ]);
  expect(markets.spot.mw[0][0]).toBeCloseTo(-12);
  expect(await json(['replay', files[0], '--out', out])).toMatchObject({ violations: 0, fallbacks: 0 });
});

test('a run that NATS does not have is named, and nothing is created there', async () => {
  const streams = () => connected((_, manager) => manager.streams.names().next());
  const before = await streams();
  const flags = ['--nats', nats.url, '--run', 'live', '--out', scratch()];
  expect(await cli(['fork', liveScenario('unheard'), ...flags])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('no checkpoint of a run "live" of the scenario "unheard"'),
  });
  expect(await streams()).toEqual(before);
});
