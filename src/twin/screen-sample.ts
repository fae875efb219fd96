import type { Block } from '../forecast/given.js';
import type { KeptForecast } from '../forecast/kept.js';
import { type Doubt, doubtInflow, doubtLoad } from '../forecast/spikes.js';
import type { Measurement } from '../inputs/events.js';
import { HISTORY, type History, knowsAnything } from '../inputs/history.js';
import { capacityMw } from '../plan/supply.js';
import type { ForecastError } from '../results/forecast-scores.js';
import { turbineM3s } from '../scenario/plants.js';
import { positionIn } from '../scenario/positions.js';
import type { Scenario } from '../scenario/scenario.js';
import { isFramed, type SeriesSpec } from '../scenario/series-schema.js';
import { SAMPLE } from '../support/time.js';
import { frozenMinutes, holdAfter, isOverLimit, type OpenHold, withoutHold } from './frozen.js';

/** What the twin knows of one series. */
export interface SeriesState {
  readonly history: History;
  /** The latest samples, if they leapt. The last enters the history if the series stays there. */
  readonly doubted: readonly number[];
  /** Frames since the last usable sample. */
  readonly silent: number;
  /** The operator's forecast. */
  readonly given: readonly Block[];
  /** Absent until a sample has come. */
  readonly hold?: OpenHold;
  /** The latest values at which it froze, so that samples which are sent again do not put them back into the history. */
  readonly frozenValues?: readonly number[];
  /** Its forecasts whose samples have not all come. They reach a day ahead at most. */
  readonly keptForecasts?: readonly KeptForecast[];
  /** The errors of samples that may yet turn out frozen. */
  readonly waitingErrors?: readonly ForecastError[];
}

export const EMPTY_SERIES: SeriesState = { history: [], doubted: [], silent: 0, given: [] };

export interface Screened {
  /** Absent if nothing usable came. */
  readonly measurement?: Measurement;
  readonly spike: boolean;
  readonly state: SeriesState;
}

/** After this many doubted samples in a row, the series has moved. */
const PATIENCE: Record<Doubt, number> = { odd: 1, wild: 2, absurd: 12 };
const KEPT_FROZEN_VALUES = 16;

function isValid({ valid }: SeriesSpec, value: number): boolean {
  return value >= (valid?.min ?? -Infinity) && value <= (valid?.max ?? Infinity);
}

function doubtOf(
  { system }: Scenario,
  { kind, id }: SeriesSpec,
  past: History,
  value: number,
): Doubt | undefined {
  // Prices leap for real.
  if (kind === 'balancing' || kind === 'price') return undefined;
  if (kind === 'load') return doubtLoad(past, value, () => capacityMw(system, id));
  if (kind === 'renewable')
    return Math.abs(value) > 2 * system.renewables[positionIn(system.renewables, id)].maxMw
      ? 'absurd'
      : undefined;
  return doubtInflow(
    past,
    value,
    turbineM3s(
      system,
      system.hydro.findIndex((plant) => plant.id === id),
    ),
  );
}

/** A series that has been silent for longer than the history keeps its last value. */
function extended(history: History, value: number | null): History {
  const longer = history.concat([value]);
  const kept = longer.length > HISTORY / SAMPLE ? longer.slice(-HISTORY / SAMPLE) : longer;
  return knowsAnything(kept) ? kept : kept.with(0, longer[0]);
}

let lastHole: { readonly before: History; readonly after: History } | undefined;

/** Series of which nothing has come share one history, which is extended once for all of them. */
function withHole(before: History): History {
  if (lastHole?.before !== before) lastHole = { before, after: extended(before, null) };
  return lastHole.after;
}

/** Screens one frame's sample of a series, and adds it to the history if it can be trusted. */
export function screenSample(
  scenario: Scenario,
  series: number,
  state: SeriesState,
  came?: Measurement,
): Screened {
  const spec = scenario.series[series];
  const { history, doubted, given } = state;
  const isMeasurement = came && !came.gap && !came.filled && isValid(spec, came.value);
  const hold = holdAfter(scenario.system, spec, history, state.hold, isMeasurement ? came.value : undefined);
  // Unless the changes say otherwise, the history gains a hole.
  const result = (
    measurement: Measurement | undefined,
    spike: boolean,
    changes: Partial<SeriesState> = {},
  ): Screened => ({
    measurement,
    spike,
    state: {
      ...state,
      ...(hold && { hold }),
      doubted: [],
      ...changes,
      history: changes.history ?? withHole(history),
      silent: changes.silent ?? (measurement ? 0 : state.silent + 1),
    },
  });
  if (!isFramed(spec)) return result(undefined, false, { history, silent: given.length > 0 ? 0 : undefined });
  if (spec.kind === 'live') return result(came, false, { history });
  if (came && !came.gap && !isValid(spec, came.value)) return result(undefined, true);
  if (hold && frozenMinutes(hold) !== undefined) {
    if (frozenMinutes(state.hold) !== undefined) return result(undefined, false);
    const others = (state.frozenValues ?? []).filter((value) => value !== hold.value);
    return result(undefined, false, {
      history: extended(withoutHold(history, hold.value), null),
      silent: hold.frames - 1,
      frozenValues: [...others, hold.value].slice(-KEPT_FROZEN_VALUES),
    });
  }
  // A long gap's stand-in moves water, but is no load to score, and no sign of life.
  if (came?.gap) return result(spec.kind === 'load' ? undefined : came, false, { silent: state.silent + 1 });
  if (!came || came.filled) return result(came, false);
  // The first sample of a load that drops to zero is not yet frozen, but is no measurement either.
  if (isOverLimit(hold)) return result(undefined, true);

  const doubt = doubtOf(scenario, spec, history, came.value);
  if (!doubt) return result(came, false, { history: extended(history, came.value) });
  if (doubted.length >= PATIENCE[doubt]) {
    const moved =
      doubtOf(scenario, spec, history, doubted[doubted.length - 1]) === doubt ? doubted.slice(-1) : [];
    const restored = [...history.slice(0, history.length - moved.length), ...moved];
    return result(came, false, { history: extended(restored, came.value) });
  }
  // A perfect forecast has planned for the value, whatever it is.
  const usable = doubt !== 'absurd' || scenario.forecast === 'perfect';
  return result(usable ? came : undefined, true, { doubted: [...doubted, came.value] });
}

/** Puts a sample that came late, `age` frames before the present one, into the history. */
export function withLateSample(
  scenario: Scenario,
  series: number,
  state: SeriesState,
  age: number,
  value: number,
): SeriesState {
  const spec = scenario.series[series];
  const { history } = state;
  const index = history.length - age;
  if (spec.kind === 'live' || index < 0 || history[index] === value || !isValid(spec, value)) return state;
  if (state.frozenValues?.includes(value) || doubtOf(scenario, spec, history.slice(0, index), value))
    return state;
  return { ...state, history: history.with(index, value), silent: Math.min(state.silent, age - 1) };
}
