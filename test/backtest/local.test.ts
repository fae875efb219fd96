/** @module-tag slow */
import { execFileSync } from 'node:child_process';
import { cpSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { parse } from 'csv-parse/sync';
import { beforeAll, describe, expect, test } from 'vitest';
import { parse as parseYaml, stringify } from 'yaml';
import { type BacktestSummary, backtest, loadScenario, replay } from '../../dist/index.js';
import { cli, json, startCli } from '../support/cli.js';
import { readJson, scratch, writeFiles } from '../support/files.js';
import { plant, unit, waterWorth } from '../support/scenarios.js';
import { days, FIRST, living, midJob, savedDays, thaw, timeless, tinyScenario, wave } from './support.js';

const text = (...path) => readFileSync(join(...path), 'utf8');

/** Runs nothing, and so shows which days a backtest would take from `out`. */
async function reusable(file, options) {
  const { results } = await backtest(file, {
    from: FIRST,
    to: '2024-01-16',
    ...options,
    signal: AbortSignal.abort(),
  });
  return results.map(({ status }) => status === 'finished');
}

test.each(['perfect', 'learned'])(
  'a day of 23 hours, with gaps and a %s forecast, is its own replay',
  async (forecast) => {
    // The clocks of Oslo go forward 1,823 hours after the test data's origin.
    const day = 1823;
    const gappy = (hours) =>
      [-10, 12].some((from) => hours > day + from && hours < day + from + 2) ? '' : wave(hours - day);
    const file = tinyScenario({
      system: {
        batteries: [{ id: 'cell', area: 'a', maxMw: 5, maxMwh: 10, initialMwh: 5 }],
        renewables: [{ id: 'wind', area: 'a', maxMw: 20 }],
        thermal: [unit('gas')],
        hydro: [plant('dam', { maxMw: 30 })],
        cuts: waterWorth({ dam: 30 }),
      },
      load: { a: gappy },
      inflow: { dam: (hours) => 10 + Math.sin(hours) },
      span: [day - 30, day + 40],
      renewable: { wind: (hours) => 10 + 5 * Math.cos(hours) },
      outages: [{ unit: 'dam', from: '2024-03-30T20:00', to: '2024-03-31T09:00', maxMw: 10 }],
      balancing: { upPerMwh: 80, downPerMwh: 20 },
      timezone: 'Europe/Oslo',
      start: '2024-03-30T00:00',
      end: '2024-03-31T00:00',
      forecast,
    });
    const alone = join(dirname(file), 'alone.yaml');
    writeFileSync(
      alone,
      stringify({ ...parseYaml(text(file)), start: '2024-03-31T00:00', end: '2024-04-01T00:00' }),
    );
    const [out, own] = [scratch(), scratch()];
    const [{ results, variants, warnings }, expected] = await Promise.all([
      backtest(file, { from: '2024-03-31', to: '2024-03-31', out }),
      replay(loadScenario(alone), { out: own }),
    ]);
    expect(results[0].hours).toBe(23);
    expect(timeless(results[0].summary)).toEqual(timeless(expected));
    for (const name of ['dispatch.json', 'imbalance.csv'])
      expect(text(out, results[0].folder, name)).toBe(text(own, name));
    expect(variants[0].perDay.balancingCost.steps60.mean).toBe(expected.balancingCost.steps60.a);
    expect(warnings.join()).toMatch(/1 replay lacked data/);
  },
);

describe('a backtest with days that fail', () => {
  const [file, out] = [tinyScenario(), scratch()];
  const odd = '=1+1 <script>"wide"';
  const variants = join(
    writeFiles({
      'variants.yaml': {
        today: {},
        [odd]: {
          'system.cables[a.b].maxMw': 30,
          'load.b.file': join(writeFiles({ 'b.csv': laterDays() }), 'b.csv'),
        },
      },
    }),
    'variants.yaml',
  );
  function laterDays() {
    return text(dirname(file), 'series.csv').split('\n').toSpliced(1, 288).join('\n');
  }
  const command = ['backtest', file, ...days('2024-01-16'), '--variants', variants, '--out', out];
  let run: Awaited<ReturnType<typeof cli>>;
  let summary: BacktestSummary;
  beforeAll(async () => {
    run = await cli(command);
    summary = readJson(out, 'backtest.json');
  });

  test('finishes the rest, names the failure and ends with status 1', () => {
    expect(summary.jobs).toEqual({ finished: 3, reused: 0, failed: 1, pending: 0 });
    expect(run.stdout).toContain(`Failed: ${FIRST} of "${odd}": load.b does not cover this day`);
    expect(run.stdout).toContain("in the system's initial state");
    expect(run.stdout).toContain(`Report: ${summary.report}`);
    expect(run.stderr).toMatch(/4\/4 replays[\s\S]*1 of 4 replays failed/);
    expect(run.status).toBe(1);
  });

  test('compares the variants on the days that both finished', () => {
    expect(summary.comparedDays).toEqual(['2024-01-16']);
    const [today, wide] = summary.variants.map(({ perDay }) => perDay);
    const costs = summary.results
      .filter(({ variant }) => variant === 'today')
      .map((result) => result.summary.cost);
    expect(today.cost.mean).toBe(costs[1]);
    expect(costs[0]).not.toBe(costs[1]);
    // 20 MW more pass the cable all day, at 30 less for each MWh.
    expect(wide.extraCost.mean).toBeCloseTo(-20 * 24 * 30, 0);
    expect(run.stdout).toMatch(/Total cost above the first variant.*\n.*today.*\n.*wide.*−14,400/);
  });

  test('keeps names as text in its files', () => {
    const rows = parse(text(out, 'backtest.csv'), { columns: true });
    expect(rows.slice(0, 2).map(({ variant, status }) => [variant, status])).toEqual([
      ['today', 'finished'],
      [`'${odd}`, 'failed'],
    ]);
    expect(Number(rows[0].cost)).toBe(summary.results[0].summary.cost);
    const report = text(summary.report);
    expect(report).toContain('=1+1 &#60;script&#62;');
    expect(report).not.toContain('<script>"wide');
    expect(report).toContain('load.b does not cover this day');
  });

  test('reuses a day under another name and another range, from a copy of the folder', async () => {
    const copy = scratch();
    cpSync(out, copy, { recursive: true });
    expect(await reusable(file, { out: copy, vary: ['fit=leastSquares'] })).toEqual([true, true]);
  });

  test('reuses no day whose scenario, options or data changed', async () => {
    for (const change of [
      { vary: ['system.thermal.dear.costPerMwh=51'] },
      { gap: 0.01 },
      { timeLimit: 9 },
      { backend: 'wasm' },
    ])
      expect(await reusable(file, { out, ...change })).toEqual([false, false]);
    const corrected = tinyScenario({
      load: { a: (hours) => wave(hours) + Number(hours > 40 && hours < 41), b: () => 40 },
    });
    expect(await reusable(corrected, { out })).toEqual([true, false]);
  });

  test('reuses no day of another program', () => {
    function build(edit) {
      const root = scratch();
      for (const name of ['dist', 'package.json']) cpSync(name, join(root, name), { recursive: true });
      symlinkSync(resolve('node_modules'), join(root, 'node_modules'));
      writeFileSync(join(root, edit), `${text(edit)}\n// Changed.\n`);
      const script = `const { backtest } = await import('./dist/index.js');
        const options = { ...${JSON.stringify({ from: FIRST, to: FIRST, out })}, signal: AbortSignal.abort() };
        console.log((await backtest(${JSON.stringify(file)}, options)).jobs.reused.toString());`;
      return Number(execFileSync(process.execPath, ['--input-type=module', '-e', script], { cwd: root }));
    }
    expect(build('dist/cli/tables.js')).toBe(1);
    expect(build('dist/scheduler/model/cables.js')).toBe(0);
  });

  test('replays a day whose summary is damaged', async () => {
    writeFileSync(join(out, summary.results[0].folder, 'summary.json'), '{"imbalanceMwh":');
    expect(await reusable(file, { out })).toEqual([false, true]);
  });
});

test('a crashed day, Ctrl-C and kill -9 lose no finished day, and leave no process', async () => {
  const out = scratch();
  const command = ['backtest', tinyScenario(), ...days('2024-01-17'), '--out', out];

  // The first day crashes, the second finishes, and the third is interrupted.
  const first = startCli([...command, '--jobs', 1, '--json']);
  const crashed = await midJob(first.child.pid);
  process.kill(crashed[0], 'SIGKILL');
  await expect.poll(() => savedDays(out).length, { interval: 10 }).toBe(1);
  const interrupted = await midJob(first.child.pid);
  first.child.kill('SIGINT');
  thaw(interrupted);
  const { status, stdout, stderr } = await first.done;
  expect(JSON.parse(stdout).results).toMatchObject([
    { status: 'failed', error: "the day's process ended (SIGKILL)" },
    { status: 'finished' },
    { status: 'pending' },
  ]);
  expect([status, stderr]).toEqual([1, expect.stringContaining('the same command resumes')]);

  const second = startCli([...command, '--jobs', 1]);
  const killed = await midJob(second.child.pid);
  second.child.kill('SIGKILL');
  thaw(killed);
  await expect.poll(() => living([...crashed, ...interrupted, ...killed])).toEqual([]);

  expect((await json(command)).jobs).toEqual({ finished: 3, reused: 1, failed: 0, pending: 0 });
});

test('--influx is refused', async () => {
  const { status, stderr } = await cli([
    'backtest',
    'none.yaml',
    ...days(),
    '--influx',
    'http://127.0.0.1:1',
  ]);
  expect([status, stderr]).toEqual([2, expect.stringContaining('a backtest writes files alone')]);
});
