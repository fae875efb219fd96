// A PyPSA network as a system and a scenario.
import { statSync } from 'node:fs';
import { basename, extname } from 'node:path';
import { InputError } from '../../support/errors.js';
import { LIMITS } from '../../support/limits.js';
import { total } from '../../support/numbers.js';
import { HOUR, isoTime, MINUTE, SAMPLE } from '../../support/time.js';
import { type Assume, type Assumption, assumer, type Unused } from '../common/assumptions.js';
import type { Imported, ScenarioEntry } from '../common/imported.js';
import { addBranches } from './branches.js';
import { readFolder } from './csv-folder.js';
import { Draft } from './draft.js';
import { addGenerator } from './generators.js';
import { addLink } from './links.js';
import { readNetcdf } from './netcdf.js';
import { Network } from './network.js';
import { checkSingle, listPassedOver } from './passed-over.js';
import { type Period, type Timeline, timelineOf } from './snapshots.js';
import type { Source } from './source.js';
import { addStorageUnit, addStore } from './storage.js';

export interface PypsaSettings extends Period {
  /** The load is smoothed between the snapshots' means. */
  readonly smooth?: boolean;
}

const UNNAMED = ['', 'Unnamed Network'];

function checkSize({ path, tables }: Source, { times }: Timeline): void {
  const lists = ['buses', 'generators', 'lines', 'transformers', 'links', 'storage_units', 'stores'];
  const count = total(lists.map((list) => tables.get(list)?.names.length ?? 0));
  if (count > LIMITS.systemParts)
    throw new InputError(
      `${path}: more than ${LIMITS.systemParts} components, which is the limit; cluster it`,
    );
  if (count * times.length > LIMITS.tableCells)
    throw new InputError(
      `${path}: ${count} components are too many for so long a period; shorten it with --days`,
    );
  if (!tables.get('buses')?.names.length)
    throw new InputError(`${path}: has no buses; is this a whole PyPSA network?`);
}

function settingsOf({ start, end, step }: Timeline, assume: Assume): ScenarioEntry {
  const stepMinutes = step / MINUTE;
  const builtIn = new Map([
    [60, 'steps60'],
    [15, 'steps15'],
  ]).get(stepMinutes);
  assume(
    "PyPSA's schedule",
    builtIn ?? 'snapshots',
    `its steps of ${stepMinutes} minutes are those of the network`,
  );
  return {
    start: isoTime(start),
    end: isoTime(end),
    horizon: { hours: (end - start) / HOUR, ...(step < HOUR && { stepMinutes }) },
    forecast: assume('forecast', 'perfect', "plans see the network's series, as PyPSA's do"),
    ...(!builtIn && { schedules: { snapshots: { shape: 'steps', stepMinutes } } }),
  };
}

function draftOf(network: Network): Draft {
  const draft = new Draft(network);
  for (const load of network.active('loads'))
    draft.addLoad(load.bus().name, load.values('p_set'), -load.number('sign'));
  addBranches(draft);
  for (const link of network.active('links')) addLink(draft, link);
  for (const generator of network.active('generators')) addGenerator(draft, generator);
  for (const unit of network.active('storage_units')) addStorageUnit(draft, unit);
  for (const store of network.active('stores')) addStore(draft, store);
  listPassedOver(network);
  return draft;
}

/** `path` is a folder of CSV files, or a netCDF file. */
export function fromPypsa(path: string, { smooth, ...period }: PypsaSettings): Imported {
  const source = statSync(path).isDirectory() ? readFolder(path) : readNetcdf(path);
  checkSingle(source);
  const [assumptions, unused]: [Assumption[], Unused[]] = [[], []];
  const assume = assumer(assumptions);
  const timeline = timelineOf(source, period, assume, unused);
  checkSize(source, timeline);
  const settings = settingsOf(timeline, assume);
  const network = new Network(source, timeline, assume, unused);
  const draft = draftOf(network);
  const areas = [...network.buses.keys()];
  // A scenario without any load would wait for it on a stream.
  const loadMw = draft.loadMw.size > 0 ? draft.loadMw : new Map([[areas[0], timeline.times.map(() => 0)]]);
  const load = [...loadMw].map(([area, mw]) => [
    area,
    { ...draft.file.add(`load ${area}`, mw), ...(smooth && timeline.step > SAMPLE && { smooth }) },
  ]);
  const stated = String(source.attributes.get('name') ?? '');
  const name = UNNAMED.includes(stated.trim()) ? basename(path, extname(path)) : stated;
  const lists = Object.entries(draft.lists).filter(([, units]) => units.length > 0);
  return {
    ...{ name, format: 'PyPSA', assumptions, unused },
    system: { name, areas: areas.map((id) => ({ id })), ...Object.fromEntries(lists) },
    scenario: {
      ...settings,
      load: Object.fromEntries(load),
      ...(draft.renewable.length > 0 && { renewable: Object.fromEntries(draft.renewable) }),
      ...(draft.price.length > 0 && { price: Object.fromEntries(draft.price) }),
      ...(draft.outages.length > 0 && { outages: draft.outages }),
    },
    files: new Map([draft.file.entry]),
  };
}
