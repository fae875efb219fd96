import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { columns, folded, table, tiles } from '../../src/report/page/blocks.js';
import { chart } from '../../src/report/page/chart.js';
import { change, clockTime, figure } from '../../src/report/page/format.js';
import { page } from '../../src/report/page/page.js';
import { HOUR, SAMPLE } from '../../src/support/time.js';
import { writeFiles } from '../support/files.js';
import { START } from '../support/scenarios.js';
import { CHROMIUM, FIREFOX, openPage } from './browser.js';

const counting = (length) => Array.from({ length }, (_, i) => i);
const plain = (title, values, keys = {}) =>
  chart({ title, unit: 'MW', from: START, step: SAMPLE, series: [{ label: 'x', values }], ...keys });

function written(content, keys = {}) {
  const text = page({ title: 'Test', timezone: 'UTC', sections: [{ title: 'All', content }], ...keys });
  return join(writeFiles({ 'page.html': text }), 'page.html');
}

test('figures mark thousands, and a sign only where it shows', () => {
  expect([
    figure(1234567.891, 2),
    figure(-1234.5, 1),
    figure(-0.04, 1),
    figure(Number.NaN),
    figure(null),
  ]).toEqual(['1,234,567.89', '−1,234.5', '0.0', '–', '–']);
  expect([0.065, -0.065, 0.0001, undefined].map(change)).toEqual(['+6.5%', '−6.5%', '0.0%', '–']);
});

test('a time in the repeated hour has its offset', () => {
  expect(
    ['00:30', '01:30', '02:30'].map((utc) => clockTime(Date.parse(`2024-10-27T${utc}Z`), 'Europe/Oslo')),
  ).toEqual(['27 Oct 2024 02:30 UTC+02:00', '27 Oct 2024 02:30 UTC+01:00', '27 Oct 2024 03:30']);
});

test("a page keeps uPlot's licence", () => {
  const licence = readFileSync('node_modules/uplot/LICENSE', 'utf8').replaceAll('\r\n', '\n');
  expect(readFileSync(written([]), 'utf8')).toContain(licence);
});

