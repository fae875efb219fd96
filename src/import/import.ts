import { existsSync, realpathSync, statSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { SCHEMA_FILES, schemaLine } from '../init/schema-line.js';
import { machinesOf } from '../scenario/plants.js';
import { reservoirsOf } from '../scenario/system.js';
import { InputError } from '../support/errors.js';
import { writeNewFiles } from '../support/new-files.js';
import { rounded, total } from '../support/numbers.js';
import { readText } from '../support/text-file.js';
import type { Assumption, Settings, Unused } from './common/assumptions.js';
import { checked, type Imported } from './common/imported.js';
import { fromJules } from './jules/import.js';
import { isPypsaFolder } from './pypsa/csv-folder.js';
import { fromPypsa, type PypsaSettings } from './pypsa/import.js';
import { netcdfVersion } from './pypsa/netcdf.js';
import { fromRts, type RtsSettings } from './rts/import.js';
import { rtsFolder } from './rts/source.js';
import { isShopAscii } from './shop/ascii-blocks.js';
import { fromShop, type ShopSettings } from './shop/import.js';
import { scenarioText, systemText } from './system-text.js';

export interface ImportOptions extends Partial<Settings>, ShopSettings, RtsSettings, PypsaSettings {
  /** The folder for `system.yaml`, or the file itself if it ends in `.yaml`. */
  readonly out: string;
  /** Replaces the files if they exist. */
  readonly force?: boolean;
}

export interface ImportSummary {
  /** The path of the system that was written. */
  readonly file: string;
  /** That of the scenario, where the source has series. */
  readonly scenario?: string;
  readonly format: Imported['format'];
  readonly name: string;
  readonly areas: readonly string[];
  readonly modules: number;
  /** The modules that have a turbine, and those that store water. */
  readonly plants: number;
  readonly reservoirs: number;
  /** The machines in the plants that list theirs. */
  readonly generators: number;
  readonly pumps: number;
  readonly lines: number;
  readonly thermal: number;
  readonly renewables: number;
  readonly batteries: number;
  readonly reserves: number;
  /** Of the plants. */
  readonly capacityMw: number;
  readonly storageMm3: number;
  readonly assumptions: readonly Assumption[];
  readonly unused: readonly Unused[];
  readonly warnings: readonly string[];
}

const FLAGS: Record<Imported['format'], readonly (keyof ImportOptions)[]> = {
  JulES: ['fill', 'price', 'inflowShare', 'minOutput', 'date'],
  SHOP: ['timezone', 'waterRate', 'days'],
  'RTS-GMLC': ['date', 'days', 'dayAhead', 'network'],
  PyPSA: ['date', 'days', 'smooth'],
};

function formatOf(source: string): Imported['format'] {
  if (statSync(source, { throwIfNoEntry: false })?.isDirectory()) {
    if (isPypsaFolder(source)) return 'PyPSA';
    return rtsFolder(source) ? 'RTS-GMLC' : 'SHOP';
  }
  if (netcdfVersion(source)) return 'PyPSA';
  const { text } = readText(source);
  return isShopAscii(text) || /(^|[{,]\s*)["']?model["']?\s*:/m.test(text) ? 'SHOP' : 'JulES';
}

function read(source: string, options: ImportOptions): Imported {
  const format = formatOf(source);
  const stray = Object.values(FLAGS)
    .flat()
    .find((key) => options[key] !== undefined && !FLAGS[format].includes(key));
  if (stray !== undefined) {
    const flag = stray.replace(/[A-Z]/, (letter) => `-${letter.toLowerCase()}`);
    throw new InputError(`--${flag} has no use for ${source}, which is read as ${format}; leave it out`);
  }
  if (format === 'PyPSA') return fromPypsa(source, options);
  if (format === 'RTS-GMLC') return fromRts(rtsFolder(source) as string, options);
  return format === 'SHOP' ? fromShop(source, options) : fromJules(source, options);
}

function filesOf(source: string, out: string, imported: Imported): Map<string, string> {
  if (/\.json$/i.test(out))
    throw new InputError('--out: the system is written as YAML; end its name in .yaml');
  const file = /\.ya?ml$/i.test(out) ? out : join(out, 'system.yaml');
  if (imported.scenario && file === out)
    throw new InputError(`--out: a ${imported.format} case becomes several files; name a folder`);
  const folder = dirname(file);
  const head = (kind: 'system' | 'scenario'): string =>
    existsSync(join(folder, SCHEMA_FILES[kind])) ? `${schemaLine(kind)}\n` : '';
  const files = new Map([[file, head('system') + systemText(basename(source), imported)]]);
  if (imported.scenario)
    files.set(join(folder, 'scenario.yaml'), head('scenario') + scenarioText(basename(file), imported));
  for (const [name, text] of imported.files ?? []) files.set(join(folder, name), text);
  const own = [...files.keys(), folder].find(
    (path) => existsSync(path) && realpathSync(path) === realpathSync(source),
  );
  if (own !== undefined)
    throw new InputError(
      `--out: ${own} is the ${own === folder ? 'folder' : 'file'} to import; name another`,
    );
  return files;
}

/** Writes a system, and a scenario if the source has series. The source's contents tell its format. */
export function importWatercourse(source: string, options: ImportOptions): ImportSummary {
  const imported = read(source, options);
  const { name, format, assumptions, unused } = imported;
  const system = checked(source, imported.system);
  const files = filesOf(source, options.out, imported);
  writeNewFiles(files, { replace: options.force, cure: 'give another --out, or --force to replace it' });
  const [file, scenario] = files.keys();
  const modules = reservoirsOf(system);
  const capacities = modules.map(({ totalMaxMw = Infinity }, m) =>
    Math.min(totalMaxMw, total(machinesOf(system, m).map((g) => system.hydro[g].maxMw))),
  );
  const lost = unused.filter(({ matters }) => matters).length;
  const warning = `The system lacks ${lost} of the things in the file, so it may run otherwise than in ${format}. Each is listed as not used.`;
  return {
    file,
    ...(imported.scenario && { scenario }),
    format,
    name,
    areas: system.areas.map(({ id }) => id),
    modules: modules.length,
    plants: capacities.filter((mw) => mw > 0).length,
    reservoirs: modules.filter(({ maxMm3 }) => maxMm3 > 0).length,
    generators: system.hydro.length - modules.length,
    pumps: system.pumps.length,
    lines: system.lines.length,
    thermal: system.thermal.length,
    renewables: system.renewables.length,
    batteries: system.batteries.length,
    reserves: system.reserves.length,
    capacityMw: rounded(total(capacities)),
    storageMm3: rounded(total(modules.map(({ maxMm3 }) => maxMm3))),
    assumptions,
    unused,
    warnings: [...(imported.warnings ?? []), ...(lost > 0 ? [warning] : [])],
  };
}
