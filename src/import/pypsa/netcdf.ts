// The file that PyPSA's `export_to_netcdf` writes.
import { spawnSync } from 'node:child_process';
import { closeSync, openSync, readSync } from 'node:fs';
import { extname, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { deserialize } from 'node:v8';
import { InputError } from '../../support/errors.js';
import { LIMITS, megabytes } from '../../support/limits.js';
import { DAY, HOUR, isoTime, MINUTE, SECOND } from '../../support/time.js';
import { RESULTS } from './attributes.js';
import type { Cell, Source, Table } from './source.js';

export interface Variable {
  /** Row by row. */
  readonly values: Float64Array | readonly Cell[];
  readonly units?: string;
}

export interface Contents {
  readonly attributes: Map<string, Cell>;
  readonly variables: Map<string, Variable>;
}

/** `.ts` when the program runs from its source. */
const EXTENSION = extname(fileURLToPath(import.meta.url));
const MAIN = fileURLToPath(new URL(`./netcdf-main${EXTENSION}`, import.meta.url));
const UNITS: Readonly<Record<string, number>> = {
  ...{ days: DAY, hours: HOUR, minutes: MINUTE, seconds: SECOND },
  ...{ milliseconds: 1, microseconds: 1e-3, nanoseconds: 1e-6 },
};

/** By its first bytes. Version 4 is HDF5. */
export function netcdfVersion(file: string): 3 | 4 | undefined {
  const head = Buffer.alloc(4);
  try {
    const handle = openSync(file, 'r');
    readSync(handle, head, 0, head.length, 0);
    closeSync(handle);
  } catch {
    // The reader that is tried next says why the file cannot be read.
    return undefined;
  }
  if (head.toString('latin1') === '\x89HDF') return 4;
  return head.toString('latin1', 0, 3) === 'CDF' && head[3] <= 5 ? 3 : undefined;
}

function contentsOf(file: string): Contents {
  if (netcdfVersion(file) === 3)
    throw new InputError(
      `${file}: is netCDF 3; save it with netCDF4 installed, or with export_to_csv_folder`,
    );
  const flags = EXTENSION === '.ts' ? ['--import', 'tsx'] : [];
  const { status, stdout, error } = spawnSync(process.execPath, [...flags, MAIN, resolve(file), ...RESULTS], {
    maxBuffer: LIMITS.netcdfBytes,
    stdio: ['ignore', 'pipe', 'ignore'],
  });
  if ((error as NodeJS.ErrnoException | undefined)?.code === 'ENOBUFS')
    throw new InputError(
      `${file}: holds more than the limit of ${megabytes(LIMITS.netcdfBytes)}; save fewer snapshots`,
    );
  if (status !== 0)
    throw new InputError(`${file}: is damaged or cut short, and cannot be read as netCDF; export it again`);
  return deserialize(stdout);
}

/** Times are counts of a unit since a time, and become text as in a CSV folder. */
function cellsOf({ values, units = '' }: Variable): Cell[] {
  const [, unit, since] = /^(\w+) since (.+)$/.exec(units) ?? [];
  if (!Object.hasOwn(UNITS, unit)) return [...values];
  const origin = Date.parse(`${since.replace(' ', 'T')}${/T|:/.test(since) ? '' : 'T00:00'}Z`);
  return [...values].map((count) => isoTime(origin + Math.round(Number(count) * UNITS[unit])));
}

function tableOf({ variables }: Contents, list: string, lists: readonly string[]): Table {
  const names = (key: string): string[] => [...(variables.get(key)?.values ?? [])].map(String);
  const own = [...variables].flatMap(([name, variable]) =>
    name.startsWith(`${list}_`) &&
    !lists.some((other) => other.length > list.length && name.startsWith(other))
      ? [[name.slice(list.length + 1), variable] as const]
      : [],
  );
  const series = own
    .filter(([key]) => key.startsWith('t_') && variables.has(`${list}_${key}_i`))
    .map(([key, { values }]) => {
      const members = names(`${list}_${key}_i`);
      const column = (c: number): Float64Array =>
        Float64Array.from({ length: values.length / members.length }, (_, n) =>
          Number(values[n * members.length + c]),
        );
      return [key.slice(2), () => new Map(members.map((name, c) => [name, column(c)]))] as const;
    });
  const columns = own.filter(([key]) => key !== 'i' && !key.startsWith('t_'));
  return {
    names: names(`${list}_i`),
    columns: new Map(columns.map(([key, { values }]) => [key, [...values]])),
    series: new Map(series),
  };
}

export function readNetcdf(file: string): Source {
  const contents = contentsOf(file);
  const { attributes, variables } = contents;
  if (!variables.has('buses_i'))
    throw new InputError(`${file}: holds no buses of a PyPSA network; save one with export_to_netcdf`);
  const lists = [...variables.keys()].flatMap((name) =>
    name.includes('_t_') ? [] : (/^(.+)_i$/.exec(name)?.[1] ?? []),
  );
  const snapshots = new Map(
    [...variables].flatMap(([name, variable]) =>
      name.startsWith('snapshots_') ? [[name.slice('snapshots_'.length), cellsOf(variable)] as const] : [],
    ),
  );
  const index = variables.get('snapshots');
  if (!snapshots.has('snapshot')) snapshots.set('snapshot', index ? cellsOf(index) : ['now']);
  const tables = new Map(lists.map((list) => [list, tableOf(contents, list, lists)]));
  const scenarios = [...(variables.get('scenario')?.values ?? [])].map(String);
  if (scenarios.length > 0)
    tables.set('scenarios', { names: scenarios, columns: new Map(), series: new Map() });
  return {
    path: file,
    attributes: new Map([...attributes].map(([key, value]) => [key.replace(/^network_/, ''), value])),
    snapshots,
    tables,
  };
}
