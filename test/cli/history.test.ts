/** @module-tag slow */
// Replays of history as it is downloaded: with gaps, spikes, coarse steps and changes of the clock.
import { join } from 'node:path';
import { afterAll, describe, expect, test } from 'vitest';
import { check, loadScenario } from '../../src/index.js';
import { total } from '../../src/support/numbers.js';
import { isoTime } from '../../src/support/time.js';
import { cli, json, summaryOf } from '../support/cli.js';
import { DATA, readImbalance, scratch } from '../support/files.js';
import { at, operatorsDay, plant, unit, waterWorth, writeScenario } from '../support/scenarios.js';
import { startInflux, startNats } from '../support/servers.js';
import { addTable, edited, shadowing, townLoad } from '../support/shadow.js';

const [nats, influx] = [await startNats(), await startInflux()];
afterAll(() => Promise.all([nats.stop(), influx.stop()]));

const system = { thermal: [unit('t')], hydro: [plant('p')], cuts: waterWorth({ p: 20 }) };
const blank = (valueAt, from, to) => (h) => (h > from && h < to ? '' : valueAt(h));
const holed = (keys = {}) =>
  writeScenario({
    system,
    load: { a: blank(blank(townLoad, 1, 2.5), 3, 3.25) },
    inflow: { p: blank(() => 30, 2, 4) },
    span: [-2, 4],
    ...keys,
  });
const GAPS = [
  ['load.a', 1, 2.5],
  ['inflow.p', 2, 4],
].map(([series, from, to]) => ({ series, from: isoTime(at(from)), to: isoTime(at(to)) }));

test.each([
  ['solve', 'perfect'],
  ['replay', 'perfect'],
  ['replay', 'learned'],
])(
  '%s with a %s forecast flags a short gap, and leaves a long one out of the totals',
  async (command, forecast) => {
    const [scenario, out] = [holed({ forecast }), scratch()];
    const summary = await json([command, scenario, '--out', out]);
    const rows = readImbalance(out).filter(({ schedule }) => schedule === 'steps15');
    expect(rows.map(({ time }) => time)).toEqual(
      [...Array(48).keys()].filter((i) => i < 12 || i >= 30).map((i) => isoTime(at(i / 12))),
    );
    expect(rows.filter(({ filled }) => filled === 'true').map(({ time }) => time)).toEqual(
      [36, 37, 38].map((i) => isoTime(at(i / 12))),
    );
    expect(summary.imbalanceMwh.steps15.a).toBeCloseTo(total(rows.map(({ mw }) => Math.abs(mw))) / 12, 9);
    expect(summary.gaps).toEqual(GAPS);
    expect(summary.warnings[0]).toMatch(
      /^load.a has no data from 2024-01-15T01:00\+00:00 to 2024-01-15T02:30\+00:00. That time is left out/,
    );
    expect(
      (
        await json([
          'check',
          scenario,
          '--plan',
          join(out, command === 'solve' ? 'plan.json' : 'dispatch.json'),
        ])
      ).violations,
    ).toEqual([]);
  },
);

test('a shadow of such files leaves out the same', async () => {
  const [scenario, { start, everything }] = [holed({ forecast: 'learned' }), shadowing(nats, influx)];
  await json(['replay', scenario, '--influx', influx.url, '--run', 'files']);
  await json(['publish', scenario, '--nats', nats.url]);
  expect(summaryOf(await start(scenario, ['--run', 'stream']).done).steps).toBe(48);
  expect(await everything('stream')).toEqual(await everything('files'));
});

