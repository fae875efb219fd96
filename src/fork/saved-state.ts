// A fork's `state.json`: the plans in force and all else of a run that a scenario has no keys for.

import { z } from 'zod';
import type { Setup } from '../live/checkpoint.js';
import { differences } from '../live/differences.js';
import { described, obstacles, setupOf } from '../live/resume.js';
import { OPENING_KEYS } from '../live/scenario-changes.js';
import type { Scenario } from '../scenario/scenario.js';
import type { ThermalUnit } from '../scenario/system.js';
import { storageCost } from '../simulator/cost.js';
import { InputError, messageOf } from '../support/errors.js';
import { parseExact, stringifyExact } from '../support/exact-json.js';
import { LIMITS } from '../support/limits.js';
import { readText } from '../support/text-file.js';
import { joining, type ResumedState, storesOf, type TwinState } from '../twin/state.js';

interface SavedState {
  /** Raise it when the meaning of anything stored changes, and migrate the old one. */
  readonly version: 1;
  /** Of the fork as it was written. */
  readonly setup: Setup;
  readonly run: RunOpening;
  readonly state: ResumedState;
}

/** How the run itself opened. Its grids, and the time that its units get to reach an order, count from there. */
interface RunOpening extends Required<Pick<Scenario, 'anchor' | 'origin'>> {
  /** Per unit. */
  readonly initial: Readonly<Record<'thermal' | 'hydro', readonly (ThermalUnit['initial'] | null)[]>>;
}

function openingOf({ anchor, start, origin = start, system }: Scenario): RunOpening {
  const [thermal, hydro] = [system.thermal, system.hydro].map((units) =>
    units.map(({ initial }) => initial ?? null),
  );
  return { anchor, origin, initial: { thermal, hydro } };
}

function openedAs(scenario: Scenario, { initial, ...times }: RunOpening): Scenario {
  const { system } = scenario;
  const thermal = system.thermal.map((unit, j) => ({ ...unit, initial: initial.thermal[j] ?? undefined }));
  const hydro = system.hydro.map((unit, g) => ({ ...unit, initial: initial.hydro[g] ?? undefined }));
  return { ...scenario, ...times, system: { ...system, thermal, hydro } };
}

const outline = z.looseObject({
  version: z.literal(1),
  setup: z.looseObject({}),
  run: z.looseObject({}),
  state: z.looseObject({ schedules: z.array(z.unknown()).min(1) }),
});

/** The state of a run for its fork, in which every schedule's account opens as the main one's does. */
export function savedStateText(fork: Scenario, run: Scenario, twin: TwinState): string {
  const { series: _series, cuts: _cuts, notices: _outages, orderNotices: _orders, ...kept } = twin;
  const { system } = fork;
  const [{ futureCost: opening = 0 }] = twin.schedules;
  const schedules = twin.schedules.map((own) => ({
    ...own,
    futureCost: opening,
    inheritedCost: (own.inheritedCost ?? 0) + (own.futureCost ?? opening) - opening,
    storageCost:
      twin.meanReference &&
      storageCost(system, storesOf(system, own).batteriesMwh, twin.meanReference.perMwh),
  }));
  const saved: SavedState = {
    version: 1,
    setup: setupOf(fork),
    run: openingOf(run),
    state: { ...kept, schedules },
  };
  return stringifyExact(saved);
}

function readSavedState(file: string): SavedState {
  const { text } = readText(file, LIMITS.planBytes);
  let value: unknown;
  try {
    value = parseExact(text);
  } catch (cause) {
    throw new InputError(`${file}: not valid JSON: ${messageOf(cause)}; fork again, or remove resume`, {
      cause,
    });
  }
  if (outline.safeParse(value).success) return value as SavedState;
  throw new InputError(`${file}: is no state that this release's fork wrote; fork again, or remove resume`);
}

/** The scenario as the run that its `resume` names goes on in it, and that run's state. There is no state if it names none, or one that no longer fits it. */
export function resumedFrom(scenario: Scenario): {
  scenario: Scenario;
  state?: ResumedState;
  warnings: string[];
} {
  if (scenario.resume === undefined) return { scenario, warnings: [] };
  const { setup: old, run, state } = readSavedState(scenario.resume);
  const setup = setupOf(scenario);
  const changes = [...differences(old.system, setup.system, ['system'])];
  const opening = changes.filter(({ path }) => OPENING_KEYS.includes(path[3]));
  const [obstacle] = [...obstacles(old, setup), ...described(opening)];
  if (obstacle)
    return {
      scenario,
      warnings: [
        `The plans in ${scenario.resume} no longer fit, since ${obstacle}. A replay thus makes new ones, from the initial states in the scenario.`,
      ],
    };
  const isChanged = changes.length > 0;
  const schedules = setup.schedules.map(({ name }) => {
    const own = state.schedules.find((other) => other.name === name) ?? joining({ name }, state.schedules[0]);
    return isChanged ? { ...own, outdated: true } : own;
  });
  return { scenario: openedAs(scenario, run), state: { ...state, schedules }, warnings: [] };
}
