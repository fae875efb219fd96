// Fits a checkpoint to the scenario as it is now.

import type { DataEvent } from '../inputs/events.js';
import { type Scenario, seriesKey } from '../scenario/scenario.js';
import { schedulesOf } from '../scenario/schedules.js';
import { UNIT_LISTS } from '../scenario/system.js';
import { NO_CADENCE } from '../streams/cadence.js';
import { InputError } from '../support/errors.js';
import { type Log, SILENT } from '../support/log.js';
import { isoTime } from '../support/time.js';
import { EMPTY_SERIES } from '../twin/screen-sample.js';
import { joining } from '../twin/state.js';
import { outdated } from '../twin/updates.js';
import type { RunState, Setup } from './checkpoint.js';
import { type Difference, differences } from './differences.js';
import { logChanges, OPENING_KEYS, otherKeysOf } from './scenario-changes.js';

export function setupOf(scenario: Scenario): Setup {
  const { system, horizon, timezone, start, hydroContinuity, series } = scenario;
  const schedules = schedulesOf(scenario).map(({ name, shape, stepMinutes, rampMinutes }) => ({
    name,
    shape,
    stepMinutes,
    rampMinutes,
  }));
  return {
    system,
    horizon,
    timezone,
    start,
    hydroContinuity,
    series: series.map(seriesKey),
    schedules,
    otherKeys: otherKeysOf(scenario),
  };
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
  ...['reverseCostPerMwh', 'chargeCostPerMwh', 'targets', 'carrier', 'inflowM3s', ...OPENING_KEYS],
  ...['sellPerMwh', 'gateClosureMinutes', 'levelRampUpMPerHour', 'levelRampDownMPerHour'],
  ...['volumeRampUpMm3PerHour', 'volumeRampDownMm3PerHour'],
];
const LISTS = ['areas', 'reserves', 'cableGroups', 'tunnels', ...UNIT_LISTS] as const;

export function described(found: Iterable<Difference>): string[] {
  return Array.from(found, ({ path, was, is }) => `${path.join('.')} was ${was} and is ${is}`);
}

/** The changes under which the plan in force, or the totals, would be those of another system. */
export function* obstacles(old: Setup, now: Setup): Generator<string> {
  const top = ({ start, timezone, hydroContinuity, horizon }: Setup): object => ({
    start: isoTime(start),
    timezone,
    hydroContinuity,
    horizon,
  });
  yield* described(differences(top(old), top(now)));
  const [was, is] = [old, now].map(({ schedules }) => schedules[0].name);
  if (was !== is) yield `the main schedule was ${was} and is ${is}`;
  for (const own of now.schedules) {
    const before = old.schedules.find(({ name }) => name === own.name) ?? own;
    yield* described(differences(before, own, ['schedules', own.name]));
  }
  for (const own of now.system.frequency ?? []) {
    const before = old.system.frequency?.find(({ area }) => area === own.area) ?? own;
    yield* described(differences(before, own, ['system', 'frequency', own.area]));
  }
  for (const list of LISTS) {
    const free = list === 'markets' ? [...FREE_KEYS, 'maxMw'] : FREE_KEYS;
    const found = [...differences(old.system[list] ?? [], now.system[list] ?? [], ['system', list])];
    yield* described(found.filter(({ path: [, , , key] }) => !free.includes(key)));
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

/** The saved state for this scenario, or an `InputError` that lists why it does not fit. What has changed is logged. */
export function resume(saved: RunState, scenario: Scenario, run: string, log: Log = SILENT): RunState {
  const setup = setupOf(scenario);
  // An earlier release lacked some kinds of unit.
  const lists = Object.fromEntries(UNIT_LISTS.map((list) => [list, saved.setup.system[list] ?? []]));
  const old = { ...saved.setup, system: { ...saved.setup.system, ...lists } };
  const found = [...obstacles(old, setup)];
  if (found.length > 0) {
    const listed =
      found.slice(0, 10).join('; ') + (found.length > 10 ? `; and ${found.length - 10} more` : '');
    throw new InputError(
      `${scenario.file}: the checkpoint of the run "${run}" is for another system: ${listed}. Undo that, or begin a new run with --run; the checkpoint is untouched`,
    );
  }
  logChanges({ ...saved, setup: old }, setup, log);
  const repriced = !differences(old.system, setup.system).next().done;
  const state = withSeries(saved, setup.series);
  const known = state.twin.schedules;
  // A new schedule takes up from the main one's stores. One that is left out sits out, so that it can come back.
  const leftOut = <Named extends { readonly name: string }>(all: readonly Named[]): Named[] =>
    all.filter(({ name }) => !setup.schedules.some((own) => own.name === name));
  const schedules = setup.schedules.map(
    ({ name }) => known.find((own) => own.name === name) ?? joining({ name }, known[0]),
  );
  const twin = { ...state.twin, schedules: [...schedules, ...leftOut(known)] };
  return {
    ...state,
    setup: { ...setup, schedules: [...setup.schedules, ...leftOut(old.schedules)] },
    twin: repriced ? outdated(twin) : twin,
  };
}
