import { dirname, isAbsolute, join, relative, resolve } from 'node:path';
import { DateTime } from 'luxon';
import { LIMITS } from '../support/limits.js';
import { rounded, total } from '../support/numbers.js';
import { floorTo, SAMPLE } from '../support/time.js';
import { premiumFaults } from './balancing.js';
import { SourceDocument } from './document.js';
import { type Fault, firstFaults, type KeyPath } from './faults.js';
import { islandFaults } from './grid-checks.js';
import { ordersOf, outagesOf } from './load-notices.js';
import { parseRunTime } from './local-time.js';
import { asWithdrawn } from './notices.js';
import { withinLimits } from './opening-states.js';
import { readOtherPlan } from './other-plan.js';
import type { LoadedScenario } from './scenario.js';
import { type Scenario, type ScenarioFile, scenarioSchema } from './scenario.js';
import { scheduleFaults } from './schedule-checks.js';
import { schedulesOf } from './schedules.js';
import type { SeriesSpec } from './series-schema.js';
import { seriesFaults, specsOf } from './series-specs.js';
import { hasReserves, type System, UNIT_LISTS } from './system.js';
import { systemFaults } from './system-checks.js';
import { systemSchema } from './system-schema.js';
import { unknownId } from './unknown-id.js';

/** A checked system, and what had to be changed of its opening states. */
interface Loaded {
  readonly system: System;
  readonly warnings: readonly string[];
  /** Of a system in a file of its own, whose series are named from there. */
  readonly folder?: string;
}

/** Counts a system as it is written, since checking its parts against each other takes the time that the limit guards. */
function countParts(system: unknown): number {
  const listAt = (owner: unknown, key: string): unknown[] => {
    const list = (owner as Record<string, unknown> | null)?.[key];
    return Array.isArray(list) ? list : [];
  };
  const lists = ['areas', 'reserves', 'tunnels', ...UNIT_LISTS].map((key) => listAt(system, key));
  const generators = listAt(system, 'hydro').map((plant) => listAt(plant, 'generators'));
  return total([...lists, ...generators].map(({ length }) => length));
}

function parseSystem(document: SourceDocument, value: unknown, prefix: KeyPath): Loaded {
  if (countParts(value) > LIMITS.systemParts) {
    const message = `has more than ${LIMITS.systemParts} areas, units and reserve products, which is the limit`;
    throw document.error([{ path: [], message }], prefix);
  }
  const loaded = withinLimits(document.parse(systemSchema, value, prefix));
  const faults = firstFaults(systemFaults(loaded.system));
  if (faults.length > 0) throw document.error(faults, prefix);
  return loaded;
}

function loadSystem(document: SourceDocument, entry: ScenarioFile['system']): Loaded {
  if (typeof entry !== 'string') return parseSystem(document, entry, ['system']);
  const file = document.fileNamed('system', entry);
  const own = new SourceDocument(file);
  const loaded = parseSystem(own, own.value, []);
  return { ...loaded, folder: resolve(dirname(file)) };
}

/** The series with its paths read from another folder. */
function movedTo(spec: SeriesSpec, folder: string): SeriesSpec {
  return {
    ...spec,
    file: spec.file && [spec.file].flat().map((path) => (isAbsolute(path) ? path : join(folder, path))),
  };
}

function* horizonFaults({ horizon, replanMinutes }: ScenarioFile): Generator<Fault> {
  const { stepMinutes, commitmentMinutes, fine, coarse = [] } = horizon;
  if (commitmentMinutes !== undefined && commitmentMinutes % stepMinutes !== 0) {
    yield {
      path: ['horizon', 'commitmentMinutes'],
      message: `must be a multiple of stepMinutes (${stepMinutes})`,
    };
  }
  if (fine && stepMinutes % fine.stepMinutes !== 0) {
    yield {
      path: ['horizon', 'fine', 'stepMinutes'],
      message: `must divide horizon.stepMinutes (${stepMinutes})`,
    };
  }
  let before = { afterHours: fine?.hours ?? 0, stepMinutes: commitmentMinutes ?? stepMinutes };
  for (const [i, own] of coarse.entries()) {
    const path = ['horizon', 'coarse', i];
    if (own.stepMinutes % before.stepMinutes !== 0)
      yield { path: [...path, 'stepMinutes'], message: `must be a multiple of ${before.stepMinutes}` };
    const least = Math.max(before.afterHours, (replanMinutes + 2 * (commitmentMinutes ?? stepMinutes)) / 60);
    if (own.afterHours < least)
      yield {
        path: [...path, 'afterHours'],
        message: `must be at least ${rounded(least, 2)}, so that no plan runs into its long intervals`,
      };
    before = own;
  }
  if (replanMinutes > horizon.hours * 60) {
    yield {
      path: ['replanMinutes'],
      message: 'is longer than the horizon; shorten it or raise horizon.hours',
    };
  }
}

