// Curves against steps on RTS-GMLC, on the operator's forecast, with each schedule calling its own reserve.
import { sumOf } from '../src/results/ledger.js';
import { inUnits, money, percent } from './cells.js';
import { replay } from './hydrotwin.js';
import { kept } from './kept.js';
import type { Part } from './part.js';
import { RTS_DAYS, rtsScenario, type Season } from './rts.js';

/** Every schedule looks ahead in the same intervals after three hours. */
const STUDY = {
  horizon: {
    hours: 24,
    fine: { stepMinutes: 15, hours: 1 },
    coarse: [
      { afterHours: 3, stepMinutes: 60 },
      { afterHours: 6, stepMinutes: 180 },
    ],
  },
  schedules: { steps5: { shape: 'steps', stepMinutes: 5 } },
};

export function rtsStudy(...seasons: Season[]): Part {
  return async function* (bench) {
    yield [
      'Day',
      'Schedule',
      'Total cost',
      'Of that, missed reserve',
      'Saving of curves',
      'Search tolerance',
      'Imbalance, MWh',
      'Uncovered, MWh',
      'Reserve needed, MW',
      'Shortfall, MWh',
      'Worst gap',
      'Fallbacks',
      'Violations',
    ];
    for (const season of seasons) {
      const { result, seconds } = await kept(`rts-study-${season}`, () =>
        replay(rtsScenario(season, STUDY), { flags: ['--time-limit', 3600] }),
      );
      for (const [name, own] of Object.entries(result.schedules)) {
        const figures = [
          sumOf(result.imbalanceMwh, name),
          sumOf(result.uncoveredMwh, name),
          result.pooledReserveNeededMw?.[name],
          own.shortfallMwh,
        ];
        yield [
          RTS_DAYS[season],
          name,
          money(own.totalCost),
          money(own.reserveCost),
          ...[result.savings[name]?.net, result.savings[name]?.searchTolerance].map((sum) =>
            typeof sum === 'number' ? money(sum) : '',
          ),
          ...figures.map((value) => value?.toFixed(0) ?? ''),
          percent(own.worstGap ?? null),
          own.fallbacks,
          own.violations ?? '',
        ];
      }
      yield [`${inUnits(bench, seconds)} in all, slowest step ${inUnits(bench, result.slowestStepSeconds)}`];
    }
  };
}