test('check shows the layout, zone, span, step, range, gaps and spikes', async () => {
  const load = blank(
    blank((h) => (h > 0.5 && h < 0.58 ? 90 : 50), 1, 2.5),
    3,
    3.25,
  );
  expect(
    (await cli(['check', holed({ load: { a: load }, inflow: {} })])).stdout.split('\n').slice(2, -1),
  ).toEqual([
    '  layout  column "s0" (utf-8)',
    '  example "50" at "2024-01-15T00:00:00Z" (series.csv:26) is 50 MW from 2024-01-15T00:00+00:00 to 2024-01-15T00:05+00:00',
    "  unit    none stated, so the twin's own",
    '  zone    as the file marks them',
    '  span    2024-01-14T22:00+00:00 to 2024-01-15T04:00+00:00',
    '  step    5 min, stamped at the start; 0 stamps off the grid, which fill 0 samples',
    '  range   50 – 90 within the run, scaled by 1',
    '  gaps    21 blank cells; within the run, 3 samples filled, and long gaps: 2024-01-15T01:00+00:00 to 2024-01-15T02:30+00:00',
    '  spikes  90 at 2024-01-15T00:30+00:00',
  ]);
});

test('coarse series work, and a coarse load is said to be', async () => {
  const coarse = (hours) => {
    const file = writeScenario({ system, load: { a: townLoad }, hours: 2 });
    return edited(file, (keys) => {
      keys.load.a = hours ? addTable(file, 'load.csv', [0, 4], hours, (h) => 50 + h) : keys.load.a;
      keys.inflow = { p: addTable(file, 'inflow.csv', [-24, 48], 24, () => 30) };
    });
  };
  const { steps, imbalanceMwh, warnings } = await json(['replay', coarse(0.25)]);
  expect([steps, imbalanceMwh.steps15.a]).toEqual([24, 0]);
  expect(warnings).toEqual([
    expect.stringMatching(/^load.a is too coarse: .* every 15 minutes.* with 15-minute steps means nothing/),
  ]);
  expect((await json(['solve', coarse(1)])).warnings[0]).toMatch(
    /with hourly and 15-minute steps means nothing/,
  );
  expect(check(loadScenario(coarse(0))).warnings).toEqual([]);
});

describe.skipIf(!DATA)("the operators' files", () => {
  const small = {
    system: {
      areas: [{ id: 'hydro' }, { id: 'thermal' }],
      thermal: [unit('t', { area: 'hydro', maxMw: 900 }), unit('u', { area: 'thermal', maxMw: 900 })],
    },
    horizon: { hours: 2 },
  };

  test.each([
    ['2018-11-04', 300, 12],
    ['2019-03-10', 276, 0],
  ])('%s replays whole, in %i steps', async (day, steps, filledSamples) => {
    const out = scratch();
    expect(
      await json(['replay', operatorsDay(day, { ...small, forecast: 'learned' }), '--out', out]),
    ).toMatchObject({ steps, filledSamples, fallbacks: 0, gaps: [] });
    expect(readImbalance(out)).toHaveLength(steps * 6);
  });

  test("CAISO's spikes and blank hours are reported", () => {
    const thermal = (day) => check(loadScenario(operatorsDay(day, small))).series['load.thermal'];
    expect(['2018-06-17', '2018-09-15', '2019-01-01'].map((day) => thermal(day).spikes[0]?.time)).toEqual([
      '2018-06-17T21:35-04:00',
      '2018-09-15T18:20-04:00',
      undefined,
    ]);
    expect(thermal('2018-04-11').gaps).toEqual([
      { from: '2018-04-11T07:40-04:00', to: '2018-04-12T00:00-04:00' },
    ]);
  });

  test("NYISO's forecast vintages are read in turn, the repeated hour too", async () => {
    const given = (day) =>
      edited(operatorsDay(day, { ...small, forecast: 'given' }), (keys) => {
        keys.load.hydro.forecast = { file: `${DATA}/nyiso/isolf/*.csv`, column: 'MILLWD', leadHours: 12 };
      });
    const { updates } = check(loadScenario(given('2019-01-03')));
    expect(updates['load.hydro.forecast'].first).toBe('2018-11-02T12:00-04:00');
    const { steps, warnings, imbalanceMwh } = await json(['replay', given('2018-11-04')]);
    expect([steps, warnings.filter((warning) => /load.hydro had no operator/.test(warning))]).toEqual([
      300,
      [],
    ]);
    expect(imbalanceMwh.continuous.hydro).toBeLessThan(imbalanceMwh.steps60.hydro);
  });
});