describe.skipIf(!CHROMIUM)('in a browser', () => {
  test('a gap is neither drawn nor read as zero, and a lone value within it shows', async () => {
    const values = [5, 6.25, null, null, -7.5, null, null, 1234.56];
    const shapes = ['line', 'steps', 'stack'];
    const view = await openPage(
      written(shapes.map((shape) => plain(shape, [], { series: [{ label: 'x', values, shape }] }))),
    );
    for (const shape of shapes) {
      expect((await view.chart(shape).readings(8)).x).toEqual(values);
      const inked = await Promise.all(values.map((_, i) => view.chart(shape).inked((i + 0.5) / 8)));
      expect([shape, ...inked.slice(2)]).toEqual([shape, ...values.slice(2).map((value) => value !== null)]);
    }
  });

  // Playwright gives Firefox two single clicks for a double click.
  test.skipIf(FIREFOX)('linked charts zoom and hover together, and others stay', async () => {
    const values = counting(288);
    const view = await openPage(
      written([plain('A', values), plain('B', values), plain('C', values, { link: 'c' })]),
    );
    const { mouse } = view.page;
    const edges = async (title) => (await view.chart(title).readings(200)).x.filter((_, i) => i % 199 === 0);
    async function drag() {
      await mouse.move(...(await view.chart('A').spot(72.4 / 288)));
      await mouse.down();
      await mouse.move(...(await view.chart('A').spot(143.6 / 288)), { steps: 2 });
      await mouse.up();
      await view.drawn();
    }
    await mouse.move(...(await view.chart('A').spot(100.5 / 288)));
    expect(await view.page.locator('.reading').allTextContents()).toEqual(['100.00', '100.00', '']);
    await drag();
    expect([await edges('B'), await edges('C')]).toEqual([
      [72, 143],
      [0, 287],
    ]);
    await view.page.getByText('Reset zoom').click();
    await view.drawn();
    expect(await edges('B')).toEqual([0, 287]);
    await drag();
    await mouse.dblclick(...(await view.chart('B').spot(0.5)));
    await view.drawn();
    expect(await edges('A')).toEqual([0, 287]);
  });

  test.skipIf(FIREFOX)(
    'a click pins a time in linked charts, and neither a drag nor a double click does',
    async () => {
      const values = counting(24);
      const view = await openPage(
        written([plain('A', values), plain('B', values), plain('C', values, { link: 'c' })]),
      );
      const { mouse } = view.page;
      const readings = () => view.page.locator('.reading').allTextContents();
      await mouse.click(...(await view.chart('A').spot(6.5 / 24)));
      await view.page.getByText('Unpin 15 Jan 00:30').waitFor();
      await mouse.move(...(await view.chart('B').spot(20.5 / 24)));
      expect(await readings()).toEqual(['20.00', '20.00', '']);
      await mouse.down();
      await mouse.move(...(await view.chart('B').spot(0.1)), { steps: 2 });
      await mouse.up();
      await mouse.dblclick(...(await view.chart('B').spot(0.9)));
      await mouse.move(0, 0);
      // A pin that the page had put off would be set before this timer of the same page fires.
      await view.page.evaluate(() => new Promise((resolve) => setTimeout(resolve, 300)));
      expect([await readings(), await view.page.locator('.pin:visible').count()]).toEqual([
        ['6.00', '6.00', ''],
        2,
      ]);
      await view.page.getByText('Unpin').click();
      expect([await readings(), await view.page.locator('.pin:visible').count()]).toEqual([['', '', ''], 0]);
    },
  );

  test("time is the page's, also where its clocks change", async () => {
    const hours = (title, from) =>
      plain(title, counting(4), { from: Date.parse(from), step: HOUR, link: title });
    const content = [hours('Autumn', '2024-10-26T23:00Z'), hours('Spring', '2024-03-30T23:00Z')];
    const view = await openPage(written(content, { timezone: 'Europe/Oslo' }));
    const wholeHours = async (title) =>
      (await view.chart(title).axisTexts()).filter((text) => text.endsWith(':00'));
    expect(await wholeHours('Autumn')).toEqual(['01:00', '02:00', '02:00', 'UTC+01:00', '03:00', '04:00']);
    expect(await wholeHours('Spring')).toEqual(['00:00', '01:00', '03:00', 'UTC+02:00', '04:00', '05:00']);
    expect((await view.chart('Autumn').readings(4)).when.slice(1, 3)).toEqual([
      'Sun 27 Oct 2024, 02:00–03:00 UTC+02:00',
      'Sun 27 Oct 2024, 02:00–03:00 UTC+01:00',
    ]);
  });

  test('an axis keeps to its reach and to what is shown, and uneven instants are read at the nearest', async () => {
    const series = [10, 1000].map((mw) => ({ label: `${mw} MW`, shape: 'stack', values: [mw, mw] }));
    const uneven = { instants: true, times: [0, 1, 4].map((hours) => START + hours * HOUR), link: 'own' };
    const view = await openPage(
      written([
        plain('Stack', [], { series }),
        plain('Uneven', [1, 2, 3], uneven),
        plain('Cut', [0, 5000], { reach: 10 }),
      ]),
    );
    expect((await view.chart('Cut').axisTexts()).at(-1)).toBe('10');
    expect(await view.chart('Stack').axisTexts()).toContain('1,000');
    await view.page.getByRole('button', { name: '1000 MW' }).click();
    expect((await view.chart('Stack').axisTexts()).at(-1)).toBe('10');
    expect((await view.chart('Uneven').readings(4, true)).x).toEqual([1, 2, 2, 3, 3]);
  });

  // Only Chromium can be told to print.
  test.skipIf(FIREFOX)(
    'a phone needs no sideways scrolling, and paper gets charts of its own width',
    async () => {
      const long = 'W'.repeat(90);
      const content = [
        tiles(counting(5).map(() => ({ label: long, value: '1,234,567' }))),
        table({ head: counting(12), rows: [counting(12).map(() => '1,234,567')] }),
        columns([
          plain(long, [], { series: counting(30).map((i) => ({ label: long + i, values: [i, 0] })) }),
        ]),
        folded('More', plain('Folded', [1, 2])),
      ];
      const sections = [
        { title: 'All', content },
        { title: 'Rest', content: plain('Last', [1, 2]), isFolded: true },
      ];
      const { page, drawn } = await openPage(written([], { title: long, sections }), { width: 360 });
      const widths = () => page.locator('canvas').evaluateAll((all) => all.map(({ width }) => width));
      expect([await page.evaluate(() => document.documentElement.scrollWidth), await widths()]).toEqual([
        360,
        [328],
      ]);
      await page.getByText('More').click();
      await expect.poll(widths).toEqual([328, 328]);
      await page.evaluate(() =>
        addEventListener('beforeprint', () => {
          window.printed = [...document.querySelectorAll('canvas')].map(({ width }) => width);
        }),
      );
      await page.pdf();
      await drawn();
      expect([await page.evaluate(() => window.printed), await (await widths()).slice(0, 2)]).toEqual([
        [680, 680, 680],
        [328, 328],
      ]);
      expect(await page.getByText('Last').isVisible()).toBe(false);
    },
  );
});
