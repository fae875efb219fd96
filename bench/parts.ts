import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { RollingSummary, SolveSummary } from '../src/index.js';
import { total } from '../src/support/numbers.js';
import { backtest } from './backtest.js';
import { ALL_DAYS, dayScenario, LITERAL, largeScenario, WORK } from './cases.js';
import { files } from './files.js';
import { leads, learned } from './forecasts.js';
import { ADDON_NODE, hydrotwin, type Measured, measure, median, type Part } from './measure.js';

export interface Bench {
  /** The seconds that L stands for. */
  readonly unit: number;
  readonly backends: readonly string[];
}

const HIGHS_ALONE = fileURLToPath(new URL('highs-alone.mjs', import.meta.url));
const FINE = { horizon: { fine: { stepMinutes: 15, hours: 2 } } };
const SAMPLE_DAYS = ['2019-01-01', '2019-01-15', '2018-07-15', '2019-04-20'];
/** Where a solve that has not proven its gap is stopped, in L. */
const PATIENCE = 30;

export async function measureUnit(): Promise<number[]> {
  return (await measure<number[]>(process.execPath, [HIGHS_ALONE, 'relaxation', LITERAL])).result;
}

function percent(fraction: number | null, digits = 3): string {
  return fraction === null ? 'no plan' : `${(100 * fraction).toFixed(digits)}%`;
}

function inUnits({ unit }: Bench, seconds: number): string {
  return `${(seconds / unit).toFixed(1)} L`;
}

function peak(megabytes: readonly number[]): string {
  return megabytes.length > 0 ? `${Math.max(...megabytes).toFixed(0)} MB` : 'not measured';
}

function solve(
  backend: string,
  scenario: string,
  ...flags: (string | number)[]
): Promise<Measured<SolveSummary>> {
  return hydrotwin(backend, ['solve', scenario, '--out', WORK, ...flags]);
}

async function replay(backend: string, scenario: string): Promise<Measured<RollingSummary>> {
  const run = await hydrotwin<RollingSummary>(backend, ['replay', scenario, '--out', WORK]);
  if (run.result.violations !== 0) throw new Error(`invalid dispatch: ${run.result.warnings.join(' ')}`);
  return run;
}

const cold: Part = async function* (bench) {
  yield ['Back end', 'Gap', 'Days proven', 'Median', 'Worst', 'Median gap', 'Worst gap', 'Memory'];
  for (const backend of bench.backends) {
    for (const gap of [0.0028, 0.0005]) {
      const runs: Measured<SolveSummary>[] = [];
      for (const day of ALL_DAYS)
        runs.push(
          await solve(backend, dayScenario(day), '--gap', gap, '--time-limit', PATIENCE * bench.unit),
        );
      const seconds = runs.map((run) => run.seconds);
      const gaps = runs.map(({ result }) => result.gap ?? Infinity);
      const proven = `${gaps.filter((reached) => reached <= gap).length} of ${runs.length}`;
      const times = [median(seconds), Math.max(...seconds)].map((time) => inUnits(bench, time));
      yield [
        backend,
        percent(gap, 2),
        proven,
        ...times,
        percent(median(gaps)),
        percent(Math.max(...gaps)),
        peak(runs.flatMap((run) => run.megabytes)),
      ];
    }
  }
};

const baseline: Part = async function* (bench) {
  yield ['Day', 'Back end', 'HiGHS alone', 'Its gap', 'Hydrotwin', 'Its gap'];
  const mps = join(WORK, 'model.mps');
  for (const day of SAMPLE_DAYS.slice(0, 3)) {
    await solve('wasm', dayScenario(day), '--export-mps', mps);
    for (const backend of bench.backends) {
      const args = [HIGHS_ALONE, backend, mps, '0.0028', String(PATIENCE * bench.unit)];
      const alone = await measure<{ gap: number | null }>(
        backend === 'addon' ? ADDON_NODE : process.execPath,
        args,
      );
      const ours = await solve(backend, dayScenario(day), '--gap', 0.0028);
      yield [
        day,
        backend,
        ...[alone, ours].flatMap(({ seconds, result }) => [inUnits(bench, seconds), percent(result.gap)]),
      ];
    }
  }
};

const VARIANTS: readonly (readonly [string, object])[] = [
  ['hourly', {}],
  ['fine', FINE],
  ['fine, least absolute', { ...FINE, fit: 'leastAbsolute' }],
  ['hourly, learned', { forecast: 'learned' }],
  ['fine, learned', { ...FINE, forecast: 'learned' }],
];

const rolling: Part = async function* (bench) {
  yield [
    'Day',
    'Knots',
    'Back end',
    'Time',
    'Fallbacks',
    'Cost over bound',
    'Shortfall, MWh',
    'Imbalance, MWh',
    'Against steps60',
    'Against steps15',
    'Memory',
  ];
  for (const [d, day] of SAMPLE_DAYS.entries()) {
    const bound = (await solve('wasm', dayScenario(day))).result.bound ?? Number.NaN;
    // The first two days take every variant, and the first also the addon.
    for (const [v, [name, keys]] of VARIANTS.slice(0, d < 2 ? undefined : 2).entries()) {
      for (const backend of d === 0 && v < 2 ? bench.backends : ['wasm']) {
        const { result, seconds, megabytes } = await replay(backend, dayScenario(day, keys));
        const [own, ...steps] = Object.values(result.imbalanceMwh).map((areas) =>
          total(Object.values(areas)),
        );
        const figures = [
          percent(result.cost / bound - 1, 2),
          result.shortfallMwh.toFixed(2),
          own.toFixed(1),
          ...steps.map((mwh) => percent(own / mwh - 1, 1)),
        ];
        yield [day, name, backend, inUnits(bench, seconds), result.fallbacks, ...figures, peak(megabytes)];
      }
    }
  }
};

const large: Part = async function* (bench) {
  yield ['Back end', 'Cold solve', 'Gap', 'Rolling steps', 'Fallbacks', 'Slowest step', 'Memory'];
  for (const backend of bench.backends) {
    const once = await solve(backend, largeScenario(), '--gap', 0.01);
    const { result, megabytes } = await replay(
      backend,
      largeScenario({ forecast: 'learned', start: '2019-01-07T16:00', end: '2019-01-07T18:05' }),
    );
    const slowest = `${inUnits(bench, result.slowestStepSeconds)} (${result.slowestStepSeconds.toFixed(0)} s)`;
    yield [
      backend,
      inUnits(bench, once.seconds),
      percent(once.result.gap),
      result.steps,
      result.fallbacks,
      slowest,
      peak([...once.megabytes, ...megabytes]),
    ];
  }
};

const week: Part = async function* (bench) {
  const sevenths = [0, 1, 2, 3, 4, 5, 6];
  yield ['Back end', 'Time', 'Steps', 'Fallbacks', 'Peak memory in each seventh of the run'];
  const { result, seconds, megabytes } = await replay(
    'wasm',
    dayScenario('2019-01-08', { forecast: 'learned' }, 7),
  );
  const peaks = sevenths.map((i) =>
    peak(megabytes.slice((i * megabytes.length) / 7, ((i + 1) * megabytes.length) / 7)),
  );
  yield ['wasm', inUnits(bench, seconds), result.steps, result.fallbacks, peaks.join(', ')];
};

export const PARTS: Readonly<Record<string, Part>> = {
  cold,
  baseline,
  rolling,
  large,
  week,
  backtest,
  files,
  leads,
  learned,
};
