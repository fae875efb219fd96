// What fine knots, another norm and a learned forecast gain and cost in a day's replay.
import { total } from '../src/support/numbers.js';
import { dayScenario, FINE, ROLLING } from './cases.js';
import { imbalance, inUnits, peak, percent } from './cells.js';
import { replay, solve } from './hydrotwin.js';
import { type Part, row } from './part.js';

const DAYS = ['2019-01-01', '2019-01-15', '2018-07-15', '2019-04-20'];
const VARIANTS: readonly (readonly [string, object])[] = [
  ['hourly', {}],
  ['fine', FINE],
  ['fine, least absolute', { ...FINE, fit: 'leastAbsolute' }],
  ['hourly, learned', { forecast: 'learned' }],
  ['fine, learned', ROLLING],
];

export const knots: Part = async function* (bench) {
  yield [
    'Day',
    'Knots',
    'Time',
    'Fallbacks',
    'Cost over bound',
    'Shortfall, MWh',
    'Imbalance, MWh',
    'Against steps60',
    'Against steps15',
    'Memory',
  ];
  for (const [d, day] of DAYS.entries()) {
    let bound: number | undefined;
    // The first two days take every variant.
    for (const [name, keys] of VARIANTS.slice(0, d < 2 ? undefined : 2)) {
      yield row([day, name], async () => {
        bound ??= (await solve(dayScenario(day))).result.bound ?? Number.NaN;
        const { result, seconds, megabytes } = await replay(dayScenario(day, keys));
        const [own, ...steps] = ['continuous', 'steps60', 'steps15'].map((schedule) =>
          total(Object.values(result.imbalanceMwh[schedule])),
        );
        return [
          inUnits(bench, seconds),
          result.fallbacks,
          percent(result.cost / bound - 1, 2),
          result.shortfallMwh.toFixed(2),
          imbalance(result),
          ...steps.map((mwh) => percent(own / mwh - 1, 1)),
          peak(megabytes),
        ];
      });
    }
  }
};