/** Reads and checks a scenario and its system. Throws an `InputError` that lists what is wrong. */
export function loadScenario(file: string): LoadedScenario {
  const document = new SourceDocument(file);
  return scenarioFrom(document, document.value) as LoadedScenario;
}

/** The scenario that `value` would be if it stood in the document. */
export function scenarioFrom(document: SourceDocument, value: unknown): Scenario {
  const { file } = document;
  const raw = document.parse(scenarioSchema, value);
  const { system, warnings, folder } = loadSystem(document, raw.system);
  const series = (
    ['load', 'inflow', 'renewable', 'live', 'balancing', 'price', 'trades', 'varying'] as const
  ).flatMap((kind) =>
    specsOf(raw, system, kind).map((spec) =>
      kind === 'varying' && folder ? movedTo(spec, relative(resolve(dirname(file)), folder)) : spec,
    ),
  );
  const volumes = specsOf(raw, system, 'volume');
  const faults = [
    ...firstFaults(horizonFaults(raw)),
    ...firstFaults(seriesFaults([...series, ...volumes], system)),
    ...firstFaults(islandFaults(system, series)),
  ];

  const outages = outagesOf(raw, system, faults);
  const orders = ordersOf(document, raw, system);
  for (const id of Object.keys(raw.balancing?.areas ?? {}))
    faults.push(...unknownId(['balancing', 'areas', id], id, 'area', system.areas));

  function timeOf(key: string, text: string): number {
    const time = parseRunTime(text, raw.timezone);
    if (typeof time === 'number') return time;
    faults.push({ path: [key], message: time });
    return Number.NaN;
  }
  const start = timeOf('start', raw.start);
  const end = raw.end === undefined ? undefined : timeOf('end', raw.end);
  if (end !== undefined && end <= start) faults.push({ path: ['end'], message: 'must come after start' });
  if (faults.length > 0) throw document.error(faults);

  const midnight = DateTime.fromMillis(start, { zone: raw.timezone }).startOf('day').toMillis();
  const { name, timezone, replanMinutes, forecast, fit, hydroContinuity } = raw;
  const horizon = {
    ...raw.horizon,
    commitmentMinutes: raw.horizon.commitmentMinutes ?? raw.horizon.stepMinutes,
  };
  const anchor = floorTo(midnight, SAMPLE);
  const scenario = {
    file,
    name,
    system,
    timezone,
    start,
    end,
    anchor,
    horizon,
    replanMinutes,
    leadMinutes: raw.leadMinutes,
    tracking: raw.tracking,
    ...(raw.delivery && { delivery: raw.delivery }),
    schedules: raw.schedules,
    forecast,
    ...(raw.beyondData && { beyondData: raw.beyondData }),
    ...(raw.resume !== undefined && { resume: document.fileNamed('resume', raw.resume) }),
    fit,
    hydroContinuity,
    series,
    volumes,
    cuts: raw.cuts,
    stream: raw.stream,
    outages: asWithdrawn(outages),
    ...(orders.length > 0 && { orders: asWithdrawn(orders) }),
    balancing: raw.balancing,
    ...(raw.callReserve && { callReserve: true }),
    ...(raw.compareWith !== undefined && {
      compareWith: readOtherPlan(document.fileNamed('compareWith', raw.compareWith), system),
    }),
    currency: raw.currency,
    ...(warnings.length > 0 && { warnings }),
  };
  faults.push(...firstFaults(scheduleFaults(scenario)));
  if (raw.callReserve && !hasReserves(system))
    faults.push({
      path: ['callReserve'],
      message: "has no reserve to call; add system.reserves, or an area's reserveUpMw",
    });
  if (schedulesOf(scenario).some(({ tracking }) => tracking === 'economic'))
    faults.push(...premiumFaults(raw.balancing, system.areas));
  if (faults.length > 0) throw document.error(faults);
  return scenario;
}
