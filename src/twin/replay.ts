import { from } from 'rxjs';
import { InputError } from '../errors.js';
import { learnedForecaster, perfectForecaster } from '../forecast/forecaster.js';
import { HISTORY } from '../forecast/learned.js';
import type { Scenario } from '../scenario/scenario.js';
import { readAllSeries } from '../streams/files/series.js';
import { sampleEvents } from '../streams/files/source.js';
import type { RunOptions } from './options.js';
import { refuseGivenForecast, roll } from './roll.js';
import type { RollingSummary } from './tally.js';

/** The rolling twin over [start, end), from files. */
export async function replay(scenario: Scenario, options: RunOptions = {}): Promise<RollingSummary> {
  const { start, end } = scenario;
  if (end === undefined) throw new InputError(`${scenario.file}: end: is missing; a replay needs it`);
  refuseGivenForecast(scenario);
  const all = readAllSeries(scenario, start, end);
  const forecaster =
    scenario.forecast === 'perfect'
      ? perfectForecaster(
          scenario.series,
          all.map(({ values }) => values),
        )
      : learnedForecaster(scenario.series);
  const events = from(sampleEvents(all, start - HISTORY, end));
  return roll(scenario, { command: 'replay', events, forecaster, to: end, lateness: 0 }, options);
}
