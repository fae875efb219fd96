/** @module-tag slow */
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { CHROMIUM, openPage } from '../report/browser.js';
import { cli, json } from '../support/cli.js';
import { readJson, scratch, writeFiles } from '../support/files.js';
import { unit, writeScenario } from '../support/scenarios.js';
import { days } from './support.js';

// The load climbs through one hour and falls back in the next: by 1 MW a sample on the first day, and by 2 on the second.
// Hourly steps thus miss it by 72 and 144 MWh, and 15-minute steps by 16 and 32. Each MWh costs 25.
const file = writeScenario({
  system: { thermal: [unit('gas')] },
  load: { a: (h) => 100 + 12 * (1 + Math.floor(h / 24)) * (1 - Math.abs((h % 2) - 1)) },
  hours: 24,
  span: [0, 56],
  horizon: { hours: 6 },
  currency: 'NOK',
  delivery: 'instant',
  balancing: { upPerMwh: 25, downPerMwh: 25, referencePerMwh: 50 },
  schedules: { continuous: false, steps60: { replanMinutes: 360 }, steps15: { replanMinutes: 360 } },
});
const odd = '<b>dear</b>';
const variants = join(
  writeFiles({ 'variants.yaml': { today: {}, [odd]: { 'balancing.upPerMwh': 75 } } }),
  'variants.yaml',
);
const out = scratch();
const command = [
  'backtest',
  file,
  ...days('2024-01-16'),
  '--variants',
  variants,
  '--compare',
  'steps15,steps60',
  '--out',
  out,
];
const ANSWER = [
  'Over 2 days, in "today", a day costs 2,100 ± 8,894 NOK less with 15-minute steps than with hourly steps. The days are too few or too unlike to be sure of that.',
  `A day costs 2,700 ± 11,436 NOK more with "${odd}" than with "today". The days are too few or too unlike to be sure of that.`,
];

describe('a backtest of two variants that differ only in the price of imbalance', () => {
  let stdout: string;
  beforeAll(async () => {
    ({ stdout } = await cli(command));
  });

  test('gives the answer in the terminal and the summary', () => {
    expect(stdout.split('\n').slice(1, 3)).toEqual(ANSWER);
    expect(stdout).toMatch(/today: steps15 against steps60 +│ +2,100 │ +−6,794 to 10,994/);
    const [today, dear] = readJson(out, 'backtest.json').variants.map(({ perDay }) => perDay);
    expect(dear.cost.mean).toBeCloseTo(today.cost.mean, 3);
    // Half of the imbalance is upward, and costs 50 more.
    expect(dear.extraCost.mean).toBeCloseTo((108 / 2) * 50, 3);
    expect(dear.comparisons).toMatchObject([
      { schedule: 'steps15', against: 'steps60', net: expect.closeTo(4200, 3) },
    ]);
  });

  test.skipIf(!CHROMIUM)(
    "opens with the answer, and links each resumed day's report from its row",
    async () => {
      const { jobs, report, results } = await json(command);
      expect(jobs.reused).toBe(4);
      const { page, faults, drawn, text } = await openPage(report, { width: 1280 });
      expect(await page.locator('section').first().locator('h2 ~ p.lead').allInnerTexts()).toEqual(ANSWER);
      expect(await text('main')).not.toMatch(/steps60|steps15|totalCost/);
      const row = page.getByRole('row', { name: /^2024-01-16/ }).last();
      const column = (selector) => row.locator(selector).allInnerTexts();
      expect((await column('xpath=ancestor::table//thead//th')).slice(2, 4)).toEqual([
        'Saving against "today", NOK',
        'Saving of 15-minute steps against hourly steps, NOK',
      ]);
      expect((await column('td')).slice(0, 3)).toEqual(['Report', '−3,600', '5,600']);

      await row.getByRole('link').click();
      await page.waitForURL(`**/${results[3].report}`);
      await drawn();
      expect(faults.splice(0)).toEqual([page.url()]);
      expect(await text('header')).toContain('16 Jan 2024 00:00 to 17 Jan 2024 00:00');
      expect(await text('main')).toContain('5,600');
      expect(await page.locator('canvas').count()).toBeGreaterThan(0);
    },
  );

  test('reuses a stored day that has no report', async () => {
    const [{ report, folder }] = readJson(out, 'backtest.json').results;
    rmSync(join(out, report));
    const { jobs, results } = await json(command);
    expect([jobs.reused, results[0].folder, results[0].report]).toEqual([4, folder, undefined]);
  });
});

test('a schedule that does not exist is refused before any day runs', async () => {
  const { status, stderr } = await cli(['backtest', file, ...days(), '--compare', 'continuous,steps60']);
  expect([status, stderr]).toEqual([2, expect.stringContaining('there is no schedule "continuous"')]);
});
