import { mkdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { constantPiece } from '../../src/curves/bernstein.js';
import { loadScenario, replay } from '../../src/index.js';
import { OutputFolder } from '../../src/metrics/files.js';
import { html } from '../../src/report/page/html.js';
import { gridOver } from '../../src/report/page/samples.js';
import { priceSection } from '../../src/report/sections/prices.js';
import { reportReplay } from '../../src/report/write.js';
import { mean } from '../../src/support/numbers.js';
import { timesBetween } from '../../src/support/time.js';
import { cli } from '../support/cli.js';
import { readJson, scratch } from '../support/files.js';
import { at, plant, unit, writeScenario } from '../support/scenarios.js';
import { CHROMIUM, openPage } from './browser.js';
import { column, expectTotals, numbers, run, shown, wave } from './figures.js';

describe.skipIf(!CHROMIUM)('the report', () => {
  test("of a solve has the paper's figures, and its names stay text", async () => {
    const [north, south, gas, dam, link] = [
      '</script><script>alert(1)</script>',
      'constructor',
      '"><img src=x onerror=alert(1)>',
      "$& $` <!-- '",
      'toString',
    ];
    const scenario = writeScenario({
      name: '</title><b>x',
      currency: '<i>kr',
      hours: 2,
      system: {
        thermal: [unit(gas, { area: south })],
        hydro: [plant(dam, { area: north })],
        cables: [{ id: link, from: north, to: south, maxMw: 50 }],
        batteries: [{ id: 'cell', area: south, maxMw: 5, maxMwh: 10, initialMwh: 4 }],
      },
      load: { [north]: wave(60, 20), [south]: wave(100, 30) },
    });
    const { out, summary, rows } = await run('solve', scenario);
    const view = await openPage(summary.report);
    expect([
      await view.page.title(),
      await view.page.locator('img, h1 *, main i:not([style])').count(),
    ]).toEqual(['</title><b>x · Hydrotwin', 0]);
    expect(await view.text('#section-1')).toMatch(
      /<i>kr.*no balancing prices. Its key balancing.*The forecast saw the future/,
    );
    expect(await view.text('.lead, .tiles')).not.toMatch(/to balance|Balancing/);
    await expectTotals(view, 'Imbalance, MWh', summary.imbalanceMwh, 1);
    expect(Object.keys(await view.chart('Commitment').readings(24))).toEqual(['when', gas, dam]);
    const objectives = ['continuous', 'steps15', 'steps60'].map((name) => summary.models[name].objective);
    expect(numbers(await view.table('Cost'))).toMatchObject({
      'Operating cost': shown(objectives, 0),
      Objective: shown(objectives, 0),
    });

    const [load, production, flow] = await Promise.all(
      ['Load', 'Production', 'Cable flow'].map((title) => view.chart(title).readings(24)),
    );
    const peak = Math.max(...column(rows, 24, north, 'continuous', 'loadMw'));
    const hourly = (samples) => [samples.slice(0, 12), samples.slice(12)].map(mean);
    for (const [model, file, schedule] of [
      ['continuous', 'plan.json', 'continuous'],
      ['hourly', 'steps60.json', 'steps60'],
    ]) {
      const { hydro, cables } = readJson(out, file);
      const share = (mw) => (100 * mw) / peak;
      expect(load[`${north}, ${model}`]).toEqual(
        shown(column(rows, 24, north, schedule, 'supplyMw').map(share)),
      );
      expect(hourly(production[`${north}, ${model}`])).toEqual(shown(hydro[dam].mw.map(mean).map(share)));
      expect(hourly(flow[`${link} (${north} → ${south}), ${model}`])).toEqual(
        shown(cables[link].mw.map(mean)),
      );
    }
    expect((await view.chart('Energy in batteries').readings(2, true)).cell).toEqual(
      shown(readJson(out, 'plan.json').batteries.cell.energyMwh),
    );
  });

  test('of many areas folds most away, and leaves out what the system lacks', { tags: 'slow' }, async () => {
    const areas = [...'abcdefg'];
    const scenario = writeScenario({
      hours: 1,
      system: { thermal: areas.map((area) => unit(`gas-${area}`, { area })) },
      load: Object.fromEntries(areas.map((area) => [area, () => 50])),
    });
    const out = scratch();
    const { stdout } = await cli(['solve', scenario, '--out', out]);
    const view = await openPage(/^Report: (.*)$/m.exec(stdout)[1]);
    expect(await view.text('nav a')).toBe(
      'Result Imbalance Load Dispatch Hour shift Continuous against hourly Prices Data Solver',
    );
    expect(await view.text('.lead')).toContain('is 0.0 MWh: the same as 15-minute steps');
    await view.page.getByText('5 more areas').nth(1).click();
    await view.chart('Load and schedules: g').figure.locator('canvas').waitFor();
    expect((await view.chart('Load and schedules: g').readings(12)).Continuous).toEqual(
      new Array(12).fill(50),
    );
  });

  test('of a replay that fails says why, and stops where the run did', { tags: 'slow' }, async () => {
    const hydro = [plant('p', { minMw: 20, creekInflowM3s: 1, initialMm3: 0.2 })];
    const keys = { system: { hydro }, load: { a: () => 20 }, horizon: { hours: 1 }, replanMinutes: 30 };
    const out = scratch();
    const { status, stderr } = await cli(['replay', writeScenario(keys), '--out', out]);
    expect([status, stderr]).toEqual([1, expect.stringContaining(join(out, 'report.html'))]);
    const view = await openPage(join(out, 'report.html'));
    const reached = readJson(out, 'dispatch.json').knots.at(-1).slice(11, 16);
    expect(await view.text('.error')).toMatch(
      new RegExp(
        `^The run failed: .*ran out.*until 15 Jan 2024 04:00. Every figure here stops at 15 Jan 2024 ${reached}`,
      ),
    );
    expect((await view.table('Fallbacks'))[1][1]).toContain('creek');
  });
});

test('a replay that is stopped at once claims no figure, and a report that cannot be written costs only a warning', async () => {
  const keys = { hours: 1, span: [0, 2], system: { thermal: [unit('gas')] }, load: { a: wave(50, 5) } };
  const scenario = loadScenario(writeScenario(keys));
  const { report, ...summary } = await replay(scenario, { out: scratch(), signal: AbortSignal.abort() });
  const [, body] = /<main>(.*)<\/main>/s.exec(readFileSync(report, 'utf8'));
  expect(body).toMatch(/The run was interrupted.*No sample was scored/s);
  expect(body).not.toContain('MWh');

  const blocked = scratch();
  mkdirSync(join(blocked, 'report.html'));
  expect(await reportReplay(await OutputFolder.open(blocked), scenario, summary, [], new Map())).toEqual({
    ...summary,
    warnings: [expect.stringMatching(/^The report was not written: /)],
  });
});

test('a price far above the others runs off the axis, with a note', () => {
  const pricePerMwh = [...new Array(8).fill(30), -45, 10_000].map(constantPiece);
  const plan = { knots: timesBetween(at(0), at(11 / 12)), areas: { a: { pricePerMwh, shortfallMw: [] } } };
  const { content } = priceSection({
    scenario: { system: { areas: [{ id: 'a' }], hydro: [], penalties: {} }, horizon: {} },
    grid: gridOver(at(0), at(10 / 12)),
    summary: { mainSchedule: 'continuous' },
    plans: new Map([['continuous', plan]]),
  });
  expect(html`${content}`.markup).toMatch(/off the axis: 1, of up to 10,000.*"reach":45,/s);
});
