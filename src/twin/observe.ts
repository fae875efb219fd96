import type { Frame } from '../inputs/events.js';
import { HISTORY, knowsAnything } from '../inputs/history.js';
import type { Quality, StepResults } from '../results/results.js';
import { type Scenario, seriesKey } from '../scenario/scenario.js';
import { isAnnounced, isFramed, isMeasured } from '../scenario/series-schema.js';
import { MINUTE, SAMPLE } from '../support/time.js';
import { frozenMinutes } from './frozen.js';
import { knownNotices } from './known-notices.js';
import { type Screened, type SeriesState, screenSample } from './screen-sample.js';
import type { TwinState } from './state.js';
import { applyUpdates } from './updates.js';

/** One frame as the later stages see it. */
export interface Observation {
  readonly time: number;
  /** With the cuts, outages and orders that are in force. */
  readonly scenario: Scenario;
  /** Per series: what was known before the frame, which is all that a plan may rest on. */
  readonly past: readonly SeriesState[];
  /** Per series: the frame's own sample. */
  readonly samples: readonly (Screened & { readonly gap: boolean })[];
  /** The frame is history, or there is no load, price or limit yet to plan by. */
  readonly idle: boolean;
  readonly report: Pick<StepResults, 'quality' | 'coldSeries'>;
}

/** The scenario with the cuts that are in force at `now`, and the outages and orders that are known by then. */
function scenarioInForce(scenario: Scenario, state: TwinState, now: number): Scenario {
  const { cuts } = state;
  const system = cuts ? { ...scenario.system, cuts: [...cuts.cuts] } : scenario.system;
  return { ...scenario, system, ...knownNotices(scenario, state, now) };
}

function hasGivenForecast({ given }: SeriesState, time: number): boolean {
  return given.some(({ from, to }) => from <= time && time < to);
}

/** There is neither a past nor an operator's forecast to go on. */
export function isCold(past: SeriesState, time: number): boolean {
  return !knowsAnything(past.history) && !hasGivenForecast(past, time);
}

function qualityOf({ scenario, past, samples, idle }: Omit<Observation, 'report'>, frame: Frame): Quality[] {
  return scenario.series.map((spec, i) => {
    const { measurement, spike, state, gap } = samples[i];
    const forecast = isMeasured(spec);
    if (spec.kind === 'trades' || (!isFramed(spec) && state.silent === 0))
      return { series: seriesKey(spec), missing: false, filled: false, spike: false, ageMinutes: 0 };
    const standsIn = !idle && forecast && (spec.kind !== 'load' || !isCold(past[i], frame.time));
    const silence = state.silent * SAMPLE;
    const running = frame.time + SAMPLE - scenario.start;
    const never = silence >= running + HISTORY && !knowsAnything(state.history);
    const frozen = frozenMinutes(state.hold);
    return {
      series: seriesKey(spec),
      missing: !frame.measurements[i] || gap,
      filled: measurement ? Boolean(measurement.filled) : standsIn && !gap,
      spike,
      ...(frozen !== undefined && { frozenMinutes: frozen }),
      ageMinutes: (never ? running : silence) / MINUTE,
      ...(never && { never }),
      ...(scenario.forecast === 'given' && forecast && { given: hasGivenForecast(past[i], frame.time) }),
    };
  });
}

/** Takes in a frame: its news, and its samples once they are screened. No other stage sees the frame. */
export function observe(given: Scenario, last: TwinState, frame: Frame): [TwinState, Observation] {
  const { time, measurements } = frame;
  const updated = applyUpdates(given, last, frame);
  const scenario = scenarioInForce(given, updated, time);
  const past = updated.series;
  const samples = past.map((own, i) => {
    const { measurement, spike, state } = screenSample(scenario, i, own, measurements[i]);
    return { measurement, spike, state, gap: Boolean(measurements[i]?.gap) };
  });
  const state = { ...updated, series: samples.map((sample) => sample.state) };
  if (time < scenario.start)
    return [state, { time, scenario, past, samples, idle: true, report: { quality: [], coldSeries: [] } }];

  const cold = scenario.series.filter(
    (spec, i) => isMeasured(spec) && scenario.forecast !== 'perfect' && isCold(past[i], time),
  );
  const came = cold.filter((spec) => samples[scenario.series.indexOf(spec)].measurement);
  const unknown = cold.filter((spec) => spec.kind === 'load' && !came.includes(spec)).map(({ id }) => id);
  const loads = scenario.series.filter(({ kind }) => kind === 'load').length;
  const unheard = scenario.series.some(
    (spec, i) => isAnnounced(spec) && spec.kind !== 'trades' && past[i].given.length === 0,
  );
  const idle = !state.schedules[0].standing && (unheard || (loads > 0 && unknown.length === loads));
  const seen = { time, scenario, past, samples, idle };
  const report = {
    quality: qualityOf(seen, frame),
    coldSeries: idle ? [] : came.map(seriesKey),
  };
  const unknownAt = scenario.system.areas.map(({ id }, a) =>
    !idle && unknown.includes(id) ? time : state.unknownAt[a],
  );
  return [
    { ...state, unknownAt },
    { ...seen, report },
  ];
}
