import { suits, unitNamed, unitNames } from '../support/units.js';
import { priceSeries } from './balancing.js';
import { type Fault, type KeyPath, suggestion } from './document.js';
import type { ScenarioFile } from './scenario.js';
import { MAX_GAP_MINUTES, type SeriesKind, type SeriesSpec } from './series-schema.js';
import type { System } from './system.js';
import { unknownId } from './system-checks.js';

/** The series of one kind, with their defaults. */
export function specsOf(raw: ScenarioFile, system: System, kind: SeriesKind): SeriesSpec[] {
  const named = kind === 'balancing' ? priceSeries(raw.balancing, system.areas) : Object.entries(raw[kind]);
  // A scenario that names no load at all expects every area's on NATS, and likewise each farm that it leaves out.
  let unnamed: readonly { id: string }[] = [];
  if (kind === 'load' && named.length === 0) unnamed = system.areas;
  if (kind === 'renewable') unnamed = system.renewables.filter(({ id }) => !Object.hasOwn(raw.renewable, id));
  const entries = [...named, ...unnamed.map(({ id }): (typeof named)[0] => [id, {}])];
  return entries.map(([id, spec]) => ({
    // A schedule that was not given is not made up.
    maxGapMinutes: kind === 'live' ? 0 : MAX_GAP_MINUTES,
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
    else if (kind !== 'balancing') yield* unknownId(path, id, 'plant', system.hydro);
    yield* sourceFaults(path, kind, spec);
    if (forecast) yield* sourceFaults([...path, 'forecast'], kind, forecast);
    if ((valid?.min ?? -Infinity) > (valid?.max ?? Infinity))
      yield { path: [...path, 'valid', 'max'], message: 'must not be below min' };
    if (peakMw !== undefined && kind === 'inflow') {
      yield { path: [...path, 'peakMw'], message: 'applies to power alone; use scale' };
    } else if (peakMw !== undefined && Math.abs(scale) !== 1) {
      yield { path: [...path, 'scale'], message: 'would be undone by peakMw; remove one of them' };
    }
  }
}
