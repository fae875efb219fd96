// Compares each frame's measurements with what was forecast for them earlier.

import { forecastsFor, KEPT_EVERY, type KeptForecast, leadsWithin, stillOpen } from '../forecast/kept.js';
import type { ForecastError } from '../results/forecast-scores.js';
import { positionIn } from '../scenario/positions.js';
import { type Scenario, seriesKey } from '../scenario/scenario.js';
import { clamp } from '../support/numbers.js';
import { spanOfHours } from '../support/time.js';
import { isOverLimit, mayYetFreeze } from './frozen.js';
import type { Outlook } from './prices.js';
import type { SeriesState } from './screen-sample.js';
import type { TwinState } from './state.js';

const SCORED_KINDS = ['load', 'renewable', 'inflow'];

/** A value of the series at position `i` as plans take it: a farm's lies between nothing and its size. */
function asPlanned({ series, system }: Scenario, i: number, value: number): number {
  const { kind, id } = series[i];
  return kind === 'renewable'
    ? clamp(value, 0, system.renewables[positionIn(system.renewables, id)].maxMw)
    : value;
}

/** The forecast as of the frame's start, if one is due to be kept and the series has a past. */
function newForecast({ seen: { time, scenario, past }, ahead }: Outlook, i: number): KeptForecast[] {
  if ((time - scenario.anchor) % KEPT_EVERY !== 0) return [];
  const last = past[i].history.findLast((value) => value !== null);
  if (last === undefined) return [];
  const leads = leadsWithin(spanOfHours(scenario.horizon.hours));
  const samples = ahead.series(i, { asOf: time, from: time, count: Math.max(...leads) }, last);
  const values = leads.map((lead) => asPlanned(scenario, i, samples[lead - 1]));
  return [{ madeAt: time, persistence: asPlanned(scenario, i, last), values }];
}

/** Nothing, unless the frame's sample is a measurement. */
function errorsNow({ seen }: Outlook, i: number, kept: readonly KeptForecast[]): ForecastError[] {
  const { time, scenario, samples } = seen;
  const { measurement, gap } = samples[i];
  if (!measurement || measurement.filled || gap) return [];
  const measured = asPlanned(scenario, i, measurement.value);
  return forecastsFor(kept, time).map(({ leadMinutes, value, persistence }) => ({
    series: seriesKey(scenario.series[i]),
    leadMinutes,
    error: value - measured,
    persistenceError: persistence - measured,
  }));
}

/** The errors of a value that repeats wait until the series moves again, and are dropped if it turns out frozen. */
function scoreSeries(outlook: Outlook, i: number, own: SeriesState): [SeriesState, ForecastError[]] {
  const kept = [...(own.keptForecasts ?? []), ...newForecast(outlook, i)];
  const errors = isOverLimit(own.hold) ? [] : [...(own.waitingErrors ?? []), ...errorsNow(outlook, i, kept)];
  const [waitingErrors, confirmed] = mayYetFreeze(own.hold) ? [errors, []] : [[], errors];
  return [{ ...own, keptForecasts: stillOpen(kept, outlook.seen.time), waitingErrors }, confirmed];
}

/** The state with its kept forecasts brought up to date, and the errors that the frame shows. A perfect forecast has none. */
export function scoreForecasts(state: TwinState, outlook: Outlook): [TwinState, ForecastError[]] {
  const { scenario } = outlook.seen;
  if (scenario.forecast === 'perfect') return [state, []];
  const scored = state.series.map((own, i): [SeriesState, ForecastError[]] =>
    SCORED_KINDS.includes(scenario.series[i].kind) ? scoreSeries(outlook, i, own) : [own, []],
  );
  return [{ ...state, series: scored.map(([own]) => own) }, scored.flatMap(([, errors]) => errors)];
}
