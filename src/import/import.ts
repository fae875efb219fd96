import { existsSync, realpathSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { DateTime } from 'luxon';
import { SCHEMA_FILES, schemaLine } from '../init/schema-line.js';
import { type Fault, keyName } from '../scenario/document.js';
import type { System } from '../scenario/system.js';
import { systemFaults } from '../scenario/system-checks.js';
import { systemSchema } from '../scenario/system-schema.js';
import { InputError } from '../support/errors.js';
import { writeNewFiles } from '../support/new-files.js';
import { rounded, total } from '../support/numbers.js';
import { type Assumption, DEFAULTS, type Settings } from './assumptions.js';
import { DataSet, type Unused } from './elements.js';
import { Params } from './params.js';
import { buildSystem, type SystemEntry } from './system.js';
import { systemText } from './system-text.js';
import { readWatercourse } from './watercourse.js';

export interface ImportOptions extends Partial<Settings> {
  /** The folder for `system.yaml`, or the file itself if it ends in `.yaml`. */
  readonly out: string;
  /** Replaces the file if it exists. */
  readonly force?: boolean;
}

export interface ImportSummary {
  /** The path that was written. */
  readonly file: string;
  readonly name: string;
  readonly areas: readonly string[];
  readonly modules: number;
  /** The modules that have a turbine, and those that store water. */
  readonly plants: number;
  readonly reservoirs: number;
  readonly pumps: number;
  readonly capacityMw: number;
  readonly storageMm3: number;
  readonly assumptions: readonly Assumption[];
  readonly unused: readonly Unused[];
  readonly warnings: readonly string[];
}

/** The system as a scenario will read it. */
function checked(source: string, entry: SystemEntry): System {
  const { data, error } = systemSchema.safeParse(entry);
  const faults: readonly Fault[] = data ? [...systemFaults(data)] : error.issues;
  if (data && faults.length === 0) return data;
  const lines = faults.map(({ path, message }) => {
    const [list, index, ...rest] = path;
    const item = list === 'hydro' || list === 'pumps' ? entry[list]?.[Number(index)] : undefined;
    return `${source}: ${item ? `${item.id}: ${keyName(rest)}` : keyName(path)}: ${message}`;
  });
  throw new InputError(lines.join('\n'));
}

function targetOf(source: string, out: string): string {
  const file = /\.ya?ml$/i.test(out) ? out : join(out, 'system.yaml');
  if (/\.json$/i.test(out))
    throw new InputError('--out: the system is written as YAML; end its name in .yaml');
  if (existsSync(file) && realpathSync(file) === realpathSync(source))
    throw new InputError(`--out: ${file} is the file to import; name another`);
  return file;
}

/** Turns a watercourse in JulES's JSON into a system file. */
export function importWatercourse(source: string, options: ImportOptions): ImportSummary {
  const { fill = DEFAULTS.fill, price = DEFAULTS.price, inflowShare = DEFAULTS.inflowShare } = options;
  const { minOutput = DEFAULTS.minOutput } = options;
  const date = options.date ?? DateTime.now().toISODate();
  const day = DateTime.fromFormat(date, 'yyyy-MM-dd', { zone: 'UTC' });
  if (!day.isValid) throw new InputError(`--date: "${date}" is no date; write it as 2019-01-15`);

  const data = new DataSet(source);
  const watercourse = readWatercourse(data, new Params(data, day));
  const name = basename(source).replace(/^dataset_detd_(?=[^.])|(?<=.)\.json$/gi, '');
  const { system: entry, assumptions } = buildSystem(name, watercourse, {
    fill,
    price,
    inflowShare,
    minOutput,
    date,
  });
  const { areas, hydro, pumps } = checked(source, entry);
  const { unused } = data;

  const file = targetOf(source, options.out);
  const head = existsSync(join(dirname(file), SCHEMA_FILES.system)) ? `${schemaLine('system')}\n` : '';
  writeNewFiles(new Map([[file, head + systemText(basename(source), entry, assumptions, unused)]]), {
    replace: options.force,
    cure: 'give another --out, or --force to replace it',
  });
  const lost = unused.filter(({ matters }) => matters).length;
  return {
    file,
    name,
    areas: areas.map(({ id }) => id),
    modules: hydro.length,
    plants: hydro.filter(({ maxMw }) => maxMw > 0).length,
    reservoirs: hydro.filter(({ maxMm3 }) => maxMm3 > 0).length,
    pumps: pumps.length,
    capacityMw: rounded(total(hydro.map(({ maxMw }) => maxMw))),
    storageMm3: rounded(total(hydro.map(({ maxMm3 }) => maxMm3))),
    assumptions,
    unused,
    warnings:
      lost > 0
        ? [
            `The system lacks ${lost} of the things in the file, so the river may run otherwise than in JulES. Each is listed as not used.`,
          ]
        : [],
  };
}
