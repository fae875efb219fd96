/** @module-tag slow */
// Finding one's way in a report, on a laptop's screen.
import { beforeAll, describe, expect, test } from 'vitest';
import { mean } from '../../src/support/numbers.js';
import { isoTime } from '../../src/support/time.js';
import { readJson } from '../support/files.js';
import { at, plant, unit, waterWorth, writeScenario } from '../support/scenarios.js';
import { CHROMIUM, numberIn, openPage } from './browser.js';
import { run, shown, wave } from './figures.js';

const LAPTOP = { width: 1280, height: 800 };
const PLANTS = Array.from({ length: 12 }, (_, i) => `p${i}`);
const isInSight = (locator) =>
  locator.evaluate((element) => {
    const { top, bottom } = element.getBoundingClientRect();
    return element.checkVisibility() && top >= 0 && bottom <= innerHeight;
  });

describe.skipIf(!CHROMIUM)(
  'the report of five areas in steps alone, with an outage that leaves load unserved',
  () => {
    let [out, summary, rows] = [];
    beforeAll(async () => {
      const small = { area: 'hills', maxMw: 10, segments: [{ maxM3s: 10, mwPerM3s: 1 }] };
      const scenario = writeScenario({
        hours: 3,
        span: [0, 6],
        horizon: { hours: 2 },
        schedules: { continuous: false },
        delivery: 'instant',
        balancing: { upPerMwh: 30, downPerMwh: 20 },
        outages: [{ unit: 'gas', from: isoTime(at(1)), to: isoTime(at(2)), maxMw: 22 }],
        system: {
          areas: ['empty', 'quiet', 'hills', 'coast', 'town'].map((id) => ({ id })),
          thermal: [
            unit('gas', { area: 'town' }),
            unit('base', { area: 'coast', maxMw: 50 }),
            unit('peak', {
              area: 'coast',
              minMw: 5,
              costPerMwh: 90,
              noLoadCostPerHour: 10,
              initial: { on: false, mw: 0 },
            }),
            unit('small', { area: 'quiet' }),
          ],
          hydro: PLANTS.map((id) => plant(id, small)),
          cuts: waterWorth(Object.fromEntries(PLANTS.map((id, i) => [id, 20 + i])), 1e7),
        },
        load: {
          quiet: wave(10, 0.1),
          hills: wave(65, 40),
          coast: (h) => (h >= 1 && h < 2 ? 70 : 40),
          town: () => 50,
        },
      });
      ({ out, summary, rows } = await run('replay', scenario));
    });

    test('opens with the unserved load, and each saving with its margin and a verdict', async () => {
      const { page, text } = await openPage(summary.report, LAPTOP);
      const { net, searchTolerance } = summary.savings.steps15;
      expect(await text('#section-1')).toMatch(
        /^Result Up to 28.0 MW of load was not served in town, from 15 Jan 2024 01:00. With every/,
      );
      const [, ...found] =
        /saving of hourly steps is (\S+) ± (\S+) .*? against 15-minute steps \((.*?)\)/.exec(
          await text('.lead'),
        );
      expect([numberIn(found[0]), numberIn(found[1]), found[2]]).toEqual([
        ...shown([net, searchTolerance], 0),
        'more expensive',
      ]);
      expect(await isInSight(page.locator('.lead').first())).toBe(true);
      expect(await page.locator('main').textContent()).not.toMatch(/continuous schedule/i);
    });

    test('folds what matters less, and has no chart of a load that is not there', async () => {
      const { page, chart } = await openPage(summary.report, LAPTOP);
      expect(await page.locator('figure h3:visible').allTextContents()).toEqual([
        'Imbalance so far, all areas',
        ...['Imbalance', 'Load and schedules', 'Dispatch'].flatMap((title) => [
          `${title}: hills`,
          `${title}: town`,
        ]),
        'Commitment',
      ]);
      expect(await chart('Load and schedules: empty').figure.count()).toBe(0);
      await page.getByRole('link', { name: 'Reservoirs' }).click();
      await expect.poll(() => isInSight(chart('Reservoir level').figure)).toBe(true);
    });

    test('lists and marks the worst moments, and a link pins one in every chart', async () => {
      const { page, chart, table } = await openPage(summary.report, LAPTOP);
      const worstOf = (name) =>
        rows.filter(({ schedule }) => schedule === name).sort((a, b) => Math.abs(b.mw) - Math.abs(a.mw))[0];
      const listed = await table('Worst moments');
      const rival = listed.at(-1);
      expect([listed[1][1], numberIn(listed[1][3]), rival[2], numberIn(rival[4])]).toEqual([
        worstOf('steps60').area,
        ...shown([worstOf('steps60').mw], 1),
        '15-minute steps',
        ...shown([worstOf('steps15').mw], 1),
      ]);
      const { area, mw, loadMw } = worstOf('steps60');
      expect(await chart(`Imbalance: ${area}`).axisTexts()).toContain(
        `Hourly steps, worst: ${listed[1][3]} MW`,
      );
      await page.locator('.lead .moment').click();
      await page.mouse.move(0, 0);
      expect(await isInSight(chart(`Imbalance: ${area}`).figure)).toBe(true);
      const readings = [
        (await chart(`Imbalance: ${area}`).legend())['Hourly steps'],
        (await chart(`Load and schedules: ${area}`).legend())['Realised load'],
      ];
      expect(readings.map(numberIn)).toEqual(shown([mw, loadMw]));
    });

    test("shows a rival's units when it is chosen, in colours that differ", async () => {
      const { page, chart } = await openPage(summary.report, LAPTOP);
      await page.getByRole('button', { name: '15-minute steps', pressed: false }).first().click();
      const rival = chart('Dispatch of 15-minute steps: hills');
      expect((await rival.readings(36)).p5).toEqual(
        shown(readJson(out, 'dispatch-steps15.json').hydro.p5.mw.map(mean)),
      );
      expect(await chart('Dispatch: hills').figure.isVisible()).toBe(false);
      const colors = await rival.figure
        .locator('.stack i')
        .evaluateAll((all) => all.map((swatch) => getComputedStyle(swatch).color.match(/\d+/g).map(Number)));
      const distances = colors.flatMap((one, i) =>
        colors.slice(0, i).map((other) => Math.hypot(...one.map((part, k) => part - other[k]))),
      );
      expect(colors).toHaveLength(12);
      expect(Math.min(...distances)).toBeGreaterThan(55);
    });

    test('lists every start and stop', async () => {
      const { page } = await openPage(summary.report, LAPTOP);
      const { hydro } = readJson(out, 'dispatch-steps15.json');
      const changes = Object.values(hydro).flatMap(({ mw }) =>
        mw.filter((piece, i) => i > 0 && piece[0] > 1e-5 !== mw[i - 1][0] > 1e-5),
      );
      const rivals = page.locator('.option', { hasText: 'Starts and stops of 15-minute steps' });
      const listed = await rivals.locator('tbody tr').allTextContents();
      expect(changes.length).toBeGreaterThan(9);
      expect(listed.filter((row) => row.includes('hydro.'))).toHaveLength(changes.length);
      expect(listed.filter((row) => row.includes('thermal.peak'))).toEqual([
        expect.stringMatching(/^15 Jan 2024 0[01]:..thermal.peakstart$/),
        expect.stringMatching(/^15 Jan 2024 02:..thermal.peakstop$/),
      ]);
    });

    test('says of a price that it is a penalty, although a third of the prices are', async () => {
      const { chart } = await openPage(summary.report, LAPTOP);
      const prices = chart('Price of power');
      const { town } = await prices.readings(36);
      expect([town[0], town[35]]).toEqual([50, 50]);
      expect(await prices.figure.innerText()).toContain(
        'In 12 samples, from 15 Jan 2024 01:00, supply misses the load',
      );
      await prices.figure.locator('.u-over').hover();
      expect(await prices.legend()).toMatchObject({ town: '10,000.00 (penalty)', quiet: '50.00' });
    });
  },
);
