// RTS-GMLC's 73 thermal units, with curves alone.
import { ALONE, GAP, ROLLING } from './cases.js';
import { imbalance, inUnits, money, peak, percent } from './cells.js';
import { replay, solve } from './hydrotwin.js';
import { type Part, row } from './part.js';
import { RTS_DAYS, rtsScenario, type Season } from './rts.js';

/** In L. */
const PATIENCE = { plan: 400, day: 2400 };

export const rtsCold: Part = async function* (bench) {
  yield ['Day', 'Time', 'Objective', 'Gap', 'Memory'];
  for (const season of ['winter', 'summer'] as const) {
    yield row([RTS_DAYS[season]], async () => {
      const settings = { flags: ['--gap', GAP], patience: PATIENCE.plan * bench.unit };
      const { result, seconds, megabytes } = await solve(rtsScenario(season, ALONE), settings);
      return [inUnits(bench, seconds), money(result.objective), percent(result.gap), peak(megabytes)];
    });
  }
};

export function rtsReplay(season: Season): Part {
  return async function* (bench) {
    yield [
      'Day',
      'Time',
      'Worst gap',
      'Slowest step',
      'Memory',
      'Cost',
      'Imbalance, MWh',
      'Fallbacks',
      'Timeouts',
    ];
    yield row([RTS_DAYS[season]], async () => {
      const scenario = rtsScenario(season, { ...ROLLING, ...ALONE });
      const { result, seconds, megabytes } = await replay(scenario, { patience: PATIENCE.day * bench.unit });
      return [
        inUnits(bench, seconds),
        percent(result.worstGap),
        inUnits(bench, result.slowestStepSeconds),
        peak(megabytes),
        money(result.cost),
        imbalance(result),
        result.fallbacks,
        result.timeouts,
      ];
    });
  };
}
