import { existsSync } from 'node:fs';
import { dirname, isAbsolute, join } from 'node:path';
import { DateTime } from 'luxon';
import { floorTo, SAMPLE } from '../time.js';
import { type Fault, type KeyPath, SourceDocument } from './document.js';
import { parseRunTime } from './local-time.js';
import { type Scenario, type ScenarioFile, scenarioSchema } from './scenario.js';
import { seriesFaults, specsOf } from './series-specs.js';
import type { System } from './system.js';
import { systemFaults } from './system-checks.js';
import { systemSchema } from './system-schema.js';

function parseSystem(document: SourceDocument, value: unknown, prefix: KeyPath): System {
  const system = document.parse(systemSchema, value, prefix);
  const faults = [...systemFaults(system)];
  if (faults.length > 0) throw document.error(faults, prefix);
  return system;
}

function loadSystem(document: SourceDocument, entry: ScenarioFile['system']): System {
  if (typeof entry !== 'string') return parseSystem(document, entry, ['system']);
  const file = isAbsolute(entry) ? entry : join(dirname(document.file), entry);
  if (!existsSync(file)) {
    const message = `${file} does not exist; give the path relative to this file`;
    throw document.error([{ path: ['system'], message }]);
  }
  const own = new SourceDocument(file);
  return parseSystem(own, own.value, []);
}

function* gridFaults({ horizon, replanMinutes }: ScenarioFile): Generator<Fault> {
  const { stepMinutes, commitmentMinutes, fine } = horizon;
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
  if (replanMinutes > horizon.hours * 60) {
    yield {
      path: ['replanMinutes'],
      message: 'is longer than the horizon; shorten it or raise horizon.hours',
    };
  }
}

/** Reads and checks a scenario and its system. Throws an `InputError` that lists what is wrong. */
export function loadScenario(file: string): Scenario {
  const document = new SourceDocument(file);
  const raw = document.parse(scenarioSchema, document.value);
  const system = loadSystem(document, raw.system);
  const series = (['load', 'inflow', 'live'] as const).flatMap((kind) => specsOf(raw, system, kind));
  const volumes = specsOf(raw, system, 'volume');
  const faults = [...gridFaults(raw), ...seriesFaults([...series, ...volumes], system)];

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
  return {
    file,
    name,
    system,
    timezone,
    start,
    end,
    anchor,
    horizon,
    replanMinutes,
    forecast,
    fit,
    hydroContinuity,
    series,
    volumes,
    cuts: raw.cuts,
    stream: raw.stream,
  };
}
