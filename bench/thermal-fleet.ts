// RTS-GMLC's 73 thermal units with all its reserves, as `import` writes it, with curves alone.
import { ALONE } from './cases.js';
import { imbalance, inUnits, money, peak, percent } from './cells.js';
import { replay, solve } from './hydrotwin.js';
import { type Part, row } from './part.js';
import { RTS_DAYS, rtsScenario, type Season } from './rts.js';

/** In L. */
const PATIENCE = { plan: 400, replay: 1200 };

export const rtsCold: Part = async function* (bench) {
  yield ['Day', 'Time', 'Objective', 'Gap', 'Memory'];
  for (const season of ['winter', 'summer'] as const) {
    yield row([RTS_DAYS[season]], async () => {
      const settings = { flags: ['--gap', 0.01], patience: PATIENCE.plan * bench.unit };
      const { result, seconds, megabytes } = await solve(rtsScenario(season, ALONE), settings);
      return [inUnits(bench, seconds), money(result.objective), percent(result.gap), peak(megabytes)];
    });
  }
};

/** Two hours in which the sun sets. */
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
      const scenario = rtsScenario(season, {
        ...ALONE,
        start: `${RTS_DAYS[season]}T16:00`,
        end: `${RTS_DAYS[season]}T18:00`,
      });
      const { result, seconds, megabytes } = await replay(scenario, {
        patience: PATIENCE.replay * bench.unit,
      });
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
