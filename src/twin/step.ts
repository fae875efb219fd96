import type { Forecaster } from '../forecast/forecaster.js';
import { knowsAnything } from '../forecast/history.js';
import type { Quality, Results } from '../metrics/sink.js';
import { clamp } from '../numbers.js';
import type { Plan } from '../plan/plan.js';
import { type Scenario, seriesKey } from '../scenario/scenario.js';
import type { RealisedLoad } from '../simulator/imbalance.js';
import type { Frame } from '../streams/events.js';
import { floorTo, HOUR, MINUTE, SAMPLE } from '../time.js';
import { inputsOf, withinFarms } from './inputs.js';
import { hasOutageNews } from './notices.js';
import { operate } from './operate.js';
import { type Planner, replan } from './replan.js';
import { type Forecast, fixSteps, score } from './score.js';
import { scenarioInForce, type TwinState } from './state.js';
import { type Observation, observe } from './track.js';
import { applyUpdates } from './updates.js';

export interface Twin extends Planner {
  readonly forecaster: Forecaster;
}

export interface StepResults extends Results {
  readonly time: number;
  readonly quality: readonly Quality[];
  /** The series that had no past, and were forecast from this frame's own sample. */
  readonly coldSeries: readonly string[];
}

function covers({ tracks }: TwinState, series: number, time: number): boolean {
  return tracks[series].given.some(({ from, to }) => from <= time && time < to);
}

/** There is neither a past nor an operator's forecast to go on. */
function isCold(state: TwinState, series: number, time: number): boolean {
  return !knowsAnything(state.tracks[series].history) && !covers(state, series, time);
}

function forecastAt(
  { scenario, forecaster }: Twin,
  state: TwinState,
  now: number,
  seen: readonly Observation[],
): Forecast {
  return (count) => {
    const samples = inputsOf(
      scenario,
      (series, constant) => {
        const { history, given } = state.tracks[series];
        const past = isCold(state, series, now) ? [seen[series].measurement?.value ?? constant] : history;
        return forecaster(series, past, now, count, given);
      },
      (constant) => new Array(count).fill(constant),
    );
    return withinFarms(scenario, samples);
  };
}

/**
 * Each area's load, with the forecast standing in for one that is missing. An area that was planned without a load
 * does not count until every schedule has had the time to come up from zero.
 */
function realisedLoads(
  { system, series: specs, horizon, replanMinutes }: Scenario,
  { unknownAt }: TwinState,
  { time: now, measurements }: Frame,
  seen: readonly Observation[],
  forecast: Forecast,
): readonly (RealisedLoad | undefined)[] {
  const settling = (Math.max(60, 2 * horizon.commitmentMinutes) + replanMinutes) * MINUTE;
  return system.areas.map(({ id }, a) => {
    const series = specs.findIndex((spec) => spec.kind === 'load' && spec.id === id);
    if (series < 0) return { value: 0 };
    if (unknownAt[a] === now || measurements[series]?.gap) return undefined;
    const { measurement, spike, track } = seen[series];
    const uncounted =
      now <= unknownAt[a] + settling || track.silent * SAMPLE > specs[series].maxGapMinutes * MINUTE;
    return { ...(measurement ?? { value: forecast(1).load[a][0], filled: true }), spike, uncounted };
  });
}

function qualityOf(
  scenario: Scenario,
  state: TwinState,
  frame: Frame,
  seen: readonly Observation[],
  running: boolean,
): Quality[] {
  return scenario.series.map((spec, series) => {
    const { measurement, spike, track } = seen[series];
    const came = frame.measurements[series];
    const forecast = spec.kind !== 'live';
    const standsIn = running && forecast && (spec.kind !== 'load' || !isCold(state, series, frame.time));
    return {
      series: seriesKey(spec),
      missing: !came || Boolean(came.gap),
      filled: measurement ? Boolean(measurement.filled) : standsIn && !came?.gap,
      spike,
      ageMinutes: (track.silent * SAMPLE) / MINUTE,
      ...(scenario.forecast === 'given' && forecast && { given: covers(state, series, frame.time) }),
    };
  });
}

/**
 * The twin's one move. It plans from the frame's start on what it knew before the frame, runs the plan in force
 * through the frame, and scores it. A frame before the scenario's start is only remembered.
 */
export async function step(given: Twin, last: TwinState, frame: Frame): Promise<[TwinState, StepResults?]> {
  const now = frame.time;
  const before = applyUpdates(given.scenario, last, frame);
  const scenario = scenarioInForce(given.scenario, before, now);
  const twin = { ...given, scenario };
  const seen = before.tracks.map((track, series) =>
    observe(scenario, series, track, frame.measurements[series]),
  );
  const tracks = seen.map(({ track }) => track);
  if (now < scenario.start) return [{ ...before, tracks }];

  const cold = scenario.series.filter(({ kind }, series) => kind !== 'live' && isCold(before, series, now));
  const came = cold.filter((spec) => seen[scenario.series.indexOf(spec)].measurement);
  const unknownAreas = cold
    .filter((spec) => spec.kind === 'load' && !came.includes(spec) && scenario.forecast !== 'perfect')
    .map(({ id }) => id);
  const waiting =
    !before.standing && unknownAreas.length === scenario.series.filter(({ kind }) => kind === 'load').length;
  const quality = qualityOf(scenario, before, frame, seen, !waiting);
  if (waiting)
    return [
      { ...before, tracks },
      { time: now, imbalances: [], quality, coldSeries: [] },
    ];

  const forecast = forecastAt(twin, before, now, seen);
  const due =
    (now - (before.openedAt ?? now)) % (scenario.replanMinutes * MINUTE) === 0 ||
    !before.standing ||
    now >= (before.standing.plan.knots.at(-1) ?? now) ||
    hasOutageNews(scenario, before.standing.plan, now);
  const [planned, replanning] = due ? await replan(twin, before, now, forecast) : [before];
  const unknownAt = scenario.system.areas.map(({ id }, a) =>
    unknownAreas.includes(id) ? now : before.unknownAt[a],
  );
  const state = fixSteps(scenario, { ...planned, unknownAt }, now, forecast);

  const { inflow, renewable } = inputsOf(
    scenario,
    (series) => seen[series].measurement?.value,
    (value) => value,
  );
  const [after, operation] = operate(scenario, state, now, {
    inflow: inflow.map((m3s, m) => m3s ?? forecast(1).inflow[m][0]),
    renewable: renewable.map((mw, r) =>
      clamp(mw ?? forecast(1).renewable[r][0], 0, scenario.system.renewables[r].maxMw),
    ),
  });
  const loads = realisedLoads(scenario, state, frame, seen, forecast);
  const liveMw = scenario.system.areas.map(
    ({ id }) =>
      seen[scenario.series.findIndex((spec) => spec.kind === 'live' && spec.id === id)]?.measurement?.value,
  );
  const hourly = !before.standing || floorTo(now, HOUR, scenario.anchor) === now;
  return [
    { ...after, tracks },
    {
      time: now,
      imbalances: score(scenario, state, operation, loads, liveMw),
      replanning,
      operation,
      lookAhead: hourly
        ? { hour: floorTo(now, HOUR, scenario.anchor), plan: state.standing?.plan as Plan }
        : undefined,
      quality,
      coldSeries: scenario.forecast === 'perfect' ? [] : came.map(seriesKey),
    },
  ];
}
