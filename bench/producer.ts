// The first day of the Fornebu case, as `import` writes it.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse, stringify } from 'yaml';
import { importWatercourse } from '../src/import/import.js';
import { DATA, WORK } from './cases.js';
import { inUnits, money, peak, percent } from './cells.js';
import { replay, solve } from './hydrotwin.js';
import { type Part, row } from './part.js';

/** Its water values are in another currency than its prices. This rate makes them worth the mean price. */
const WATER_RATE = 10.25;
const WEEK = {
  hours: 168,
  coarse: [
    { afterHours: 24, stepMinutes: 240 },
    { afterHours: 72, stepMinutes: 720 },
  ],
};

/** With these keys changed. */
export function fornebu(keys: object = {}): string {
  const source = join(DATA, 'shop/b_example_fornebu_without_commands.yaml');
  const file = importWatercourse(source, {
    out: join(WORK, 'fornebu'),
    force: true,
    days: 1,
    waterRate: WATER_RATE,
  }).scenario as string;
  writeFileSync(file, stringify({ ...parse(readFileSync(file, 'utf8')), ...keys }));
  return file;
}

export const producerPlans: Part = async function* (bench) {
  yield ['Horizon', 'Time', 'Gap', 'Worst error of the curves', 'Memory'];
  for (const [label, keys] of Object.entries({ 'A day': {}, 'A week': { horizon: WEEK } })) {
    yield row([label], async () => {
      const { result, seconds, megabytes } = await solve(fornebu(keys));
      return [
        inUnits(bench, seconds),
        percent(result.gap),
        percent(result.curveError?.worst ?? null),
        peak(megabytes),
      ];
    });
  }
};

export const producerDay: Part = async function* (bench) {
  const { result, seconds } = await replay(fornebu());
  const { schedules, imbalanceMwh, slowestStepSeconds, curveError } = result;
  yield ['Schedule', 'Total cost', 'Imbalance, MWh', 'Worst gap', 'Fallbacks'];
  for (const [name, { totalCost, worstGap = null, fallbacks }] of Object.entries(schedules))
    yield [name, money(totalCost), imbalanceMwh[name].area1.toFixed(1), percent(worstGap), fallbacks];
  yield [
    `${inUnits(bench, seconds)} in all, slowest step ${inUnits(bench, slowestStepSeconds)}, worst error ${percent(curveError?.worst ?? null)}`,
  ];
};
