import { suits, unitNamed, unitNames } from '../support/units.js';
import { priceSeries } from './balancing.js';
import { type Fault, type KeyPath, suggestion } from './faults.js';
import type { ScenarioFile } from './scenario.js';
import {
  isMeasured,
  MAX_GAP_MINUTES,
  mayLack,
  type SeriesKind,
  type SeriesSpec,
  unitKind,
} from './series-schema.js';
import type { System } from './system.js';
import { reservoirsOf } from './system.js';
import { unknownId } from './unknown-id.js';
import { varyingOf } from './varying.js';

type Entry = readonly [string, Partial<SeriesSpec>];

function entriesOf(raw: ScenarioFile, system: System, kind: SeriesSpec['kind']): Entry[] {
  if (kind === 'balancing') return priceSeries(raw.balancing, system.areas);
  if (kind === 'varying')
    return varyingOf(system).flatMap(({ series, variation }): Entry[] =>
      variation && !variation.seasons ? [[series.id, variation]] : [],
    );
  const named = Object.entries(raw[kind]);
  // Each farm and market that is left out is expected on NATS. So is the load of every area that has no market, if the
  // scenario names no load at all.
  const unloaded = system.areas.filter(({ id }) => !system.markets.some(({ area }) => area === id));
  const expected: Partial<Record<typeof kind, readonly { id: string }[]>> = {
    load: named.length === 0 ? unloaded : [],
    renewable: system.renewables,
    price: system.markets,
  };
  const unnamed = (expected[kind] ?? []).filter(({ id }) => !Object.hasOwn(raw[kind], id));
  return [...named, ...unnamed.map(({ id }): Entry => [id, {}])];
}

/** The series of one kind, with their defaults. */
export function specsOf(raw: ScenarioFile, system: System, kind: SeriesSpec['kind']): SeriesSpec[] {
  return entriesOf(raw, system, kind).map(([id, spec]) => ({
    // A schedule or a trade that was not given is not made up.
    maxGapMinutes: mayLack({ kind }) ? 0 : MAX_GAP_MINUTES,
    ...spec,
    kind,
    id,
    scale: spec.scale ?? 1,
    timezone: spec.timezone ?? raw.timezone,
    zoneInherited: spec.timezone === undefined,
    ...(kind === 'live' && spec.scale === undefined && { scaledAsLoad: true }),
  }));
}

function* unitFaults(path: KeyPath, kind: SeriesKind, text?: string): Generator<Fault> {
  const unit = unitNamed(text ?? '');
  if (text !== undefined && !(unit && suits(kind, unit)))
    yield { path, message: `unknown unit "${text}"; ${suggestion(text, unitNames(kind))}` };
}

function* sourceFaults(
  path: KeyPath,
  kind: SeriesKind,
  { file, column, unit, nats }: Pick<SeriesSpec, 'file' | 'column' | 'unit' | 'nats'>,
): Generator<Fault> {
  if (file !== undefined && column === undefined)
    yield { path: [...path, 'column'], message: 'is missing; name the column, row or zone to read' };
  if (Array.isArray(column) && new Set(column).size < column.length)
    yield { path: [...path, 'column'], message: 'names a column twice; remove one' };
  yield* unitFaults([...path, 'unit'], kind, unit);
  yield* unitFaults([...path, 'nats', 'unit'], kind, nats?.unit);
}

export function* seriesFaults(series: readonly SeriesSpec[], system: System): Generator<Fault> {
  for (const spec of series) {
    const { kind, id, scale, peakMw, valid, forecast } = spec;
    const path = [kind, id];
    if (kind === 'load' || kind === 'live') yield* unknownId(path, id, 'area', system.areas);
    else if (kind === 'renewable') yield* unknownId(path, id, 'renewable', system.renewables);
    else if (kind === 'price' || kind === 'trades') yield* unknownId(path, id, 'market', system.markets);
    else if (isMeasured(spec)) yield* unknownId(path, id, 'plant', reservoirsOf(system));
    yield* sourceFaults(path, unitKind(spec), spec);
    if (forecast) yield* sourceFaults([...path, 'forecast'], unitKind(spec), forecast);
    if (spec.published !== undefined && spec.leadHours !== undefined)
      yield { path: [...path, 'leadHours'], message: 'contradicts published; remove one of them' };
    if (spec.smooth && kind !== 'load')
      yield { path: [...path, 'smooth'], message: 'applies to load alone; remove it' };
    else if (spec.smooth && spec.file === undefined)
      yield {
        path: [...path, 'smooth'],
        message:
          'needs a file, since a value cannot be smoothed before the next has come; add file and column, or remove it',
      };
    if ((valid?.min ?? -Infinity) > (valid?.max ?? Infinity))
      yield { path: [...path, 'valid', 'max'], message: 'must not be below min' };
    if (peakMw !== undefined && kind === 'inflow') {
      yield { path: [...path, 'peakMw'], message: 'applies to power alone; use scale' };
    } else if (peakMw !== undefined && Math.abs(scale) !== 1) {
      yield { path: [...path, 'scale'], message: 'would be undone by peakMw; remove one of them' };
    }
  }
}
