// RTS-GMLC's series, as a value for each five minutes.
import { basename } from 'node:path';
import { InputError } from '../../support/errors.js';
import { mean } from '../../support/numbers.js';
import { DAY, floorTo, isoTime, SAMPLE } from '../../support/time.js';
import { findPath, type Row, readCells, readTable } from './source.js';

export type Simulation = 'DAY_AHEAD' | 'REAL_TIME';

/** One column over the days of its file. */
export class Profile {
  constructor(
    readonly file: string,
    /** By midnight: the values of that day's periods. */
    private readonly days: ReadonlyMap<number, readonly number[]>,
  ) {}

  get span(): [number, number] {
    const days = [...this.days.keys()];
    return [Math.min(...days), Math.max(...days) + DAY];
  }

  get peak(): number {
    return Math.max(...[...this.days.values()].map((values) => Math.max(...values.filter(Number.isFinite))));
  }

  get mean(): number {
    return mean([...this.days.values()].map((values) => mean(values.filter(Number.isFinite))));
  }

  /** Each period's value holds through it. */
  held(times: readonly number[]): number[] {
    return times.map((time) => this.valueAt(time));
  }

  /** Each period's value stands at its middle, with straight lines in between. */
  interpolated(times: readonly number[]): number[] {
    const [from, to] = this.span;
    return times.map((time) => {
      const period = DAY / (this.days.get(floorTo(time, DAY))?.length ?? 1);
      const share = (time + SAMPLE / 2 - floorTo(time, period)) / period - 0.5;
      const other = time + Math.sign(share) * period;
      const own = this.valueAt(time);
      return other < from || other >= to ? own : own + Math.abs(share) * (this.valueAt(other) - own);
    });
  }

  private valueAt(time: number): number {
    const day = floorTo(time, DAY);
    const values = this.days.get(day) ?? [];
    const whole = values.length > 0 && (DAY / SAMPLE) % values.length === 0;
    const value = whole ? values[Math.floor(((time - day) * values.length) / DAY)] : undefined;
    if (!Number.isFinite(value))
      throw new InputError(
        `${this.file}: has no number for ${isoTime(time).slice(0, 16)}, or lacks some of that day's periods`,
      );
    return value as number;
  }
}

/** After year, month and day, a row has its period and a value for each object, or else a value for each period. */
function profileIn(
  file: string,
  [head = [], ...rows]: readonly (readonly string[])[],
  names: readonly string[],
): Profile {
  const byRow = head[3] === 'Period';
  if (!byRow && head[3] !== '1')
    throw new InputError(`${file}: the column after year, month and day must be "Period" or "1"`);
  const column = head.findIndex((name, n) => n > 3 && names.includes(name));
  if (byRow && column < 0) throw new InputError(`${file}: has no column "${names[0]}"`);
  const number = (cell = ''): number => (cell === '' ? Number.NaN : Number(cell));
  const days = new Map<number, number[]>();
  for (const row of rows) {
    const day = Date.UTC(Number(row[0]), Number(row[1]) - 1, Number(row[2]));
    if (Number.isNaN(day)) throw new InputError(`${file}: "${row.slice(0, 3)}" is no year, month and day`);
    const values = byRow ? (days.get(day) ?? []) : row.slice(3).map(number);
    if (byRow) values[Number(row[3]) - 1] = number(row[column]);
    days.set(day, values);
  }
  if (days.size === 0) throw new InputError(`${file}: has no rows`);
  return new Profile(file, days);
}

/** The balancing areas whose five-minute load the regions follow, by the data's own account. */
const ORIGINS: Readonly<Record<string, string>> = { 1: 'APS', 2: 'NEVP', 3: 'LDWP' };

export class Profiles {
  private readonly pointers: readonly Row[];
  private readonly files = new Map<string, (readonly string[])[]>();

  constructor(private readonly folder: string) {
    this.pointers = readTable(folder, 'timeseries_pointers');
  }

  pointer(simulation: Simulation, object: string, parameter: string): Row | undefined {
    return this.pointers.find(
      (row) =>
        row.text('Simulation') === simulation &&
        row.text('Object') === object &&
        row.text('Parameter') === parameter,
    );
  }

  /** Nothing if no pointer leads to one, or this copy lacks a `REAL_TIME` file. The column may be under another name. */
  find(simulation: Simulation, object: string, parameter: string, alias = object): Profile | undefined {
    const pointer = this.pointer(simulation, object, parameter);
    if (!pointer) return undefined;
    const path = pointer.text('Data File');
    const file = findPath(this.folder, `SourceData/${path}`);
    if (!file && simulation === 'DAY_AHEAD')
      throw pointer.fault('Data File', `leads to ${basename(path)}, which is not there`);
    return file === undefined ? undefined : this.read(file, [object, alias]);
  }

  /** The record that a region's load was made from, before it was scaled. */
  origin(region: string): Profile | undefined {
    const file = findPath(
      this.folder,
      `timeseries_data_files/Load/origin/RT_${ORIGINS[region]}_Promod_2020.csv`,
    );
    return file === undefined ? undefined : this.read(file, [region]);
  }

  private read(file: string, names: readonly string[]): Profile {
    const cells = this.files.get(file) ?? readCells(file);
    this.files.set(file, cells);
    return profileIn(file, cells, names);
  }
}
