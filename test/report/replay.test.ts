/** @module-tag slow */
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { mean, total } from '../../src/support/numbers.js';
import { isoTime, timesBetween } from '../../src/support/time.js';
import { readJson } from '../support/files.js';
import { at, plant, sampleMean, unit, waterWorth, writeScenario } from '../support/scenarios.js';
import { CHROMIUM, numberIn, openPage } from './browser.js';
import { amend, column, expectTotals, LABELS, numbers, run, shown, wave, without } from './figures.js';

describe.skipIf(!CHROMIUM)('the report of a replay with gaps, an outage and a partial live schedule', () => {
  const COUNT = 36;
  let [out, summary, rows] = [];
  beforeAll(async () => {
    const scenario = writeScenario({
      hours: 3,
      span: [-24, 3],
      horizon: { hours: 2 },
      replanMinutes: 30,
      forecast: 'learned',
      timezone: 'Asia/Kathmandu',
      currency: 'NOK',
      balancing: { upPerMwh: 300, downPerMwh: 200 },
      outages: [{ unit: 'link', from: isoTime(at(2.5)), maxMw: 10, sudden: true }],
      system: {
        areas: [{ id: 'a', reserveUpMw: 2 }, { id: 'b' }],
        thermal: [unit('gas', { area: 'b' })],
        hydro: [plant('dam', { maxMw: 200, segments: [{ maxM3s: 200, mwPerM3s: 1 }] })],
        cables: [{ id: 'link', from: 'a', to: 'b', maxMw: 30, maxReverseMw: 20, lossFraction: 0.1 }],
        renewables: [{ id: 'wind', area: 'b', maxMw: 20 }],
        cuts: waterWorth({ dam: 20 }, 1e6),
      },
      renewable: { wind: wave(10, 5) },
      load: { a: without(0.5, 2, wave(80, 20)), b: without(1, 1.25, wave(100, 30)) },
    });
    const live = (keys) => Object.assign(keys, { live: { b: { ...keys.load.b, scale: 1.05 } } });
    ({ out, summary, rows } = await run('replay', amend(scenario, live)));
  });

  test("opens with the summary's figures", async () => {
    const view = await openPage(summary.report);
    const sum = (sums, schedule) => total(Object.values(sums[schedule]));
    const mwh = (schedule) => sum(summary.imbalanceMwh, schedule);
    const bold = async (selector) =>
      (await view.page.locator(selector).allInnerTexts()).map((text) => numberIn(text.split(/[ %]/)[0]));
    const rivals = ['steps15', 'steps60'];
    expect(summary.report).toBe(join(out, 'report.html'));
    expect(await bold('.lead b')).toEqual([
      ...shown(
        rivals.map((rival) => summary.savings[rival].net),
        0,
      ),
      ...shown(
        [mwh('continuous'), ...rivals.map((rival) => Math.abs(100 - (100 * mwh('continuous')) / mwh(rival)))],
        1,
      ),
      ...shown(
        rivals.map((rival) => Math.abs(summary.balancingSaving[rival])),
        0,
      ),
    ]);
    const { thermal, hydro } = readJson(out, 'dispatch.json');
    const fuel = (50 * total(thermal.gas.mw.map(mean))) / 12;
    const water = 1e6 - (20 / 0.0036) * hydro.dam.volumeMm3.at(-1);
    expect(await bold('.tile b')).toEqual([...shown(Object.keys(LABELS).map(mwh), 1), ...shown([fuel], 0)]);
    expect(await bold('.tile strong')).toEqual(
      shown(
        Object.keys(LABELS).map((name) => sum(summary.balancingCost, name)),
        0,
      ),
    );
    expect(Object.values(numbers(await view.table('Cost'))).flat()).toEqual(
      shown([fuel, water, summary.cost], 0),
    );
    const opening = 1e6 - (20 / 0.0036) * 50;
    const compared = ['continuous', ...rivals];
    expect(numbers(await view.table('Total cost of the period, NOK'))).toMatchObject({
      'Water used, less inflow': [...shown([water - opening], 0), expect.any(Number), expect.any(Number)],
      'Energy left to others': shown(
        compared.map((name) => summary.schedules[name].energyCost),
        0,
      ),
      'Total cost': shown(
        compared.map((name) => summary.schedules[name].totalCost - opening),
        0,
      ),
      '… by the shape': shown(
        compared.map((name) => summary.savings[name]?.shapeMwh),
        1,
      ),
    });
    await expectTotals(view, 'Imbalance, MWh', summary.imbalanceMwh, 1);
    await expectTotals(view, 'Balancing cost, NOK', summary.balancingCost, 0);
    await expectTotals(view, 'Structural', summary.structuralMwh, 1);
    await expectTotals(view, 'Forecast error', summary.forecastErrorMwh, 1);
    expect(numbers(await view.table('Imbalance, MWh'))['Beyond the reserve held'][0]).toBeCloseTo(
      sum(summary.beyondReserveMwh, 'continuous'),
      1,
    );
    const shared = rows.filter((row) => row.schedule === 'live').map(({ time }) => time);
    const beside = rows.filter(
      (row) => row.schedule === 'continuous' && row.area === 'b' && shared.includes(row.time),
    );
    const answer = await view.text('#section-1');
    expect(answer).toContain(
      `the imbalance of the continuous schedule is ${(total(beside.map(({ mw }) => Math.abs(mw))) / 12).toFixed(1)} MWh.`,
    );
    expect(answer).toMatch(/of the samples only.*did not see the future.*no data from 15 Jan 2024 06:15 to/);
  });

  test('charts every row of imbalance.csv, and its gaps as gaps', async () => {
    const view = await openPage(summary.report);
    for (const area of ['a', 'b']) {
      const read = (...args) => shown(column(rows, COUNT, area, ...args));
      const [load, whole, parts] = await Promise.all(
        ['Load and schedules', 'Imbalance', 'Parts of the imbalance'].map((title) =>
          view.chart(`${title}: ${area}`).readings(COUNT),
        ),
      );
      expect(load['Realised load']).toEqual(read('continuous', 'loadMw', (row) => row.filled === 'false'));
      expect(load['Realised load'].filter((mw) => mw === null).length).toBe(area === 'a' ? 18 : 3);
      for (const [schedule, label] of Object.entries(LABELS).slice(0, area === 'a' ? 3 : 4))
        expect([load[label], whole[label]]).toEqual([read(schedule, 'supplyMw'), read(schedule, 'mw')]);
      expect([parts.Structural, parts['Forecast error']]).toEqual([
        read('continuous', 'structuralMw'),
        read('continuous', 'forecastErrorMw'),
      ]);
    }
    const soFar = await view.chart('Imbalance so far, all areas').readings(COUNT);
    expect(soFar.Continuous.at(-1)).toBeCloseTo(total(Object.values(summary.imbalanceMwh.continuous)), 1);
    expect(soFar.when[0]).toBe('Mon 15 Jan 2024, 05:45–05:50 UTC+05:45');
    expect(numbers(await view.table('Samples'))).toMatchObject({
      'load.a': [18, 0, expect.any(Number)],
      'load.b': [0, 3, 0],
    });

    const { areas, cables, hydro, renewables, thermal } = readJson(out, 'dispatch.json');
    const means = (curve, factor = 1) => curve.map((piece) => factor * mean(piece));
    const reading = (title, instants) => view.chart(title).readings(COUNT, instants);
    expect(await reading('Dispatch: b')).toMatchObject({
      'Planned load': shown(means(areas.b.loadMw)),
      gas: shown(means(thermal.gas.mw)),
      'link (net import)': shown(means(cables.link.mw, 0.9)),
    });
    expect(await reading('Flow: link')).toMatchObject({
      Flow: shown(means(cables.link.mw)),
      'Limit in an outage': cables.link.mw.map((_, i) => (i < 30 ? null : 10)),
    });
    expect(await view.chart('Flow: link').axisTexts()).toEqual(
      expect.arrayContaining(['Limit 30 MW', 'Limit −20 MW']),
    );
    expect((await reading('Reservoir level', true)).dam).toEqual(shown(hydro.dam.volumeMm3));
    expect((await reading('Price of power')).b).toEqual(shown(means(areas.b.pricePerMwh)));
    expect((await reading('Water value')).dam).toEqual(shown(means(hydro.dam.waterValuePerMm3), 0));
    expect((await reading('Reserve held: a')).Up).toEqual(shown(means(areas.a.reserveUpMw)));
    expect(await reading('Farm: wind')).toMatchObject({
      Scheduled: shown(means(renewables.wind.mw)),
      'Available, as realised': shown(
        timesBetween(at(0), at(3)).map((time) => sampleMean(wave(10, 5), time)),
      ),
    });
    expect((await view.table('Trips'))[1]).toEqual([
      'cables.link',
      '15 Jan 2024 08:15',
      summary.trips[0].fromMw.toFixed(1),
      '10.0',
    ]);
  });
});
