// Fits a checkpoint to the scenario as it is now.

import { isDeepStrictEqual } from 'node:util';
import type { DataEvent } from '../inputs/events.js';
import { type Scenario, seriesKey } from '../scenario/scenario.js';
import { schedulesOf } from '../scenario/schedules.js';
import { UNIT_LISTS } from '../scenario/system.js';
import { NO_CADENCE } from '../streams/cadence.js';
import { InputError } from '../support/errors.js';
import { isoTime } from '../support/time.js';
import { EMPTY_SERIES } from '../twin/screen-sample.js';
import { joining } from '../twin/state.js';
import { outdated } from '../twin/updates.js';
import type { RunState, Setup } from './checkpoint.js';

export function setupOf(scenario: Scenario): Setup {
  const { system, horizon, timezone, start, hydroContinuity, series } = scenario;
  const schedules = schedulesOf(scenario).map(({ name, shape, stepMinutes, rampMinutes }) => ({
    name,
    shape,
    stepMinutes,
    rampMinutes,
  }));
  return { system, horizon, timezone, start, hydroContinuity, series: series.map(seriesKey), schedules };
}

/** Keys of a unit that the plan in force does not rest on: prices, soft limits, and what held only at the start. */
const FREE_KEYS = [
  ...['costPerMwh', 'startupCost', 'shutdownCost', 'costSteps', 'noLoadCostPerHour', 'curtailmentCostPerMwh'],
  ...[
    'minFlowM3s',
    'minDischargeM3s',
    'maxDischargeM3s',
    'minBypassM3s',
    'minMm3',
    'maxSpillM3s',
    'finalMwh',
  ],
  ...['ceilingMm3', 'spreadPerMwh', 'maxBuyMw', 'maxSellMw', 'varying', 'startupSteps', 'requiredMw'],
  ...['inflowM3s', 'initial', 'initialMm3', 'initialMwh', 'priorM3s'],
];
const LISTS = ['areas', 'reserves', ...UNIT_LISTS] as const;

function* changedKeys(
  prefix: string,
  old: object,
  now: object,
  free: readonly string[] = [],
): Generator<string> {
  const shown = (from: object, key: string): string =>
    JSON.stringify((from as Record<string, unknown>)[key]) ?? 'absent';
  for (const key of new Set([...Object.keys(old), ...Object.keys(now)])) {
    if (!free.includes(key) && shown(old, key) !== shown(now, key))
      yield `${prefix}${key} was ${shown(old, key)} and is ${shown(now, key)}`;
  }
}

/** The changes under which the plan in force, or the totals, would be those of another system. */
function* obstacles(old: Setup, now: Setup): Generator<string> {
  const top = ({ start, timezone, hydroContinuity }: Setup): object => ({
    start: isoTime(start),
    timezone,
    hydroContinuity,
  });
  yield* changedKeys('', top(old), top(now));
  yield* changedKeys('horizon.', old.horizon, now.horizon);
  const [was, is] = [old, now].map(({ schedules }) => schedules[0].name);
  if (was !== is) yield `the main schedule was ${was} and is ${is}`;
  for (const own of now.schedules)
    yield* changedKeys(
      `schedules.${own.name}.`,
      old.schedules.find(({ name }) => name === own.name) ?? own,
      own,
    );
  for (const list of LISTS) {
    // A checkpoint may be older than a kind of unit.
    const [before, after] = [old, now].map(({ system }) =>
      JSON.stringify((system[list] ?? []).map(({ id }) => id)),
    );
    if (before !== after) yield `system.${list} was ${before} and is ${after}`;
    else
      for (const [i, item] of now.system[list].entries())
        yield* changedKeys(
          `${list}.${item.id}.`,
          old.system[list][i],
          item,
          list === 'markets' ? [...FREE_KEYS, 'maxMw'] : FREE_KEYS,
        );
  }
}

/** The state with each series at its new position. A series that is gone is dropped, and a new one has no past. */
function withSeries(saved: RunState, keys: readonly string[]): RunState {
  const { twin, inbox, setup } = saved;
  const { buffer } = inbox;
  const placed = <Value>(old: readonly Value[], fresh: Value): Value[] =>
    keys.map((key) => old[setup.series.indexOf(key)] ?? fresh);
  const moved = <Event extends DataEvent>(events: readonly Event[]): Event[] =>
    events.flatMap((event) => {
      if (!('series' in event)) return [event];
      const series = keys.indexOf(setup.series[event.series]);
      return series < 0 ? [] : [{ ...event, series }];
    });
  return {
    ...saved,
    twin: { ...twin, series: placed(twin.series, EMPTY_SERIES) },
    inbox: {
      ...inbox,
      held: inbox.held
        .map((held) => ({ ...held, events: moved(held.events) }))
        .filter(({ events }) => events.length > 0),
      buffer: {
        next: buffer.next,
        cadences: placed(buffer.cadences, NO_CADENCE),
        samples: moved(buffer.samples),
        updates: moved(buffer.updates),
        late: moved(buffer.late),
      },
    },
  };
}

/** The saved state for this scenario, or an `InputError` that lists why it does not fit. */
export function resume(saved: RunState, scenario: Scenario, run: string): RunState {
  const setup = setupOf(scenario);
  const old = saved.setup;
  const found = [...obstacles(old, setup)];
  if (found.length > 0) {
    const listed =
      found.slice(0, 10).join('; ') + (found.length > 10 ? `; and ${found.length - 10} more` : '');
    throw new InputError(
      `${scenario.file}: the checkpoint of the run "${run}" is for another system: ${listed}. Undo that, or begin a new run with --run; the checkpoint is untouched`,
    );
  }
  const repriced = !isDeepStrictEqual(
    { ...old.system, markets: old.system.markets ?? [] },
    JSON.parse(JSON.stringify(setup.system)),
  );
  const state = withSeries(saved, setup.series);
  const known = state.twin.schedules;
  // A schedule that is gone is dropped, and a new one takes up from the main one's stores.
  const schedules = setup.schedules.map(
    ({ name }) => known.find((own) => own.name === name) ?? joining({ name }, known[0]),
  );
  const twin = { ...state.twin, schedules };
  return { ...state, setup, twin: repriced ? outdated(twin) : twin };
}
