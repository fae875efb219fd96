// Under `beyondData: forecast`, a series goes on past the end of its files as the twin would forecast it there.

import { announcedSamples } from '../../forecast/announced.js';
import { causalForecaster } from '../../forecast/forecaster.js';
import { addVintage, type Block } from '../../forecast/given.js';
import { HISTORY } from '../../inputs/history.js';
import { type Scenario, seriesIndex } from '../../scenario/scenario.js';
import { mayLack } from '../../scenario/series-schema.js';
import type { Series } from '../../streams/files/series.js';
import { readForecast } from '../../streams/files/updates.js';
import { SAMPLE, timesBetween } from '../../support/time.js';

function forecastOf(scenario: Scenario, series: Series, count: number): number[] {
  const { spec, values, filled, bridged, end } = series;
  const past = timesBetween(end - HISTORY, end);
  if (spec.kind === 'price') {
    const blocks = past.flatMap((from): Block[] => {
      const value = values.get(from);
      return value === undefined ? [] : [{ from, to: from + SAMPLE, value, issued: from }];
    });
    return announcedSamples(blocks, 'asTheDayBefore', scenario.timezone, { asOf: end, from: end, count });
  }
  const index = seriesIndex(scenario, spec.kind, spec.id);
  const history = past.map((time) =>
    filled.has(time) || bridged.has(time) ? null : (values.get(time) ?? null),
  );
  const issued = scenario.forecast === 'given' ? readForecast(scenario, index, series) : [];
  const given = issued
    .filter(({ time }) => time <= Math.max(end, scenario.start))
    .reduce<Block[]>(addVintage, []);
  return causalForecaster(scenario)(index, history, end, count, given);
}

/** The series with its forecast in each sample up to `to` that lies beyond its files. Those count as filled. */
export function withForecastBeyond(scenario: Scenario, series: Series, to: number): Series {
  const { spec, values, filled, end } = series;
  if (scenario.beyondData !== 'forecast' || mayLack(spec) || !values.has(end - SAMPLE)) return series;
  const lacking = timesBetween(end, to).filter((time) => !values.has(time));
  if (lacking.length === 0) return series;
  const forecast = forecastOf(scenario, series, (to - end) / SAMPLE);
  const added = lacking.map((time): [number, number] => [time, forecast[(time - end) / SAMPLE]]);
  return {
    ...series,
    values: new Map([...values, ...added]),
    filled: new Set([...filled, ...lacking]),
    forecastFrom: lacking[0],
  };
}
